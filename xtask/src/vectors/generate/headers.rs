//! Headers that are odd or at fault.

use integration::forge::{Forge, KEY_FIELD, List, Nil, RECIPIENTS_FIELD, Small, Str, Value};
use integration::{Format, Sample, derived};
use testkit::pattern;

use super::{Cases, TEXT_LEN};

/// An X25519 point of order 8.
const LOW_ORDER_KEY: &str = "5f9c95bca3508c24b1d0b1559c83ef5b04445cc4581c8e86d8224eddd09f1157";

type Fields = Vec<Value>;

impl Cases {
    /// Adds a message whose packets are sealed under the changed header.
    fn header(&mut self, name: &str, expected: &str, change: impl FnOnce(&mut Fields)) {
        self.forged(name, &self.sample(name), expected, |forge| change(forge.header.items()));
    }

    fn forged(
        &mut self,
        name: &str,
        sample: &Sample,
        expected: &str,
        change: impl FnOnce(&mut Forge),
    ) {
        let mut forge = Forge::new(sample);
        let text = pattern(TEXT_LEN);
        change(&mut forge);
        self.add(name, sample, expected, 0, forge.join(&forge.packets(&self.chunks(&text))));
    }

    /// Adds a message whose header is changed after its packets were sealed.
    fn tampered(&mut self, name: &str, expected: &str, change: impl FnOnce(&mut Fields)) {
        let sample = self.sample(name);
        let text = pattern(TEXT_LEN);
        let mut forge = Forge::new(&sample);
        let packets = forge.packets(&self.chunks(&text));
        change(forge.header.items());
        self.add(name, &sample, expected, 0, forge.join(&packets));
    }
}

/// The major and the minor version. In Sillybox they have no list of their own.
fn version(fields: &mut Fields) -> &mut [Value] {
    if fields[0] == Str("sillybox") { &mut fields[1..3] } else { fields[1].items() }
}

/// The fields of the reader's own entry.
fn own_entry(fields: &mut Fields) -> &mut Fields {
    fields[RECIPIENTS_FIELD].items()[2].items()
}

pub fn add(cases: &mut Cases) {
    let is_sillybox = cases.format == Format::Sillybox;
    let key = KEY_FIELD + usize::from(is_sillybox);
    cases.header("minor-version-7", "ok", |fields| version(fields)[1] = Small(7));
    cases.header("header-ends-with-a-map", "ok", |fields| {
        fields.push(Value::Raw(b"\x81\xa1k\x92\xc0\xca\0\0\0\0".to_vec()))
    });
    let sample = cases.sample("wide");
    cases.forged("widest-header-encodings", &sample, "ok", |forge| {
        forge.header = Value::Raw(forge.header.to_wide_bytes())
    });

    cases.header("major-version-0", "unsupported", |fields| version(fields)[0] = Small(0));
    cases.header("major-version-100", "unsupported", |fields| version(fields)[0] = Small(100));
    cases.header("mode-4", "unsupported", |fields| fields[key - 1] = Small(4));
    cases.header("format-name-in-capitals", "unsupported malformed", |fields| {
        fields[0] = Str("SALTPACK")
    });
    cases.header("mode-is-a-string", "malformed", |fields| fields[key - 1] = Str("0"));
    cases.header("key-of-33-bytes", "malformed", |fields| fields[key].bytes().push(0));
    cases.header("last-header-field-missing", "malformed", |fields| drop(fields.pop()));
    cases.header("header-nested-40-deep", "limit", |fields| fields.push(Value::nested(40)));
    if !is_sillybox {
        // Sillybox authenticates nothing of its header.
        cases.tampered("field-added-to-header", "forged", |fields| fields.push(Nil));
    }

    let header = Forge::new(&sample).header_packet();
    cases.add(
        "last-header-byte-missing",
        &sample,
        "truncated",
        0,
        header[..header.len() - 1].to_vec(),
    );
    let start: &[u8] = match cases.format {
        Format::Sillybox => b"\x96\xa8sillybox\xc6\0\x80\0\0",
        Format::Draft2016 => b"\xce\0\x80\0\x01\x96\xa8saltpack",
        _ => b"\xc6\0\x80\0\x01\x96\xa8saltpack",
    };
    cases.add("header-declares-over-8-mib", &sample, "limit", 0, start.to_vec());

    cross_version(cases);
    if cases.format.has_recipients() {
        recipients(cases, key);
    } else {
        cases.header("nonce-of-16-bytes", "ok", |fields| fields[4].bytes().truncate(16));
        cases.header("nonce-of-15-bytes", "malformed", |fields| fields[4].bytes().truncate(15));
        cases.header("other-signer-claimed", "forged", |fields| fields[key].bytes()[0] ^= 1);
        let mut identity = vec![0; 32];
        identity[0] = 1;
        cases.header("signer-is-the-identity-point", "forged malformed", |fields| {
            fields[key] = Value::Bin(identity)
        });
    }
}

