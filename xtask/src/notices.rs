//! The licences of the crates that are compiled into a program, which must travel with it.

use std::collections::BTreeMap;
use std::fs;

use anyhow::{Context, Result};
use cargo_metadata::{CargoOpt, MetadataCommand, Package};
use spdx::{Expression, ParseMode};

use crate::shell::{command, files_under, root, run};

/// `selection` is the arguments that tell Cargo which packages and features are built.
pub fn collect(target: &str, selection: &[&str]) -> Result<String> {
    // Only the tree knows which optional dependencies that selection turns on.
    let tree = run(command("cargo tree --locked --edges normal,no-proc-macro --prefix none")
        .args(["--target", target])
        .args(selection))?;

    let mut by_text = BTreeMap::<String, Vec<String>>::new();
    for package in dependencies(target)? {
        let name = format!("{} v{}", package.name, package.version);
        if tree.lines().any(|line| line.trim_end_matches(" (*)") == name) {
            by_text.entry(licence_text(&package)?).or_default().push(name);
        }
    }
    let ours = fs::read_to_string(root().join("LICENSE-MIT"))?;
    let mut notices =
        format!("saltpack is under the MIT licence or Apache-2.0, at your choice.\n\n{ours}");
    for (text, crates) in by_text {
        notices += &format!("\n\n=== {} ===\n\n{text}", crates.join(", "));
    }
    Ok(notices + "\n")
}

/// Every crate from a registry that the workspace can use on `target`.
pub fn dependencies(target: &str) -> Result<Vec<Package>> {
    let metadata = MetadataCommand::new()
        .current_dir(root())
        .features(CargoOpt::AllFeatures)
        .other_options(["--locked", "--filter-platform", target].map(String::from))
        .exec()?;
    Ok(metadata.packages.into_iter().filter(|package| package.source.is_some()).collect())
}

/// The crate's own files, which name its authors, or else the standard texts of its licences.
fn licence_text(package: &Package) -> Result<String> {
    let licence = package.license.as_deref().context("a dependency states no licence")?;
    let licence = Expression::parse_mode(licence, ParseMode::LAX)?;

    let mut texts = BTreeMap::new();
    let folder = package.manifest_path.with_file_name("").into_std_path_buf();
    // Some crates keep them in a folder named LICENSES.
    for path in files_under(&folder)? {
        let name = path.strip_prefix(&folder)?.to_string_lossy().to_uppercase();
        if ["LICENSE", "LICENCE", "COPYING"].iter().any(|start| name.starts_with(start)) {
            texts.insert(name, fs::read_to_string(path)?);
        }
    }
    if texts.is_empty() {
        let standard = licence.requirements().filter_map(|one| one.req.license.id());
        texts.extend(standard.map(|id| (id.name.to_owned(), id.text().to_owned())));
    }
    // Where a crate offers a choice, MIT has the shortest text.
    let allows_mit = licence.evaluate(|one| one.license.id() == spdx::license_id("MIT"));
    if allows_mit && texts.keys().any(|name| name.contains("MIT")) {
        texts.retain(|name, _| name.contains("MIT"));
    }
    Ok(Vec::from_iter(texts.into_values()).join("\n").replace('\r', "").trim().to_owned())
}
