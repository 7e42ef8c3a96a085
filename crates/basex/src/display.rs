use core::fmt;

use crate::Encoding;

/// Large enough for a block of any encoding from [`Encoding::from_ascii`].
const BUFFER_LEN: usize = 2048;

impl Encoding {
    /// Formats `bytes` as [`encode_to_string`](Self::encode_to_string) would, with the width,
    /// alignment and precision of a `str`. It allocates only for a block of over 352 bytes, or for over
    /// 2,048 bytes of text that are one block or are to be aligned.
    ///
    /// ```
    /// assert_eq!(format!("id-{}", basex::BASE62.display(b"hi")), "id-6x7");
    /// ```
    pub fn display<'a>(&'a self, bytes: &'a [u8]) -> Display<'a> {
        Display { encoding: self, bytes }
    }
}

/// Formats bytes as encoded text. Made by [`Encoding::display`].
#[derive(Debug, Clone, Copy)]
pub struct Display<'a> {
    encoding: &'a Encoding,
    bytes: &'a [u8],
}

impl fmt::Display for Display<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Encoding { block, alphabet, .. } = self.encoding;
        let blocks = BUFFER_LEN / (block.chars * alphabet.max_symbol_len());
        let is_shaped = f.width().is_some() || f.precision().is_some();
        if blocks == 0 || (is_shaped && self.bytes.len() > blocks * block.bytes) {
            return f.pad(&self.encoding.encode_to_string(self.bytes));
        }
        if self.bytes.is_empty() {
            return f.pad("");
        }
        let mut text = [0; BUFFER_LEN];
        for piece in self.bytes.chunks(blocks * block.bytes) {
            let len = self.encoding.write_blocks(piece, &mut text).expect("the blocks fit");
            f.pad(str::from_utf8(&text[..len]).expect("symbols are characters"))?;
        }
        Ok(())
    }
}
