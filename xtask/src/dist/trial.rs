//! Runs the programs of an unpacked archive.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use super::target::{PROGRAMS, Target};
use crate::shell;

pub fn run(target: Target, folder: &Path) -> Result<()> {
    check_samples(folder, |program| target.command(folder, program))?;
    if !target.is_windows() {
        for program in PROGRAMS {
            ensure!(is_static(&fs::read(folder.join(program))?), "{program} is not static");
        }
    }
    println!("the programs for {} work", target.triple());
    Ok(())
}

/// Runs both programs on their samples. `folder` has `samples/`, and `command` gives a program by its name.
pub fn check_samples(folder: &Path, command: impl Fn(&str) -> Command) -> Result<()> {
    let mut decrypt = command("saltpack");
    decrypt.args(["decrypt", "-k", "samples/bob.key", "samples/hello.txt"]).current_dir(folder);
    let plaintext = shell::run(&mut decrypt)?;
    ensure!(
        plaintext == "Hello, Bob. This message came through saltpack.\n",
        "the README's sample was decrypted to {plaintext:?}"
    );

    let mut explain = command("saltpack-conformance");
    let explained = shell::run(explain.args(["explain", "go-sign-v2-5000-bytes"]))?;
    ensure!(explained.contains("5000 bytes of plaintext"), "the kit lacks its vectors");
    Ok(())
}

/// Whether a little-endian, 64-bit ELF file names no dynamic loader in its program headers.
fn is_static(elf: &[u8]) -> bool {
    const HEADER_LEN: usize = 56;
    const PT_INTERP: [u8; 4] = [3, 0, 0, 0];
    let start = u64::from_le_bytes(elf[32..40].try_into().expect("8 bytes")) as usize;
    let count = u16::from_le_bytes([elf[56], elf[57]]);
    let mut headers = elf[start..].chunks(HEADER_LEN).take(count.into());
    !headers.any(|header| header.starts_with(&PT_INTERP))
}

#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
#[test]
fn an_ordinary_program_is_not_static() {
    assert!(!is_static(&fs::read(std::env::current_exe().unwrap()).unwrap()));
}
