//! Every primitive of `saltpack-crypto` against sodiumoxide, which carries libsodium 1.0.18. The
//! two cannot be linked into one program, so the other answers line by line.

use std::fs::{self, File};
use std::process::Command;

use anyhow::{Result, ensure};
use integration::derived;
use saltpack::crypto::*;

use crate::shell::{build_folder, command, run};

const ROUNDS: usize = 200;

/// A primitive's name and arguments, and our answer, which is `None` for a refusal.
struct Question(&'static str, Vec<Vec<u8>>, Option<Vec<u8>>);

pub fn check() -> Result<()> {
    let folder = build_folder().join("peers/sodiumoxide");
    run(command("cargo build --quiet --locked --manifest-path xtask/peers/sodiumoxide/Cargo.toml --target-dir").arg(&folder))?;
    let questions: Vec<_> = (0..ROUNDS).flat_map(questions).collect();
    let lines = questions.iter().map(|Question(name, arguments, _)| {
        format!("{name} {}\n", arguments.iter().map(hex::encode).collect::<Vec<_>>().join(" "))
    });
    fs::write(folder.join("questions"), lines.collect::<String>())?;
    let output = Command::new(folder.join("debug/sodiumoxide-peer"))
        .stdin(File::open(folder.join("questions"))?)
        .output()?;
    let answers = String::from_utf8(output.stdout)?;
    ensure!(
        answers.lines().count() == questions.len(),
        "sodiumoxide stopped: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    for (Question(name, _, ours), theirs) in questions.iter().zip(answers.lines()) {
        ensure!(
            ours.as_ref().map_or("refused".into(), hex::encode) == theirs,
            "sodiumoxide disagrees on {name}"
        );
    }
    println!("sodiumoxide agrees on {} answers of the primitives\n", questions.len());
    Ok(())
}

fn questions(round: usize) -> Vec<Question> {
    let noise = |label: &str, len: usize| derived(&format!("{label} {round}"), len);
    let secret = *noise("a", 32).array();
    let other = *noise("b", 32).array();
    let nonce = *noise("c", 24).array();
    let salt = *noise("d", 16).array();
    let message: Vec<u8> = noise("message", 61).0.into_iter().cycle().take(round * round).collect();
    let is_damaged = round % 2 == 1;
    let mut all = Vec::new();
    let mut ask = |name, arguments: &[&[u8]], answer: Option<&[u8]>| {
        all.push(Question(
            name,
            arguments.iter().map(|bytes| bytes.to_vec()).collect(),
            answer.map(<[u8]>::to_vec),
        ));
    };

    let lanes: Vec<_> = (0..round % 10 + 1)
        .map(|lane| (&secret[..3 * lane], &message[message.len() * lane / 16..]))
        .collect();
    for ((prefix, body), digest) in lanes.iter().zip(sha512_batch(&lanes)) {
        ask("sha512", &[prefix, body], Some(&digest));
    }
    ask("sha512", &[&secret, &message], Some(&sha512(&[&secret, &message])));
    let mac_key = &message[..message.len().min(round)];
    ask("hmac", &[mac_key, &message], Some(&MacKey::from_bytes(mac_key).authenticate(&[&message])));

    let key = SecretboxKey::from_bytes(&secret);
    let mut boxed = [&[0; 16], &message[..]].concat();
    key.seal_combined(&nonce, &mut boxed);
    ask("secretbox", &[&secret, &nonce, &message], Some(&boxed));
    boxed[round] ^= u8::from(is_damaged);
    ask(
        "secretbox_open",
        &[&secret, &nonce, &boxed],
        key.open_combined(&nonce, &mut boxed.clone()).ok().map(|text| &*text),
    );

    let own = BoxSecretKey::from_bytes(&secret);
    let peer = BoxPublicKey::from_bytes(if round == 0 { &[0; 32] } else { &other });
    ask("x25519_public", &[&secret], Some(own.public().as_bytes()));
    ask(
        "x25519",
        &[&secret, peer.as_bytes()],
        own.agree(&peer).ok().as_ref().map(|shared| &shared.expose_secret()[..]),
    );
    if let Ok(key) = SecretboxKey::between(&own, &peer) {
        ask(
            "box",
            &[&secret, peer.as_bytes(), &nonce, &other],
            Some(&key.seal_key(&nonce, &other)),
        );
        ask(
            "derive",
            &[&secret, peer.as_bytes(), &nonce],
            Some(key.derive(&nonce).expose_secret()),
        );
    }

    let signer = SigningSecretKey::from_seed(&secret);
    let mut signature = signer.sign(&message).expect("the key is here");
    ask("ed25519_public", &[&secret], Some(signer.public().as_bytes()));
    ask("sign", &[&secret, &message], Some(&signature));
    signature[round % 64] ^= u8::from(is_damaged);
    ask(
        "verify",
        &[signer.public().as_bytes(), &message, &signature],
        signer.public().verify(&message, &signature).ok().map(|()| &[][..]),
    );
    ask("secret_to_x25519", &[&secret], Some(signer.box_key().expose_secret()));
    // Not any bytes: 1.0.18 takes points of twice the prime order, which later versions refuse.
    for public in [signer.public(), SigningPublicKey::from_bytes(&[0; 32])] {
        ask(
            "public_to_x25519",
            &[public.as_bytes()],
            public.to_box_key().ok().as_ref().map(|key| &key.as_bytes()[..]),
        );
    }

    if round.is_multiple_of(20) {
        let passes = round as u32 / 60 + 1;
        let kib = round as u32 + 8;
        let key =
            argon2id(mac_key, &salt, Argon2Cost::new(passes, kib)).expect("the cost is small");
        ask(
            "argon2id",
            &[mac_key, &salt, &passes.to_be_bytes(), &kib.to_be_bytes()],
            Some(key.expose_secret()),
        );
        let mut keys = [0; 128];
        scrypt(mac_key, &salt[..round % 16], 1024, 8, 1, &mut keys).expect("the cost is small");
        ask("scrypt", &[mac_key, &salt[..round % 16]], Some(&keys));
    }
    all
}
