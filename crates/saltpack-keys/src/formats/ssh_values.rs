//! The patterns and the dates of OpenSSH, as ssh_config(5) and ssh-keygen(1) describe them.

use std::time::SystemTime;

use wildmatch::WildMatch;

/// OpenSSH gives up on a list with a longer pattern.
const MAX_PATTERN_LEN: usize = 1022;
/// This and that length bound the work of matching principals with each other.
const MAX_PRINCIPALS_TRIED: usize = 8;

/// Whether `name` matches a pattern of the comma-separated `list`, and none that has a `!`.
pub fn matches_list(name: &str, list: &str) -> bool {
    list.split(',').any(|pattern| matches(name, pattern)) && !is_excluded(name, list)
}

/// Whether any name matches `principals`. A pattern matches its own text, so those are the names to try.
pub fn names_someone(principals: &str) -> bool {
    let names = principals.split(',').filter(|name| !name.is_empty() && !name.starts_with('!'));
    names.take(MAX_PRINCIPALS_TRIED).any(|name| !is_excluded(name, principals))
}

fn is_excluded(name: &str, list: &str) -> bool {
    list.split(',').any(|pattern| match pattern.strip_prefix('!') {
        _ if pattern.len() > MAX_PATTERN_LEN => true,
        Some(negated) => list.len() > MAX_PATTERN_LEN || matches(name, negated),
        None => false,
    })
}

fn matches(name: &str, pattern: &str) -> bool {
    WildMatch::new(&by_bytes(pattern)).matches(&by_bytes(name))
}

/// OpenSSH's `?` stands for one byte.
fn by_bytes(text: &str) -> String {
    text.bytes().map(char::from).collect()
}

/// Reads `YYYYMMDD[HHMM[SS]][Z]` as UTC, with or without the `Z`.
pub fn parse_date(date: &str) -> Option<SystemTime> {
    let date = date.to_ascii_uppercase();
    let digits = date.strip_suffix('Z').or(date.strip_suffix("UTC")).unwrap_or(&date);
    if ![8, 12, 14].contains(&digits.len()) || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let digits = format!("{digits:0<14}");
    let [year, month, day, hour, minute, second] =
        [0..4, 4..6, 6..8, 8..10, 10..12, 12..14].map(|range| &digits[range]);
    humantime::parse_rfc3339(&format!("{year}-{month}-{day}T{hour}:{minute}:{second}Z")).ok()
}
