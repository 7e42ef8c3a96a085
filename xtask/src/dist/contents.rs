//! What goes into an archive.

use std::fs;
use std::io::read_to_string;
use std::path::Path;

use anyhow::{Context, Result, bail};
use flate2::read::GzDecoder;

use super::archive::{File, Files};
use super::links;
use super::target::{PACKAGES, PROGRAMS, Target};
use crate::notices;
use crate::shell::{build_folder, files_under, root, run};

/// The samples are named too, so that no key of the builder's that lies beside them is published.
const NAMED_FILES: [&str; 9] = [
    "README.md",
    "CHANGELOG.md",
    "CONTRIBUTING.md",
    "LICENSE-MIT",
    "LICENSE-APACHE",
    "samples/bob.key",
    "samples/hello.txt",
    "test-vectors/README.md",
    "web/src/package/README.md",
];

/// `programs` is the folder that they were compiled into.
pub fn collect(target: Target, programs: &Path) -> Result<Files> {
    let mut files = Files::new();
    for program in PROGRAMS {
        let name = target.file_name(program);
        let bytes = fs::read(programs.join(&name))?;
        files.insert(name, File { bytes, is_executable: true });
        add_help(&mut files, target, programs, program)?;
    }
    for name in NAMED_FILES {
        files.insert(name.into(), File::plain(fs::read(root().join(name))?));
    }
    files.insert("THIRD-PARTY-NOTICES".into(), File::plain(third_party_notices(target)?));
    add_folder(&mut files, root(), "docs")?;
    links::keep_only_working(&mut files)?;
    Ok(files)
}

/// The program writes its own man pages and completions.
fn add_help(files: &mut Files, target: Target, programs: &Path, program: &str) -> Result<()> {
    let folder = tempfile::tempdir_in(build_folder())?;
    run(target.command(programs, program).args(["manpages", "man/man1"]).current_dir(&folder))?;
    add_folder(files, folder.path(), "man")?;

    // Each has the name that its shell looks for.
    for (shell, name) in [
        ("bash", format!("{program}.bash")),
        ("elvish", format!("{program}.elv")),
        ("fish", format!("{program}.fish")),
        ("powershell", format!("_{program}.ps1")),
        ("zsh", format!("_{program}")),
    ] {
        let script = run(target.command(programs, program).args(["completions", shell]))?;
        files.insert(format!("completions/{name}"), File::plain(script));
    }
    Ok(())
}

/// Only pages and pictures, since an editor may have left other files there.
fn add_folder(files: &mut Files, parent: &Path, name: &str) -> Result<()> {
    for path in files_under(&parent.join(name))? {
        let name = path.strip_prefix(parent)?.to_string_lossy();
        if [".1", ".md", ".png", ".svg"].iter().any(|end| name.ends_with(end)) {
            files.insert(name.into_owned(), File::plain(fs::read(&path)?));
        }
    }
    Ok(())
}

fn third_party_notices(target: Target) -> Result<String> {
    let crates = notices::collect(&target.triple(), &PACKAGES)?;
    let libsodium = libsodium_licence(target)?;
    let runtime = target.c_runtime();
    let path = format!("/usr/share/doc/{runtime}/copyright");
    let runtime_licence =
        fs::read_to_string(&path).with_context(|| format!("cannot read {path}"))?;
    Ok(format!(
        "{crates}\n=== Rust's standard library ===\n\nLicensed under MIT OR Apache-2.0.\n\n\
         === libsodium ===\n\n{libsodium}\n=== {runtime} ===\n\n{runtime_licence}"
    ))
}

/// It is in the archive of the source that the crate bundles.
fn libsodium_licence(target: Target) -> Result<String> {
    let dependencies = notices::dependencies(&target.triple())?;
    let wrapper = dependencies.iter().find(|found| found.name == "libsodium-sys-stable");
    let wrapper = wrapper.context("libsodium is not a dependency")?;
    let source = wrapper.manifest_path.with_file_name("LATEST.tar.gz");
    for entry in tar::Archive::new(GzDecoder::new(fs::File::open(&source)?)).entries()? {
        let entry = entry?;
        if entry.path()? == Path::new("libsodium-stable/LICENSE") {
            return Ok(read_to_string(entry)?);
        }
    }
    bail!("{source} has no licence")
}
