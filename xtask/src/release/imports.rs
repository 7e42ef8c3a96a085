//! Finds a circle of imports among the files of a crate.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use anyhow::{Result, ensure};
use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

use crate::shell::{files_under, root};

/// A path such as `["super", "text", "tidy"]`. A module's path starts below the crate.
type Path = Vec<String>;

pub fn check() -> Result<()> {
    let mut crates = vec![root().join("web/wasm")];
    for entry in fs::read_dir(root().join("crates"))? {
        crates.push(entry?.path());
    }
    for folder in crates {
        let source = folder.join("src");
        let mut files = BTreeMap::new();
        for path in files_under(&source)? {
            if path.extension().is_some_and(|extension| extension == "rs") {
                let name = path.strip_prefix(&source)?.with_extension("");
                files.insert(name.to_string_lossy().replace('\\', "/"), fs::read_to_string(&path)?);
            }
        }
        let circle = find_circle(&files)?;
        ensure!(circle.is_empty(), "{} has a circle: {}", source.display(), circle.join(" -> "));
    }
    Ok(())
}

/// What one file refers to.
#[derive(Default)]
struct Module {
    paths: Vec<Path>,
    /// By the name that each `use` brings in, which is `*` for a glob.
    uses: Vec<(String, Path)>,
}

impl Module {
    fn add_use(&mut self, prefix: &[String], tree: &UseTree, is_export: bool) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        let (name, path) = match tree {
            UseTree::Path(path) => return self.add_use(&with(&path.ident), &path.tree, is_export),
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(prefix, tree, is_export));
            }
            UseTree::Name(name) => (name.ident.to_string(), with(&name.ident)),
            UseTree::Rename(rename) => (rename.rename.to_string(), with(&rename.ident)),
            UseTree::Glob(_) => ("*".into(), prefix.to_vec()),
        };
        // To pass a name on is not to depend on it.
        if !is_export {
            self.paths.push(path.clone());
        }
        self.uses.push((name, path));
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_use(&[], &item.tree, !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.paths.push(path.segments.iter().map(|part| part.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    /// A module inside a file holds its tests, or only declares other files.
    fn visit_item_mod(&mut self, _: &ItemMod) {}
}

struct Modules(BTreeMap<Path, Module>);

impl Modules {
    /// The module that defines what `path` names in the module `from`, through any re-export.
    fn resolve(&self, from: &[String], path: &[String], depth: usize) -> Path {
        let mut at = from.to_vec();
        for (index, name) in path.iter().enumerate() {
            let child = [&at[..], std::slice::from_ref(name)].concat();
            match name.as_str() {
                "crate" => at.clear(),
                "super" => drop(at.pop()),
                "self" => {}
                _ if self.0.keys().any(|module| module.starts_with(&child)) => at = child,
                _ => {
                    let mut uses = self.0.get(&at).into_iter().flat_map(|module| &module.uses);
                    let Some((_, used)) = uses.find(|(known, _)| known == name) else { break };
                    // An outside crate may be imported under its own name.
                    if depth > 8 {
                        break;
                    }
                    return self.resolve(&at, &[used, &path[index + 1..]].concat(), depth + 1);
                }
            }
        }
        at
    }
}

/// The modules of one circle, or none. `files` are named as `open/mod` is.
fn find_circle(files: &BTreeMap<String, String>) -> Result<Vec<String>> {
    let mut modules = Modules(BTreeMap::new());
    for (name, text) in files {
        let mut module = Module::default();
        module.visit_file(&syn::parse_file(text)?);
        let path = name.split('/').filter(|part| !["mod", "lib", "main"].contains(part));
        modules.0.insert(path.map(String::from).collect(), module);
    }
    let mut graph = BTreeMap::<&Path, BTreeSet<Path>>::new();
    for (from, module) in &modules.0 {
        let targets = module.paths.iter().map(|path| modules.resolve(from, path, 0));
        graph.insert(from, targets.filter(|to| to != from).collect());
    }
    // What remains when files that import nothing are taken away, again and again, has a circle.
    while let Some(leaf) =
        graph.keys().copied().find(|file| graph[file].iter().all(|to| !graph.contains_key(to)))
    {
        graph.remove(leaf);
    }
    let mut walk: Vec<&Path> = Vec::new();
    let mut next = graph.keys().copied().next();
    while let Some(file) = next {
        if let Some(start) = walk.iter().position(|earlier| *earlier == file) {
            let circle = walk[start..].iter().chain([&file]);
            return Ok(circle.map(|path| format!("crate::{}", path.join("::"))).collect());
        }
        walk.push(file);
        next = graph[file].iter().find(|to| graph.contains_key(to));
    }
    Ok(Vec::new())
}

#[test]
fn a_circle_is_found_through_each_kind_of_import() {
    let file = |name: &str, text: &str| (name.to_owned(), text.to_owned());
    let mut files = BTreeMap::from([
        file("lib", "pub use a::A; pub use b::B;"),
        file("a", "use crate::B; pub struct A;"),
        file("b/mod", "use super::c::{C, D}; pub trait B {}"),
        file("c", "use std::A; pub type C = u8;"),
    ]);
    assert!(find_circle(&files).unwrap().is_empty());
    for text in ["use crate::A;", "use crate::{a, E};", "fn f() { super::a::g() }"] {
        files.extend([file("c", text)]);
        assert_eq!(find_circle(&files).unwrap(), ["crate::a", "crate::b", "crate::c", "crate::a"]);
    }
}
