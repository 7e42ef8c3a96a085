//! Builds the web page and the npm package from `web/`.

use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result};

use crate::shell::{build_folder, command, if_changed, root, run};

mod notices;

const CRATE: &str = "saltpack-wasm";
const TARGET: &str = "wasm32-unknown-unknown";

/// Gives the folder that holds `saltpack.html`, `package/` and its tarball.
pub fn build() -> Result<PathBuf> {
    let (source, folder) = (root().join("web"), build_folder().join("web"));
    let in_source = |words| {
        let mut command = command(words);
        command.current_dir(&source);
        command
    };
    if_changed(&source, &source.join("node_modules"), "package-lock.json", || {
        run(&mut in_source("npm ci --ignore-scripts --no-audit --no-fund"))
    })?;
    // The package leaves out what only the page uses.
    for (name, features) in [("package", ""), ("page", "page")] {
        run(command("cargo run --locked --features bindgen --bin bindgen --package")
            .arg(CRATE)
            .args([compile(features)?, source.join("generated").join(name)]))?;
    }

    let notices = source.join("generated/notices.txt");
    fs::write(&notices, notices::collect()?)?;
    let id = run(command("cargo pkgid").arg(CRATE))?;
    let version = id.trim().rsplit('@').next().unwrap_or_default();
    run(in_source("node build/main.mjs").arg(&folder).arg(version).arg(notices))?;
    Ok(folder)
}

fn compile(features: &str) -> Result<PathBuf> {
    // A Rust that is not from rustup may have the target already. If not, Cargo says so.
    _ = run(command("rustup target add").arg(TARGET));
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(env::home_dir()?.join(".cargo"))).context("no home folder")?;
    // The compiler's own LTO would optimize every crate for size. The linker's keeps each crate's level.
    let mut flags = ["-Ctarget-feature=+simd128", "-Clinker-plugin-lto", "-Clink-arg=--lto-O3"]
        .map(String::from)
        .to_vec();
    // The messages of panics would otherwise hold the builder's folders.
    for registry in fs::read_dir(home.join("registry/src")).into_iter().flatten() {
        flags.push(format!("--remap-path-prefix={}=crates", registry?.path().display()));
    }
    let mut cargo = command("cargo build --locked --lib --profile wasm --package");
    run(cargo
        .args([CRATE, "--target", TARGET, "--features", features])
        .env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f")))?;
    Ok(build_folder().join(TARGET).join("wasm/saltpack_wasm.wasm"))
}
