//! The map between digits and characters.

use alloc::{borrow::Cow, vec::Vec};
use core::ops::RangeInclusive;

use crate::ErrorKind;
use crate::ascii::Ascii;

/// Consecutive code points that stand for consecutive digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Run {
    pub first: u32,
    pub len: u32,
    pub digit: u32,
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[expect(clippy::large_enum_variant, reason = "statics cannot hold a box")]
pub(crate) enum Alphabet {
    Ascii(Ascii),
    Unicode(Runs),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Runs {
    pub by_digit: Cow<'static, [Run]>,
    pub by_code_point: Cow<'static, [Run]>,
}

impl Alphabet {
    pub fn new(ranges: impl Iterator<Item = RangeInclusive<char>>) -> Result<Self, ErrorKind> {
        let mut by_digit = Vec::new();
        let mut count = 0;
        for range in ranges.filter(|range| !range.is_empty()) {
            let first = u32::from(*range.start());
            let last = u32::from(*range.end());
            // Surrogates are not characters, so a range that spans them is two runs.
            for (first, last) in [(first, last.min(0xD7FF)), (first.max(0xE000), last)] {
                if first <= last {
                    by_digit.push(Run { first, len: last - first + 1, digit: count });
                    count += last - first + 1;
                }
            }
            if count > u32::from(char::MAX) {
                return Err(ErrorKind::RepeatedSymbol);
            }
        }
        let mut by_code_point = by_digit.clone();
        by_code_point.sort_unstable_by_key(|run| run.first);
        if by_code_point.windows(2).any(|runs| runs[0].first + runs[0].len > runs[1].first) {
            return Err(ErrorKind::RepeatedSymbol);
        }
        if count < 2 {
            return Err(ErrorKind::TooFewSymbols);
        }
        if by_digit.iter().all(|run| run.first + run.len <= 128) {
            let symbols = by_digit.iter().flat_map(|run| run.first..run.first + run.len);
            return Ok(Self::Ascii(Ascii::new(
                &symbols.map(|symbol| symbol as u8).collect::<Vec<_>>(),
            )));
        }
        Ok(Self::Unicode(Runs { by_digit: by_digit.into(), by_code_point: by_code_point.into() }))
    }

    pub fn len(&self) -> u32 {
        match self {
            Self::Ascii(ascii) => ascii.base as u32,
            Self::Unicode(Runs { by_digit, .. }) => by_digit.iter().map(|run| run.len).sum(),
        }
    }

    /// The most bytes that one symbol takes in UTF-8.
    pub fn max_symbol_len(&self) -> usize {
        match self {
            Self::Ascii(_) => 1,
            Self::Unicode(_) => 4,
        }
    }

    #[inline(always)]
    pub fn symbol(&self, digit: u32) -> char {
        match self {
            Self::Ascii(ascii) => char::from(ascii.symbols[usize::from(digit as u8)]),
            Self::Unicode(Runs { by_digit, .. }) => {
                let run = by_digit[by_digit.partition_point(|run| run.digit <= digit) - 1];
                char::from_u32(run.first + (digit - run.digit)).expect("runs hold characters")
            }
        }
    }

    #[inline(always)]
    pub fn digit(&self, symbol: char) -> Option<u32> {
        let code = u32::from(symbol);
        match self {
            Self::Ascii(ascii) => ascii.digit(code.try_into().ok()?),
            Self::Unicode(Runs { by_code_point: runs, .. }) => {
                let run = runs[..runs.partition_point(|run| run.first <= code)].last()?;
                (code - run.first < run.len).then(|| run.digit + (code - run.first))
            }
        }
    }
}
