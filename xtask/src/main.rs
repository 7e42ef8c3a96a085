//! The project's tasks: `cargo xtask --help`.
#![forbid(unsafe_code)]

mod bench;
mod dist;
mod interop;
mod notices;
mod release;
mod reproducible;
mod shell;
mod vectors;
mod web;

use std::path::PathBuf;

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Write or run test vectors
    #[command(subcommand)]
    Vectors(Vectors),
    /// Have each implementation read what the others write
    Interop(interop::Arguments),
    /// Time the release command beside other programs
    Bench(bench::Arguments),
    /// Compare the public interface with the snapshots in testing/api/; needs cargo-public-api and nightly Rust
    Api {
        /// Write the snapshots instead
        #[arg(long)]
        update: bool,
    },
    /// Check what each layer pulls in, and the no_std builds
    Layers,
    /// Run clippy on each feature of each library on its own
    Features,
    /// Package every crate, and use the packages and the last commit from outside the checkout
    Package,
    /// Build the web page and the npm package in target/web/; needs Node.js
    Web,
    /// Build the files of a release in target/dist/; needs Debian and Node.js
    Dist(dist::Arguments),
    /// Be a peer of the interop task, with this project's library
    Peer {
        action: interop::Call,
        /// A JSON file
        parameters: PathBuf,
    },
}

#[derive(Subcommand)]
enum Vectors {
    /// Run every index.jsonl, basex.jsonl and keys.json under a folder
    Check { folder: PathBuf },
    /// Write test-vectors/
    Generate {
        /// Write nothing, and fail if the files differ
        #[arg(long)]
        check: bool,
    },
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Vectors(Vectors::Check { folder }) => vectors::check(&folder),
        Task::Vectors(Vectors::Generate { check }) => vectors::generate(check),
        Task::Interop(arguments) => interop::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Api { update } => release::api::check(update),
        Task::Layers => release::layers::check(),
        Task::Features => release::features::check(),
        Task::Package => release::package::check(),
        Task::Web => web::build().map(|folder| println!("built in {}", folder.display())),
        Task::Dist(arguments) => dist::run(&arguments),
        Task::Peer { action, parameters } => interop::serve(action, &parameters),
    }
}
