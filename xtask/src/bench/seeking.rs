//! The cost of a seek in 1 GiB, by default and with an assumed chunk size.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use anyhow::Result;
use saltpack::{Decryptor, Encryptor, SigningSecretKey};

use super::race::{median, timed};

const MIB: u64 = 1 << 20;

pub fn print(rounds: usize) -> Result<()> {
    let key = SigningSecretKey::generate();
    let file = tempfile::NamedTempFile::new()?;
    Encryptor::new([key.public()]).copy(io::repeat(7).take(1024 * MIB), file.as_file())?;
    file.as_file().sync_all()?;
    let decryptor = Decryptor::new([&key]).threads(1);
    let builders = [decryptor.clone(), decryptor.clone().assume_chunk_size(MIB as usize)];

    let mut whole = Vec::new();
    let mut seeks = [const { [const { Vec::new() }; 2] }; 2];
    for _ in 0..rounds {
        whole.push(timed(|| decryptor.copy(File::open(&file)?, io::sink()))?);
        for (builder, times) in builders.iter().zip(&mut seeks) {
            let mut reader = builder.seekable_reader(File::open(&file)?)?;
            for (offset, times) in [1023 * MIB, 500 * MIB].into_iter().zip(times) {
                reader.seek(SeekFrom::Start(offset))?;
                times.push(timed(|| reader.read_exact(&mut [0; 100]))?);
            }
        }
    }
    let whole = median(whole);
    println!(
        "| A seek and a read in 1 GiB | First, near the end | Later, in the middle |\n|---|--:|--:|"
    );
    for (name, times) in ["By default", "With `assume_chunk_size`"].into_iter().zip(seeks) {
        let cells = times
            .map(median)
            .map(|time| format!("{:.1} ms, {:.1}%", time * 1e3, 100.0 * time / whole));
        println!("| {name} | {} |", cells.join(" | "));
    }
    println!();
    Ok(())
}
