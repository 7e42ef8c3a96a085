//! The library on one thread, against the limit that its primitives set.

use std::io::{self, BufRead, Write};

use anyhow::Result;
use integration::Format;
use integration::data::Action;
use saltpack::box_stream::StreamKey;
use saltpack::{Decryptor, Encryptor, Signer, SigningSecretKey, Verifier};

use super::primitives::Primitives;
use super::race::{Lineup, Race, Work, time_process, timed};
use super::setup::{Setup, sample};
use crate::interop::NPM;

pub fn races(setup: &Setup) -> Result<Vec<Race>> {
    let key = SigningSecretKey::generate();
    let text = &setup.text[..];
    let encryptor = Encryptor::new([key.public()]).threads(1);
    let decryptor = Decryptor::new([&key]).threads(1);
    let signer = Signer::new(&key).threads(1);
    let verifier = Verifier::new([key.public()]).threads(1);
    let encrypted = encryptor.to_vec(text)?;
    let signed = signer.to_vec(text)?;
    let stream = write_box_stream(text, Vec::new())?;
    let boxes = sample(Format::BoxStream, 0);

    let work = Work::Bytes(setup.len);
    let limit = |primitives: Primitives| move || primitives.time(setup.len, 1);
    let lineups = [
        Lineup::new("encrypt", work, || timed(|| encryptor.copy(text, io::sink())))
            .against("secretbox and SHA-512", limit(Primitives::SecretboxAndHash)),
        Lineup::new("decrypt", work, || timed(|| decryptor.copy(&encrypted[..], io::sink())))
            .against("secretbox and SHA-512", limit(Primitives::SecretboxAndHash)),
        Lineup::new("sign", work, || timed(|| signer.copy(text, io::sink())))
            .against("SHA-512", limit(Primitives::Hash)),
        Lineup::new("verify", work, || timed(|| verifier.copy(&signed[..], io::sink())))
            .against("SHA-512", limit(Primitives::Hash)),
        Lineup::new("write a box-stream", work, || timed(|| write_box_stream(text, io::sink())))
            .against("secretbox on 4 KiB", limit(Primitives::ShortSecretbox))
            .against("pull-box-stream", || {
                time_process(setup.peer(NPM, Action::Write, &boxes, false, "text")?)
            }),
        Lineup::new("read a box-stream", work, || {
            timed(|| drain(stream_key().reader(&stream[..])))
        })
        .against("secretbox on 4 KiB", limit(Primitives::ShortSecretbox)),
    ];
    lineups.into_iter().map(|lineup| lineup.run(setup.rounds)).collect()
}

fn stream_key() -> StreamKey {
    StreamKey::from_bytes(&[7; 56])
}

fn write_box_stream<W: Write>(text: &[u8], sink: W) -> io::Result<W> {
    let mut writer = stream_key().writer(sink);
    writer.write_all(text)?;
    writer.finish()
}

pub fn drain(mut reader: impl BufRead) -> io::Result<()> {
    while let count @ 1.. = reader.fill_buf()?.len() {
        reader.consume(count);
    }
    Ok(())
}
