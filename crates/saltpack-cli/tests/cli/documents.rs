//! The commands in the manual run. A block marked `console` has commands after `$ `, each followed
//! by what it prints, where `…` stands for anything. The blocks of one page share a folder,
//! and what they `cd` to or `export`.

use std::fs;

use crate::room::{Room, repository};

fn matches(expected: &str, found: &str) -> bool {
    match expected.split_once('…') {
        None => expected == found,
        Some((start, rest)) => found.strip_prefix(start).is_some_and(|found| {
            found
                .char_indices()
                .map(|(index, _)| index)
                .chain([found.len()])
                .any(|index| matches(rest, &found[index..]))
        }),
    }
}

/// What the reader is taken to type in their editor.
const EDITOR: &str = "perl -pi -e 's/hunter2/correct-horse/; s/noon/one/'";
const GIT: &str = "export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1 GIT_{AUTHOR,COMMITTER}_{NAME,EMAIL}=x";

/// The command, with any here-document, and what it prints.
fn split(step: &str) -> (&str, &str) {
    match step.find("\nEOF") {
        Some(end) => step.split_at(end + "\nEOF".len()),
        None => step.split_once('\n').unwrap_or((step, "")),
    }
}

/// Gives the number of commands.
fn run_page(page: &str) -> usize {
    let (room, text) = (Room::empty(), fs::read_to_string(repository().join(page)).unwrap());
    room.ok(&format!("cp -r '{}' .", repository().join("samples").display()));
    fs::write(room.path(".state"), format!("{GIT}; export VISUAL=\"{EDITOR}\"")).unwrap();
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    // The Windows build cannot run this editor, and has a test of its own.
    let is_native = std::env::var_os("SALTPACK_TEST_PATH").is_none();
    let blocks = blocks.filter(|block| is_native || !block.contains("$ saltpack edit"));
    let steps: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    for step in &steps {
        let (command, expected) = split(step);
        let mut programs = ["ssh-keygen", "git", "sha256sum"].into_iter();
        if programs.any(|program| command.contains(program) && !testkit::has_program(program)) {
            break;
        }
        let ended = room.run(&format!(
            r#"exec 2>&1; state=$PWD/.state; . "$state"
            trap '(export -p; printf "cd %q" "$PWD") > "$state"' EXIT
            {}"#,
            command.replace("cargo run --", "saltpack")
        ));
        assert!(matches(expected, ended.stdout.trim_end()), "{page}: {command}\n{}", ended.stdout);
        assert_eq!(
            ended.status == Some(0),
            !expected.contains("saltpack: error"),
            "{page}: {command}"
        );
    }
    steps.len()
}

#[test]
fn the_commands_in_the_manual_do_what_it_says() {
    let docs = fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    assert!(run_page("README.md") > 0 && run_page("crates/saltpack-cli/README.md") > 0);
    assert!(
        docs.filter(|page| page.ends_with(".md")).map(|page| run_page(&page)).sum::<usize>() > 10
    );
    assert!(matches("a…c", "abc") && !matches("a…c", "abd"));
}
