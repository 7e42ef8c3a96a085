use integration::derived;
use integration::forge::{box_stream, box_stream_packet};
use testkit::pattern;

use super::{CHUNK, Cases, TEXT_LEN};

pub fn add(cases: &mut Cases) {
    for length in [0, 1, 4095, 4096, 4097, 3 * 4096] {
        cases.known(&format!("{length}-bytes"), &cases.sample(&length.to_string()), length);
    }
    // The carry comes between a header and its body, or between two packets.
    for (name, ones, last) in [
        ("carry-in-a-packet", 8, 0xff),
        ("carry-between-packets", 9, 0xfe),
        ("nonce-wraps", 24, 0xfd),
    ] {
        let mut sample = cases.sample(name);
        let key = &mut sample.keys.stream_key.as_mut().expect("box-stream has one").0;
        key[56 - ones..].fill(0xff);
        key[55] = last;
        cases.known(name, &sample, 9000);
    }

    let sample = cases.sample("faults");
    let text = pattern(TEXT_LEN);
    let key = &sample.keys.stream_key.as_ref().expect("box-stream has one").0;
    let mut add = |name, expected, released, change: &dyn Fn(&mut Vec<Vec<u8>>)| {
        let mut packets = box_stream(key, text.chunks(CHUNK));
        change(&mut packets);
        cases.add(name, &sample, expected, released, packets.concat());
    };
    add("one-byte-bodies", "ok", 0, &|packets| *packets = box_stream(key, text.chunks(1)));
    add("transport-goes-on", "ok", 0, &|packets| packets.push(b"not part of the stream".to_vec()));
    add("nothing-at-all", "truncated", 0, &Vec::clear);
    add("goodbye-missing", "truncated", 3, &|packets| packets.truncate(3));
    add("goodbye-lacks-a-byte", "truncated", 3, &|packets| packets[3].truncate(33));
    add("header-without-body", "truncated", 2, &|packets| {
        packets.truncate(3);
        packets[2].truncate(34);
    });
    add("length-changed", "forged", 1, &|packets| packets[1][17] ^= 1);
    add("body-changed", "forged", 2, &|packets| packets[2][34] ^= 1);
    add("goodbye-changed", "forged", 3, &|packets| packets[3][33] ^= 1);
    add("packet-twice", "forged", 1, &|packets| packets.insert(1, packets[0].clone()));
    add("last-packet-dropped", "forged", 2, &|packets| drop(packets.remove(2)));
    add("other-key", "forged", 0, &|packets| {
        *packets = box_stream(&derived("another key", 56).0, [&text[..]])
    });
    add("body-of-4097-bytes", "limit malformed", 1, &|packets| {
        packets[1] = box_stream_packet(key, 1, Some(&[0; 4097]))
    });
}
