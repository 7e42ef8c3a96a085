//! Uses the crates from outside the checkout: from their packages, and from a git URL.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};
use cargo_metadata::Package;
use tempfile::TempDir;

use crate::dist::check_samples;
use crate::shell::{build_folder, command, root, run};

/// A folder that no workspace or setting of ours reaches.
pub struct Outside(TempDir);

impl Outside {
    pub fn new() -> Result<Self> {
        Ok(Self(tempfile::tempdir()?))
    }

    fn command(&self, words: &str) -> Command {
        let mut command = command(words);
        command.current_dir(&self.0).env("CARGO_TARGET_DIR", build_folder().join("outside"));
        command
    }

    /// Makes a library of this `source`, and gives the command to run on it.
    pub fn cargo_on(
        &self,
        name: &str,
        source: &str,
        dependencies: &str,
        action: &str,
    ) -> Result<Command> {
        let folder = self.0.path().join(name);
        fs::create_dir_all(folder.join("src"))?;
        fs::write(folder.join("src/lib.rs"), source)?;
        fs::write(
            folder.join("Cargo.toml"),
            format!(
                "[package]\nname = {name:?}\nedition = \"2024\"\n\n[dependencies]\n{dependencies}"
            ),
        )?;
        let mut cargo = self.command(&format!("cargo {action}"));
        cargo.current_dir(folder);
        Ok(cargo)
    }

    /// Runs the examples in the README of `package`, in a project that depends on nothing else. `source` says
    /// where the package comes from.
    fn try_readme(&self, package: &Package, source: &str) -> Result<()> {
        let readme = package.manifest_path.with_file_name("README.md");
        let library = format!("#![doc = include_str!({readme:?})]");
        let dependency = format!("{} = {{ {source} }}", package.name);
        let name = format!("only-{}", package.name);
        let printed = run(&mut self.cargo_on(&name, &library, &dependency, "test --doc")?)?;
        ensure!(!printed.contains(" 0 passed"), "the README of {} has no example", package.name);
        Ok(())
    }

    /// `install` says where a package with a command comes from.
    fn try_commands(&self, install: impl Fn(&str) -> String) -> Result<()> {
        // Cargo would take what it built from another checkout of the workspace for up to date.
        run(command("cargo clean --workspace --target-dir").arg(build_folder().join("outside")))?;
        for package in ["saltpack-cli", "saltpack-conformance"] {
            run(&mut self
                .command(&format!("cargo install --debug --root installed {}", install(package))))?;
        }
        let installed = self.0.path().join("installed/bin");
        check_samples(root(), |program| Command::new(installed.join(program)))?;
        let job = "PATH=$PWD/installed/bin:$PATH; saltpack keygen -o key && echo hello | saltpack encrypt -a -r $(saltpack pubkey -k key) | saltpack decrypt -k key";
        ensure!(
            run(self.command("sh -c").arg(job))? == "hello\n",
            "the installed command failed its job"
        );
        Ok(())
    }
}

pub fn check() -> Result<()> {
    let packages = super::packages()?;
    let outside = Outside::new()?;
    // In a folder that it has used before, Cargo would verify against the packages of that time.
    let packaging = outside.0.path().join("packaging");
    run(command("cargo package --locked --allow-dirty --target-dir")
        .arg(&packaging)
        .args(packages.iter().map(|package| format!("--package={}", package.name))))?;
    let mut patches = String::from("[patch.crates-io]\n");
    for package in &packages {
        let name = format!("{}-{}", package.name, package.version);
        run(outside.command("tar -xzmf").arg(packaging.join(format!("package/{name}.crate"))))?;
        for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
            ensure!(outside.0.path().join(&name).join(file).is_file(), "{name} lacks {file}");
        }
        patches += &format!("{} = {{ path = {name:?} }}\n", package.name);
    }
    fs::create_dir(outside.0.path().join(".cargo"))?;
    fs::write(outside.0.path().join(".cargo/config.toml"), patches)?;
    let version = &packages[0].version;
    for package in super::libraries()? {
        outside.try_readme(&package, &format!("version = \"={version}\""))?;
    }
    outside.try_commands(|package| format!("--path {package}-{version}"))?;
    println!("the {} packages work on their own", packages.len());

    // A repository of its own, since Cargo cannot fetch from a shallow clone.
    let outside = Outside::new()?;
    let export = "mkdir repository && git -C \"$0\" archive HEAD | tar -xC repository && cd repository \
        && git init -q && git add -A && git -c user.name=xtask -c user.email=xtask@localhost commit -qm export";
    run(outside.command("sh -c").arg(export).arg(root()))?;
    let url = format!("file://{}", outside.0.path().join("repository").display());
    let facade = packages.iter().find(|package| package.name == "saltpack");
    outside.try_readme(facade.expect("it is in the workspace"), &format!("git = {url:?}"))?;
    outside.try_commands(|package| format!("--locked --git {url} {package}"))?;
    println!("so does the last commit, from a git URL");
    Ok(())
}
