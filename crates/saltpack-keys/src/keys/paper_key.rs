//! Keybase's paper keys.

use saltpack_crypto::{BoxSecretKey, SigningSecretKey, scrypt};
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::text::{self, Line, SecretText};
use crate::{Error, ErrorKind};

pub const MIN_WORDS: usize = 13;
pub const MAX_WORDS: usize = 100;
/// Fewer words than this are not taken for a paper key that lacks some.
const MIN_PARTIAL_WORDS: usize = 6;
const SCRYPT_N: u64 = if crate::HAS_CHEAP_KEYS { 2 } else { 32_768 };

/// The place of `word`, in any letter case, on the list that Keybase draws from.
#[cfg(feature = "bip39")]
pub fn index_of(word: &str) -> Option<u16> {
    bip39::Language::English.find_word(&text::squeeze(word))
}

/// Whether `words` are enough for most of a paper key, and most of them are on the list.
#[allow(unused_variables, reason = "only the word list tells")]
pub fn are_mostly_listed<'w>(words: impl Iterator<Item = &'w str> + Clone) -> bool {
    let listed = 0;
    #[cfg(feature = "bip39")]
    let listed = words.clone().filter_map(index_of).count();
    listed >= 10
        && 4 * listed >= 3 * words.filter(|word| word.contains(char::is_alphabetic)).count()
}

/// The last word gives the version of the derivation, of which there is one.
pub fn can_end(words: &str) -> bool {
    let last = tokens(words).next_back().unwrap_or_default();
    Sha256::digest(&*text::lowercase(last))[31] & 0x0f == 0
}

/// Splits `7`, `7.`, `(7)` or `7.word` into the number and any word.
fn numbered(token: &str) -> Option<(usize, &str)> {
    let token = token.strip_prefix('(').unwrap_or(token);
    let (digits, rest) =
        token.split_at(token.find(|c: char| !c.is_ascii_digit()).unwrap_or(token.len()));
    let word = rest.strip_prefix(['.', ')', ':', '-']).or(rest.is_empty().then_some(rest))?;
    Some((digits.parse().ok().filter(|_| digits.len() <= 2)?, word))
}

fn tokens(line: &str) -> impl DoubleEndedIterator<Item = &str> + Clone {
    line.split([' ', ',']).filter(|token| !token.is_empty())
}

fn words_of(line: &str) -> impl Iterator<Item = &str> {
    let words = tokens(line).map(|token| numbered(token).map_or(token, |(_, word)| word));
    words.filter(|word| !word.is_empty())
}

pub fn count_words(line: &str) -> usize {
    words_of(line).count()
}

/// Whether a tidy `line` could be some, but not all, of the words of a paper key.
pub fn is_part(line: &str) -> bool {
    let is_hex_key =
        line.len() >= 64 && line.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b' ');
    (1..MIN_WORDS).contains(&count_words(line)) && words_of(line).all(is_word) && !is_hex_key
}

