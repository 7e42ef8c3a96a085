use alloc::{borrow::ToOwned, string::String};
use core::borrow::Borrow;
use core::hash::{Hash, Hasher};
use core::{cmp::Ordering, fmt, ops::Deref};

/// A `u128` in base 2.
const CAPACITY: usize = 128;

/// The text of a number, which derefs to `str`. Made by [`Encoding::encode_u64`](crate::Encoding::encode_u64).
///
/// It is on the stack, unless a small alphabet that is not ASCII makes it longer than 128 bytes.
#[derive(Clone)]
pub struct SmallString(Storage);

#[derive(Clone)]
enum Storage {
    Stack { start: u8, end: u8, bytes: [u8; CAPACITY] },
    Heap(String),
}

impl SmallString {
    pub(crate) fn new(text: &str) -> Self {
        if text.len() > CAPACITY {
            return Self(Storage::Heap(text.to_owned()));
        }
        Self::filled_by(text.len(), |room| room.copy_from_slice(text.as_bytes()))
    }

    #[inline(always)]
    pub(crate) fn of_ascii<const LEN: usize>(text: [u8; LEN], start: usize) -> Self {
        let mut bytes = [0; CAPACITY];
        bytes[..LEN].copy_from_slice(&text);
        Self(Storage::Stack { start: start as u8, end: LEN as u8, bytes })
    }

    /// `write` must leave `len` bytes of UTF-8.
    #[inline(always)]
    pub(crate) fn filled_by(len: usize, write: impl FnOnce(&mut [u8])) -> Self {
        let mut bytes = [0; CAPACITY];
        write(&mut bytes[..len]);
        Self(Storage::Stack { start: 0, end: len as u8, bytes })
    }

    /// For a text in ASCII, which is on the stack.
    #[inline(always)]
    pub(crate) fn without_start(mut self, len: usize) -> Self {
        if let Storage::Stack { start, .. } = &mut self.0 {
            *start = len as u8;
        }
        self
    }

    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        str::from_utf8(self.as_bytes()).expect("symbols are characters")
    }

    /// The text in UTF-8.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            Storage::Stack { start, end, bytes } => &bytes[usize::from(*start)..usize::from(*end)],
            Storage::Heap(text) => text.as_bytes(),
        }
    }
}

impl Deref for SmallString {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl AsRef<str> for SmallString {
    fn as_ref(&self) -> &str {
        self
    }
}

impl AsRef<[u8]> for SmallString {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl Borrow<str> for SmallString {
    fn borrow(&self) -> &str {
        self
    }
}

impl From<SmallString> for String {
    fn from(text: SmallString) -> Self {
        text.as_str().to_owned()
    }
}

impl fmt::Display for SmallString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

impl fmt::Debug for SmallString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

impl<T: AsRef<str> + ?Sized> PartialEq<T> for SmallString {
    fn eq(&self, other: &T) -> bool {
        self.as_bytes() == other.as_ref().as_bytes()
    }
}

impl Eq for SmallString {}

impl PartialOrd for SmallString {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for SmallString {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_bytes().cmp(other.as_bytes())
    }
}

impl Hash for SmallString {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}
