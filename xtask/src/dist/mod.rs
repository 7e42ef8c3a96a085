//! Builds the files of a release in `target/dist/`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};
use sha2::{Digest, Sha256};

use crate::shell::{build_folder, command, run_in_view, version};
use crate::web;

mod archive;
mod contents;
mod links;
mod target;
mod trial;

use target::Target;
pub use trial::check_samples;

const SUMS: &str = "SHA256SUMS";
const SIGNATURE: &str = "SHA256SUMS.sig";

#[derive(Args)]
pub struct Arguments {
    /// Build only the archive for this system, and its checksum
    #[arg(long, value_name = "TARGET")]
    only: Option<Target>,
    /// Sign SHA256SUMS with this key file
    #[arg(short, long, value_name = "FILE")]
    key: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if let Some(key) = &arguments.key {
        ensure!(key.exists(), "there is no key file {}", key.display());
    }
    let targets = match &arguments.only {
        Some(target) => std::slice::from_ref(target),
        None => Target::value_variants(),
    };
    for target in targets {
        target.install_tools()?;
    }
    let folder = build_folder().join("dist");
    remove_earlier_files(&folder)?;

    let mut names = Vec::new();
    for target in targets {
        names.push(build_archive(*target, &folder)?);
    }
    if arguments.only.is_none() {
        let built = web::build()?;
        for name in ["saltpack.html".to_owned(), web::tarball_name()?] {
            fs::copy(built.join(&name), folder.join(&name))?;
            names.push(name);
        }
    }

    // This comes last, so that a failed run leaves nothing that looks like a release.
    let sums = checksums(&folder, names)?;
    fs::write(folder.join(SUMS), &sums)?;
    print!("{sums}");
    match &arguments.key {
        Some(key) => sign(&folder, &std::path::absolute(key)?)?,
        None => println!("{SUMS} is not signed: to sign it, add --key FILE"),
    }
    println!("built in {}", folder.display());
    Ok(())
}

/// Returns the archive's name. It is saved only after its programs have run.
fn build_archive(target: Target, folder: &Path) -> Result<String> {
    let programs = target.compile()?;
    let files = contents::collect(target, &programs)?;
    let top = format!("saltpack-{}-{}", version("saltpack-cli")?, target.triple());
    let format = if target.is_windows() { archive::Format::Zip } else { archive::Format::TarGz };
    let bytes = format.pack(&top, &files)?;

    let unpacked = tempfile::tempdir_in(build_folder())?;
    format.unpack(&bytes, unpacked.path())?;
    trial::run(target, &unpacked.path().join(&top))?;

    let name = format!("{top}.{}", format.extension());
    fs::write(folder.join(&name), bytes)?;
    Ok(name)
}

/// Any other file, such as a key, stays.
fn remove_earlier_files(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let is_download = name.starts_with("saltpack")
            && [".tar.gz", ".zip", ".tgz", ".html"].iter().any(|end| name.ends_with(end));
        if is_download || name == SUMS || name == SIGNATURE {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

/// As `sha256sum` writes them.
fn checksums(folder: &Path, mut names: Vec<String>) -> Result<String> {
    names.sort();
    let mut sums = String::new();
    for name in names {
        let hash = Sha256::digest(fs::read(folder.join(&name))?);
        sums += &format!("{}  {name}\n", hex::encode(hash));
    }
    Ok(sums)
}

/// The check prints the signer's public key.
fn sign(folder: &Path, key: &Path) -> Result<()> {
    const SALTPACK: &str = "cargo run --quiet --locked --package saltpack-cli --";
    let sums = folder.join(SUMS);
    let signature = folder.join(SIGNATURE);

    let mut sign = command(SALTPACK);
    sign.args(["sign", "--detached", "--armor", "--key"]).arg(key);
    run_in_view(sign.arg(&sums).arg("--output").arg(&signature))?;

    let mut verify = command(SALTPACK);
    verify.args(["verify", "--strict", "--any-signer", "--signature"]);
    run_in_view(verify.arg(&signature).arg(&sums))
}

#[test]
fn checksums_are_those_of_sha256sum_and_only_our_own_files_are_removed() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["saltpack.html", "saltpack-0.1.0.zip", "saltpack-release.key", SIGNATURE] {
        fs::write(folder.path().join(name), "abc").unwrap();
    }
    assert_eq!(
        checksums(folder.path(), vec!["saltpack.html".into()]).unwrap(),
        "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad  saltpack.html\n"
    );
    remove_earlier_files(folder.path()).unwrap();
    let left = crate::shell::files_under(folder.path()).unwrap();
    assert_eq!(left, [folder.path().join("saltpack-release.key")]);
}
