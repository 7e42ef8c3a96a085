pub(crate) const WORD_LEN: usize = 15;

#[derive(Clone, Copy)]
pub(super) struct Kernel {
    /// Writes a space and then a word, for as many words as it returns.
    pub space: fn(&[u8], &mut [u8]) -> usize,
    /// Like `strip`, but it may stop early.
    pub strip: fn(&[u8], &mut [u8]) -> (usize, usize),
}
