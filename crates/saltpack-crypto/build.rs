//! Stops the build with a clear error if libsodium is too old, where the linker would only name a symbol.

use std::path::PathBuf;
use std::{env, fs};

const SYMBOL: &[u8] = b"crypto_kem_xwing_dec";
const LIBRARIES: [&str; 4] = ["libsodium.a", "libsodium.so", "libsodium.dylib", "libsodium.lib"];

fn main() {
    println!("cargo::rerun-if-env-changed=SODIUM_LIB_DIR");
    let is_pure_rust =
        has("CARGO_CFG_SALTPACK_BACKEND", "rust") || has("CARGO_CFG_TARGET_FAMILY", "wasm");
    if is_pure_rust || !cfg!(feature = "post-quantum") {
        return;
    }
    // libsodium-sys-stable sets the second, for a library that it has found or built.
    let Some(folder) = env::var_os("SODIUM_LIB_DIR").or(env::var_os("DEP_SODIUM_LIB")) else {
        return;
    };
    let folder = PathBuf::from(folder);
    let libraries: Vec<_> = LIBRARIES.iter().flat_map(|name| fs::read(folder.join(name))).collect();
    if !libraries.is_empty() && !libraries.iter().any(|library| has_symbol(library)) {
        println!(
            "cargo::error=post-quantum keys need libsodium 1.0.22 or later, and the one in {} is older: \
             to build the bundled one, unset SODIUM_LIB_DIR and SODIUM_USE_PKG_CONFIG",
            folder.display()
        );
    }
}

fn has(variable: &str, value: &str) -> bool {
    env::var(variable).is_ok_and(|values| values.split(',').any(|given| given == value))
}

fn has_symbol(library: &[u8]) -> bool {
    library.windows(SYMBOL.len()).any(|bytes| bytes == SYMBOL)
}
