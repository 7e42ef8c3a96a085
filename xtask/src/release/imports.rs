//! Finds a circle of imports among the files of a crate.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use anyhow::{Result, ensure};

use crate::shell::{files_under, root};

const DEFINITIONS: [&str; 7] = ["struct", "enum", "trait", "type", "fn", "const", "macro_rules"];

pub fn check(package: &str) -> Result<()> {
    let folder = root().join("crates").join(package).join("src");
    let mut files = BTreeMap::new();
    for path in files_under(&folder)? {
        files.insert(path.strip_prefix(&folder)?.display().to_string(), fs::read_to_string(&path)?);
    }
    let circle = files_in_circles(&files);
    ensure!(circle.is_empty(), "these files of {package} import in a circle: {circle:?}");
    Ok(())
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

/// An import leads to the file that defines the name, through any re-export.
fn files_in_circles(files: &BTreeMap<String, String>) -> Vec<&str> {
    let mut homes = BTreeMap::<&str, Vec<&str>>::new();
    for (file, text) in files {
        for line in text.lines().filter(|line| line.starts_with(char::is_alphabetic)) {
            let name = words(line).skip_while(|word| !DEFINITIONS.contains(word)).nth(1);
            homes.entry(name.unwrap_or_default()).or_default().push(file);
        }
    }
    let mut graph = BTreeMap::<&str, BTreeSet<&str>>::new();
    for (file, text) in files {
        let imports = text.split("\nuse ").skip(1).filter_map(|rest| rest.split(';').next());
        for import in
            imports.filter(|path| path.starts_with("crate::") || path.starts_with("super::"))
        {
            // A name that several files define means the one whose module is in the path.
            let is_in_path =
                |home: &&str| words(import).any(|word| home.ends_with(&format!("{word}.rs")));
            for homes in words(import).filter_map(|name| homes.get(name)) {
                let meant =
                    homes.iter().copied().filter(|home| homes.len() == 1 || is_in_path(home));
                graph.entry(file).or_default().extend(meant.filter(|home| home != file));
            }
        }
    }
    // What remains when files that import nothing are taken away, again and again, has a circle.
    while let Some(leaf) =
        graph.keys().copied().find(|file| graph[file].iter().all(|to| !graph.contains_key(to)))
    {
        graph.remove(leaf);
    }
    graph.into_keys().collect()
}

#[test]
fn a_circle_through_re_exports_is_found() {
    let file = |name: &str, text: &str| (name.to_owned(), text.to_owned());
    let mut files = BTreeMap::from([
        file("a.rs", "\nuse crate::B;\npub struct A;"),
        file("b.rs", "\nuse super::c::{\n    C,\n};\npub(crate) trait B {}"),
        file("c.rs", "\nuse std::A;\npub type C = u8;"),
    ]);
    assert!(files_in_circles(&files).is_empty());
    files.extend([file("c.rs", "\nuse crate::A;\npub type C = u8;")]);
    assert_eq!(files_in_circles(&files), ["a.rs", "b.rs", "c.rs"]);
}
