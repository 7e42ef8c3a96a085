//! Answers each line of a primitive's name and its arguments in hex, with hex or with "refused".

use libsodium_sys as ffi;
use sodiumoxide::crypto::scalarmult::{GroupElement, Scalar, scalarmult, scalarmult_base};
use sodiumoxide::crypto::{auth, box_, hash, pwhash::argon2id13, secretbox, sign};

fn sized<const N: usize>(bytes: &[u8]) -> [u8; N] {
    bytes.try_into().expect("the argument has its size")
}

fn answer(name: &str, arguments: &[&[u8]]) -> Option<Vec<u8>> {
    let key_pair = |seed| sign::keypair_from_seed(&sign::Seed(sized(seed)));
    let public_box = |secret, public, nonce, message| {
        box_::seal(
            message,
            &box_::Nonce(sized(nonce)),
            &box_::PublicKey(sized(public)),
            &box_::SecretKey(sized(secret)),
        )
    };
    let number = |bytes| u32::from_be_bytes(sized(bytes)) as usize;
    Some(match (name, arguments) {
        ("sha512", parts) => hash::sha512::hash(&parts.concat()).0.to_vec(),
        ("hmac", &[key, message]) => {
            let mut state = auth::hmacsha512::State::init(key);
            state.update(message);
            state.finalize().0[..32].to_vec()
        }
        ("secretbox", &[key, nonce, message]) => {
            secretbox::seal(message, &secretbox::Nonce(sized(nonce)), &secretbox::Key(sized(key)))
        }
        ("secretbox_open", &[key, nonce, boxed]) => {
            secretbox::open(boxed, &secretbox::Nonce(sized(nonce)), &secretbox::Key(sized(key)))
                .ok()?
        }
        ("x25519_public", &[secret]) => scalarmult_base(&Scalar(sized(secret))).0.to_vec(),
        ("x25519", &[secret, public]) => {
            scalarmult(&Scalar(sized(secret)), &GroupElement(sized(public))).ok()?.0.to_vec()
        }
        ("box", &[secret, public, nonce, message]) => public_box(secret, public, nonce, message),
        ("derive", &[secret, public, nonce]) => {
            public_box(secret, public, nonce, &[0; 32])[16..].to_vec()
        }
        ("ed25519_public", &[seed]) => key_pair(seed).0.0.to_vec(),
        ("sign", &[seed, message]) => sign::sign(message, &key_pair(seed).1)[..64].to_vec(),
        ("verify", &[public, message, signature]) => {
            sign::verify(&[signature, message].concat(), &sign::PublicKey(sized(public)))
                .map(|_| Vec::new())
                .ok()?
        }
        ("secret_to_x25519", &[seed]) => sign::to_curve25519_sk(&key_pair(seed).1).ok()?.0.to_vec(),
        ("public_to_x25519", &[public]) => {
            sign::to_curve25519_pk(&sign::PublicKey(sized(public))).ok()?.0.to_vec()
        }
        ("argon2id", &[password, salt, passes, kib]) => {
            let passes = argon2id13::OpsLimit(number(passes));
            let memory = argon2id13::MemLimit(number(kib) << 10);
            argon2id13::derive_key(
                &mut [0; 32],
                password,
                &argon2id13::Salt(sized(salt)),
                passes,
                memory,
            )
            .ok()?
            .to_vec()
        }
        ("scrypt", &[password, salt]) => {
            let mut keys = vec![0; 128];
            // SAFETY: each buffer is passed with its own length. Sodiumoxide does not wrap this call.
            let status = unsafe {
                ffi::crypto_pwhash_scryptsalsa208sha256_ll(
                    password.as_ptr(),
                    password.len(),
                    salt.as_ptr(),
                    salt.len(),
                    1024,
                    8,
                    1,
                    keys.as_mut_ptr(),
                    keys.len(),
                )
            };
            (status == 0).then_some(keys)?
        }
        _ => panic!("{name} is unknown"),
    })
}

fn main() {
    sodiumoxide::init().expect("libsodium starts");
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let mut words = line.split(' ');
        let name = words.next().unwrap_or_default();
        let arguments: Vec<_> =
            words.map(|word| hex::decode(word).expect("an argument is hex")).collect();
        let answer = answer(name, &arguments.iter().map(Vec::as_slice).collect::<Vec<_>>());
        println!("{}", answer.map_or("refused".into(), hex::encode));
    }
}
