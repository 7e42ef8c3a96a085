//! Known answers, and lawful messages that a writer would seldom make.

use integration::data::{Entry, MIB};
use integration::forge::{Forge, Nil, Value};
use integration::{Format, derived};
use testkit::pattern;

use super::{Cases, TEXT_LEN};

pub fn add(cases: &mut Cases) {
    known_answers(cases);
    if cases.version.is_some() {
        str_for_bin(cases);
    }
    if cases.format.has_recipients() {
        let mut sample = cases.sample("third key").with_all_hidden();
        sample
            .keys
            .secret_keys
            .splice(..0, [derived("a stranger", 32), derived("another stranger", 32)]);
        cases.ok("third-key-fits", &sample, 9, Forge::message(&sample, &pattern(9), MIB));
    }
    if !cases.format.is_chunked() {
        return;
    }
    let sample = cases.sample("shapes");
    let text = pattern(TEXT_LEN);
    let forge = Forge::new(&sample);
    cases.ok("one-byte-chunks", &sample, 20, Forge::message(&sample, &text[..20], 1));
    let growing: Vec<_> = (0..7).map(|power| &text[(1 << power) - 1..(2 << power) - 1]).collect();
    cases.ok("doubling-chunks", &sample, 127, forge.join(&forge.packets(&growing)));
    let wide =
        forge.packets(&cases.chunks(&text)).into_iter().flat_map(|packet| packet.to_wide_bytes());
    cases.ok(
        "widest-packet-encodings",
        &sample,
        TEXT_LEN,
        forge.header_packet().into_iter().chain(wide).collect(),
    );

    if sample.has_final_flag() {
        let message = forge.join(&forge.packets(&[&text, &[]]));
        note(
            cases.ok("empty-chunk-after-data", &sample, TEXT_LEN, message),
            "never write this: the Go reference refuses it",
        );
    }
    if cases.format == Format::Sign {
        let mut packets = forge.packets(&[]);
        *packets[0].items().last_mut().expect("a chunk") = Nil;
        note(
            cases.ok("nil-chunk", &sample, 0, forge.join(&packets)),
            "the Go reference signs an empty message so",
        );
    }
}

fn note(entry: &mut Entry, note: &str) {
    entry.remarks.insert("note".into(), note.into());
}

fn str_for_bin(cases: &mut Cases) {
    let sample = cases.sample("str");
    let text = pattern(TEXT_LEN);
    let mut forge = Forge::new(&sample);
    forge.header = forge.header.with_str_for_bin();
    let values = [Value::Bin(forge.header.to_bytes())]
        .into_iter()
        .chain(forge.packets(&cases.chunks(&text)));
    let message = values.flat_map(|value| value.with_str_for_bin().to_bytes()).collect();
    note(
        cases.ok("str-for-bin", &sample, TEXT_LEN, message),
        "never write this, but some libraries do",
    );
}

fn known_answers(cases: &mut Cases) {
    let overhead = match cases.format {
        Format::Sign | Format::Detached => 0,
        Format::Signcrypt => 80,
        _ => 16,
    };
    // A body's length takes another byte at 256 and at 65,536.
    let mut lengths = vec![0, 1, 255 - overhead, 256 - overhead];
    match (cases.format, cases.version) {
        (Format::Detached, _) => lengths.extend([MIB, 2 * MIB + 1]),
        (Format::Encrypt, Some(2)) => lengths.extend([65_535 - overhead, 65_536 - overhead]),
        (Format::Sign, Some(1)) => lengths.extend([65_535, 65_536, MIB]),
        (Format::Sign, Some(2)) => lengths.push(MIB),
        _ => {}
    }
    if cases.format.is_chunked() {
        lengths.push(MIB + 1);
    }
    for length in lengths {
        cases.known(&format!("{length}-bytes"), &cases.sample(&length.to_string()), length);
    }
    if !cases.format.has_recipients() {
        return;
    }
    cases.known("anonymous", &cases.sample("anonymous").anonymous(), 77);
    // A list's length takes two more bytes at 16.
    for count in [1, 15, 16] {
        cases.known(
            &format!("{count}-recipients"),
            &cases.sample(&format!("{count} recipients")).with_recipients(count),
            77,
        );
    }
    if cases.format == Format::Signcrypt {
        for len in [0, 32, 300] {
            cases.known(
                &format!("shared-key-id-of-{len}"),
                &cases.sample(&format!("id {len}")).with_shared_key(&pattern(len)),
                77,
            );
        }
        cases.known(
            "shared-key-alone",
            &cases.sample("alone").with_recipients(0).anonymous().with_shared_key(b"team"),
            77,
        );
        return;
    }
    cases.known("all-hidden", &cases.sample("hidden").with_all_hidden(), 77);
    if cases.format != Format::Sillybox {
        let mut sample = cases.sample("mixed").with_recipients(4);
        sample.inputs.hidden = vec![1, 3];
        cases.known("every-other-hidden", &sample, 77);
    }
}
