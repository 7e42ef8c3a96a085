//! Each feature builds on its own.

use anyhow::Result;

use crate::shell::run;

pub fn check() -> Result<()> {
    for package in super::libraries()? {
        for feature in package.features.keys().map(String::as_str).chain([""]) {
            println!("checking {} [{feature}]", package.name);
            let mut clippy = super::without_libsodium("cargo clippy --no-default-features")?;
            clippy.args(["--package", &package.name, "--features", feature]);
            run(clippy.args(["--", "-Dwarnings"]))?;
        }
    }
    Ok(())
}