/// Whether the first of `lines` is a title, and not part of the key. Keybase's paper keys have 13 or 14
/// words.
pub fn starts_with_title(lines: &[Line<'_>]) -> bool {
    let [first, rest @ ..] = lines else { return false };

    rest.iter().map(|line| count_words(&line.tidy)).sum::<usize>() >= MIN_WORDS
        && (count_words(&first.tidy) > 1 || (has_capital(first) && !rest.iter().any(has_capital)))
}

fn has_capital(line: &Line<'_>) -> bool {
    line.tidy.contains(char::is_uppercase)
}

fn is_word(word: &str) -> bool {
    word.len() <= 24 && word.chars().all(char::is_alphabetic)
}

/// The words of a tidy `line` that is meant as a paper key, although it may be too short.
pub fn words_in(line: &str) -> Option<SecretText> {
    let words = one_line(line);
    // With commas, a few words are more likely a sentence or a list of names.
    let min_words = if line.contains(',') { MIN_WORDS - 1 } else { MIN_PARTIAL_WORDS };
    let is_alphabetic = words.chars().all(|c| c.is_alphabetic() || c == ' ');
    (is_alphabetic && tokens(&words).count() >= min_words).then_some(words)
}

/// The words of `saved`, joined by single spaces, without comments, commas or numbers.
pub fn one_line(saved: &str) -> SecretText {
    let lines: Vec<_> = text::tidy_lines(saved, 1).collect();
    let line = text::join(lines.iter().flat_map(|line| tokens(&line.tidy)), ' ');
    without_numbers(&line).unwrap_or(line)
}

/// `None` unless `line` is a numbered phrase. Where each word has a number, they give the order, since a
/// card may have two columns.
fn without_numbers(line: &str) -> Option<SecretText> {
    let numbers: Vec<_> = tokens(line).filter_map(numbered).map(|(number, _)| number).collect();
    let mut words: Vec<_> = words_of(line).take(MAX_WORDS).collect();
    if numbered(tokens(line).next()?)?.0 != 1
        || !(MIN_WORDS..MAX_WORDS).contains(&words.len())
        || !words.iter().all(|word| word.chars().all(char::is_alphabetic))
    {
        return None;
    }
    if numbers.len() == words.len() && (1..=words.len()).all(|place| numbers.contains(&place)) {
        let mut pairs: Vec<_> = numbers.into_iter().zip(words).collect();
        pairs.sort_by_key(|(number, _)| *number);
        words = pairs.into_iter().map(|(_, word)| word).collect();
    }
    Some(text::join(words.into_iter(), ' '))
}

/// The checked words, in lower case. They are kept so that the key can be saved.
#[derive(Clone)]
pub struct Phrase(pub SecretText);

impl Phrase {
    pub fn new(saved: &str) -> Result<Self, Error> {
        let phrase = text::lowercase(&one_line(saved));
        let count = tokens(&phrase).count();
        if count < MIN_WORDS {
            let cause = format!("a paper key has {MIN_WORDS} words or more, and this has {count}");
            return Err(Error::malformed(cause));
        }
        if !can_end(&phrase) {
            return Err(Error::malformed(format!(
                "the paper key is mistyped: its last word cannot end a paper key, so check word {count}"
            )));
        }
        Ok(Self(phrase))
    }

    /// A mistyped paper key is another valid key, so only the word list can show the slip.
    pub fn check_words(&self) -> Result<(), Error> {
        #[cfg(feature = "bip39")]
        return match &unlisted_places(&self.0)[..] {
            [] => Ok(()),
            places => Err(Error::malformed(format!(
                "the paper key is mistyped: check {}, which Keybase's word list lacks",
                name_places(places)
            ))),
        };
        #[cfg(not(feature = "bip39"))]
        Err(Error::wrong_use(
            "a paper key only decrypts, unless the `bip39` feature can check its words",
        ))
    }
}

impl std::fmt::Debug for Phrase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("<secret>")
    }
}

pub fn derive(Phrase(phrase): &Phrase) -> Result<(SigningSecretKey, BoxSecretKey), Error> {
    let mut keys = Zeroizing::new(vec![[0; 32]; 4]);
    scrypt(phrase.as_bytes(), b"", SCRYPT_N, 8, 1, keys.as_flattened_mut()).map_err(|_| {
        Error::new(ErrorKind::Limit, "there is not enough memory: a paper key needs 32 MiB")
    })?;
    Ok((SigningSecretKey::from_seed(&keys[1]), BoxSecretKey::from_bytes(&keys[2])))
}

/// The positions of the words that are not on the list, counted from 1.
#[cfg(feature = "bip39")]
pub fn unlisted_places(phrase: &str) -> Vec<usize> {
    let unlisted = (1..).zip(phrase.split(' ')).filter(|(_, word)| index_of(word).is_none());
    unlisted.map(|(place, _)| place).collect()
}

/// "word 5", or "words 2 and 5".
#[cfg(feature = "bip39")]
pub fn name_places(places: &[usize]) -> String {
    let places: Vec<_> = places.iter().take(24).map(usize::to_string).collect();
    match places.split_last() {
        Some((last, rest @ [_, ..])) => format!("words {} and {last}", rest.join(", ")),
        _ => format!("word {}", places.concat()),
    }
}
