//! Messages among other text.

mod alone;
mod damage;
mod finding;
mod saved;

use saltpack_armor::{Armor, MessageType};

/// It starts as a signed message does and is whole MessagePack, which is all that this crate looks at.
fn message(number: usize, len: usize) -> Vec<u8> {
    let number = number as u64;
    let filler = |len: usize| {
        (0..len as u64)
            .map(move |index| ((index * index * 31 + number * 7) >> (index % 2 * 8)) as u8)
    };
    let mut bytes =
        [&b"\xc4\x52\x95\xa8saltpack\x92\x02\x00\x01"[..], &number.to_le_bytes()].concat();
    bytes.extend(filler(60));
    bytes.push(0xc6);
    bytes.extend((len as u32 - 65).to_be_bytes());
    bytes.extend(filler(len - 65));
    bytes
}

fn armor(bytes: &[u8], columns: usize) -> String {
    Armor::new(MessageType::Signed).brand("ACME").unwrap().wrap(columns).unwrap().encode(bytes)
}
