//! Archives whose bytes depend only on the names and contents of their files.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};
use std::path::Path;

use anyhow::Result;
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipArchive, ZipWriter};

/// 1 January 1980, the earliest date that zip has. Some tools take a time of 0 for an error.
const TIME: u64 = 315_532_800;

/// By their paths, which puts them in order.
pub type Files = BTreeMap<String, File>;

pub struct File {
    pub bytes: Vec<u8>,
    pub is_executable: bool,
}

impl File {
    pub fn plain(bytes: impl Into<Vec<u8>>) -> Self {
        Self { bytes: bytes.into(), is_executable: false }
    }

    fn mode(&self) -> u32 {
        if self.is_executable { 0o755 } else { 0o644 }
    }
}

#[derive(Clone, Copy)]
pub enum Format {
    TarGz,
    Zip,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::TarGz => "tar.gz",
            Self::Zip => "zip",
        }
    }

    /// All the files go into the folder `top`.
    pub fn pack(self, top: &str, files: &Files) -> Result<Vec<u8>> {
        match self {
            Self::TarGz => tar_gz(top, files),
            Self::Zip => zip(top, files),
        }
    }

    pub fn unpack(self, bytes: &[u8], folder: &Path) -> Result<()> {
        match self {
            Self::TarGz => tar::Archive::new(GzDecoder::new(bytes)).unpack(folder)?,
            Self::Zip => ZipArchive::new(Cursor::new(bytes))?.extract(folder)?,
        }
        Ok(())
    }
}

fn tar_gz(top: &str, files: &Files) -> Result<Vec<u8>> {
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::best()));
    for (name, file) in files {
        let mut header = tar::Header::new_ustar();
        header.set_size(file.bytes.len() as u64);
        header.set_mode(file.mode());
        header.set_mtime(TIME);
        header.set_uid(0);
        header.set_gid(0);
        archive.append_data(&mut header, format!("{top}/{name}"), &file.bytes[..])?;
    }
    Ok(archive.into_inner()?.finish()?)
}

fn zip(top: &str, files: &Files) -> Result<Vec<u8>> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, file) in files {
        let options = SimpleFileOptions::default()
            .compression_method(CompressionMethod::Deflated)
            .last_modified_time(DateTime::default())
            .unix_permissions(file.mode());
        archive.start_file(format!("{top}/{name}"), options)?;
        archive.write_all(&file.bytes)?;
    }
    Ok(archive.finish()?.into_inner())
}

#[cfg(unix)]
#[test]
fn the_systems_tar_finds_fixed_owners_modes_and_dates() {
    let files = Files::from([
        ("run".into(), File { bytes: b"#!".to_vec(), is_executable: true }),
        ("docs/a.md".into(), File::plain("text")),
    ]);
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, Format::TarGz.pack("top", &files).unwrap()).unwrap();

    let mut tar = crate::shell::command("tar -tvzf");
    let listing = crate::shell::run(tar.arg(file.path()).env("TZ", "UTC")).unwrap();
    let lines: Vec<_> = listing.lines().collect();
    assert_eq!(lines.len(), 2);
    for (line, (mode, name)) in
        lines.iter().zip([("-rw-r--r--", "top/docs/a.md"), ("-rwxr-xr-x", "top/run")])
    {
        assert!(line.starts_with(mode) && line.contains("1980") && line.ends_with(name), "{line}");
    }
}
