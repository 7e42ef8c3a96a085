//! Payload packets that are odd or at fault.

use integration::data::MIB;
use integration::forge::{Bool, Forge, Nil, Small, Str, Value};
use integration::{Format, derived};
use testkit::pattern;

use super::{CHUNK, Cases, TEXT_LEN};

impl Cases {
    fn packets(
        &mut self,
        name: &str,
        expected: &str,
        released: usize,
        change: impl FnOnce(&mut Vec<Value>, &Forge),
    ) {
        let sample = self.sample(name);
        let text = pattern(TEXT_LEN);
        let forge = Forge::new(&sample);
        let mut packets = forge.packets(&self.chunks(&text));
        change(&mut packets, &forge);
        self.add(name, &sample, expected, released, forge.join(&packets));
    }

    /// Changes the fields of the second packet.
    fn second(&mut self, name: &str, expected: &str, change: impl FnOnce(&mut Vec<Value>)) {
        self.packets(name, expected, 1, |packets, _| change(packets[1].items()));
    }
}

fn cut(packets: &mut Vec<Value>, index: usize, keep: impl Fn(usize) -> usize) {
    let bytes = packets[index].to_bytes();
    packets.splice(index.., [Value::Raw(bytes[..keep(bytes.len())].to_vec())]);
}

pub fn add(cases: &mut Cases) {
    cases.packets("no-packet", "truncated", 0, |packets, _| packets.clear());
    cases.packets("nil-after-the-end", "trailing-data", 3, |packets, _| packets.push(Nil));
    cases.packets("message-twice", "trailing-data", 3, |packets, forge| {
        packets.push(Value::Raw(forge.join(packets)))
    });
    if cases.format == Format::Detached {
        return detached(cases);
    }
    let has_flag = cases.version == Some(2);
    let body = if cases.format == Format::Signcrypt { 0 } else { 1 + usize::from(has_flag) };
    let before_last = 3 - usize::from(has_flag);

    cases.packets("final-packet-missing", "truncated", before_last, |packets, _| {
        drop(packets.pop())
    });
    cases.packets("last-byte-missing", "truncated", before_last, |packets, _| {
        cut(packets, before_last, |len| len - 1)
    });
    cases.packets("cut-after-a-list-marker", "truncated", 1, |packets, _| cut(packets, 1, |_| 1));
    cases.packets("first-packet-missing", "forged", 0, |packets, _| drop(packets.remove(0)));
    cases.packets("later-packets-exchanged", "forged", 1, |packets, _| packets.swap(1, 2));
    cases.packets("first-packet-twice", "forged", 1, |packets, _| {
        packets.insert(1, packets[0].clone())
    });
    let other = Forge::new(&cases.sample("another message"));
    cases.packets("packet-spliced-in", "forged", 2, |packets, _| {
        packets[2] = other.sealer()(2, has_flag, &pattern(TEXT_LEN)[2 * CHUNK..]);
    });

    cases.second("first-body-byte-changed", "forged", |fields| fields[body].bytes()[0] ^= 1);
    cases.second("last-body-byte-changed", "forged", |fields| {
        *fields[body].bytes().last_mut().expect("a byte") ^= 0x80
    });
    cases.second("body-lengthened", "forged", |fields| fields[body].bytes().push(0));
    cases.second("body-is-a-number", "malformed", |fields| fields[body] = Small(1));
    cases.second("packet-lacks-a-field", "malformed", |fields| drop(fields.pop()));
    cases.packets("packet-is-a-string", "malformed", 1, |packets, _| packets[1] = Str("packet"));
    cases.second("packet-has-an-extra-field", "ok", |fields| fields.push(Str("more")));
    cases.second("extra-field-32-deep", "ok", |fields| fields.push(Value::nested(32)));
    cases.second("extra-field-33-deep", "limit", |fields| fields.push(Value::nested(33)));
    cases.second("extra-field-declares-2-mib", "limit", |fields| {
        fields.push(Value::Raw(b"\xc6\0\x20\0\0".to_vec()))
    });
    cases.second("extra-field-is-no-value", "malformed", |fields| {
        fields.push(Value::Raw(vec![0xc1]))
    });
    cases.second("chunk-declares-a-byte-too-many", "limit", |fields| {
        let len = fields[body].bytes().len() - CHUNK + (1 << 20) + 1;
        fields[body] = Value::Raw([&[0xc6][..], &(len as u32).to_be_bytes()].concat());
    });

    if cases.format == Format::Sign && has_flag {
        // One is enough, and a signed one can be compressed.
        cases.packets("chunk-of-a-byte-too-many", "limit", 0, |packets, forge| {
            *packets = forge.packets(&[&pattern(MIB + 1)])
        });
    }
    if has_flag {
        let flag = usize::from(cases.format == Format::Signcrypt);
        cases.packets("final-flag-set-early", "forged", 1, |packets, _| {
            packets[1].items()[flag] = Bool(true);
            packets.truncate(2);
        });
        cases.packets("final-flag-cleared", "forged", 2, |packets, _| {
            packets[2].items()[flag] = Bool(false)
        });
        cases.second("final-flag-is-a-number", "malformed", |fields| fields[flag] = Small(0));
        cases.packets("empty-chunk-not-final", "malformed", 0, |packets, forge| {
            *packets = forge.packets(&[&[], &pattern(TEXT_LEN)])
        });
    } else {
        cases.packets("empty-chunk-moved-up", "forged", 1, |packets, _| drop(packets.drain(1..3)));
    }
    proofs(cases, body.saturating_sub(1));
}

