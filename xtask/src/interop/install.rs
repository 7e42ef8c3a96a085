//! Builds the adapters of xtask/peers/ in the build folder.

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;

use anyhow::{Result, bail};

use super::Peer;
use crate::shell::{build_folder, command, if_changed, root, run};

pub const GO: &str = "Go";
pub const NPM: &str = "npm";
pub const PYPI: &str = "PyPI";
pub const KEYS_PUB: &str = "keys-pub";
pub const WASM: &str = "saltpack-wasm";

pub fn describe(peer: &str) -> &str {
    match peer {
        GO => "the Go module github.com/keybase/saltpack",
        NPM => "the npm packages @samuelthomas2774/saltpack and pull-box-stream",
        PYPI => "the PyPI package saltpack",
        other => other,
    }
}

/// For the names of files. A peer from the command line has its command as its name.
pub fn short_name(peer: &str) -> String {
    let is_known = [super::OURS, GO, NPM, PYPI, KEYS_PUB, WASM].contains(&peer);
    if is_known { peer.to_lowercase() } else { "peer".into() }
}

/// `None` if the peer's toolchain is missing. That is said loudly, and the scripts in `.ci/` fail.
pub fn install(name: &str) -> Result<Option<Peer>> {
    let source = root().join("xtask/peers").join(name.to_lowercase());
    let folder = build_folder().join("peers").join(name.to_lowercase());
    fs::create_dir_all(&folder)?;
    let words: Vec<OsString> = match name {
        GO | KEYS_PUB if testkit::has_program("go") => {
            run(command("go build -mod=readonly -buildvcs=false -o")
                .arg(folder.join("peer"))
                .current_dir(&source))?;
            vec![folder.join("peer").into()]
        }
        NPM if testkit::has_program("npm") => {
            fs::copy(source.join("peer.mjs"), folder.join("peer.mjs"))?;
            if_changed(&source, &folder, "package-lock.json", || {
                for file in ["package.json", "package-lock.json"] {
                    fs::copy(source.join(file), folder.join(file))?;
                }
                run(command("npm ci --omit=dev --ignore-scripts --no-audit --no-fund")
                    .current_dir(&folder))
            })?;
            vec!["node".into(), "--no-deprecation".into(), folder.join("peer.mjs").into()]
        }
        PYPI if testkit::has_program("python3") => {
            let python = folder.join("bin/python");
            if_changed(&source, &folder, "requirements.txt", || {
                run(command("python3 -m venv").arg(&folder))?;
                run(std::process::Command::new(&python)
                    .args(["-m", "pip", "install", "-qr"])
                    .arg(source.join("requirements.txt")))
            })?;
            vec![python.into(), source.join("peer.py").into()]
        }
        WASM if testkit::has_program("npm") => {
            // A module can import its own package by name.
            let package = crate::web::build()?.join("package");
            for file in ["package.json", "index.js"] {
                fs::copy(package.join(file), folder.join(file))?;
            }
            fs::copy(root().join("web/peer.mjs"), folder.join("peer.mjs"))?;
            vec!["node".into(), folder.join("peer.mjs").into()]
        }
        GO | NPM | PYPI | KEYS_PUB | WASM => return Ok(None),
        _ => bail!("{name} is no known peer"),
    };
    Ok(Some(known(name, words)))
}

/// Builds age, which needs Go, and gives the folder of its programs.
pub fn install_age() -> Result<PathBuf> {
    let folder = build_folder().join("peers/age");
    run(command("go install filippo.io/age/cmd/...@v1.3.2").env("GOBIN", &folder))?;
    Ok(folder)
}

/// A peer of the matrix, whose every failure is listed.
pub fn known(name: &str, words: Vec<OsString>) -> Peer {
    let folder = root().join("xtask/peers/known-failures").join(name.to_lowercase());
    Peer { known_failures: Some(folder), ..Peer::new(name, words) }
}
