//! Encrypts a file under a new key, or decrypts it again. It overwrites nothing.
//!
//! ```text
//! cargo run --example file -- encrypt NEW_KEY_FILE INPUT OUTPUT
//! cargo run --example file -- decrypt KEY_FILE INPUT OUTPUT
//! ```

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufReader, Write};

use saltpack_box_stream::{StreamKey, random_bytes};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [job, key_file, input, output] if job == "encrypt" => {
            // A key must never write twice, so each file gets a new one.
            let mut input = File::open(input)?;
            let key = random_bytes();
            create_private(key_file)?.write_all(&key)?;
            let mut writer = StreamKey::from_bytes(&key).writer(File::create_new(output)?);
            io::copy(&mut input, &mut writer)?;
            writer.finish()?;
        }
        [job, key_file, input, output] if job == "decrypt" => {
            let key = fs::read(key_file)?.try_into().map_err(|_| "a key file has 56 bytes")?;
            let mut reader = StreamKey::from_bytes(&key).reader(BufReader::new(File::open(input)?));
            if let Err(error) = io::copy(&mut reader, &mut create_private(output)?) {
                // What was written is genuine, but it is not the whole file.
                fs::remove_file(output)?;
                return Err(error.into());
            }
        }
        _ => return Err("usage: file encrypt|decrypt KEY_FILE INPUT OUTPUT".into()),
    }
    Ok(())
}

fn create_private(path: &str) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}
