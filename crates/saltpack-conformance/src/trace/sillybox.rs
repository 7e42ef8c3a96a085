//! Sillybox, the first draft.

use anyhow::{Context, Result, bail, ensure};
use rmpv::Value;

use super::{Chunk, Trace};
use crate::data::nacl::{be, hash, secretbox_open};
use crate::data::{Entry, Hex};

struct MessageKeys {
    payload_key: Vec<u8>,
    mac_group: usize,
    mac_key: Vec<u8>,
}

pub fn read(trace: &mut Trace, entry: &Entry, input: &mut &[u8]) -> Result<()> {
    trace.log.heading("header");
    let header = trace.value(input, "the header")?;
    let fields = trace.list(&header, "the header", 6)?;
    ensure!(fields[0].as_str() == Some("sillybox"), "the format name is not \"sillybox\"");
    ensure!(fields[1].as_u64() == Some(1), "the major version is not 1");
    ensure!(fields[3].as_u64() == Some(0), "the mode is not 0");
    let ephemeral = trace.ephemeral_key(&fields[4])?;
    let boxes = trace.recipient_boxes(&fields[5], &["sender key box", "message keys box"])?;

    trace.log.heading("keys");
    let keys = find_message_keys(trace, &entry.keys.secret_keys, &ephemeral, &boxes)?;
    trace.read_payload(input, 2, |trace, number, fields| open(trace, &keys, number, fields))
}

fn find_message_keys(
    trace: &mut Trace,
    secrets: &[Hex],
    ephemeral: &[u8],
    boxes: &[Vec<Vec<u8>>],
) -> Result<MessageKeys> {
    let prefix = hash(&[b"sillybox\0NONCE\0", ephemeral]);
    let nonce = |counter| [&prefix[..20], &be(counter)[4..]].concat();
    for Hex(secret) in secrets {
        trace.log.bytes("reader's secret key", secret);
        let shared_key = trace.shared_key("ephemeral", ephemeral, secret)?;
        for (index, entry) in boxes.iter().enumerate() {
            let first =
                trace.log.keep(&format!("nonce for sender key box {index}"), nonce(2 * index));
            let Some(sender) = secretbox_open(&shared_key, &first, &entry[0]) else { continue };
            let sender = trace.key(&Value::Binary(sender), "sender public key")?;
            let shared_key = trace.shared_key("sender", &sender, secret)?;
            trace.sender = (sender != ephemeral).then_some(Hex(sender));

            let second = trace.log.keep("nonce for message keys box", nonce(2 * index + 1));
            let keys = secretbox_open(&shared_key, &second, &entry[1])
                .context("the message keys box does not open")?;
            return parse_message_keys(trace, &keys);
        }
    }
    bail!("no sender key box opens with the reader's keys")
}

fn parse_message_keys(trace: &mut Trace, mut bytes: &[u8]) -> Result<MessageKeys> {
    let list = trace.value(&mut bytes, "the list of message keys")?;
    let fields = trace.list(&list, "the list of message keys", 3)?;
    let payload_key = trace.key(&fields[0], "payload key")?;
    let group = trace.bytes(&fields[1], "MAC group")?;
    let group = i32::from_be_bytes(*group.as_array().context("the MAC group is not 4 bytes")?);
    let mac_group = group.try_into().ok().context("the MAC group is negative")?;
    Ok(MessageKeys { payload_key, mac_group, mac_key: trace.key(&fields[2], "MAC key")? })
}

fn open(trace: &mut Trace, keys: &MessageKeys, number: usize, fields: &[Value]) -> Result<Chunk> {
    let authenticator = trace.authenticator(&fields[0], keys.mac_group)?;
    let secretbox = trace.bytes(&fields[1], "payload secretbox")?;
    let nonce = trace.log.keep("nonce", [&[0; 16][..], &be(number)].concat());
    let tag = secretbox.get(..16).context("the secretbox is shorter than its tag")?;
    let covered = trace.log.keep("tag and nonce", [tag, &nonce].concat());
    trace.check_authenticator(&authenticator, &keys.mac_key, &covered)?;
    let plaintext = secretbox_open(&keys.payload_key, &nonce, &secretbox)
        .context("the payload secretbox does not open")?;
    Ok(Chunk { is_final: plaintext.is_empty(), plaintext })
}
