//! Reads one entry of an encrypted zip archive, without decrypting the rest.

use std::error::Error;
use std::io::{self, Seek, Write};

use saltpack::{Decryptor, Encryptor, SigningSecretKey};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

const CHUNK_SIZE: usize = 64 << 10;

fn main() -> Result<(), Box<dyn Error>> {
    let key = SigningSecretKey::generate();

    let mut zip = ZipWriter::new(io::Cursor::new(Vec::new()));
    zip.start_file("large.bin", SimpleFileOptions::default())?;
    zip.write_all(&vec![7; 20 << 20])?;
    zip.start_file("note.txt", SimpleFileOptions::default())?;
    zip.write_all(b"Meet at noon.")?;
    let archive = zip.finish()?.into_inner();
    let mut file = tempfile::tempfile()?;
    let encryptor = Encryptor::new([key.public()]).sender(&key).chunk_size(CHUNK_SIZE);
    encryptor.copy(&archive[..], &file)?;
    file.rewind()?;

    // The required sender is this program, which always writes chunks of one size. Without
    // `assume_chunk_size`, the first seek would authenticate all the packets that it passes.
    let decryptor =
        Decryptor::new([&key]).require_sender(key.public()).assume_chunk_size(CHUNK_SIZE);
    let mut archive = ZipArchive::new(decryptor.seekable_reader(file)?)?;
    let note = io::read_to_string(archive.by_name("note.txt")?)?;
    assert_eq!(note, "Meet at noon.");
    println!("{note}");
    Ok(())
}
