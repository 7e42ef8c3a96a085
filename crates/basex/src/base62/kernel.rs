/// Both functions return the number of blocks that they converted.
#[derive(Clone, Copy)]
pub(super) struct Kernel {
    pub encode: fn(&[u8], &mut [u8]) -> usize,
    pub decode: fn(&[u8], &mut [u8]) -> usize,
}
