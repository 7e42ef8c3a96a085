//! The commands in the manual run. A block marked `console` has commands after `$ `, each followed
//! by what it prints, where `…` stands for anything. The blocks of one page share a folder.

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

/// Gives the number of commands.
fn run_page(page: &str) -> usize {
    let (room, text) = (Room::empty(), fs::read_to_string(repository().join(page)).unwrap());
    room.ok(&format!("cp -r '{}' .", repository().join("samples").display()));
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let steps: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    for step in &steps {
        let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
        if command.contains("ssh-keygen") && !testkit::has_program("ssh-keygen") {
            break;
        }
        let ended =
            room.run(&format!("exec 2>&1; {}", command.replace("cargo run --", "saltpack")));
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
