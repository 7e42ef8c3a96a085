//! Splits a file into its keys. Most take one line, and some take a block of lines.

use crate::key_file::PUBLIC_KEY_COMMENT;
use crate::paper_key;
use crate::pem::{self, Label};
use crate::text::{self, SecretText};

pub(crate) const MAX_BLOCK_LINES: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// Also a paper key on several lines, whose words are then joined.
    Line,
    Pem(Label),
    /// A PEM or PGP block that cannot be a key of ours. Its first line says what it is.
    Foreign,
    KeysPub,
    /// A key file inside an armored message to a passphrase.
    Protected,
}

pub(crate) struct Entry<'f> {
    pub line: usize,
    pub last_line: usize,
    /// The lines after the first, as they were saved.
    pub continued: Vec<&'f str>,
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
        .filter(|(.., line)| !line.is_empty())
        .peekable();
    std::iter::from_fn(move || {
        let (line, untidied, first) = lines.next()?;
        let form = form_of(&first, lines.peek().map_or("", |(.., next)| next));
        let is_phrase = form == Form::Line && paper_key::is_part(&first);
        let (mut block, mut last_line, mut periods, mut words) = (vec![first], line, 0, 0);
        let mut continued = Vec::new();
        // No key is longer, and an unterminated block must not consume the whole file.
        while block.len() < MAX_BLOCK_LINES {
            let last = block.last()?;
            periods += last.matches('.').count();
            words += paper_key::count_words(last);
            let belongs = |(number, _, next): &(usize, _, SecretText)| match form {
                Form::Line if words < paper_key::MIN_WORDS => is_phrase && paper_key::is_part(next),
                Form::Line => {
                    is_phrase
                        && *number == last_line + 1
                        && paper_key::is_part(next)
                        && !paper_key::can_end(last)
                }
                Form::Pem(_) | Form::Foreign => !text::squeeze(last).contains("----end"),
                Form::KeysPub | Form::Protected => periods < 3,
            };
            let Some((number, saved, next)) = lines.next_if(belongs) else { break };
            continued.push(saved);
            block.push(next);
            last_line = number;
        }
        if is_phrase && paper_key::starts_with_title(&block) {
            // On its own line it causes an error. Joined to the words, it would silently give another
            // key.
            block.truncate(1);
        }
        let characters =
            block.iter().flat_map(|line| ['\n'].into_iter().chain(line.chars())).skip(1);
        let joined = text::collect(block.iter().map(|line| line.len() + 1).sum(), characters);
        let text = if form == Form::Line { paper_key::one_line(&joined) } else { joined };
        Some(Entry { line, last_line, continued, untidied, form, text })
    })
}

fn form_of(line: &str, next: &str) -> Form {
    let squeezed = text::squeeze(line);
    // "begin" is also a word of paper keys.
    let is_split_frame = line.split(' ').count() <= 2
        && ["saltpack", "pack", "encrypted"].iter().any(|word| text::squeeze(next).contains(word));
    let exports = ["BEGIN EDX25519 KEY", "BEGIN X25519 KEY", "BEGIN KEY MESSAGE."];
    if let Some(label) = pem::label(line) {
        Form::Pem(label)
    } else if squeezed.starts_with("-----begin") || squeezed.starts_with("----begin") {
        Form::Foreign
    } else if exports.iter().any(|start| line.starts_with(start)) {
        Form::KeysPub
    } else if squeezed.starts_with("begin")
        && !squeezed.contains("ssh-")
        && (squeezed.contains("saltpack") || is_split_frame)
    {
        Form::Protected
    } else {
        Form::Line
    }
}

/// Puts back the line ends of a secret key that a variable has turned into spaces or `\n`.
pub(crate) fn with_line_ends(file: &str) -> Option<SecretText> {
    let line = file.trim();
    let (before_comment, _) = line.split_once('#').unwrap_or((line, ""));
    let is_all_comment = before_comment.trim_matches(['"', '\'']).is_empty();
    // After a key, `\n` may be part of a comment, such as a path.
    let has_escapes = if is_all_comment { line } else { before_comment }.contains("\\n");
    if text::lines(line).nth(1).is_some() || !(is_all_comment || has_escapes) {
        return None;
    }
    let starts = ["SALTPACK-SECRET-KEY-1", "AGE-SECRET-KEY-1", "BEGIN SALTPACK"];
    // A key that someone has put in a comment must stay there.
    let ends_with_public_key = |text: &str| {
        let key =
            text.trim_end().rsplit_once(PUBLIC_KEY_COMMENT).map_or("", |(_, key)| key.trim_start());
        !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    let mut restored = SecretText::new(String::with_capacity(2 * line.len()));
    let mut rest = line;
    while let Some(character) = rest.chars().next() {
        let last_words =
            || &restored[restored.floor_char_boundary(restored.len().saturating_sub(256))..];
        if starts.iter().any(|start| rest.starts_with(start)) && ends_with_public_key(last_words())
        {
            restored.push('\n');
        }
        let is_escape = rest.starts_with("\\n") || rest.starts_with("\\r");
        restored.push(if is_escape { '\n' } else { character });
        rest = &rest[if is_escape { 2 } else { character.len_utf8() }..];
    }
    Some(restored)
}
