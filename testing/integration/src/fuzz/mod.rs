//! What must hold for any bytes. The targets in testing/fuzz/ call these, and so do plain tests.

mod basex;
mod messages;
mod post_quantum;
mod text;

use basex::basex;
use messages::{odd_shapes, opener, packets};
use text::{documents, key_text, pasted_armor, strict_armor};

use crate::Format;

pub type Target = fn(&[u8]);

pub const TARGETS: [(&str, Target); 13] = [
    ("packets", packets),
    ("encryption", |message| opener(message, &[Format::Encrypt])),
    ("signcryption", |message| opener(message, &[Format::Signcrypt])),
    ("post_quantum", post_quantum::identifiers),
    ("signatures", |message| opener(message, &[Format::Sign, Format::Detached])),
    ("drafts", |message| opener(message, &[Format::Draft2016, Format::Sillybox])),
    ("box_stream", |message| opener(message, &[Format::BoxStream])),
    ("odd_shapes", odd_shapes),
    ("strict_armor", strict_armor),
    ("pasted_armor", pasted_armor),
    ("documents", documents),
    ("basex", basex),
    ("key_text", key_text),
];

/// # Panics
/// If the product is at fault.
pub fn run(target: &str, data: &[u8]) {
    TARGETS.iter().find(|(name, _)| *name == target).expect("a known target").1(data);
}

fn piece_for(data: &[u8]) -> usize {
    1 + usize::from(data.last().copied().unwrap_or_default()) % 64
}
