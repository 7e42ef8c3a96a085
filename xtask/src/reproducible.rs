//! Keeps the builder's folders out of what is built.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::shell::{build_folder, command, root, run};

fn cargo_home() -> Result<PathBuf> {
    match env::var_os("CARGO_HOME") {
        Some(home) => Ok(home.into()),
        None => Ok(env::home_dir().context("no home folder")?.join(".cargo")),
    }
}

fn sysroot() -> Result<PathBuf> {
    Ok(run(&mut command("rustc --print sysroot"))?.trim().into())
}

/// Has `cargo` compile with `flags`, and none from the environment. The messages of panics then name
/// no folder of this machine.
pub fn set_flags(cargo: &mut Command, flags: &[&str]) -> Result<()> {
    let mut flags: Vec<_> = flags.iter().map(|flag| flag.to_string()).collect();
    flags.push(remap(root(), "."));
    flags.push(remap(&build_folder(), "target"));

    // Rust names its library so, unless the component rust-src is installed.
    let version = run(&mut command("rustc --version --verbose"))?;
    let commit = version.lines().find_map(|line| line.strip_prefix("commit-hash: "));
    let library = format!("/rustc/{}", commit.unwrap_or("unknown"));
    flags.push(remap(&sysroot()?.join("lib/rustlib/src/rust"), &library));

    // A registry's folder is named after its host. Building this task has created it.
    for registry in fs::read_dir(cargo_home()?.join("registry/src")).into_iter().flatten() {
        flags.push(remap(&registry?.path(), "crates"));
    }
    cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")).env("CARGO_INCREMENTAL", "0");
    Ok(())
}

fn remap(folder: &Path, name: &str) -> String {
    format!("--remap-path-prefix={}={name}", folder.display())
}

/// Fails if the file holds a path in the checkout, the build, Cargo's home or Rust's.
pub fn check_has_no_path(file: &Path) -> Result<()> {
    let bytes = fs::read(file)?;
    let text = String::from_utf8_lossy(&bytes);
    for folder in
        [root().join("crates"), root().join("web"), build_folder(), cargo_home()?, sysroot()?]
    {
        let path = folder.to_string_lossy();
        ensure!(!text.contains(&*path), "{} holds the path {path}", file.display());
    }
    Ok(())
}

#[test]
fn a_path_of_this_machine_is_found_among_other_bytes() {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, b"\xff\0crates/zeroize/src/lib.rs\0").unwrap();
    check_has_no_path(file.path()).unwrap();

    let path = cargo_home().unwrap().join("registry");
    fs::write(&file, [b"\xff", path.as_os_str().as_encoded_bytes(), b"\xff"].concat()).unwrap();
    assert!(check_has_no_path(file.path()).unwrap_err().to_string().contains("holds the path"));
}
