//! Splits a file into its keys. Most take one line, and two kinds take a block of lines.

use crate::text::{self, SecretText};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Line,
    OpenSsh,
    /// A key file inside an armored message to a passphrase.
    Protected,
}

pub(crate) struct Entry<'f> {
    pub line: usize,
    /// The first line as it was saved, with its comment.
    pub untidied: &'f str,
    pub form: Form,
    /// Tidy lines, joined by line feeds.
    pub text: SecretText,
}

pub(crate) fn entries(file: &str) -> impl Iterator<Item = Entry<'_>> {
    let mut lines = (1..)
        .zip(text::lines(file))
        .map(|(number, line)| (number, line, text::tidy(line)))
        .filter(|(.., line)| !line.is_empty());
    std::iter::from_fn(move || {
        let (line, untidied, first) = lines.next()?;
        let form = form_of(&first);
        let (mut block, mut periods) = (vec![first], 0);
        loop {
            let last = block.last()?;
            periods += last.matches('.').count();
            let is_complete = match form {
                Form::Line => true,
                Form::OpenSsh => text::squeeze(last).starts_with("-----end"),
                Form::Protected => periods >= 3,
            };
            // No key needs more, and a block that never ends must not take the whole file.
            match (!is_complete && block.len() < MAX_BLOCK_LINES).then(|| lines.next()).flatten() {
                Some((.., next)) => block.push(next),
                None => break,
            }
        }
        let characters =
            block.iter().flat_map(|line| ['\n'].into_iter().chain(line.chars())).skip(1);
        Some(Entry {
            line,
            untidied,
            form,
            text: text::collect(block.iter().map(|line| line.len() + 1).sum(), characters),
        })
    })
}

pub(crate) const MAX_BLOCK_LINES: usize = 4096;

fn form_of(line: &str) -> Form {
    let squeezed = text::squeeze(line);
    // "begin" is also a word of paper keys.
    let is_frame = squeezed.starts_with("begin")
        && (squeezed.contains("saltpack") || line.split(' ').count() <= 2);
    if *squeezed == "-----beginopensshprivatekey-----" {
        Form::OpenSsh
    } else if is_frame {
        Form::Protected
    } else {
        Form::Line
    }
}
