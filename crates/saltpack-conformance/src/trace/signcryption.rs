//! Signcryption.

use anyhow::{Context, Result, bail};
use rmpv::Value;

use super::header::EncryptionHeader;
use super::{Chunk, Trace, marked_nonce};
use crate::data::nacl::{auth, be, box_public_key, hash, secretbox_open, xwing_decapsulate};
use crate::data::{Entry, Hex, Keys};

struct Secrets {
    header_hash: Vec<u8>,
    payload_key: Vec<u8>,
}

pub fn read(trace: &mut Trace, entry: &Entry, input: &mut &[u8]) -> Result<()> {
    let EncryptionHeader { hash: header_hash, ephemeral, sender_secretbox, boxes } =
        trace.encryption_header(input, entry.format)?;

    trace.log.heading("keys");
    let (index, derived_key) = find_recipient(trace, &entry.keys, &ephemeral)?;
    let nonce = trace.log.keep("nonce for payload key box", recipient_nonce(index));
    let payload_key = secretbox_open(&derived_key, &nonce, &boxes[index][0])
        .context("the reader's payload key box does not open")?;
    let payload_key = trace.found_payload_key(index, payload_key)?;
    let sender = trace.open_sender_secretbox(
        &payload_key,
        b"saltpack_sender_key_sbox",
        &sender_secretbox,
    )?;
    trace.sender = (sender != [0; 32]).then_some(Hex(sender));

    let secrets = Secrets { header_hash, payload_key };
    trace.read_payload(input, 2, |trace, number, fields| open(trace, &secrets, number, fields))
}

fn recipient_nonce(index: usize) -> Vec<u8> {
    [&b"saltpack_recipsb"[..], &be(index)].concat()
}

/// The reader's place in the list, and the key of its box.
fn find_recipient(trace: &mut Trace, keys: &Keys, ephemeral: &[u8]) -> Result<(usize, Vec<u8>)> {
    for Hex(secret) in &keys.secret_keys {
        trace.log.bytes("reader's secret key", secret);
        trace.log.bytes("reader's public key", &box_public_key(secret));
        let shared_key = trace.shared_key("ephemeral", ephemeral, secret)?;
        let derived_key = trace.derive("derived key", &shared_key, b"saltpack_derived_sboxkey");
        for index in 0..trace.recipients.len() {
            let input = [&derived_key[..], &recipient_nonce(index)].concat();
            let identifier = auth(b"saltpack signcryption box key identifier", &input);
            trace.log.bytes(&format!("computed identifier {index}"), &identifier);
            if trace.recipients[index] == Some(identifier) {
                return Ok((index, derived_key));
            }
        }
    }
    for shared in &keys.symmetric_keys {
        trace.log.bytes("reader's identifier", &shared.id.0);
        trace.log.bytes("reader's symmetric key", &shared.key.0);
        if let Some(index) =
            trace.recipients.iter().position(|id| id.as_ref() == Some(&shared.id.0))
        {
            return Ok((index, derive_from_symmetric_key(trace, ephemeral, &shared.key.0)));
        }
    }
    for Hex(seed) in &keys.post_quantum_keys {
        if let Some((index, key)) = find_post_quantum_recipient(trace, seed) {
            return Ok((index, derive_from_symmetric_key(trace, ephemeral, &key)));
        }
    }
    bail!("no recipient identifier is the reader's")
}

fn derive_from_symmetric_key(trace: &mut Trace, ephemeral: &[u8], key: &[u8]) -> Vec<u8> {
    let derived_key =
        auth(b"saltpack signcryption derived symmetric key", &[ephemeral, key].concat());
    trace.log.keep("derived key", derived_key)
}

/// The reader's place in the list, and its symmetric key.
fn find_post_quantum_recipient(trace: &mut Trace, seed: &[u8]) -> Option<(usize, Vec<u8>)> {
    const LABEL: &[u8] = b"saltpack-xwing\x01";
    trace.log.bytes("reader's X-Wing seed", seed);
    for (index, identifier) in trace.recipients.clone().into_iter().enumerate() {
        let identifier = identifier.unwrap_or_default();
        if identifier.len() != 1151 || !identifier.starts_with(LABEL) {
            continue;
        }
        let (ciphertext, tag) = identifier[LABEL.len()..].split_at(1120);
        let Some(secret) = xwing_decapsulate(seed, ciphertext) else { continue };
        trace.log.bytes(&format!("decapsulated secret {index}"), &secret);
        let computed = &auth(LABEL, &[&secret[..], &[1]].concat())[..16];
        trace.log.bytes(&format!("computed tag {index}"), computed);
        if computed == tag {
            let key = auth(LABEL, &[&secret[..], &[0]].concat());
            trace.random_values.push(("encapsulation", secret));
            return Some((index, trace.log.keep("symmetric key", key)));
        }
    }
    None
}

fn open(trace: &mut Trace, secrets: &Secrets, number: usize, fields: &[Value]) -> Result<Chunk> {
    let secretbox = trace.bytes(&fields[0], "signcrypted chunk")?;
    let is_final = trace.final_flag(&fields[1])?;
    let nonce = trace.log.keep("nonce", marked_nonce(&secrets.header_hash, is_final, number));
    let opened = secretbox_open(&secrets.payload_key, &nonce, &secretbox)
        .context("the signcrypted chunk does not open")?;
    let (signature, plaintext) = opened.split_at_checked(64).context("the signature is missing")?;
    trace.log.bytes("signature", signature);

    if let Some(Hex(sender)) = trace.sender.clone() {
        let digest = trace.log.keep("plaintext hash", hash(&[plaintext]));
        let context = &b"saltpack encrypted signature\0"[..];
        let signed = [context, &secrets.header_hash, &nonce, &[is_final.into()], &digest].concat();
        trace.check_signature(&sender, &signed, signature)?;
    } else if signature != [0; 64] {
        trace.depart(format!("packet {number} is anonymous, but its signature is not zeros"));
    }
    Ok(Chunk { plaintext: plaintext.to_vec(), is_final })
}
