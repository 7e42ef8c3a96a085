//! The checks of a release: the interface, the features, the layers and the packages.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell::{command, run};

pub mod api;
pub mod features;
mod imports;
pub mod layers;
pub mod package;

struct Package {
    name: String,
    version: String,
    folder: PathBuf,
    features: Vec<String>,
    is_library: bool,
}

/// The packages that are published.
fn packages() -> Result<Vec<Package>> {
    let metadata: Value =
        serde_json::from_str(&run(&mut command("cargo metadata --no-deps --format-version 1"))?)?;
    let describe = |package: &Value| {
        Some(Package {
            name: package["name"].as_str()?.into(),
            version: package["version"].as_str()?.into(),
            folder: Path::new(package["manifest_path"].as_str()?).parent()?.into(),
            features: package["features"].as_object()?.keys().cloned().collect(),
            is_library: package["targets"]
                .as_array()?
                .iter()
                .any(|target| target["kind"][0] == "lib"),
        })
    };
    let published = metadata["packages"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|package| package["publish"].is_null());
    published.map(|package| describe(package).context("cargo's metadata has changed")).collect()
}

/// A command of Cargo's that links nothing, and so need not build libsodium.
fn without_libsodium(words: &str) -> Result<Command> {
    let host = run(&mut command("rustc --print host-tuple"))?;
    let mut cargo = command(words);
    cargo.arg(format!("--config=target.{}.sodium.rustc-link-lib=[]", host.trim()));
    Ok(cargo)
}
