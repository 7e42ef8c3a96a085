//! What a decoder takes besides the symbols that are written.

use crate::alphabet::Alphabet;
use crate::ascii::{Ascii, Meaning};
use crate::{Encoding, Error, ErrorKind};

impl Encoding {
    /// The same encoding, with a decoder that also ignores each of `characters`.
    ///
    /// # Errors
    /// If one of them is in the alphabet, or is an alias.
    pub fn skipping(&self, characters: &str) -> Result<Self, Error> {
        let mut encoding = self.clone();
        for character in characters.chars() {
            if self.alphabet.digit(character).is_some() {
                return Err(ErrorKind::RepeatedSymbol.into());
            }
            match &mut encoding.alphabet {
                // Only a digit could make this fail.
                Alphabet::Ascii(ascii) if character.is_ascii() => {
                    _ = ascii.define(character as u8, Meaning::Skipped)
                }
                _ => encoding.skip.push(character),
            }
        }
        Ok(encoding)
    }

    /// Like [`skipping`](Self::skipping), for a `static`.
    ///
    /// ```
    /// use basex::{Encoding, alphabets};
    ///
    /// static WRAPPED: Encoding = Encoding::from_ascii(alphabets::BASE62, 32).skipping_ascii("\r\n");
    /// assert_eq!(WRAPPED.decode_array("6x\r\n7"), Ok(*b"hi"));
    /// ```
    ///
    /// # Panics
    /// If the alphabet or `characters` are not ASCII, or one of them is in the alphabet or is an alias. In a
    /// constant, that is a compile error.
    #[must_use]
    pub const fn skipping_ascii(mut self, characters: &str) -> Self {
        assert!(
            characters.is_ascii(),
            "`skipping_ascii` takes ASCII characters, and `skipping` any"
        );
        let mut index = 0;
        while index < characters.len() {
            let is_free = self.ascii_mut().define(characters.as_bytes()[index], Meaning::Skipped);
            assert!(is_free, "a character to skip already stands for a digit");
            index += 1;
        }
        self
    }

    /// The same encoding, with a decoder that takes letters in either case, in aliases too.
    ///
    /// ```compile_fail
    /// use basex::{Encoding, alphabets};
    ///
    /// static AMBIGUOUS: Encoding = Encoding::from_ascii(alphabets::BASE62, 32).ignoring_case();
    /// ```
    ///
    /// # Panics
    /// If the alphabet is not ASCII, or the two cases of a letter mean different things. In a constant, that
    /// is a compile error.
    #[must_use]
    pub const fn ignoring_case(mut self) -> Self {
        assert!(
            self.ascii_mut().ignore_case(),
            "case cannot be ignored: the two cases of a letter differ in meaning"
        );
        self
    }

    /// The same encoding, with a decoder that takes each of `aliases` for the character at the same place in
    /// `symbols`.
    ///
    /// ```
    /// use basex::{Encoding, alphabets};
    ///
    /// static CODE: Encoding = Encoding::from_ascii(alphabets::CROCKFORD, 5).with_aliases("OIL", "011");
    /// assert_eq!(CODE.decode("OI")?, CODE.decode("01")?);
    /// # Ok::<(), basex::Error>(())
    /// ```
    ///
    /// # Panics
    /// If the alphabet or the aliases are not ASCII, the two lengths differ, a symbol stands for no digit,
    /// or an alias already means something else. In a constant, that is a compile error.
    #[must_use]
    pub const fn with_aliases(mut self, aliases: &str, symbols: &str) -> Self {
        assert!(
            aliases.is_ascii() && aliases.len() == symbols.len(),
            "each alias is an ASCII character, and has one symbol"
        );
        let mut index = 0;
        while index < aliases.len() {
            let meaning = Meaning::SameAs(symbols.as_bytes()[index]);
            let is_defined = self.ascii_mut().define(aliases.as_bytes()[index], meaning);
            assert!(
                is_defined,
                "an alias already means something else, or its symbol is not in the alphabet"
            );
            index += 1;
        }
        self
    }

    pub(crate) fn skips(&self, character: char) -> bool {
        match &self.alphabet {
            Alphabet::Ascii(ascii) if character.is_ascii() => ascii.is_skipped(character as u8),
            _ => self.skip.contains(character),
        }
    }

    const fn ascii_mut(&mut self) -> &mut Ascii {
        let Alphabet::Ascii(ascii) = &mut self.alphabet else {
            panic!("this needs an alphabet in ASCII")
        };
        ascii
    }
}
