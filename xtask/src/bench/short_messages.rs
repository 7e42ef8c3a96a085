//! Many messages of 1 KiB from one builder. Each side makes its keys once, and times its own loop.

use std::process::Command;

use anyhow::Result;
use integration::Format;
use integration::data::Action;
use saltpack::{BoxSecretKey, Decryptor, Encryptor, Error, SigningSecretKey};

use super::race::{Lineup, Race, Work, timed};
use super::setup::{Setup, sample};
use crate::interop::GO;
use crate::shell::{build_folder, command, run};

const COUNT: usize = 2000;
const LEN: usize = 1024;
const WORK: Work = Work::Messages(COUNT);

pub fn races(setup: &Setup) -> Result<Vec<Race>> {
    let mut races = against_go(setup)?;
    races.push(against_age(setup)?);
    races.push(with_many_senders(setup)?);
    Ok(races)
}

fn against_go(setup: &Setup) -> Result<Vec<Race>> {
    let sample = sample(Format::Encrypt, 1);
    let reader = BoxSecretKey::from_bytes(sample.keys.secret_keys[0].array());
    let encryptor = Encryptor::new([reader.public()]).sender(BoxSecretKey::generate());
    let decryptor = Decryptor::new([reader]);
    let text = &setup.text[..LEN];
    let message = encryptor.to_vec(text)?;
    setup.save("1k", text)?;
    setup.save("1k-message", &message)?;

    let go = |action, file| {
        printed_seconds(setup.peer(GO, action, &sample, false, file)?.arg(COUNT.to_string()))
    };
    let writing = Lineup::new("encrypt 1 KiB", WORK, || repeat(|| encryptor.to_vec(text)))
        .against(GO, || go(Action::Write, "1k"));
    let reading = Lineup::new("decrypt 1 KiB", WORK, || repeat(|| decryptor.to_vec(&message)))
        .against(GO, || go(Action::Read, "1k-message"));
    Ok(vec![writing.run(setup.rounds)?, reading.run(setup.rounds)?])
}

fn against_age(setup: &Setup) -> Result<Race> {
    let folder = build_folder().join("peers/age-crate");
    run(command(
        "cargo build --release --locked --manifest-path xtask/peers/age-crate/Cargo.toml",
    )
    .arg("--target-dir")
    .arg(&folder))?;
    let mut age = Command::new(folder.join("release/age-crate-peer"));
    age.args([COUNT, LEN].map(|number| number.to_string()));

    let encryptor = Encryptor::new([SigningSecretKey::generate().public()]);
    let text = &setup.text[..LEN];
    Lineup::new("encrypt 1 KiB anonymously", WORK, || repeat(|| encryptor.to_vec(text)))
        .against("the `age` crate", || printed_seconds(&mut age))
        .run(setup.rounds)
}

/// The sender is the last of the list, whose keys are all Ed25519.
fn with_many_senders(setup: &Setup) -> Result<Race> {
    let reader = SigningSecretKey::generate();
    let sender = SigningSecretKey::generate();
    let message = Encryptor::new([reader.public()]).sender(&sender).to_vec(&setup.text[..LEN])?;
    let others = (1..10_000).map(|_| SigningSecretKey::generate().public());
    let many = Decryptor::new([&reader]).require_senders(others).require_sender(sender.public());
    let one = Decryptor::new([&reader]).require_sender(sender.public());
    // The first message converts the list.
    many.to_vec(&message)?;
    Lineup::new("decrypt 1 KiB, with 10,000 senders", WORK, || repeat(|| many.to_vec(&message)))
        .against("with one", || repeat(|| one.to_vec(&message)))
        .run(setup.rounds)
}

fn repeat<T>(once: impl Fn() -> Result<T, Error>) -> Result<f64> {
    timed(|| (0..COUNT).try_for_each(|_| once().map(drop)))
}

fn printed_seconds(command: &mut Command) -> Result<f64> {
    Ok(String::from_utf8(command.output()?.stdout)?.trim().parse()?)
}
