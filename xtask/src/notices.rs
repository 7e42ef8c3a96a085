//! The licences of the crates that are compiled into a program, which must travel with it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell::{command, files_under, root, run};

/// `selection` is the arguments that tell Cargo which packages and features are built.
pub fn collect(target: &str, selection: &[&str]) -> Result<String> {
    let tree = run(command("cargo tree --locked --edges normal,no-proc-macro --prefix none")
        .args(["--target", target])
        .args(selection))?;
    let used: BTreeSet<Vec<_>> =
        tree.lines().map(|line| line.split(' ').take(2).collect()).collect();

    let mut by_text = BTreeMap::<String, Vec<String>>::new();
    for Dependency { name, version, licence, folder } in dependencies(target)? {
        if used.contains(&vec![&name[..], &version]) {
            let text = licence_text(&folder, &licence)?;
            by_text.entry(text).or_default().push(format!("{name} {version}"));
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

pub struct Dependency {
    pub name: String,
    version: String,
    licence: String,
    pub folder: PathBuf,
}

/// Every crate from a registry that the workspace can use on `target`.
pub fn dependencies(target: &str) -> Result<Vec<Dependency>> {
    let metadata = run(command("cargo metadata --locked --all-features --format-version 1")
        .args(["--filter-platform", target]))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let mut all = Vec::new();
    for package in metadata["packages"].as_array().context("cargo's metadata has changed")? {
        if !package["source"].is_null() {
            let [name, version, licence, manifest] =
                ["name", "version", "license", "manifest_path"]
                    .map(|field| package[field].as_str().unwrap_or_default());
            all.push(Dependency {
                name: name.into(),
                version: format!("v{version}"),
                licence: licence.into(),
                folder: Path::new(manifest).with_file_name(""),
            });
        }
    }
    Ok(all)
}

/// Where a crate offers a choice, this takes MIT, whose text is the shortest.
fn licence_text(folder: &Path, expression: &str) -> Result<String> {
    let name =
        |path: &Path| path.strip_prefix(folder).unwrap_or(path).to_string_lossy().to_uppercase();
    let mut files = files_under(folder)?;
    files.retain(|path| {
        ["LICENSE", "LICENCE", "COPYING"].iter().any(|start| name(path).starts_with(start))
    });
    if !expression.contains("AND") && files.iter().any(|path| name(path).contains("MIT")) {
        files.retain(|path| name(path).contains("MIT"));
    }
    if files.is_empty() {
        return Ok(format!("Licensed under {expression}."));
    }
    let texts: Result<Vec<_>, _> = files.iter().map(fs::read_to_string).collect();
    Ok(texts?.join("\n").replace('\r', "").trim().to_owned())
}
