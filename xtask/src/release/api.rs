//! Compares each library's public items and features with its snapshot in testing/api/.

use std::fs;

use anyhow::{Result, ensure};

use crate::shell::{build_folder, command, root, run};

/// Traits that come and go with the compiler, or that no caller of these crates asks for.
const NOISE: [&str; 4] =
    ["Freeze for", "UnsafeUnpin for", "UnwindSafe for", "StructuralPartialEq for"];

pub fn check(should_update: bool) -> Result<()> {
    let folder = build_folder().join("api");
    // Left to itself, cargo-public-api would build the dependencies again for each crate.
    run(super::without_libsodium("cargo +nightly doc --locked --no-deps --lib --all-features")?
        .args(["--package", "saltpack*", "--target-dir"])
        .arg(&folder)
        .env("RUSTDOCFLAGS", "-Zunstable-options --output-format=json"))?;

    for package in super::libraries()? {
        let json = folder.join(format!("doc/{}.json", crate_name(&package.name)));
        let listing = run(command("cargo public-api --simplified --rustdoc-json").arg(json))?;
        check_reexports(&package.name, &listing)?;
        let items = listing
            .lines()
            .filter(|line| !NOISE.iter().any(|noise| line.contains(noise)))
            .map(|line| shorten(line, &package.name));
        let lines: Vec<_> =
            package.features.keys().map(|name| format!("feature {name}")).chain(items).collect();

        let file = root().join(format!("testing/api/{}.txt", package.name));
        let text = lines.join("\n") + "\n";
        if should_update {
            fs::write(file, text)?;
        } else {
            ensure!(
                text == fs::read_to_string(file).unwrap_or_default(),
                "the interface of {} has changed: run `UPDATE_SNAPSHOTS=1 bash .ci/slow api`",
                package.name
            );
        }
    }
    Ok(())
}

fn crate_name(package: &str) -> String {
    if package == "saltpack-basex" { "basex".into() } else { package.replace('-', "_") }
}

/// Each type of ours that `listing` names must be in reach of someone who depends only on `package`.
fn check_reexports(package: &str, listing: &str) -> Result<()> {
    let own = crate_name(package);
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
