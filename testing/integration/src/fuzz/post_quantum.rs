//! The target that reads post-quantum identifiers. A decapsulation is slow, and a mutated message seldom
//! keeps the lengths right, so the data says how to change a valid identifier.

use std::sync::LazyLock;

use saltpack::{Decryptor, ErrorKind, Inspector};

use crate::forge::post_quantum::encapsulate_all;
use crate::forge::{Forge, RECIPIENTS_FIELD, Value};
use crate::{Format, Sample, decryptor};

struct Valid {
    forge: Forge,
    identifier: Vec<u8>,
    decryptor: Decryptor<'static>,
}

static VALID: LazyLock<Valid> = LazyLock::new(|| {
    let sample = Sample::new(Format::Signcrypt, Some(2), "fuzz").anonymous();
    let sample = sample.with_post_quantum_recipients(1);
    let identifier = encapsulate_all(&sample.inputs).remove(0).id.0;
    Valid { forge: Forge::new(&sample), identifier, decryptor: decryptor(&sample.keys) }
});

/// The data is a change of length, and then an offset and a mask for each byte to change. The message is
/// sealed under the changed header, and must open only if the identifier is still the same.
pub fn identifiers(data: &[u8]) {
    let Some((growth, changes)) = data.split_first() else { return };
    let mut identifier = VALID.identifier.clone();
    for [high, low, mask] in changes.as_chunks().0 {
        let offset = usize::from(u16::from_be_bytes([*high, *low])) % identifier.len();
        identifier[offset] ^= mask;
    }
    identifier.resize(identifier.len().saturating_add_signed(isize::from(*growth as i8)), 0);

    let mut forge = VALID.forge.clone();
    forge.header.items()[RECIPIENTS_FIELD].items()[0].items()[0] = Value::bin(&identifier);
    let message = forge.join(&forge.packets(&[b"text"]));

    let has_layout = identifier.len() == 1151 && identifier.starts_with(b"saltpack-xwing\x01");
    let header = Inspector::new().inspect(&message[..]).expect("the header is well formed");
    assert_eq!(header.post_quantum_recipients(), usize::from(has_layout));
    match VALID.decryptor.to_vec(message) {
        Ok((text, _)) => assert!(text == b"text" && identifier == VALID.identifier),
        Err(error) => assert!(error.kind() == ErrorKind::NoKey && identifier != VALID.identifier),
    }
}
