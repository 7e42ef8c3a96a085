use crate::{Error, Mode};

/// Text around a binary message: armor, which this crate knows nothing more about.
///
/// Writing depends only on the offset, so that threads can each encode a part.
pub trait Envelope: Send + Sync {
    /// The bytes that are encoded together.
    fn block_len(&self) -> usize;

    /// Appends the text that comes before a message of `mode`.
    fn begin(&self, mode: Mode, text: &mut Vec<u8>);

    /// Appends the text of whole `blocks`, which start at `offset` in the message.
    fn encode(&self, offset: u64, blocks: &[u8], text: &mut Vec<u8>);

    /// Appends the text of the `rest`, which is less than a block, and what comes after a message.
    fn end(&self, mode: Mode, offset: u64, rest: &[u8], text: &mut Vec<u8>);

    /// Starts to read an input that is not a binary message.
    fn unwrap(&self) -> Box<dyn Unwrap>;
}

/// Takes one message out of its text.
pub trait Unwrap: Send + Sync {
    /// Appends the bytes that `text` completes.
    ///
    /// # Errors
    /// If the text is at fault. The bytes before the fault have been appended.
    fn push(&mut self, text: &[u8], bytes: &mut Vec<u8>) -> Result<(), Error>;

    /// Appends the last bytes, at the end of the input.
    ///
    /// # Errors
    /// If the text is incomplete.
    fn finish(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error>;

    /// Checks that the text has announced a message of `mode`, and gives its brand.
    ///
    /// # Errors
    /// If it has announced another.
    fn announced(&self, mode: Mode) -> Result<Option<String>, Error>;

    /// Replaces a fault in the message by its cause, if the text shows one.
    fn explain(&self, error: Error) -> Error;
}
