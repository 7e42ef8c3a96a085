use crate::ascii::Ascii;

/// Both functions return the number of blocks that they converted. Without tables they use saltpack's
/// alphabet, whose symbols they compute.
#[derive(Clone, Copy)]
pub(super) struct Kernel {
    pub encode: fn(Option<&Ascii>, &[u8], &mut [u8]) -> usize,
    pub decode: fn(Option<&Ascii>, &[u8], &mut [u8]) -> usize,
}
