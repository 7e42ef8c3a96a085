//! Compares each library's public items and features with its snapshot in testing/api/.

use std::collections::BTreeSet;
use std::fs;

use anyhow::{Result, ensure};

use crate::shell::{command, root, run};

/// Traits that come and go with the compiler, or that no caller of these crates asks for.
const NOISE: [&str; 4] =
    ["Freeze for", "UnsafeUnpin for", "UnwindSafe for", "StructuralPartialEq for"];

pub fn check(should_update: bool) -> Result<()> {
    for package in super::packages()?.iter().filter(|package| package.is_library) {
        let listing =
            run(command("cargo public-api --all-features --simplified --package")
                .arg(&package.name))?;
        check_reexports(&package.name, &listing)?;
        let items = listing
            .lines()
            .filter(|line| !NOISE.iter().any(|noise| line.contains(noise)))
            .map(|line| shorten(line, &package.name));
        let lines: Vec<_> =
            package.features.iter().map(|name| format!("feature {name}")).chain(items).collect();

        let file = root().join(format!("testing/api/{}.txt", package.name));
        let snapshot = fs::read_to_string(&file).unwrap_or_default();
        let text = lines.join("\n") + "\n";
        let now: BTreeSet<_> = text.lines().collect();
        // A function may become `const`, but not the other way round.
        let is_kept = |line: &str| {
            now.contains(line) || now.contains(&*line.replacen("pub fn ", "pub const fn ", 1))
        };
        let gone: Vec<_> = snapshot.lines().filter(|line| !is_kept(line)).collect();
        ensure!(
            gone.is_empty(),
            "programs may rely on these, which {} has lost:\n{}",
            package.name,
            gone.join("\n")
        );
        if should_update {
            fs::write(file, text)?;
        } else {
            ensure!(
                text == snapshot,
                "{} has new items: run `cargo xtask api --update`",
                package.name
            );
        }
    }
    Ok(())
}

/// Each type of ours that `listing` names must be in reach of someone who depends only on `package`.
fn check_reexports(package: &str, listing: &str) -> Result<()> {
    let own = if package == "saltpack-basex" { "basex".into() } else { package.replace('-', "_") };
    let is_exported =
        |name: &str| listing.lines().any(|line| line == format!("pub use {own}::{name}"));
    for path in listing.split(|c: char| !(c.is_alphanumeric() || c == '_' || c == ':')) {
        let (Some((home, _)), Some((_, item))) = (path.split_once("::"), path.rsplit_once("::"))
        else {
            continue;
        };
        if home != own && (home.starts_with("saltpack_") || home == "basex") {
            // saltpack-stream re-exports all of saltpack-io that others name.
            let module =
                if home == "saltpack_io" { "stream" } else { home.trim_start_matches("saltpack_") };
            let is_in_reach = is_exported(item) || is_exported(module);
            ensure!(is_in_reach, "{package} must re-export {path}, or its crate");
        }
    }
    Ok(())
}

/// Leaves modules out of paths: private ones may move, and so do those of the standard library.
fn shorten(line: &str, package: &str) -> String {
    // Other crates show an item where it is defined, and not where it is exported.
    let public = if package == "saltpack-stream" { "engine::" } else { "" };
    let is_module = |part: &&str| {
        part.ends_with("::") && part.starts_with(char::is_lowercase) && *part != public
    };
    let paths = line.split_inclusive(|c: char| !(c.is_alphanumeric() || c == '_' || c == ':'));
    paths.flat_map(|path| path.split_inclusive("::").filter(|part| !is_module(part))).collect()
}
