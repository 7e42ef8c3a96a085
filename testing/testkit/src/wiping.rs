//! An allocator that counts the blocks that are freed with a secret still in them.
#![allow(unsafe_code, reason = "only an allocator can see memory as it is freed")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

/// Every secret in a test, keys and plaintext alike, has this in it.
pub const MARK: &str = "Zq#7Zq#7";
/// The same in hex, and in the Bech32 of a key file.
pub const SPELLED: [&str; 2] = ["5a7123375a712337", "TFCJXD66WY3NWKN3"];

static LEAKS: AtomicUsize = AtomicUsize::new(0);

thread_local!(static NONZERO: Cell<usize> = const { Cell::new(0) });

/// A test makes this its global allocator.
#[derive(Debug)]
pub struct Watchful;

// SAFETY: it passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Watchful {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on. Zeros give `dealloc` bytes to read.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the block is still live, and nothing else uses it.
        let block = unsafe { std::slice::from_raw_parts(pointer, layout.size()) };
        LEAKS.fetch_add(usize::from(has_secret(block)), SeqCst);
        NONZERO.set(NONZERO.get() + usize::from(block.iter().any(|byte| *byte != 0)));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// Whether `bytes` hold the mark, in any spelling.
pub fn has_secret(bytes: &[u8]) -> bool {
    [MARK, SPELLED[0], SPELLED[1]]
        .into_iter()
        .map(str::as_bytes)
        .any(|mark| bytes.windows(mark.len()).any(|window| window[0] == mark[0] && window == mark))
}

/// The blocks with a secret that any thread frees during `work`.
pub fn leaks(work: impl FnOnce()) -> usize {
    let before = LEAKS.load(SeqCst);
    work();
    LEAKS.load(SeqCst) - before
}

/// The blocks that this thread frees unwiped during `work`, for a secret that is held only as a hash.
pub fn nonzero_blocks(work: impl FnOnce()) -> usize {
    let before = NONZERO.get();
    work();
    NONZERO.get() - before
}
