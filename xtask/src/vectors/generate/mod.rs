//! Writes the published vectors. They come from the plain second writer and the big-integer model,
//! never from the code that they test.

use std::fs;
use std::path::Path;

use anyhow::{Result, ensure};
use integration::data::{Entry, Vector};
use integration::forge::Forge;
use integration::{Format, Sample};
use testkit::pattern;

use super::replace_folder;
use crate::shell::{files_under, root};

mod armor;
mod basex;
mod box_stream;
mod grounds;
mod headers;
mod packets;
mod post_quantum;
mod valid;

/// The text of a faulty message, and its chunks.
const TEXT_LEN: usize = 3 * CHUNK;
const CHUNK: usize = 50;

pub fn generate(is_check: bool) -> Result<()> {
    update("generated", is_check, write)?;
    // In a folder of their own, so that a program that runs every line of the first needs no new keys.
    update("post-quantum", is_check, |folder| replace_folder(folder, &post_quantum::vectors()))
}

fn update(name: &str, is_check: bool, write: fn(&Path) -> Result<()>) -> Result<()> {
    let published = root().join("test-vectors").join(name);
    if !is_check {
        return write(&published);
    }
    let fresh = tempfile::tempdir()?;
    write(fresh.path())?;
    let contents = |folder: &Path| -> Result<Vec<_>> {
        files_under(folder)?
            .iter()
            .map(|file| Ok((file.file_name().map(ToOwned::to_owned), fs::read(file)?)))
            .collect()
    };
    ensure!(
        contents(fresh.path())? == contents(&published)?,
        "test-vectors/{name} differs: run `cargo xtask vectors generate`"
    );
    Ok(())
}

fn write(folder: &Path) -> Result<()> {
    let mut vectors = Vec::new();
    for (format, version) in Format::ALL {
        let mut cases = Cases { format, version, vectors: Vec::new() };
        if format == Format::BoxStream {
            box_stream::add(&mut cases);
        } else {
            valid::add(&mut cases);
            headers::add(&mut cases);
            packets::add(&mut cases);
            armor::add(&mut cases);
        }
        vectors.extend(cases.vectors);
    }
    replace_folder(folder, &vectors)?;
    fs::write(folder.join("basex.jsonl"), basex::lines()?)?;
    println!(
        "{} messages, of {} KiB",
        vectors.len(),
        vectors.iter().map(|one| one.bytes.len()).sum::<usize>() >> 10
    );
    Ok(())
}

/// The vectors of one format and version.
struct Cases {
    format: Format,
    version: Option<u64>,
    vectors: Vec<Vector>,
}

impl Cases {
    /// It does not depend on the version, so a name has the same inputs in both.
    fn sample(&self, name: &str) -> Sample {
        Sample::new(self.format, self.version, &format!("{} {name}", self.format.name()))
    }

    /// The chunks of the usual text. A detached signature has it in one.
    fn chunks<'t>(&self, text: &'t [u8]) -> Vec<&'t [u8]> {
        text.chunks(if self.format.is_chunked() { CHUNK } else { TEXT_LEN }).collect()
    }

    /// Adds a message that opens to `length` bytes. `name` may end with `.txt`.
    fn ok(&mut self, name: &str, sample: &Sample, length: usize, bytes: Vec<u8>) -> &mut Entry {
        let file =
            format!("{}-{name}{}", sample.name(), if name.ends_with(".txt") { "" } else { ".bin" });
        let grounds = post_quantum::grounds(name)
            .unwrap_or_else(|| grounds::of(self.format, self.version, name));
        let entry = Entry { grounds, ..Entry::ok(file, sample, length) };
        &mut self.vectors.push_mut(Vector { entry, bytes }).entry
    }

    /// Adds a message that a writer must reproduce.
    fn known(&mut self, name: &str, sample: &Sample, length: usize) {
        let bytes = Forge::message(sample, &pattern(length), 1 << 20);
        self.ok(&format!("known-{name}"), sample, length, bytes).writer =
            Some(sample.inputs.clone());
    }

    /// Adds a message that is `expected`, which is "ok" or classes of error with spaces between them.
    /// Before an error, so many chunks may be `released`.
    fn add(
        &mut self,
        name: &str,
        sample: &Sample,
        expected: &str,
        released: usize,
        bytes: Vec<u8>,
    ) -> &mut Entry {
        let entry = self.ok(name, sample, TEXT_LEN, bytes);
        if expected != "ok" {
            entry.expect = expected.split(' ').map(str::to_owned).collect();
            (entry.length, entry.sender) = (None, None);
            entry.release_at_most = (sample.format != Format::Detached).then_some(released * CHUNK);
        }
        entry
    }
}
