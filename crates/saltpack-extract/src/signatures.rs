//! A file that `cat` has joined from several detached signatures, some of them binary.

use memchr::memmem;

/// The start of the list in the header of a signature, up to its two version numbers.
const NAME: &[u8] = b"\x95\xa8saltpack\x92";
const ARMOR_START: &[u8] = b"BEGIN ";
const BIN_8: u8 = 0xc4;
const DETACHED_MODE: u8 = 2;
/// The marker and the length of a `bin`.
const PREFIX_LEN: usize = 2;
const SIGNATURE_PACKET_LEN: usize = PREFIX_LEN + 64;

pub enum Piece<'a> {
    /// It may be truncated.
    Signature(&'a [u8]),
    Text(&'a [u8]),
}

/// The pieces of `file`, if it has a binary detached signature and nothing else that is binary.
pub fn split(file: &[u8]) -> Option<Vec<Piece<'_>>> {
    let mut starts = signature_starts(file).peekable();
    starts.peek()?;
    let mut pieces = Vec::new();
    let mut end = 0;
    while let Some(start) = starts.next() {
        push_text(&file[end..start], &mut pieces)?;
        let len = PREFIX_LEN + usize::from(file[start + 1]) + SIGNATURE_PACKET_LEN;
        end = (start + len).min(starts.peek().copied().unwrap_or(file.len()));
        // A truncated one must not take the start of the armor that follows it.
        let reach = file.len().min(end + ARMOR_START.len() - 1);
        end = memmem::find(&file[start..reach], ARMOR_START).map_or(end, |len| start + len);
        pieces.push(Piece::Signature(&file[start..end]));
    }
    push_text(&file[end..], &mut pieces)?;
    Some(pieces)
}

fn signature_starts(file: &[u8]) -> impl Iterator<Item = usize> {
    memmem::find_iter(file, NAME).filter_map(|name| {
        let start = name.checked_sub(PREFIX_LEN)?;
        let mode = *file.get(name + NAME.len() + 2)?;
        (file[start] == BIN_8 && mode == DETACHED_MODE).then_some(start)
    })
}

/// Fails if `bytes` are not text.
fn push_text<'a>(bytes: &'a [u8], pieces: &mut Vec<Piece<'a>>) -> Option<()> {
    if str::from_utf8(bytes).ok()?.contains('\0') {
        return None;
    }
    if !bytes.trim_ascii().is_empty() {
        pieces.push(Piece::Text(bytes));
    }
    Some(())
}
