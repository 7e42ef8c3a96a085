//! The library on one thread, against the limit that its primitives set.

use std::io::{self, BufRead, Write};

use anyhow::Result;
use conformance::Format;
use saltpack::box_stream::StreamKey;
use saltpack::crypto::{SecretboxKey, sha512_batch};
use saltpack::{Decryptor, Encryptor, SigningSecretKey};

use super::race::{Lineup, Race, time_process, timed};
use super::setup::{Setup, sample};
use crate::interop::{Action, NPM};

const MIB: usize = 1 << 20;

pub fn races(setup: &Setup) -> Result<Vec<Race>> {
    let (key, text, len) = (SigningSecretKey::generate(), &setup.text[..], setup.len);
    let (encryptor, decryptor) =
        (Encryptor::new([key.public()]).threads(1), Decryptor::new([&key]).threads(1));
    let message = encryptor.to_vec(text)?;
    let limit = || primitives(len, 8 * MIB, MIB, true);
    let stream_key = || StreamKey::from_bytes(&[7; 56]);
    let mut writer = stream_key().writer(Vec::new());
    writer.write_all(text)?;
    let stream = writer.finish()?;
    let bare = || primitives(len, 4096, 4096, false);
    let boxes = sample(Format::BoxStream, 0);

    let write_stream = || {
        let mut writer = stream_key().writer(io::sink());
        timed(|| writer.write_all(text).and_then(|()| writer.try_finish()))
    };
    let lineups =
        [
            Lineup::new("encrypt", len, || timed(|| encryptor.copy(text, io::sink()))).against(
                "secretbox and lane hashing",
                Some(0.8),
                len,
                limit,
            ),
            Lineup::new("decrypt", len, || timed(|| decryptor.copy(&message[..], io::sink())))
                .against("secretbox and lane hashing", Some(0.8), len, limit),
            Lineup::new("write a box-stream", len, write_stream)
                .against("secretbox on 4 KiB", Some(0.85), len, bare)
                .against("pull-box-stream", Some(1.0), len, || {
                    time_process(setup.peer(NPM, Action::Write, &boxes, false, "text")?)
                }),
            Lineup::new("read a box-stream", len, || {
                timed(|| drain(stream_key().reader(&stream[..])))
            })
            .against("secretbox on 4 KiB", Some(0.85), len, bare),
        ];
    lineups.into_iter().map(|lineup| lineup.run(setup.rounds)).collect()
}

fn drain(mut reader: impl BufRead) -> io::Result<()> {
    while let count @ 1.. = reader.fill_buf()?.len() {
        reader.consume(count);
    }
    Ok(())
}

/// The seconds that `len` bytes take in secretboxes of `chunk`, all in one buffer of `batch`.
fn primitives(len: usize, batch: usize, chunk: usize, should_hash: bool) -> Result<f64> {
    let (key, mut buffer) = (SecretboxKey::generate(), vec![1; batch]);
    timed(|| {
        for _ in 0..len / batch {
            buffer
                .chunks_mut(chunk)
                .for_each(|chunk| _ = std::hint::black_box(key.seal(&[0; 24], chunk)));
            if should_hash {
                std::hint::black_box(sha512_batch(
                    &buffer.chunks(chunk).map(|chunk| (&[][..], chunk)).collect::<Vec<_>>(),
                ));
            }
        }
        anyhow::Ok(())
    })
}
