//! The low layers need no `std`, and no layer pulls in too much.

use anyhow::{Result, ensure};

use super::package::Outside;
use crate::shell::{command, root, run};

const LIBSODIUM: &[&str] = &["libsodium-sys-stable"];
const HEAVY: &[&str] = &[
    "argon2",
    "bip39",
    "bytes",
    "clap",
    "curve25519-dalek",
    "dryoc",
    "indicatif",
    "mail-parser",
    "pkcs8",
    "serde_core",
    "tempfile",
    "ssh-key",
    "tokio",
    "x-wing",
    "saltpack-drafts",
    "saltpack-box-stream",
];

/// A package with its default features, what it must have, and what it must not.
const RULES: [(&str, &str, &[&str]); 7] = [
    ("saltpack-armor", "saltpack-basex", LIBSODIUM),
    ("saltpack-extract", "mail-parser", &["saltpack-crypto"]),
    ("saltpack-format", "rmp", LIBSODIUM),
    ("saltpack-io", "saltpack-io", &["tokio", "libsodium-sys-stable"]),
    ("saltpack-stream", "libsodium-sys-stable", &["saltpack-armor", "saltpack-keys", "tokio"]),
    ("saltpack-box-stream", "saltpack-crypto", &["saltpack-stream", "saltpack-format", "tokio"]),
    ("saltpack", "saltpack-keys", HEAVY),
];

pub fn check() -> Result<()> {
    super::imports::check()?;
    let tree = dependencies_of("saltpack-basex")?;
    ensure!(tree.lines().count() == 1, "saltpack-basex must have no dependency:\n{tree}");
    for (package, needed, banned) in RULES {
        let tree = dependencies_of(package)?;
        let has = |name: &str| tree.lines().any(|line| line.split(' ').next() == Some(name));
        ensure!(has(needed), "{package} does not show {needed}");
        for name in banned {
            ensure!(!has(name), "{package} pulls in {name}");
        }
    }

    // The program has a panic handler, which the compiler refuses if `std` is anywhere below it.
    let dependency = |name, folder| {
        format!(
            "{name} = {{ path = {:?}, default-features = false }}\n",
            root().join("crates").join(folder)
        )
    };
    let manifest =
        [dependency("saltpack-basex", "basex"), dependency("saltpack-format", "saltpack-format")]
            .concat();
    run(&mut Outside::new()?.cargo_on(
        "no_std",
        include_str!("../../consumers/no_std.rs"),
        &manifest,
        "check",
    )?)?;
    println!("the layers are apart, and BaseX and the format need no std");
    Ok(())
}

/// A line for each, and one for the package itself.
fn dependencies_of(package: &str) -> Result<String> {
    run(command("cargo tree --edges normal --prefix none --package").arg(package))
}
