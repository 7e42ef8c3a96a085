//! The length of a message, before it is written.

use saltpack_format::Layout;

use crate::engine::{Context, Outline, SealMode};
use crate::{Error, ErrorKind, Options};

/// The exact length of a message that holds `plaintext_len` bytes.
///
/// # Errors
/// Unless [`Options::whole_chunks`] is set. Also as for [`Sealer::new`](crate::Sealer::new), or if the
/// length does not fit in a `u64`.
pub fn message_len<'k>(
    mode: &impl SealMode<'k>,
    options: &Options,
    plaintext_len: u64,
) -> Result<u64, Error> {
    if !options.has_whole_chunks {
        let cause = "the length of a message is known only with `whole_chunks`: otherwise each flush \
            adds a packet";
        return Err(Error::new(ErrorKind::InvalidInput, cause));
    }
    let chunk_size = options.checked_chunk_size()?;
    let outline = mode.outline(&Context(options))?;
    let len = u128::from(outline.header_len) + payload_len(&outline, chunk_size, plaintext_len);
    let len = u64::try_from(len)
        .map_err(|_| Error::new(ErrorKind::Limit, "the message would have 2^64 bytes or more"))?;
    match &options.envelope {
        Some(envelope) => envelope.text_len(outline.mode, len),
        None => Ok(len),
    }
}

/// The packets that a `Chunker` would make, together.
fn payload_len(outline: &Outline, chunk_size: usize, plaintext_len: u64) -> u128 {
    let layout = Layout::of(outline.mode, outline.version);
    let Some(authenticators) = outline.authenticators else {
        // A detached signature is one packet, which holds no data.
        return packet_len(layout, 0, 0);
    };
    let full_chunks = plaintext_len / chunk_size as u64;
    let rest = (plaintext_len % chunk_size as u64) as usize;

    let mut len = u128::from(full_chunks) * packet_len(layout, authenticators, chunk_size);
    if rest > 0 {
        len += packet_len(layout, authenticators, rest);
    }
    if plaintext_len == 0 || !layout.has_final_flag() {
        len += packet_len(layout, authenticators, 0);
    }
    len
}

fn packet_len(layout: Layout, authenticators: usize, chunk_len: usize) -> u128 {
    let body_len = layout.overhead() + chunk_len;
    let mut frame = Vec::new();
    layout.write_frame(false, &vec![0; layout.proof_len(authenticators)], body_len, &mut frame);
    frame.len() as u128 + body_len as u128
}
