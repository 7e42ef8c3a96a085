//! Encryption, in versions 1 and 2 and in the draft of January 2016.

use anyhow::{Context, Result, bail, ensure};
use rmpv::Value;

use super::fields::items;
use super::header::EncryptionHeader;
use super::{Chunk, Trace, flag_bytes, marked_nonce};
use crate::data::nacl::{auth, be, box_public_key, hash, secretbox_open};
use crate::data::{Entry, Hex};

/// The reader's secret key that has opened a payload key box.
struct Fit<'k> {
    secret: &'k [u8],
    ephemeral_shared_key: Vec<u8>,
    payload_key: Vec<u8>,
}

struct Secrets {
    header_hash: Vec<u8>,
    payload_key: Vec<u8>,
    mac_key: Vec<u8>,
}

pub fn read(trace: &mut Trace, entry: &Entry, input: &mut &[u8]) -> Result<()> {
    let EncryptionHeader { hash: header_hash, ephemeral, sender_secretbox, boxes } =
        trace.encryption_header(input, entry.format)?;

    trace.log.heading("keys");
    let fit = find_payload_key(trace, &entry.keys.secret_keys, &ephemeral, &boxes)?;
    let nonce = if trace.version.is_some() { b"saltpack_sender_key_sbox" } else { &[0; 24] };
    let sender = trace.open_sender_secretbox(&fit.payload_key, nonce, &sender_secretbox)?;
    let sender_shared_key = trace.shared_key("sender", &sender, fit.secret)?;
    let mac_key = match trace.version {
        None => trace.derive("MAC key", &sender_shared_key, &nonce_of_2016(&ephemeral, 1)),
        Some(1) => trace.derive("MAC key", &sender_shared_key, &header_hash[..24]),
        Some(_) => mac_key_v2(trace, &header_hash, &sender_shared_key, &fit.ephemeral_shared_key),
    };
    trace.sender = (sender != ephemeral).then_some(Hex(sender));

    let secrets = Secrets { header_hash, payload_key: fit.payload_key, mac_key };
    let count = if trace.version == Some(2) { 3 } else { 2 };
    trace.read_payload(input, count, |trace, number, fields| open(trace, &secrets, number, fields))
}

fn find_payload_key<'k>(
    trace: &mut Trace,
    secrets: &'k [Hex],
    ephemeral: &[u8],
    boxes: &[Vec<Vec<u8>>],
) -> Result<Fit<'k>> {
    for Hex(secret) in secrets {
        trace.log.bytes("reader's secret key", secret);
        trace.log.bytes("reader's public key", &box_public_key(secret));
        let ephemeral_shared_key = trace.shared_key("ephemeral", ephemeral, secret)?;
        for (index, entry) in boxes.iter().enumerate() {
            let nonce = match trace.version {
                None => nonce_of_2016(ephemeral, 0),
                Some(1) => b"saltpack_payload_key_box".to_vec(),
                Some(_) => [&b"saltpack_recipsb"[..], &be(index)].concat(),
            };
            trace.log.bytes(&format!("nonce for payload key box {index}"), &nonce);
            if let Some(key) = secretbox_open(&ephemeral_shared_key, &nonce, &entry[0]) {
                let payload_key = trace.found_payload_key(index, key)?;
                return Ok(Fit { secret, ephemeral_shared_key, payload_key });
            }
        }
    }
    bail!("no payload key box opens with the reader's keys")
}

fn nonce_of_2016(ephemeral: &[u8], last_byte: u8) -> Vec<u8> {
    let prefix = hash(&[b"saltpack\0encryption nonce prefix\0", ephemeral]);
    [&prefix[..23], &[last_byte]].concat()
}

fn mac_key_v2(
    trace: &mut Trace,
    header_hash: &[u8],
    with_sender: &[u8],
    with_ephemeral: &[u8],
) -> Vec<u8> {
    let index = trace.recipient_index;
    let first =
        trace.derive("sender's half", with_sender, &marked_nonce(header_hash, false, index));
    let second =
        trace.derive("ephemeral half", with_ephemeral, &marked_nonce(header_hash, true, index));
    trace.log.keep("MAC key", hash(&[&first, &second])[..32].to_vec())
}

fn open(trace: &mut Trace, secrets: &Secrets, number: usize, fields: &[Value]) -> Result<Chunk> {
    let (final_flag, fields) = trace.split_flag(fields)?;
    let count = items(&fields[0], "the authenticators list")?.len();
    let recipients = trace.recipients.len();
    if count != recipients {
        trace.depart(format!(
            "packet {number} has {count} authenticators for {recipients} recipients"
        ));
    }
    let authenticator = trace.authenticator(&fields[0], trace.recipient_index)?;
    let secretbox = trace.bytes(&fields[1], "payload secretbox")?;

    let nonce = match trace.version {
        None => [&[0; 16][..], &be(number + 1)].concat(),
        Some(_) => [&b"saltpack_ploadsb"[..], &be(number)].concat(),
    };
    trace.log.bytes("nonce", &nonce);
    let digest = hash(&[&secrets.header_hash, &nonce, &flag_bytes(final_flag), &secretbox]);
    trace.log.bytes("payload hash", &digest);
    trace.check_authenticator(&authenticator, &secrets.mac_key, &digest)?;

    let plaintext = secretbox_open(&secrets.payload_key, &nonce, &secretbox)
        .context("the payload secretbox does not open")?;
    Ok(Chunk { is_final: final_flag.unwrap_or(plaintext.is_empty()), plaintext })
}

impl Trace {
    pub(super) fn authenticator(&mut self, list: &Value, index: usize) -> Result<Vec<u8>> {
        let own = items(list, "the authenticators list")?.get(index);
        let name = format!("authenticator {index}");
        self.bytes(own.with_context(|| format!("{name} is missing"))?, &name)
    }

    pub(super) fn check_authenticator(
        &mut self,
        found: &[u8],
        mac_key: &[u8],
        covered: &[u8],
    ) -> Result<()> {
        let computed = self.log.keep("computed authenticator", auth(mac_key, covered));
        ensure!(found == computed, "the authenticator is wrong");
        Ok(())
    }
}
