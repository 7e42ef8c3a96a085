//! The systems that a release has programs for: how to build for each, and how to run the result.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::reproducible;
use crate::shell::{build_folder, command, root, run, run_in_view};

pub const PROGRAMS: [&str; 2] = ["saltpack", "saltpack-conformance"];
/// Cargo's arguments for those.
pub const PACKAGES: [&str; 2] = ["--package=saltpack-cli", "--package=saltpack-conformance"];

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Target {
    #[value(name = "x86_64-unknown-linux-musl")]
    Linux,
    #[value(name = "aarch64-unknown-linux-musl")]
    LinuxArm,
    #[value(name = "x86_64-pc-windows-gnu")]
    Windows,
}

impl Target {
    pub fn triple(self) -> String {
        self.to_possible_value().expect("none is skipped").get_name().to_owned()
    }

    pub fn is_windows(self) -> bool {
        self == Self::Windows
    }

    pub fn file_name(self, program: &str) -> String {
        if self.is_windows() { format!("{program}.exe") } else { program.to_owned() }
    }

    /// The Debian package whose C runtime is linked into the programs.
    pub fn c_runtime(self) -> &'static str {
        if self.is_windows() { "mingw-w64-common" } else { "musl" }
    }

    /// Outside CI, this asks before it adds a package.
    pub fn install_tools(self) -> Result<()> {
        ensure!(
            cfg!(all(target_os = "linux", target_arch = "x86_64")),
            "a release is built on Linux for x86-64"
        );
        let packages: &[&str] = match self {
            Self::Linux => &["musl-tools"],
            Self::LinuxArm => &["gcc-aarch64-linux-gnu", "musl-dev:arm64", "qemu-user"],
            Self::Windows => &["gcc-mingw-w64-x86-64-win32", "wine", "wine64"],
        };
        run_in_view(command("bash .ci/install").args(packages))?;
        // A Rust that is not from rustup may have the target already. If not, Cargo says so.
        _ = run(command("rustup target add").arg(self.triple()));
        Ok(())
    }

    /// Returns the folder that has the programs.
    pub fn compile(self) -> Result<PathBuf> {
        let mut cargo = command("cargo build --locked --release --target");
        cargo.arg(self.triple()).args(PACKAGES);
        // These would link another libsodium than the bundled one, or build it otherwise.
        for variable in ["SODIUM_LIB_DIR", "SODIUM_SHARED", "SODIUM_USE_PKG_CONFIG", "CC", "CFLAGS"]
        {
            cargo.env_remove(variable);
        }
        let mut flags = vec!["-Cstrip=symbols"];
        match self {
            Self::Linux => {}
            Self::LinuxArm => flags.push("-Clinker=aarch64-linux-gnu-gcc"),
            Self::Windows => {
                cargo
                    .env("SODIUM_LIB_DIR", run(&mut command("bash .ci/windows libsodium"))?.trim());
                flags.push("-Clink-arg=-Wl,--no-insert-timestamp");
            }
        }
        reproducible::set_flags(&mut cargo, &flags)?;
        run_in_view(&mut cargo)?;

        let folder = build_folder().join(self.triple()).join("release");
        for program in PROGRAMS {
            reproducible::check_has_no_path(&folder.join(self.file_name(program)))?;
        }
        Ok(folder)
    }

    /// A command that runs one of the [`PROGRAMS`] in `folder`, under an emulator if it needs one.
    pub fn command(self, folder: &Path, program: &str) -> Command {
        let path = folder.join(self.file_name(program));
        let mut command = match self {
            Self::Linux => return Command::new(path),
            Self::LinuxArm => Command::new("qemu-aarch64"),
            Self::Windows => {
                let mut bash = Command::new("bash");
                bash.arg(root().join(".ci/windows"))
                    .arg("run")
                    .env("CARGO_TARGET_DIR", build_folder());
                bash
            }
        };
        command.arg(path);
        command
    }
}
