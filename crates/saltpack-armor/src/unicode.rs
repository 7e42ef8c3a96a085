//! What editors and chat programs do to saved text. The readers of armor and of keys share these rules.

/// The byte order of a file in UTF-16.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "there is no third byte order")]
pub enum Utf16 {
    /// Little-endian, which Windows writes.
    LittleEndian,
    /// Big-endian.
    BigEndian,
}

impl Utf16 {
    /// The byte order that the mark at the start of `file` names. A file without one is not UTF-16.
    pub fn detect(file: &[u8]) -> Option<Self> {
        match file {
            [0xff, 0xfe, ..] => Some(Self::LittleEndian),
            [0xfe, 0xff, ..] => Some(Self::BigEndian),
            _ => None,
        }
    }

    /// The characters of `file`, with U+FFFD for an unpaired surrogate. It makes no copy of the text.
    pub fn decode(self, file: &[u8]) -> impl Iterator<Item = char> {
        let units = file.as_chunks().0.iter().map(move |pair| self.unit(*pair));
        char::decode_utf16(units).map(|one| one.unwrap_or(char::REPLACEMENT_CHARACTER))
    }

    /// The length of `text` without an incomplete character at its end.
    pub(crate) fn whole_len(self, text: &[u8]) -> usize {
        let units = text.as_chunks().0;
        let is_split =
            units.last().is_some_and(|last| (0xd800..0xdc00).contains(&self.unit(*last)));
        2 * (units.len() - usize::from(is_split))
    }

    fn unit(self, pair: [u8; 2]) -> u16 {
        match self {
            Self::LittleEndian => u16::from_le_bytes(pair),
            Self::BigEndian => u16::from_be_bytes(pair),
        }
    }
}

/// Whether readers ignore `character` because it has no width: a soft hyphen, a zero-width space or
/// joiner, a direction mark, a variation selector, a byte-order mark, NUL or Ctrl-Z.
pub fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\0' | '\x1a'
            | '\u{ad}'
            | '\u{34f}'
            | '\u{61c}'
            | '\u{180e}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{206f}'
            | '\u{fe00}'..='\u{fe0f}'
            | '\u{feff}'
    )
}
