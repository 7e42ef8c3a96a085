//! How a message gets into text and out of it. The `saltpack` crate implements this for armor.

use crate::{Error, Mode};

/// Text that carries a binary message, such as armor.
///
/// The encoded text depends only on the offset, so several threads can each encode a part.
#[doc(alias = "armor")]
pub trait Envelope: Send + Sync {
    /// The number of bytes that are encoded together.
    fn block_len(&self) -> usize;

    /// Appends the text that comes before a message of `mode`.
    fn begin(&self, mode: Mode, text: &mut Vec<u8>);

    /// Appends the text of whole `blocks`, which start at `offset` in the message.
    fn encode(&self, offset: u64, blocks: &[u8], text: &mut Vec<u8>);

    /// Appends the text of the `rest`, which is less than a block, and what comes after a message.
    fn end(&self, mode: Mode, offset: u64, rest: &[u8], text: &mut Vec<u8>);

    /// The length of all the text for a message of `mode` that has `len` bytes.
    ///
    /// # Errors
    /// If the length does not fit in a `u64`.
    fn text_len(&self, mode: Mode, len: u64) -> Result<u64, Error>;

    /// Starts to read an input that is not a binary message.
    fn unwrap(&self) -> Box<dyn Unwrap>;

    /// Turns the `digits` from one or more consecutive calls of an [`Unwrap`] into `bytes`.
    fn decode(&self, digits: &[u8], bytes: &mut [u8]);

    /// The number of bytes that [`decode`](Self::decode) produces from this many `digits`.
    fn decoded_len(&self, digits: usize) -> usize;
}

/// Extracts one message from its text.
#[doc(alias = "dearmor")]
pub trait Unwrap: Send + Sync {
    /// Appends the validated digits of the blocks that `text` completes, for [`Envelope::decode`].
    ///
    /// # Errors
    /// If the text is invalid. The bytes before the error have been appended.
    fn push(&mut self, text: &[u8], bytes: &mut Vec<u8>) -> Result<(), Error>;

    /// Appends the last bytes, at the end of the input.
    ///
    /// # Errors
    /// If the text is incomplete.
    fn finish(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error>;

    /// Checks that the text has announced a message of `mode`, and returns its brand.
    ///
    /// # Errors
    /// If the text names another type of message.
    fn announced(&self, mode: Mode) -> Result<Option<String>, Error>;

    /// Whether the text of the message is complete. A reader that stops at the final packet calls this.
    fn is_complete(&self) -> bool;

    /// Whether the text so far has more than the message.
    fn has_other_content(&self) -> bool;

    /// Replaces an error in the message with its likely cause, if the text shows one.
    fn explain(&self, error: Error) -> Error;
}
