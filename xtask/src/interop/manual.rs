//! Follows the first steps of docs/interop.md, with the adapter that it prints.

use std::path::Path;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use super::{Kit, Peer};
use crate::shell::{command, root, run};

pub fn check(kit: &Kit, pypi: &Peer) -> Result<()> {
    let page = fs::read_to_string(root().join("docs/interop.md"))?;
    let adapter = page.split("```python\n").nth(1).and_then(|rest| rest.split("```").next());
    let folder = tempfile::tempdir()?;
    fs::write(
        folder.path().join("adapter.py"),
        adapter.context("docs/interop.md has no adapter")?,
    )?;

    let programs = [&kit.0, Path::new(&pypi.words[0])].map(|program| program.with_file_name(""));
    let inherited = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths(programs.into_iter().chain(env::split_paths(&inherited)))?;
    let steps: Vec<_> =
        page.lines().filter(|line| line.starts_with("saltpack-conformance run")).collect();
    ensure!(steps.len() == 2, "docs/interop.md should run the kit twice");
    for step in steps {
        run(command("sh -c")
            .arg(step)
            .current_dir(&folder)
            .env("PATH", &path)
            .env("TMPDIR", folder.path()))?;
    }
    let example = page.split("```text\n").nth(1).and_then(|rest| rest.split("```").next());
    let list = fs::read_to_string(folder.path().join("known-failures.txt"))?;
    ensure!(
        example.is_some_and(|lines| list.contains(lines)),
        "the manual's list is not in:\n{list}"
    );
    println!("the adapter in docs/interop.md passes, by the steps there\n");
    Ok(())
}
