//! Windows's named pipes, as input, as output and as the way to an SSH agent.
#![cfg(windows)]

use std::process::{Command, Output};

use saltpack::keys::KeyFile;
use saltpack::{Sign, Verifier};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::windows::named_pipe::{NamedPipeServer, ServerOptions};
use tokio::task::{JoinHandle, spawn_blocking};

const KEY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/plain.key");

fn pipe(name: &str) -> (String, NamedPipeServer) {
    let name = format!(r"\\.\pipe\saltpack-test-{}-{name}", std::process::id());
    let server = ServerOptions::new().create(&name).unwrap();
    (name, server)
}

fn start(arguments: &[&str], agent: &str) -> JoinHandle<Output> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_saltpack"));
    command.args(arguments).env("SSH_AUTH_SOCK", agent);
    spawn_blocking(move || command.output().unwrap())
}

fn string(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_be_bytes(), bytes].concat()
}

#[tokio::test]
async fn input_and_output_may_be_named_pipes() {
    let ((input, mut source), (output, mut sink)) = (pipe("in"), pipe("out"));
    let command = start(&["sign", "-k", KEY, &input, "-o", &output], "");
    source.connect().await.unwrap();
    source.write_all(b"hello").await.unwrap();
    sink.connect().await.unwrap();
    drop(source);
    let mut message = Vec::new();
    sink.read_to_end(&mut message).await.unwrap();
    assert!(command.await.unwrap().status.success());
    assert_eq!(Verifier::any_signer().to_vec(message).unwrap().0, b"hello");
}

#[tokio::test]
async fn an_agent_signs_through_its_named_pipe_and_no_other_file() {
    let key = KeyFile::open(KEY).unwrap().secret_key(None).unwrap();
    let key = key.signing_key().unwrap();
    let folder = tempfile::tempdir().unwrap();
    let public = folder.path().join("public").into_os_string().into_string().unwrap();
    std::fs::write(&public, key.public().to_bech32()).unwrap();
    let note = format!("{public}.txt");
    std::fs::write(&note, "hello").unwrap();
    let arguments = ["sign", "-k", &public, &note];

    let refused = start(&arguments, &public).await.unwrap();
    assert!(
        String::from_utf8_lossy(&refused.stderr).contains("must be a named pipe"),
        "{refused:?}"
    );

    let (name, mut agent) = pipe("agent");
    let command = start(&arguments, &name);
    agent.connect().await.unwrap();
    let named = |bytes: &[u8]| string(&[string(b"ssh-ed25519"), string(bytes)].concat());
    let blob = named(key.public().as_bytes());
    while let Ok(len) = agent.read_u32().await {
        let mut request = vec![0; len as usize];
        agent.read_exact(&mut request).await.unwrap();
        // A request to sign is its type, the key, the message with its length, and flags.
        let answer = match request.get(1 + blob.len() + 4..request.len().saturating_sub(4)) {
            Some(message) => [&[14][..], &named(&key.sign(message).unwrap())].concat(),
            None => [&[12, 0, 0, 0, 1][..], &blob, &string(b"")].concat(),
        };
        agent.write_all(&string(&answer)).await.unwrap();
    }
    let (text, _) = Verifier::new([key.public()]).to_vec(command.await.unwrap().stdout).unwrap();
    assert_eq!(text, b"hello");
}
