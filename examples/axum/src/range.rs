//! The `Range` header of RFC 9110, for one range. A server may answer any other with the whole file.

use std::ops::Range;

use axum::http::{HeaderMap, header};

pub enum Wanted {
    All,
    Part(Range<u64>),
    PastTheEnd,
}

pub fn wanted(headers: &HeaderMap, len: u64) -> Wanted {
    // This service sends no validator, so none can match.
    if headers.contains_key(header::IF_RANGE) {
        return Wanted::All;
    }
    let text = headers.get(header::RANGE).and_then(|value| value.to_str().ok());
    match text.and_then(|text| parse(text, len)) {
        None => Wanted::All,
        Some(range) if range.is_empty() => Wanted::PastTheEnd,
        Some(range) => Wanted::Part(range),
    }
}

fn parse(text: &str, len: u64) -> Option<Range<u64>> {
    match text.strip_prefix("bytes=")?.split_once('-')? {
        ("", suffix_len) => Some(len.saturating_sub(suffix_len.parse().ok()?)..len),
        (first, "") => Some(first.parse().ok()?..len),
        (first, last) => {
            let first: u64 = first.parse().ok()?;
            let last: u64 = last.parse().ok()?;
            (first <= last).then(|| first..len.min(last.saturating_add(1)))
        }
    }
}
