//! The file of failures that a project has accepted: a name or a glob on each line, and comments.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::cases::{self, Case};

const PREAMBLE: &str =
    "# The cases of saltpack-conformance that are known to fail: a name or a glob on each line.";

#[derive(Default)]
pub struct KnownFailures {
    /// As they were read, so that an update changes only what it must.
    lines: Vec<String>,
    items: Vec<Item>,
}

struct Item {
    line_index: usize,
    glob: String,
    /// The comment on its line, or else the one above its paragraph.
    comment: String,
}

/// What a run has found, by the names of its cases.
pub struct Changes<'a> {
    /// These are listed, but have not failed.
    pub stale: Vec<&'a str>,
    /// These have failed and are not listed, with the reason of each.
    pub new: Vec<(&'a str, &'a str)>,
}

impl KnownFailures {
    pub fn read(path: &Path, may_be_absent: bool) -> Result<Self> {
        let bytes = match fs::read(path) {
            Err(error) if error.kind() == ErrorKind::NotFound && may_be_absent => PREAMBLE.into(),
            Err(error) if error.kind() == ErrorKind::NotFound => {
                anyhow::bail!("{} does not exist: --update-known-failures makes it", path.display())
            }
            read => read.with_context(|| format!("cannot read {}", path.display()))?,
        };
        let text =
            decode(&bytes).with_context(|| format!("{} is not UTF-8 or UTF-16", path.display()))?;
        Self::parse(&text).with_context(|| path.display().to_string())
    }

    fn parse(text: &str) -> Result<Self> {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
        let lines: Vec<String> = text.lines().map(String::from).collect();
        let mut items = Vec::new();
        let mut heading: Vec<&str> = Vec::new();
        let mut follows_comment = false;
        for (line_index, line) in lines.iter().enumerate() {
            let (glob, comment) = line.split_once('#').unwrap_or((line, ""));
            let glob = glob.trim();
            let comment = comment.trim();
            let is_comment = glob.is_empty() && line.contains('#');
            if line.trim().is_empty() || (is_comment && !follows_comment) {
                heading.clear();
            }
            follows_comment = is_comment;
            if is_comment {
                heading.push(comment);
            } else if !glob.is_empty() {
                let number = line_index + 1;
                ensure!(
                    !glob.contains(char::is_whitespace),
                    "line {number} has more than a name: a comment starts with #"
                );
                let comment = if comment.is_empty() { heading.join(" ") } else { comment.into() };
                items.push(Item { line_index, glob: glob.into(), comment });
            }
        }
        Ok(Self { lines, items })
    }

    /// The comment on the case of this `name`, if it is listed.
    pub fn find(&self, name: &str) -> Option<&str> {
        let item = self.items.iter().find(|item| cases::matches(&item.glob, name))?;
        Some(&item.comment)
    }

    /// The globs that match none of `cases`.
    pub fn unused(&self, cases: &[Case]) -> impl Iterator<Item = &str> {
        let globs = self.items.iter().map(|item| item.glob.as_str());
        globs.filter(|glob| !cases.iter().any(|case| cases::matches(glob, &case.name)))
    }

    /// Comments stay, and so do the lines for cases that did not run.
    pub fn updated(&self, every_name: &[String], changes: &Changes<'_>) -> String {
        let mut text = String::new();
        for (line_index, line) in self.lines.iter().enumerate() {
            match self.items.iter().find(|item| item.line_index == line_index) {
                Some(item) => text += &item.updated(line, every_name, &changes.stale),
                None => text += &format!("{line}\n"),
            }
        }
        let mut new = changes.new.clone();
        new.sort_by_key(|(name, reason)| (*reason, *name));
        for paragraph in new.chunk_by(|first, second| first.1 == second.1) {
            text += &format!("\n# {}\n", paragraph[0].1);
            for (name, _) in paragraph {
                text += &format!("{name}\n");
            }
        }
        text
    }
}

impl Item {
    /// A glob that is now too wide gives way to the names that are left.
    fn updated(&self, line: &str, every_name: &[String], stale: &[&str]) -> String {
        if !stale.iter().any(|name| cases::matches(&self.glob, name)) {
            return format!("{line}\n");
        }
        let mut text = String::new();
        for name in every_name {
            if cases::matches(&self.glob, name) && !stale.contains(&name.as_str()) {
                text += &format!("{}\n", line.replacen(&self.glob, name, 1));
            }
        }
        text
    }
}

/// PowerShell saves text as UTF-16.
fn decode(bytes: &[u8]) -> Option<String> {
    let unit = match bytes {
        [0xff, 0xfe, ..] | [_, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, _, ..] => u16::from_be_bytes,
        _ => return String::from_utf8(bytes.to_vec()).ok(),
    };
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().map(|pair| unit(*pair))).collect::<Result<_, _>>().ok()
}
