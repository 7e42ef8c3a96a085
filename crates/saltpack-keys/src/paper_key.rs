//! Keybase's paper keys.

use saltpack_crypto::{BoxSecretKey, SigningSecretKey, scrypt};
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::{Error, ErrorKind, text};

pub(crate) const MIN_WORDS: usize = 13;
const SCRYPT_N: u64 = if crate::HAS_CHEAP_KEYS { 2 } else { 32_768 };

/// The place of `word`, in any letter case, on the list that Keybase draws from.
#[cfg(feature = "bip39")]
pub(crate) fn index_of(word: &str) -> Option<u16> {
    bip39::Language::English.find_word(&text::squeeze(word))
}

/// The last word gives the version of the derivation, of which there is one.
pub(crate) fn can_end(words: &str) -> bool {
    let last = words.rsplit(' ').next().unwrap_or_default();
    Sha256::digest(&*text::collect(3 * last.len(), last.chars().flat_map(char::to_lowercase)))[31]
        & 0x0f
        == 0
}

/// Splits `7`, `7.`, `(7)` or `7.word` into the number and any word.
fn numbered(token: &str) -> Option<(usize, &str)> {
    let token = token.strip_prefix('(').unwrap_or(token);
    let (digits, rest) =
        token.split_at(token.find(|c: char| !c.is_ascii_digit()).unwrap_or(token.len()));
    let word = rest.strip_prefix(['.', ')', ':', '-']).or(rest.is_empty().then_some(rest))?;
    Some((digits.parse().ok().filter(|_| digits.len() <= 2)?, word))
}

fn words_of(line: &str) -> impl Iterator<Item = &str> {
    line.split(' ')
        .map(|token| numbered(token).map_or(token, |(_, word)| word))
        .filter(|word| !word.is_empty())
}

pub(crate) fn count_words(line: &str) -> usize {
    words_of(line).count()
}

/// Whether a tidy `line` could be some, but not all, of the words of a paper key.
pub(crate) fn is_part(line: &str) -> bool {
    let is_word = |word: &str| word.len() <= 24 && word.chars().all(char::is_alphabetic);
    let is_hex_key =
        line.len() >= 64 && line.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b' ');
    (1..MIN_WORDS).contains(&count_words(line)) && words_of(line).all(is_word) && !is_hex_key
}

/// Whether the first of `lines` is a title, and not part of the key. Keybase's paper keys have 13 or 14
/// words.
pub(crate) fn starts_with_title(lines: &[text::SecretText]) -> bool {
    let [first, rest @ ..] = lines else { return false };
    let has_capital = |line: &text::SecretText| line.contains(char::is_uppercase);
    rest.iter().map(|line| count_words(line)).sum::<usize>() >= MIN_WORDS
        && (count_words(first) > 1 || (has_capital(first) && !rest.iter().any(has_capital)))
}

/// The tidy lines of `words` on one line, without their numbers.
pub(crate) fn one_line(words: &str) -> text::SecretText {
    let lines: Vec<_> =
        text::lines(words).map(text::tidy).filter(|line| !line.is_empty()).collect();
    let characters = lines.iter().flat_map(|line| [' '].into_iter().chain(line.chars())).skip(1);
    without_numbers(&text::collect(words.len(), characters))
}

/// Takes the numbers out of a numbered phrase, and leaves any other line as it is. Where each word
/// has a number, they give the order, since a card may have two columns.
pub(crate) fn without_numbers(line: &str) -> text::SecretText {
    let tokens = || line.split(' ').take(256);
    let mut numbers: Vec<_> = tokens().filter_map(numbered).map(|(number, _)| number).collect();
    let mut words: Vec<_> = words_of(line).take(256).collect();
    let is_phrase = (MIN_WORDS..100).contains(&words.len())
        && words.iter().all(|word| word.chars().all(char::is_alphabetic));
    let is_hex = line.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b' ');
    if !is_phrase
        || is_hex
        || tokens().next().and_then(numbered).is_none_or(|(number, _)| number != 1)
    {
        return text::collect(line.len(), line.chars());
    }
    if numbers.len() == words.len() && (1..=words.len()).all(|place| numbers.contains(&place)) {
        let mut pairs: Vec<_> = numbers.drain(..).zip(words).collect();
        pairs.sort_by_key(|(number, _)| *number);
        words = pairs.into_iter().map(|(_, word)| word).collect();
    }
    text::collect(
        line.len(),
        words.iter().flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1),
    )
}

/// Checks `words`, which are joined by single spaces, and puts them in lower case.
pub(crate) fn phrase(words: &str) -> Result<text::SecretText, Error> {
    let phrase = text::collect(3 * words.len(), words.chars().flat_map(char::to_lowercase));
    let count = phrase.split_whitespace().count();
    if count < MIN_WORDS {
        return Err(Error::malformed(format!(
            "a paper key has {MIN_WORDS} words or more, and this has {count}"
        )));
    }
    if !can_end(&phrase) {
        return Err(Error::malformed(format!(
            "the paper key is mistyped: its last word cannot end a paper key, so check word {count}"
        )));
    }
    Ok(phrase)
}

/// A checked [`phrase`], which is kept so that the key can be saved.
#[derive(Clone)]
pub(crate) struct Phrase(pub text::SecretText);

impl std::fmt::Debug for Phrase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("<secret>")
    }
}

pub(crate) fn derive(Phrase(phrase): &Phrase) -> Result<(SigningSecretKey, BoxSecretKey), Error> {
    let mut keys = Zeroizing::new([[0; 32]; 4]);
    scrypt(phrase.as_bytes(), b"", SCRYPT_N, 8, 1, keys.as_flattened_mut()).map_err(|_| {
        Error::new(ErrorKind::Limit, "there is not enough memory: a paper key needs 32 MiB")
    })?;
    Ok((SigningSecretKey::from_seed(&keys[1]), BoxSecretKey::from_bytes(&keys[2])))
}
