//! An SSH agent that misbehaves. The command's tests have a real one.

use std::io::{Read, Write};
use std::os::unix::net::UnixListener;

use saltpack_crypto::{Sign, SigningSecretKey};
use saltpack_keys::AgentKey;

fn string(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_be_bytes(), bytes].concat()
}

fn named(bytes: &[u8]) -> Vec<u8> {
    string(&[string(b"ssh-ed25519"), string(bytes)].concat())
}

/// Asks twice for a signature from an agent that lists `key`, and then sends `answer` and hangs up.
fn sign_with(key: &SigningSecretKey, answer: Vec<u8>) -> [Result<(), String>; 2] {
    let folder = tempfile::tempdir().unwrap();
    let socket = folder.path().join("agent");
    let listener = UnixListener::bind(&socket).unwrap();
    let list = [&[12, 0, 0, 0, 1][..], &named(key.public().as_bytes()), &string(b"me")].concat();
    let agent = std::thread::spawn(move || {
        let (mut client, _) = listener.accept().unwrap();
        for answer in [string(&list), answer] {
            let mut len = [0; 4];
            client.read_exact(&mut len).unwrap();
            client.read_exact(&mut vec![0; u32::from_be_bytes(len) as usize]).unwrap();
            client.write_all(&answer).unwrap();
        }
    });
    let held = AgentKey::connect(&socket, key.public()).unwrap();
    let outcomes =
        [(); 2].map(|()| held.sign(b"text").map(drop).map_err(|error| error.to_string()));
    agent.join().unwrap();
    outcomes
}

#[test]
fn only_a_valid_signature_is_passed_on_and_a_failure_is_final() {
    let key = SigningSecretKey::from_seed(&[1; 32]);
    let answer = |key: &SigningSecretKey, text: &[u8]| {
        string(&[&[14][..], &named(&Sign::sign(key, text).unwrap())].concat())
    };
    assert_eq!(sign_with(&key, answer(&key, b"text"))[0], Ok(()));
    for (answer, cause) in [
        (answer(&key, b"other text"), "not valid"),
        (answer(&SigningSecretKey::from_seed(&[2; 32]), b"text"), "not valid"),
        (string(&[14, 0, 0, 0, 9]), "not valid"),
        (string(&[5]), "refused"),
        (string(&[]), "refused"),
        (vec![0xff; 4], "limit"),
        (vec![0, 0, 0, 9, 14], "connection"),
    ] {
        let [first, second] = sign_with(&key, answer);
        assert!(first.as_ref().is_err_and(|error| error.contains(cause)), "{first:?}");
        assert_eq!(first, second);
    }
}
