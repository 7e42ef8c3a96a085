//! The links of the manual. An archive has no source, so its links to that become plain text.

use std::ops::Range;

use anyhow::Result;
use pulldown_cmark::{Event, Options, Parser, Tag};

use super::archive::{File, Files};

struct Link {
    /// Of the whole link, with its brackets.
    place: Range<usize>,
    /// From the top of the repository, with any `#heading`.
    target: String,
}

/// The links and pictures in `text`, the page at `path`, that lead to a file.
fn local_links(path: &str, text: &str) -> Vec<Link> {
    let mut links = Vec::new();
    for (event, place) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        if let Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) = event
            && !dest_url.contains("://")
        {
            links.push(Link { place, target: resolve(path, &dest_url) });
        }
    }
    links
}

fn resolve(page: &str, url: &str) -> String {
    if url.starts_with('#') {
        return format!("{page}{url}");
    }
    let mut parts: Vec<_> = page.split('/').collect();
    parts.pop();
    for part in url.split('/') {
        if part == ".." { _ = parts.pop() } else { parts.push(part) }
    }
    parts.join("/")
}

pub fn keep_only_working(files: &mut Files) -> Result<()> {
    let pages: Vec<_> = files.keys().filter(|path| path.ends_with(".md")).cloned().collect();
    for path in pages {
        let mut text = String::from_utf8(files[&path].bytes.clone())?;
        // From the end, so that the places of the others stay right.
        for Link { place, target } in local_links(&path, &text).into_iter().rev() {
            if !files.contains_key(target.split('#').next().unwrap_or_default()) {
                let link = &text[place.clone()];
                let words = link[1..link.rfind("](").unwrap_or(link.len())].to_owned();
                text.replace_range(place, &words);
            }
        }
        files.insert(path, File::plain(text));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::shell::{files_under, root};

    #[test]
    fn a_link_out_of_the_archive_becomes_its_words() {
        let page = "[`a`](../src/a.rs), [b](../README.md#b), [c](#c), [d](https://example.org/d)";
        let mut files = Files::from([
            ("docs/page.md".into(), File::plain(page)),
            ("README.md".into(), File::plain("")),
        ]);
        keep_only_working(&mut files).unwrap();
        assert_eq!(
            files["docs/page.md"].bytes,
            page.replace("[`a`](../src/a.rs)", "`a`").as_bytes()
        );
    }

    fn links_of(page: &str) -> Vec<Link> {
        local_links(page, &fs::read_to_string(root().join(page)).unwrap())
    }

    /// As GitHub names them.
    fn headings(page: &str) -> Vec<String> {
        let text = fs::read_to_string(root().join(page)).unwrap().to_lowercase();
        let titles =
            text.lines().filter_map(|line| Some(line.strip_prefix('#')?.split_once(' ')?.1));
        let is_dropped = |c: char| !c.is_alphanumeric() && c != '-';
        titles.map(|title| title.replace(' ', "-").replace(is_dropped, "")).collect()
    }

    #[test]
    fn each_link_in_the_manual_leads_to_a_file_and_a_heading() {
        let mut pages = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md"].map(String::from).to_vec();
        for path in files_under(&root().join("docs")).unwrap() {
            pages.push(format!("docs/{}", path.file_name().unwrap().display()));
        }
        for page in pages.iter().filter(|page| page.ends_with(".md")) {
            for Link { target, .. } in links_of(page) {
                let is_found = match target.split_once('#') {
                    Some((file, heading)) => headings(file).iter().any(|found| found == heading),
                    None => root().join(&target).exists(),
                };
                assert!(is_found, "{page} links to {target}");
            }
        }
    }

    #[test]
    fn a_readme_that_is_published_alone_links_to_no_other_file() {
        let mut pages =
            vec!["test-vectors/README.md".to_owned(), "web/src/package/README.md".into()];
        for entry in fs::read_dir(root().join("crates")).unwrap() {
            pages.push(format!("crates/{}/README.md", entry.unwrap().file_name().display()));
        }
        for page in pages {
            for Link { target, .. } in links_of(&page) {
                assert!(target.starts_with(&format!("{page}#")), "{page} links to {target}");
            }
        }
    }
}
