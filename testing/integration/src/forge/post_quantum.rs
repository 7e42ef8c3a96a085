//! Post-quantum recipients, with RustCrypto's X-Wing. The product's is libsodium's by default.

use x_wing::{Decapsulate, DecapsulationKey, EncapsulationKey};

use crate::data::nacl::{auth, be, hash, sized};
use crate::{Hex, Inputs, SymmetricKey};

const LABEL: &[u8] = b"saltpack-xwing\x01";

/// The shared-key recipients that stand for the post-quantum ones of `inputs`.
pub fn encapsulate_all(inputs: &Inputs) -> Vec<SymmetricKey> {
    let mut all = Vec::new();
    for (index, Hex(key)) in inputs.post_quantum_recipients.iter().enumerate() {
        let nonce = inputs.nonce.as_ref().expect("the sample fixes all randomness");
        let randomness = hash(&[&nonce.0, &be(index)]);
        let key = EncapsulationKey::try_from(&key[..]).expect("the key is sound");
        let (ciphertext, secret) = key.encapsulate_deterministic(sized::<64>(&randomness).into());
        all.push(recipient(&ciphertext, &secret));
    }
    all
}

/// The recipient that any `ciphertext` would be for the holder of `seed`, if they refused no X25519 result.
pub fn recipient_for(seed: &[u8], ciphertext: &[u8]) -> SymmetricKey {
    let key = DecapsulationKey::from(*sized::<32>(seed));
    recipient(ciphertext, &key.decapsulate(sized::<1120>(ciphertext).into()))
}

fn recipient(ciphertext: &[u8], secret: &[u8]) -> SymmetricKey {
    let tag = auth(LABEL, &[secret, &[1]].concat());
    SymmetricKey {
        id: Hex([LABEL, ciphertext, &tag[..16]].concat()),
        key: Hex(auth(LABEL, &[secret, &[0]].concat())),
    }
}
