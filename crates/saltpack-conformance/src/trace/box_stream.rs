//! Box-stream.

use anyhow::{Context, Result, ensure};

use super::Trace;
use crate::data::Entry;
use crate::data::nacl::secretbox_open;

const HEADER_LEN: usize = 34;
const MAX_BODY_LEN: usize = 4096;

pub fn read(trace: &mut Trace, entry: &Entry, input: &mut &[u8]) -> Result<()> {
    let stream_key = entry.keys.stream_key.as_ref().context("there is no stream key")?;
    let (key, first_nonce) = stream_key.0.split_at(32);
    let mut nonce = first_nonce.to_vec();
    trace.log.heading("keys");
    trace.log.bytes("key", key);

    for number in 0.. {
        let place = format!("packet {number}");
        trace.log.heading(&place);
        match open(trace, key, &mut nonce, input).context(place)? {
            Some(body) => trace.release(&body)?,
            None => break,
        }
    }
    Ok(())
}

/// `None` is the goodbye.
fn open(
    trace: &mut Trace,
    key: &[u8],
    nonce: &mut [u8],
    input: &mut &[u8],
) -> Result<Option<Vec<u8>>> {
    let boxed =
        input.split_off(..HEADER_LEN).context("the stream is truncated: it has no goodbye")?;
    trace.log.bytes("secretbox of the header", boxed);
    trace.log.bytes("nonce for the header", nonce);
    let header = secretbox_open(key, nonce, boxed).context("the header does not open")?;
    increment(nonce);
    if header == [0; 18] {
        trace.log.text("goodbye", "18 zeros");
        return Ok(None);
    }

    let len = usize::from(u16::from_be_bytes([header[0], header[1]]));
    let tag = &header[2..];
    trace.log.text("body length", len);
    trace.log.bytes("body tag", tag);
    ensure!(len <= MAX_BODY_LEN, "the body has {len} bytes, which is over {MAX_BODY_LEN}");
    let ciphertext = input.split_off(..len).context("the stream is truncated, inside the body")?;
    trace.log.bytes("body", ciphertext);
    trace.log.bytes("nonce for the body", nonce);
    let body = secretbox_open(key, nonce, &[tag, ciphertext].concat())
        .context("the body does not open")?;
    increment(nonce);
    Ok(Some(body))
}

fn increment(nonce: &mut [u8]) {
    for byte in nonce.iter_mut().rev() {
        *byte = byte.wrapping_add(1);
        if *byte != 0 {
            break;
        }
    }
}
