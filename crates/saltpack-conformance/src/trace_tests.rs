//! These are outside `trace`, since a fuzz target includes that folder without the vectors.

use crate::data::{Level, Vector};
use crate::trace::Trace;
use crate::vectors;

#[test]
fn it_opens_and_refuses_all_that_is_required_and_opens_what_is_recommended() {
    let mut checked = 0;
    for Vector { entry, bytes } in vectors::messages().unwrap() {
        let trace = Trace::of(&entry, &bytes);
        let file = &entry.file;
        let level = entry.grounds.level;
        if entry.is_ok() && (level != Level::Policy || file.contains("post-quantum")) {
            assert_eq!(trace.error, None, "{file}");
            entry.check_success(&trace.plaintext, Some(&trace.sender)).unwrap();
            checked += 1;
        } else if level == Level::Required
            || entry.expect == ["forged"]
            || file.contains("post-quantum")
        {
            assert!(trace.error.is_some(), "{file}");
            entry.check_release(&trace.plaintext).unwrap();
            checked += 1;
        }
    }
    assert!(checked > 500);
}

#[test]
fn a_message_that_the_specification_requires_departs_from_it_only_by_extra_fields() {
    for Vector { entry, bytes } in vectors::messages().unwrap() {
        if entry.is_ok() && entry.grounds.spec.is_some() {
            let trace = Trace::of(&entry, &bytes);
            assert!(
                trace.departures.iter().all(|(_, cause)| cause.contains("fields")),
                "{}",
                entry.file
            );
            assert!(
                trace.random_values.iter().all(|(_, value)| value.len() == 32),
                "{}",
                entry.file
            );
        }
    }
}

#[test]
fn no_damage_makes_it_panic_or_give_another_text() {
    let mut vectors = vectors::messages().unwrap();
    vectors.retain(|vector| vector.entry.file.ends_with("-known-1-bytes.bin"));
    assert_eq!(vectors.len(), 10);
    for Vector { entry, bytes } in vectors {
        for offset in 0..bytes.len() {
            assert!(Trace::of(&entry, &bytes[..offset]).error.is_some());
            for marker in [0x00, 0x90, 0xc0, 0xc4, 0xdd] {
                let mut damaged = bytes.clone();
                damaged[offset] = marker;
                let trace = Trace::of(&entry, &damaged);
                assert!(trace.error.is_some() || trace.plaintext == [0], "{}", entry.file);
            }
        }
    }
}

#[test]
fn a_long_list_is_refused_before_it_fills_the_memory() {
    let entry = &vectors::messages().unwrap()[0].entry;
    let nils = [&b"\xc6\0\x80\0\x05\xdd\0\x80\0\0"[..], &vec![0xc0; 8 << 20]].concat();
    assert!(Trace::of(entry, &nils).error.unwrap().contains("too many values"));
}

#[test]
fn the_reserved_marker_is_not_taken_for_nil() {
    let entry = &vectors::messages().unwrap()[0].entry;
    for (header, is_reserved) in [(b"\xc4\x02\x91\xc1", true), (b"\xc4\x02\x91\xc0", false)] {
        assert_eq!(Trace::of(entry, header).error.unwrap().contains("0xc1"), is_reserved);
    }
}
