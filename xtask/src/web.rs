//! Builds the web page and the npm package from `web/`.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;

use crate::shell::{build_folder, command, if_changed, root, run, version};
use crate::{notices, reproducible};

const CRATE: &str = "saltpack-wasm";
const TARGET: &str = "wasm32-unknown-unknown";

/// Gives the folder that holds `saltpack.html`, `package/` and its tarball.
pub fn build() -> Result<PathBuf> {
    let source = root().join("web");
    let folder = build_folder().join("web");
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
    fs::write(&notices, notices::collect(TARGET, &["--package", CRATE, "--features", "page"])?)?;

    run(in_source("node build/main.mjs").arg(&folder).arg(version(CRATE)?).arg(notices))?;
    Ok(folder)
}

/// The name of the npm package's tarball.
pub fn tarball_name() -> Result<String> {
    Ok(format!("{CRATE}-{}.tgz", version(CRATE)?))
}

fn compile(features: &str) -> Result<PathBuf> {
    // A Rust that is not from rustup may have the target already. If not, Cargo says so.
    _ = run(command("rustup target add").arg(TARGET));
    let mut cargo = command("cargo build --locked --lib --profile wasm --package");
    cargo.args([CRATE, "--target", TARGET, "--features", features]);
    // The compiler's own LTO would optimize every crate for size. The linker's keeps each crate's level.
    let flags = ["-Ctarget-feature=+simd128", "-Clinker-plugin-lto", "-Clink-arg=--lto-O3"];
    reproducible::set_flags(&mut cargo, &flags)?;
    run(&mut cargo)?;
    let module = build_folder().join(TARGET).join("wasm/saltpack_wasm.wasm");
    reproducible::check_has_no_path(&module)?;
    Ok(module)
}
