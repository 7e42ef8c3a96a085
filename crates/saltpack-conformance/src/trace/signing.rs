//! Attached and detached signatures.

use anyhow::{Result, ensure};
use rmpv::Value;

use super::{Chunk, Trace, flag_bytes};
use crate::data::nacl::{be, hash, verify};
use crate::data::{Entry, Format, Hex};

struct Signer {
    header_hash: Vec<u8>,
    public_key: Vec<u8>,
}

pub fn read_attached(trace: &mut Trace, input: &mut &[u8]) -> Result<()> {
    let signer = read_header(trace, input, Format::Sign)?;
    let count = if trace.version == Some(2) { 3 } else { 2 };
    trace.read_payload(input, count, |trace, number, fields| open(trace, &signer, number, fields))
}

pub fn read_detached(trace: &mut Trace, entry: &Entry, input: &mut &[u8]) -> Result<()> {
    let signer = read_header(trace, input, Format::Detached)?;
    trace.log.heading("signature");
    let signature = trace.value(input, "the signature")?;
    let signature = trace.bytes(&signature, "signature")?;
    let data = trace.log.keep("signed data", entry.signed_data());
    let digest = trace.log.keep("payload hash", hash(&[&signer.header_hash, &data]));
    let signed = [&b"saltpack detached signature\0"[..], &digest].concat();
    trace.check_signature(&signer.public_key, &signed, &signature)?;
    trace.plaintext = data;
    Ok(())
}

fn read_header(trace: &mut Trace, input: &mut &[u8], format: Format) -> Result<Signer> {
    let header = trace.header(input, format)?;
    let public_key = trace.key(&header.fields[0], "sender public key")?;
    let nonce = trace.bytes(&header.fields[1], "nonce")?;
    trace.random_values.push(("nonce", nonce));
    trace.sender = Some(Hex(public_key.clone()));
    Ok(Signer { header_hash: header.hash, public_key })
}

fn open(trace: &mut Trace, signer: &Signer, number: usize, fields: &[Value]) -> Result<Chunk> {
    let (final_flag, fields) = trace.split_flag(fields)?;
    let signature = trace.bytes(&fields[0], "signature")?;
    let plaintext = if fields[1].is_nil() {
        trace.depart(format!("the chunk of packet {number} is nil, not an empty bin"));
        Vec::new()
    } else {
        trace.bytes(&fields[1], "payload chunk")?
    };
    let digest = hash(&[&signer.header_hash, &be(number), &flag_bytes(final_flag), &plaintext]);
    trace.log.bytes("payload hash", &digest);
    let signed = [&b"saltpack attached signature\0"[..], &digest].concat();
    trace.check_signature(&signer.public_key, &signed, &signature)?;
    Ok(Chunk { is_final: final_flag.unwrap_or(plaintext.is_empty()), plaintext })
}

impl Trace {
    pub(super) fn check_signature(
        &mut self,
        key: &[u8],
        signed: &[u8],
        signature: &[u8],
    ) -> Result<()> {
        self.log.bytes("signature input", signed);
        ensure!(verify(key, signed, signature), "the signature is wrong");
        Ok(())
    }
}
