//! Tests whether a text was signed with other line ends, as git and editors change them.

use std::io::{self, BufRead, BufReader, Read, Write};

use crate::DetachedVerifier;

/// A longer line is read in pieces.
const MAX_PIECE_LEN: u64 = 64 << 10;
const LINE_ENDS: [&[u8]; 2] = [b"\n", b"\r\n"];

/// Whether `unused` accepts `data` with all its line ends as LF or as CRLF, with or without a last one.
pub(super) fn matches_with_others(unused: &DetachedVerifier, data: impl Read) -> io::Result<bool> {
    let mut verifiers = LINE_ENDS.map(|line_end| (unused.clone(), line_end));
    let mut data = BufReader::new(data);
    let mut piece = Vec::new();
    // A line end is held back until more follows, so that the last one can be left out.
    let mut has_line_end = false;
    while read_piece(&mut data, &mut piece)? {
        // Binary data has no lines, and may be long.
        if piece.contains(&0) {
            return Ok(false);
        }
        let line = piece.strip_suffix(b"\r\n").or(piece.strip_suffix(b"\n"));
        for (verifier, line_end) in &mut verifiers {
            if has_line_end {
                verifier.write_all(line_end)?;
            }
            verifier.write_all(line.unwrap_or(&piece))?;
        }
        has_line_end = line.is_some();
    }
    for (mut verifier, line_end) in verifiers {
        let without_last = verifier.clone();
        verifier.write_all(line_end)?;
        if without_last.finish().is_ok() || verifier.finish().is_ok() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Reads a line, or a piece of one that does not split its CRLF. Returns false at the end.
fn read_piece(data: &mut impl BufRead, piece: &mut Vec<u8>) -> io::Result<bool> {
    piece.clear();
    data.take(MAX_PIECE_LEN).read_until(b'\n', piece)?;
    if piece.ends_with(b"\r") {
        data.take(1).read_until(b'\n', piece)?;
    }
    Ok(!piece.is_empty())
}