fn cross_version(cases: &mut Cases) {
    let Some(own) = cases.version else { return };
    let other = 3 - own;
    if cases.format == Format::Signcrypt {
        return cases.header("version-1", "unsupported", |fields| version(fields)[0] = Small(1));
    }
    if cases.format.is_chunked() {
        let name = format!("with-v{other}-packets");
        cases.forged(&name, &cases.sample(&name), "malformed", |forge| {
            forge.sample.inputs.version = Some(other)
        });
    }
    let expected = match cases.format {
        Format::Encrypt => "no-key forged",
        Format::Sign => "malformed",
        _ => "forged",
    };
    cases.tampered(&format!("relabelled-as-v{other}"), expected, |fields| {
        version(fields)[0] = Small(other as u8)
    });
}

fn recipients(cases: &mut Cases, key: usize) {
    let mut sample = cases.sample("stranger");
    sample.keys.secret_keys = vec![derived("a stranger", 32)];
    cases.forged("stranger-among-shown", &sample, "no-key", |_| {});
    cases.forged("stranger-among-hidden", &sample.with_all_hidden(), "no-key", |_| {});

    cases.header("recipient-has-a-third-item", "ok", |fields| own_entry(fields).push(Str("more")));
    cases.header("recipient-lacks-its-box", "malformed", |fields| drop(own_entry(fields).pop()));
    cases.header("recipients-list-empty", "malformed no-key", |fields| {
        fields[RECIPIENTS_FIELD] = List(Vec::new())
    });
    cases.header("recipients-declare-65537", "limit malformed", |fields| {
        // Enough follows for a header without a length to end.
        let nils = if fields[0] == Str("sillybox") { 65_537 } else { 0 };
        fields[RECIPIENTS_FIELD] =
            Value::Raw([&b"\xdd\0\x01\0\x01"[..], &vec![0xc0; nils]].concat());
    });
    cases.header("own-key-box-changed", "forged no-key", |fields| {
        own_entry(fields).last_mut().expect("a box").bytes()[20] ^= 0x80
    });
    let low_order = hex::decode(LOW_ORDER_KEY).expect("it is hex");
    cases.header("ephemeral-key-of-order-8", "malformed no-key forged", |fields| {
        fields[key] = Value::bin(&low_order)
    });

    if cases.format == Format::Sillybox {
        return sillybox(cases, &low_order);
    }
    cases.header("sender-secretbox-changed", "forged", |fields| fields[key + 1].bytes()[47] ^= 1);
    if cases.format == Format::Signcrypt {
        let mut sample = cases.sample("wrong shared key").with_shared_key(b"team");
        sample.keys.symmetric_keys[0].key = derived("another shared key", 32);
        cases.forged("shared-key-is-wrong", &sample, "no-key forged", |_| {});
    }
    // The header names one sender, and another has made the packets.
    cases.forged("sender-is-impersonated", &cases.sample("impostor"), "forged", |forge| {
        forge.sample.inputs.sender_secret = Some(derived("an impostor", 32));
    });
}

fn sillybox(cases: &mut Cases, low_order: &[u8]) {
    let sample = cases.sample("message keys");
    let mut replace_box =
        |name, expected, is_message_keys, contents: &dyn Fn(&Forge) -> Vec<u8>| {
            cases.forged(name, &sample, expected, |forge| {
                let boxed = forge.sillybox_box(2, is_message_keys, &contents(forge));
                own_entry(forge.header.items())[1 + usize::from(is_message_keys)] = boxed;
            });
        };
    replace_box("shares-mac-group-0", "ok", true, &|forge| forge.sillybox_keys(0).to_bytes());
    replace_box("mac-group-negative", "malformed", true, &|forge| {
        forge.sillybox_keys(-1).to_bytes()
    });
    replace_box("mac-group-past-the-list", "malformed forged", true, &|forge| {
        forge.sillybox_keys(3).to_bytes()
    });
    replace_box("message-keys-list-of-two", "malformed", true, &|forge| {
        [&[0x92], &forge.sillybox_keys(2).to_bytes()[1..]].concat()
    });
    replace_box("sender-key-of-order-8", "malformed forged", false, &|_| low_order.to_vec());
}
