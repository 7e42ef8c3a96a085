//! Each driver on one thread, when its input comes 64 KiB at a time, as from a socket.

use std::fs::{self, File};
use std::io::{self, BufRead, Read, Write};
use std::pin::Pin;
use std::task::{Context, Poll};

use anyhow::Result;
use saltpack::stream::{Decode, Step};
use saltpack::{Decryptor, Encryptor, SigningSecretKey};
use tokio::io::{AsyncRead, AsyncWriteExt, ReadBuf};

use super::race::{Lineup, Work, timed};
use super::setup::Setup;

const PIECE_LEN: usize = 64 << 10;

struct Pieces<'a>(&'a [u8]);

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = buffer.len().min(PIECE_LEN);
        self.0.read(&mut buffer[..len])
    }
}

impl AsyncRead for Pieces<'_> {
    fn poll_read(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let count = self.get_mut().read(buffer.initialize_unfilled())?;
        buffer.advance(count);
        Poll::Ready(Ok(()))
    }
}

type Driver<B> = fn(&B, &[u8]) -> Result<()>;

pub fn print(setup: &Setup) -> Result<()> {
    let key = SigningSecretKey::generate();
    let text = &setup.text[..setup.len / 2];
    let encryptor = Encryptor::new([key.public()]).threads(1);
    let decryptor = Decryptor::new([key]).threads(1);
    let message = encryptor.to_vec(text)?;

    println!(
        "| MB/s | By default | With `batch(8)` | All at once | Share |\n|---|--:|--:|--:|--:|"
    );
    let readers: [(_, Driver<Decryptor>); 4] =
        [("reader", reader), ("async_reader", async_reader), ("opener", opener), ("copy", copy)];
    for (name, driver) in readers {
        let builders = [decryptor.clone(), decryptor.clone().batch(8)];
        let all_at_once = || timed(|| decryptor.copy(&message[..], io::sink()));
        print_row(setup, name, driver, &builders, &message, all_at_once)?;
    }
    let with_batch = decryptor.clone().batch(8);
    let path = setup.path("message");
    fs::write(&path, &message)?;
    let from_file = |decryptor: &Decryptor<'_>| {
        let file = File::open(&path)?;
        timed(|| decryptor.copy(file, io::sink()))
    };
    let from_slice = |decryptor: &Decryptor<'_>| timed(|| decryptor.copy(&message[..], io::sink()));
    type Source<'a> = &'a dyn Fn(&Decryptor<'_>) -> Result<f64>;
    let sources: [(_, Source<'_>); 2] = [("a file", &from_file), ("a slice", &from_slice)];
    for (name, copy) in sources {
        let race = Lineup::new(name, Work::Bytes(message.len()), || copy(&decryptor))
            .against("with a batch", || copy(&with_batch))
            .run(setup.rounds)?;
        let [default, batch] = [0, 1].map(|index| race.figure(&race.runners[index]));
        println!("| `copy` from {name} | {default:.0} | {batch:.0} | | |");
    }
    fs::remove_file(path)?;
    let writers: [(_, Driver<Encryptor>); 2] = [("writer", writer), ("async_writer", async_writer)];
    for (name, driver) in writers {
        let builders = [encryptor.clone(), encryptor.clone().batch(8)];
        let all_at_once = || timed(|| encryptor.copy(text, io::sink()));
        print_row(setup, name, driver, &builders, text, all_at_once)?;
    }
    println!();
    Ok(())
}

fn print_row<B>(
    setup: &Setup,
    name: &'static str,
    driver: Driver<B>,
    [by_default, with_batch]: &[B; 2],
    input: &[u8],
    all_at_once: impl FnMut() -> Result<f64>,
) -> Result<()> {
    let race = Lineup::new(name, Work::Bytes(input.len()), || timed(|| driver(by_default, input)))
        .against("with a batch", || timed(|| driver(with_batch, input)))
        .against("all at once", all_at_once)
        .run(setup.rounds)?;
    let [default, batch, limit] = [0, 1, 2].map(|index| race.figure(&race.runners[index]));
    println!("| `{name}` | {default:.0} | {batch:.0} | {limit:.0} | {:.2} |", batch / limit);
    Ok(())
}

fn reader(decryptor: &Decryptor<'_>, message: &[u8]) -> Result<()> {
    Ok(drain(decryptor.reader(Pieces(message)))?)
}

fn async_reader(decryptor: &Decryptor<'_>, message: &[u8]) -> Result<()> {
    let mut reader = decryptor.async_reader(Pieces(message));
    block_on(tokio::io::copy_buf(&mut reader, &mut tokio::io::sink()))
}

fn opener(decryptor: &Decryptor<'_>, message: &[u8]) -> Result<()> {
    let mut opener = decryptor.opener();
    let mut source = Pieces(message);
    loop {
        match opener.advance()? {
            Step::Input => {
                let count = source.read(opener.input_space())?;
                opener.input_filled(count);
            }
            Step::Output => opener.consume(opener.output().len()),
            Step::End => return Ok(()),
        }
    }
}

fn copy(decryptor: &Decryptor<'_>, message: &[u8]) -> Result<()> {
    decryptor.copy(Pieces(message), io::sink())?;
    Ok(())
}

fn writer(encryptor: &Encryptor<'_>, text: &[u8]) -> Result<()> {
    let mut writer = encryptor.writer(io::sink())?;
    for piece in text.chunks(PIECE_LEN) {
        writer.write_all(piece)?;
    }
    Ok(writer.try_finish()?)
}

fn async_writer(encryptor: &Encryptor<'_>, text: &[u8]) -> Result<()> {
    let mut writer = encryptor.async_writer(tokio::io::sink())?;
    block_on(async {
        for piece in text.chunks(PIECE_LEN) {
            writer.write_all(piece).await?;
        }
        writer.finish().await
    })
}

fn block_on<T>(work: impl Future<Output = io::Result<T>>) -> Result<()> {
    tokio::runtime::Builder::new_current_thread().build()?.block_on(work)?;
    Ok(())
}

fn drain(mut reader: impl BufRead) -> io::Result<()> {
    while let count @ 1.. = reader.fill_buf()?.len() {
        reader.consume(count);
    }
    Ok(())
}