fn proofs(cases: &mut Cases, proof: usize) {
    match cases.format {
        Format::Sign => {
            cases.second("signature-changed", "forged", |fields| fields[proof].bytes()[40] ^= 4);
            cases.second("signature-of-65-bytes", "malformed", |fields| {
                fields[proof].bytes().push(0)
            });
        }
        Format::Signcrypt => {
            cases.second("secretbox-of-79-bytes", "malformed forged", |fields| {
                fields[0].bytes().truncate(79)
            });
            // Each recipient has the payload key, and so can make these.
            for (name, signer) in [
                ("recipient-signs-a-chunk", Some(derived("a recipient", 32))),
                ("recipient-blanks-a-signature", None),
            ] {
                cases.packets(name, "forged", 1, |packets, forge| {
                    let mut forge = forge.clone();
                    forge.sample.inputs.sender_secret = signer;
                    packets[1] = forge.sealer()(1, false, &[0xff; CHUNK]);
                });
            }
            let sample = cases.sample("anonymous, changed").anonymous();
            let text = pattern(TEXT_LEN);
            let forge = Forge::new(&sample);
            let mut packets = forge.packets(&cases.chunks(&text));
            packets[1].items()[0].bytes()[90] ^= 1;
            cases.add("anonymous-body-changed", &sample, "forged", 1, forge.join(&packets));
        }
        _ => {
            cases.second("authenticators-rotated", "forged", |fields| {
                fields[proof].items().rotate_left(1);
                fields[proof].items()[2].bytes()[31] ^= 1;
            });
            cases.second("others-authenticators-zeroed", "ok", |fields| {
                fields[proof].items()[..2].fill(Value::bin([0; 32]))
            });
            cases.second("own-authenticator-missing", "malformed forged", |fields| {
                drop(fields[proof].items().pop())
            });
            cases.second("own-authenticator-of-16-bytes", "malformed forged", |fields| {
                fields[proof].items()[2].bytes().truncate(16)
            });
            cases.second("secretbox-of-15-bytes", "malformed forged", |fields| {
                fields[proof + 1].bytes().truncate(15)
            });
            cases.packets("secretbox-under-another-key", "forged", 1, |packets, forge| {
                let mut forge = forge.clone();
                forge.sample.inputs.payload_key = Some(derived("another payload key", 32));
                packets[1] = forge.sealer()(1, false, &[0xff; CHUNK]);
            });
        }
    }
}

fn detached(cases: &mut Cases) {
    cases.packets("last-byte-missing", "truncated", 0, |packets, _| cut(packets, 0, |len| len - 1));
    cases.packets("signature-changed", "forged", 0, |packets, _| packets[0].bytes()[63] ^= 0x10);
    cases.packets("signature-of-65-bytes", "malformed", 0, |packets, _| packets[0].bytes().push(0));
    cases.packets("signature-in-a-list", "malformed", 0, |packets, _| {
        packets[0] = Value::List(packets.clone())
    });
    for (name, len) in [("data-a-byte-longer", TEXT_LEN + 1), ("data-a-byte-shorter", TEXT_LEN - 1)]
    {
        cases.packets(name, "forged", 0, |_, _| {});
        cases.vectors.last_mut().expect("it was added").entry.signed_length = Some(len);
    }
}
