//! Corrects typos in a paper key, which would otherwise silently derive another key.

use std::fmt;

use bip39::Language;

use super::paper_key::{self, MAX_WORDS, MIN_WORDS};
use crate::text::{self, SecretText};
use crate::{Error, SecretKey};

const MAX_MENDED_WORDS: usize = 2;
const MAX_EDITS: usize = 2;
/// Each takes a tenth of a second.
const MAX_TRIES: usize = 32;

/// A paper key with words that are not on the BIP-39 list, from which Keybase draws them.
#[derive(Clone)]
pub struct Typos {
    phrase: SecretText,
    places: Vec<usize>,
}

impl Typos {
    /// Finds the words that are not on the list. `None` if there are none, or `words` are too few or
    /// too many for a paper key.
    pub fn find(words: &str) -> Option<Self> {
        let phrase = text::lowercase(&paper_key::one_line(words));
        let places = paper_key::unlisted_places(&phrase);
        let is_paper_key = (MIN_WORDS..=MAX_WORDS).contains(&phrase.split(' ').count());
        (is_paper_key && !places.is_empty()).then_some(Self { phrase, places })
    }

    pub(crate) fn are_few(&self) -> bool {
        self.places.len() < MIN_WORDS / 2
    }

    /// The keys of the nearest phrases, nearest first. It tries at most 32, changing up to two words by
    /// up to two letters each. Each key is derived lazily.
    pub fn corrections(&self) -> impl Iterator<Item = Result<SecretKey, Error>> {
        let words: Vec<&str> = self.phrase.split(' ').collect();
        let mut guesses =
            vec![(0, words.clone()); usize::from(self.places.len() <= MAX_MENDED_WORDS)];
        for index in self.places.iter().take(MAX_MENDED_WORDS).map(|place| place - 1) {
            let near = nearest(words[index], index + 1 == words.len());
            let mut longer = Vec::new();
            for ((cost, guess), (edits, word)) in
                guesses.iter().flat_map(|guess| near.iter().map(move |word| (guess, word)))
            {
                let mut guess = guess.clone();
                guess[index] = word;
                longer.push((cost + edits, guess));
            }
            longer.sort_by_key(|(cost, _)| *cost);
            longer.truncate(MAX_TRIES);
            guesses = longer;
        }
        guesses.retain(|(_, guess)| guess.last().is_some_and(|word| paper_key::can_end(word)));
        guesses
            .into_iter()
            .map(|(_, guess)| SecretKey::from_paper_key(&SecretText::new(guess.join(" "))))
    }
}

fn nearest(typed: &str, is_last: bool) -> Vec<(usize, &'static str)> {
    let list = Language::English.word_list().iter().copied();
    let possible = list.filter(|word| {
        word.len().abs_diff(typed.len()) <= MAX_EDITS && (!is_last || paper_key::can_end(word))
    });
    let mut near: Vec<_> = possible
        .map(|word| (strsim::osa_distance(typed, word), word))
        .filter(|(edits, _)| *edits <= MAX_EDITS)
        .collect();
    near.sort();
    near.truncate(MAX_TRIES);
    near
}

/// Shows the positions and never the words: "word 5", or "words 2 and 5".
impl fmt::Display for Typos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&paper_key::name_places(&self.places))
    }
}

impl fmt::Debug for Typos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Typos").field("places", &self.places).finish_non_exhaustive()
    }
}
