//! The library on one thread, against the limit that its primitives set and against the Go reference.

use std::io::{self, BufRead, Write};

use anyhow::Result;
use conformance::Format;
use conformance::data::Action;
use saltpack::box_stream::StreamKey;
use saltpack::crypto::{SecretboxKey, sha512_batch};
use saltpack::{BoxSecretKey, Decryptor, Encryptor, Error, SigningSecretKey};

use super::race::{Lineup, Race, Work, time_process, timed};
use super::setup::{Setup, sample};
use crate::interop::{GO, NPM};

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
    let work = Work::Bytes(len);
    let lineups = [
        Lineup::new("encrypt", work, || timed(|| encryptor.copy(text, io::sink())))
            .against("secretbox and lane hashing", limit),
        Lineup::new("decrypt", work, || timed(|| decryptor.copy(&message[..], io::sink())))
            .against("secretbox and lane hashing", limit),
        Lineup::new("write a box-stream", work, write_stream)
            .against("secretbox on 4 KiB", bare)
            .against("pull-box-stream", || {
                time_process(setup.peer(NPM, Action::Write, &boxes, false, "text")?)
            }),
        Lineup::new("read a box-stream", work, || {
            timed(|| drain(stream_key().reader(&stream[..])))
        })
        .against("secretbox on 4 KiB", bare),
    ];
    let mut races: Vec<_> =
        lineups.into_iter().map(|lineup| lineup.run(setup.rounds)).collect::<Result<_>>()?;
    races.extend(short_messages(setup)?);
    Ok(races)
}

/// Each side makes its keys once, and times its own loop.
fn short_messages(setup: &Setup) -> Result<[Race; 2]> {
    const COUNT: usize = 2000;
    let sample = sample(Format::Encrypt, 1);
    let sender = BoxSecretKey::generate();
    let reader = BoxSecretKey::from_bytes(sample.keys.secret_keys[0].array());
    let (encryptor, decryptor) =
        (Encryptor::new([reader.public()]).sender(&sender), Decryptor::new([&reader]));
    let text = &setup.text[..1024];
    let message = encryptor.to_vec(text)?;
    setup.save("1k", text)?;
    setup.save("1k-message", &message)?;

    let race = |job, action, file, once: &dyn Fn() -> Result<Vec<u8>, Error>| {
        let ours = || timed(|| (0..COUNT).try_for_each(|_| once().map(drop)));
        let go = || {
            let output =
                setup.peer(GO, action, &sample, false, file)?.arg(COUNT.to_string()).output()?;
            Ok(String::from_utf8(output.stdout)?.trim().parse()?)
        };
        Lineup::new(job, Work::Messages(COUNT), ours).against(GO, go).run(setup.rounds)
    };
    Ok([
        race("encrypt 1 KiB", Action::Write, "1k", &|| encryptor.to_vec(text))?,
        race("decrypt 1 KiB", Action::Read, "1k-message", &|| Ok(decryptor.to_vec(&message)?.0))?,
    ])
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
