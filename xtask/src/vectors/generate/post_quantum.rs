//! Post-quantum recipients. They are our own extension, so every case is policy.

use integration::data::{Grounds, Vector};
use integration::forge::post_quantum::{encapsulate_all, recipient_for};
use integration::forge::{Forge, RECIPIENTS_FIELD, Value};
use integration::{Format, Sample, SymmetricKey, derived};
use testkit::pattern;

use super::{CHUNK, Cases, TEXT_LEN};

const LABEL_LEN: usize = 15;
/// Where the X25519 part of the ciphertext, and then the tag, start in an identifier.
const POINT: usize = LABEL_LEN + 1088;
const TAG: usize = POINT + 32;

pub fn vectors() -> Vec<Vector> {
    let mut cases = Cases { format: Format::Signcrypt, version: Some(2), vectors: Vec::new() };
    known_answers(&mut cases);
    other_entries(&mut cases);
    damage(&mut cases);
    cases.vectors
}

pub fn grounds(name: &str) -> Option<Grounds> {
    let reason = match name.trim_start_matches("known-").strip_prefix("post-quantum-")? {
        _ if name.starts_with("known-") => {
            "This message follows our layout for post-quantum recipients."
        }
        "second-key-fits" => "A reader tries each of its keys on each post-quantum recipient.",
        "stranger" | "tag-changed" | "ciphertext-changed" => {
            "An entry whose tag does not match is someone else's."
        }
        "low-order" => "An X25519 result of all zeros is a failure, whatever the tag is.",
        "identifier-too-short" | "identifier-too-long" | "later-version" => {
            "An identifier counts only with exactly our label and our length."
        }
        "key-box-changed" => {
            "If the tag matches and the key box does not open, the message is forged."
        }
        "body-changed" => "A changed chunk is not authentic, and none of it may be released.",
        _ if name.contains("-after-") => "A reader goes on past each entry that is not its own.",
        _ => return None,
    };
    Some(Grounds::policy(reason))
}

fn sample(cases: &Cases, name: &str, recipients: usize) -> Sample {
    cases.sample(name).with_post_quantum_recipients(recipients)
}

fn known_answers(cases: &mut Cases) {
    for (name, count, length) in
        [("0-bytes", 1, 0), ("1-recipient", 1, 77), ("3-recipients", 3, 77)]
    {
        cases.known(&format!("post-quantum-{name}"), &sample(cases, name, count), length);
    }
    cases.known("post-quantum-anonymous", &sample(cases, "anonymous", 1).anonymous(), 77);
    let mixed = cases.sample("shared").with_shared_key(b"team").with_post_quantum_recipients(2);
    cases.known("post-quantum-and-shared-key", &mixed, 77);
}

/// The reader's own entry is changed before the header is made, so all but that entry is valid.
fn other_entries(cases: &mut Cases) {
    type Change = fn(&mut SymmetricKey, &[u8]);
    let changes: [(&str, Change); 6] = [
        ("tag-changed", |entry, _| entry.id.0[TAG + 15] ^= 1),
        ("ciphertext-changed", |entry, _| entry.id.0[LABEL_LEN] ^= 1),
        ("later-version", |entry, _| entry.id.0[LABEL_LEN - 1] = 2),
        ("identifier-too-short", |entry, _| entry.id.0.truncate(TAG + 15)),
        ("identifier-too-long", |entry, _| entry.id.0.push(0)),
        ("low-order", |entry, seed| {
            entry.id.0[POINT..TAG].fill(0);
            *entry = recipient_for(seed, &entry.id.0[LABEL_LEN..TAG]);
        }),
    ];
    for (name, change) in changes {
        let mut sample = sample(cases, name, 1);
        let mut entry = encapsulate_all(&sample.inputs).remove(0);
        change(&mut entry, &sample.keys.post_quantum_keys[0].0);
        sample.inputs.symmetric_keys.push(entry);
        let message = Forge::message(&sample, &pattern(TEXT_LEN), CHUNK);
        cases.add(&format!("post-quantum-own-entry-after-{name}"), &sample, "ok", 0, message);

        sample.inputs.post_quantum_recipients.clear();
        let message = Forge::message(&sample, &pattern(TEXT_LEN), CHUNK);
        cases.add(&format!("post-quantum-{name}"), &sample, "no-key", 0, message);
    }
}

fn damage(cases: &mut Cases) {
    let mut sample = sample(cases, "damage", 2);
    let text = pattern(TEXT_LEN);
    let message = Forge::message(&sample, &text, CHUNK);

    let mut changed = message.clone();
    // The last byte is the final flag.
    changed[message.len() - 2] ^= 1;
    cases.add("post-quantum-body-changed", &sample, "forged", 2, changed);

    let mut forge = Forge::new(&sample);
    forge.header.items()[RECIPIENTS_FIELD].items()[1].items()[1] = Value::bin([0; 48]);
    let changed = forge.join(&forge.packets(&cases.chunks(&text)));
    cases.add("post-quantum-key-box-changed", &sample, "forged", 0, changed);

    sample.keys.post_quantum_keys.insert(0, derived("a stranger", 32));
    cases.add("post-quantum-second-key-fits", &sample, "ok", 0, message.clone());
    sample.keys.post_quantum_keys.truncate(1);
    cases.add("post-quantum-stranger", &sample, "no-key", 0, message);
}
