//! Inputs and keys that follow from a name, so that every run has the same.

use super::nacl::{box_public_key, hash, signing_public_key, xwing_public_key};
use super::{Format, Hex, Inputs, Keys, SymmetricKey};

/// Up to 64 bytes that look random, and depend only on `label`.
pub fn derived(label: &str, len: usize) -> Hex {
    Hex(hash(&[label.as_bytes()])[..len].to_vec())
}

/// All that it takes to write a message and to read it again.
#[derive(Debug, Clone)]
pub struct Sample {
    pub format: Format,
    pub inputs: Inputs,
    pub keys: Keys,
}

impl Sample {
    /// From a named sender to three shown recipients, of whom the last reads. All follows from `seed`.
    pub fn new(format: Format, version: Option<u64>, seed: &str) -> Self {
        let secret =
            |what: &str, is_used: bool| is_used.then(|| derived(&format!("{seed}: {what}"), 32));
        let inputs = Inputs {
            version,
            sender_secret: (format != Format::BoxStream).then(|| derived("sender", 32)),
            ephemeral_secret: secret("ephemeral key", format.has_recipients()),
            payload_key: secret("payload key", format.has_recipients()),
            nonce: secret(
                "nonce",
                matches!(format, Format::Sign | Format::Detached | Format::Sillybox),
            ),
            ..Inputs::default()
        };
        let stream_key = (format == Format::BoxStream).then(|| derived(seed, 56));
        Self { format, inputs, keys: Keys { stream_key, ..Keys::default() } }.with_recipients(3)
    }

    /// One of each format and version.
    pub fn all(seed: &str) -> Vec<Self> {
        Format::ALL.into_iter().map(|(format, version)| Self::new(format, version, seed)).collect()
    }

    pub fn with_recipients(mut self, count: usize) -> Self {
        if self.format.has_recipients() {
            let secrets: Vec<_> = (0..count).map(recipient_secret).collect();
            self.inputs.recipients =
                secrets.iter().map(|key| Hex(box_public_key(&key.0))).collect();
            self.keys.secret_keys = secrets.last().into_iter().cloned().collect();
        }
        self
    }

    pub fn with_all_hidden(mut self) -> Self {
        self.inputs.hidden = (0..self.inputs.recipients.len()).collect();
        self
    }

    pub fn anonymous(mut self) -> Self {
        self.inputs.sender_secret = None;
        self
    }

    /// Adds a shared key, which is then the only key that the reader has.
    pub fn with_shared_key(mut self, identifier: &[u8]) -> Self {
        let key = SymmetricKey { id: Hex(identifier.to_vec()), key: derived("shared key", 32) };
        self.inputs.symmetric_keys.push(key.clone());
        self.keys = Keys { symmetric_keys: vec![key], ..Keys::default() };
        self
    }

    /// Puts post-quantum keys in place of the X25519 recipients. The last of them reads.
    pub fn with_post_quantum_recipients(mut self, count: usize) -> Self {
        let seeds: Vec<_> = (0..count).map(recipient_secret).collect();
        self.inputs.recipients.clear();
        self.inputs.post_quantum_recipients =
            seeds.iter().map(|seed| Hex(xwing_public_key(&seed.0))).collect();
        // Where the randomness is fixed, that of the encapsulations follows from this.
        self.inputs.nonce =
            self.inputs.payload_key.as_ref().map(|key| Hex(hash(&[&key.0])[..32].to_vec()));
        let post_quantum_keys = seeds.last().into_iter().cloned().collect();
        self.keys = Keys { post_quantum_keys, ..Keys::default() };
        self
    }

    pub fn is_post_quantum(&self) -> bool {
        !self.inputs.post_quantum_recipients.is_empty()
    }

    /// Lets the writer draw its own randomness.
    pub fn randomised(mut self) -> Self {
        self.inputs.ephemeral_secret = None;
        self.inputs.payload_key = None;
        self.inputs.nonce = None;
        self
    }

    /// The public key that a reader should report.
    pub fn sender(&self) -> Option<Hex> {
        let secret = self.inputs.sender_secret.as_ref()?;
        let is_box_key = self.format.has_authenticators();
        Some(Hex(if is_box_key {
            box_public_key(&secret.0)
        } else {
            signing_public_key(&secret.0)
        }))
    }

    /// The keys of each recipient, in the order of the inputs.
    pub fn readers(&self) -> Vec<Keys> {
        let mut readers = Vec::new();
        for index in 0..self.inputs.recipients.len() {
            readers.push(Keys { secret_keys: vec![recipient_secret(index)], ..Keys::default() });
        }
        for shared in &self.inputs.symmetric_keys {
            readers.push(Keys { symmetric_keys: vec![shared.clone()], ..Keys::default() });
        }
        for index in 0..self.inputs.post_quantum_recipients.len() {
            readers
                .push(Keys { post_quantum_keys: vec![recipient_secret(index)], ..Keys::default() });
        }
        readers
    }

    /// Whether a flag ends the message, and not an empty chunk.
    pub fn has_final_flag(&self) -> bool {
        self.inputs.version == Some(2)
    }

    /// Such as `encrypt-v2`.
    pub fn name(&self) -> String {
        self.format.name_in(self.inputs.version)
    }
}

fn recipient_secret(index: usize) -> Hex {
    derived(&format!("recipient {index}"), 32)
}
