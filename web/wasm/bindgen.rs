//! `bindgen MODULE FOLDER` writes the module's JavaScript bindings, and a gzipped copy of it. Unlike an
//! installed `wasm-bindgen` command, it is pinned by our lock file, and so always matches the module.

use std::fs::File;
use std::path::Path;

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, folder] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        bail!("usage: bindgen MODULE FOLDER");
    };
    Bindgen::new()
        .input_path(module)
        .out_name("bindings")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .remove_producers_section(true)
        .generate(folder)?;

    // This is 5% smaller than what zlib makes.
    let module = File::open(Path::new(folder).join("bindings_bg.wasm"))?;
    let gzipped = File::create(Path::new(folder).join("bindings_bg.wasm.gz"))?;
    Ok(zopfli::compress(zopfli::Options::default(), zopfli::Format::Gzip, module, gzipped)?)
}
