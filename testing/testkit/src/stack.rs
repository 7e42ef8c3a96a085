//! Shows what a function leaves on the stack. Linux lets a process read that as a file.

use std::fs::File;
use std::hint::black_box;
use std::io::{Read, Seek, SeekFrom};

/// What the stack holds wherever the function did not write.
pub const UNTOUCHED: u8 = 0xa5;
const DEPTH: usize = 512 << 10;
/// Reading the stack takes some of it, so the function starts this far down.
const GAP: usize = 16 << 10;

/// The stack that `work` could use, as it left it, from the deepest byte up.
pub fn left_by(work: &dyn Fn()) -> Vec<u8> {
    let mut memory = File::open("/proc/self/mem").unwrap();
    let mut stack = vec![0; DEPTH];
    let deepest = paint();
    below_gap(work);
    memory.seek(SeekFrom::Start(deepest as u64)).unwrap();
    memory.read_exact(&mut stack).unwrap();
    stack
}

#[inline(never)]
fn paint() -> usize {
    let mut area = [UNTOUCHED; DEPTH + GAP];
    black_box(&mut area).as_ptr().addr()
}

#[inline(never)]
fn below_gap(work: &dyn Fn()) {
    let mut gap = [UNTOUCHED; GAP];
    black_box(&mut gap);
    black_box(work)();
    black_box(&mut gap);
}
