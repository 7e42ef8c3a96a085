//! What the command asks for at a terminal, and how it knows that the answer is complete.

use std::fs::File;
use std::io;

use saltpack::keys::SecretKey;
use zeroize::Zeroizing;

use super::line_editor::LineEditor;
use super::session::Session;
use super::{SecretBuffer, progress};
use crate::diagnostics::{Failure, Outcome, while_doing};

const PAPER_KEY_WORDS: usize = 13;
/// No key is longer, and each line makes the prompt look at all of the text again.
const MAX_KEY_LEN: usize = 64 << 10;

fn failed(error: io::Error) -> Failure {
    while_doing("read", "the terminal", error).into()
}

/// Text up to Ctrl-D, with echo.
pub fn text(terminal: &File, what: &str) -> Outcome<SecretBuffer> {
    let session = Session::on(terminal).map_err(failed)?;
    super::note(format_args!("type or paste {what}, then press Enter and Ctrl-D"));
    let (text, has_discarded) = session.read_to_end().map_err(failed)?;
    if has_discarded {
        return Err(Failure::new("more text came after Ctrl-D, so the input may not be whole")
            .hint("save the text in a file, and give that"));
    }
    Ok(text)
}

/// One line, without echo.
pub fn line(terminal: &File, prompt: &str) -> Outcome<SecretBuffer> {
    let typed = Session::on(terminal).and_then(|session| session.read_secret(prompt, |_, _| true));
    Ok(typed.map_err(failed)?.text)
}

pub fn passphrase(prompt: &str) -> Outcome<Zeroizing<String>> {
    let typed = ask(prompt, "a passphrase", |_, _| true)?.text;
    // Existing keys and messages have passphrases from which these characters were dropped.
    Ok(collect(&typed, |character| (!character.is_control()).then_some(character)))
}

/// Nothing is dropped from it, since that would set another passphrase than was meant.
pub fn new_passphrase(prompt: &str) -> Outcome<Zeroizing<String>> {
    let typed = ask(prompt, "a passphrase", |_, _| true)?;
    let text = collect(&typed.text, |character| (character != '\n').then_some(character));
    if typed.has_dropped_key || text.contains(char::is_control) {
        return Err(Failure::new(
            "a new passphrase cannot have an arrow, a tab or a control key: correct it with Backspace",
        ));
    }
    Ok(text)
}

/// Waits for Enter, if there is a terminal.
pub fn pause(prompt: &str) {
    _ = Session::controlling().and_then(|session| session.read_secret(prompt, |_, _| true));
}

/// The words may be on any number of lines, and numbered. They are returned on one.
pub fn paper_key() -> Outcome<Zeroizing<String>> {
    let is_complete = |text: &[u8], has_more: &mut dyn FnMut() -> bool| {
        let may_be_whole = count_words(text) >= PAPER_KEY_WORDS || has_given_up(text);
        let is_key = may_be_whole && SecretKey::from_paper_key(&on_one_line(text)).is_ok();
        is_key || text.len() > MAX_KEY_LEN || (may_be_whole && !has_more())
    };
    let typed = ask("Keybase paper key (13 words): ", "the paper key", is_complete)
        .map_err(|failure| failure.hint("put its words in a file, and use -k FILE"))?;
    Ok(on_one_line(&typed.text))
}

/// The text of a key file, without echo. It ends with the paste that completes a key.
pub fn key_text(terminal: &File, prompt: &str) -> Outcome<SecretBuffer> {
    let typed = Session::on(terminal).and_then(|session| session.read_secret(prompt, is_whole_key));
    Ok(typed.map_err(failed)?.text)
}

fn is_whole_key(text: &[u8], has_more: &mut dyn FnMut() -> bool) -> bool {
    text.len() > MAX_KEY_LEN || (!lacks_lines(text) && !has_more())
}

fn ask(
    prompt: &str,
    what: &str,
    is_complete: impl FnMut(&[u8], &mut dyn FnMut() -> bool) -> bool,
) -> Outcome<LineEditor> {
    let session = Session::controlling().map_err(|_| {
        Failure::new(format!("{what} is needed, and there is no terminal to ask on"))
    })?;
    let typed = progress::suspend(|| session.read_secret(prompt, is_complete)).map_err(failed)?;
    if typed.text.is_empty() {
        return Err(Failure::new(format!("{what} is needed, and none was typed")));
    }
    Ok(typed)
}

/// Whether `text` is only comments, or the start of a key that takes several lines.
fn lacks_lines(text: &[u8]) -> bool {
    let lines = text.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii);
    let mut key_lines = lines.filter(|line| !line.is_empty() && !line.starts_with(b"#"));
    let has_open_pem = count(text, b"-----BEGIN") > count(text, b"-----END");
    // Armor has "MESSAGE." in its header and again in its footer.
    let armors = count(text, b"BEGIN SALTPACK") + count(text, b"KEY MESSAGE.").min(1);
    if has_open_pem || armors * 2 > count(text, b"MESSAGE.") {
        return true;
    }
    let is_short =
        key_lines.next().is_none() || (is_words(text) && count_words(text) < PAPER_KEY_WORDS);
    is_short && !has_given_up(text)
}

fn count(text: &[u8], part: &[u8]) -> usize {
    text.windows(part.len()).filter(|window| *window == part).count()
}

/// An empty line ends an answer that is too short.
fn has_given_up(text: &[u8]) -> bool {
    text == b"\n" || text.ends_with(b"\n\n")
}

fn is_words(text: &[u8]) -> bool {
    on_one_line(text).chars().all(|character| {
        character.is_alphabetic()
            || " .,():".contains(character)
            || (character.is_ascii_digit() && text.trim_ascii_start().starts_with(b"1."))
    })
}

fn count_words(text: &[u8]) -> usize {
    on_one_line(text).split([' ', ',']).filter(|word| word.contains(char::is_alphabetic)).count()
}

fn on_one_line(text: &[u8]) -> Zeroizing<String> {
    collect(text, |character| Some(if character.is_whitespace() { ' ' } else { character }))
}

/// A lead byte and as many more as it announces are one character, or else U+FFFD. Passphrases
/// exist that were typed on a terminal of another encoding, so this rule must stay.
fn collect(mut text: &[u8], mut map: impl FnMut(char) -> Option<char>) -> Zeroizing<String> {
    // With room for the worst case, the string never moves and leaves no copy.
    let mut collected = Zeroizing::new(String::with_capacity(3 * text.len()));
    while let Some(lead) = text.first() {
        let len = if (0xc2..=0xf4).contains(lead) { lead.leading_ones() as usize } else { 1 };
        let (bytes, rest) = text.split_at(len.min(text.len()));
        let character = str::from_utf8(bytes).ok().and_then(|one| one.chars().next());
        collected.extend(map(character.unwrap_or(char::REPLACEMENT_CHARACTER)));
        text = rest;
    }
    collected
}
