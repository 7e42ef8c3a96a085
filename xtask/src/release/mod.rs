//! The checks of a release: the interface, the features, the layers and the packages.

use std::process::Command;

use anyhow::Result;
use cargo_metadata::{MetadataCommand, Package, Target};

use crate::shell::{command, root, run};

pub mod api;
pub mod features;
mod imports;
pub mod layers;
pub mod package;

/// The packages that are published.
fn packages() -> Result<Vec<Package>> {
    let metadata = MetadataCommand::new().current_dir(root()).no_deps().exec()?;
    Ok(metadata.packages.into_iter().filter(|package| package.publish.is_none()).collect())
}

fn libraries() -> Result<Vec<Package>> {
    let is_library = |package: &Package| package.targets.iter().any(Target::is_lib);
    Ok(packages()?.into_iter().filter(is_library).collect())
}

/// A command of Cargo's that links nothing, and so need not build libsodium.
fn without_libsodium(words: &str) -> Result<Command> {
    let host = run(&mut command("rustc --print host-tuple"))?;
    let mut cargo = command(words);
    cargo.arg(format!("--config=target.{}.sodium.rustc-link-lib=[]", host.trim()));
    Ok(cargo)
}
