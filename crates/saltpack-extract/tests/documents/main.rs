//! Messages among other text.

mod finding;
mod saved;
mod signatures;
mod streaming;
mod surroundings;

use saltpack_armor::{Armor, MessageType};

/// It starts as a signed message does, which is all that this crate looks at.
fn message(number: usize, len: usize) -> Vec<u8> {
    let number = number as u64;
    let filler =
        (0..len as u64).map(|index| ((index * index * 31 + number * 7) >> (index % 2 * 8)) as u8);
    let start = [&b"\xc4\x52\x95\xa8saltpack\x92\x02\x00\x01"[..], &number.to_le_bytes()].concat();
    start.into_iter().chain(filler).collect()
}

fn armor(bytes: &[u8], columns: usize) -> String {
    Armor::new(MessageType::Signed).brand("ACME").unwrap().wrap(columns).unwrap().encode(bytes)
}
