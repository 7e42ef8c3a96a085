//! Writing a message.

use js_sys::{Object, Uint8Array};
use saltpack::keys::{KeyFile, SecretKey};
use saltpack::stream::{self, Encode, SealMode};
use saltpack::{Encryptor, PublicKey, Sealing, Signcryptor, Signer, SigningSecretKey};
use wasm_bindgen::prelude::wasm_bindgen;
use zeroize::Zeroizing;

use crate::failure::{Failure, Result, key_failure};
use crate::js::ArrayReader;
use crate::keys;
use crate::options::Options;

const STAGING_LEN: usize = 16 << 10;

/// Writes one message. Each method returns the next pieces of it.
#[wasm_bindgen]
pub struct Sealer {
    sealer: stream::Sealer<'static>,
    staging: Zeroizing<Vec<u8>>,
    signer: Option<Object>,
}

#[wasm_bindgen]
impl Sealer {
    /// With a passphrase or post-quantum keys, the message is signcrypted by an anonymous sender.
    pub fn encrypt(options: &Object) -> Result<Self> {
        let object = options;
        let options = Options(options);
        let recipients = options.recipients()?;
        if options.has("passphrase") {
            // Signcryption would let one recipient change the text, and would expose a deniable sender.
            if !recipients.is_empty() || options.has("sender") {
                let cause = "it cannot be combined with recipients or a sender: use signcrypt";
                return Err(Failure::invalid("passphrase", cause));
            }
            return Self::signcrypt(object);
        }
        if recipients.iter().any(PublicKey::is_post_quantum) {
            if options.has("sender") {
                let cause =
                    "a message to a post-quantum key cannot have a deniable sender: use signcrypt";
                return Err(Failure::invalid("sender", cause));
            }
            return Self::start(Signcryptor::new(&recipients), options, None);
        }
        let mut builder = Encryptor::new(recipients);
        if let Some(key) = options.secret_key("sender")? {
            let key = key.box_key().map_err(|error| key_failure("sender", &error))?;
            builder = builder.sender(key.clone());
        }
        Self::start(builder, options, None)
    }

    /// To public keys, shared keys and a passphrase, in any mix.
    pub fn signcrypt(options: &Object) -> Result<Self> {
        let options = Options(options);
        let recipients = options.recipients()?;
        let mut builder = Signcryptor::new(recipients);
        for (identifier, key) in options.parse("sharedKeys", KeyFile::shared_keys)?.concat() {
            builder = builder.shared_key(identifier, key);
        }
        let signer = options.secret_key("sender")?;
        if let Some(key) = &signer {
            builder = builder.sender(signing_key(key, "sender")?);
        }
        if let Some(passphrase) = options.passphrase("passphrase")? {
            builder = builder.passphrase(&passphrase)?;
        }
        Self::start(builder, options, signer.as_ref())
    }

    /// A signed message or a detached signature.
    pub fn sign(options: &Object) -> Result<Self> {
        let options = Options(options);
        let Some(key) = options.secret_key("signer")? else {
            return Err(Failure::invalid("signer", "a secret key is needed"));
        };
        let builder = Signer::new(signing_key(&key, "signer")?);
        let builder = if options.flag("detached") { builder.detached() } else { builder };
        Self::start(builder, options, Some(&key))
    }

    /// Describes the key that signs.
    pub fn signer(&self) -> Option<Object> {
        self.signer.clone()
    }

    /// Adds plaintext.
    pub fn push(&mut self, plaintext: &Uint8Array) -> Result<Vec<Uint8Array>> {
        let mut source = ArrayReader::new(plaintext);
        let mut pieces = Vec::new();
        while !source.is_empty() {
            let len = source.fill(&mut self.staging);
            let mut taken = 0;
            while taken < len {
                taken += self.sealer.push(&self.staging[taken..len])?;
                self.drain(&mut pieces);
            }
        }
        Ok(pieces)
    }

    /// Ends the message.
    pub fn finish(&mut self) -> Result<Vec<Uint8Array>> {
        let mut pieces = Vec::new();
        self.drain(&mut pieces);
        self.sealer.finish()?;
        self.drain(&mut pieces);
        Ok(pieces)
    }
}

impl Sealer {
    fn start<M: SealMode<'static>>(
        builder: Sealing<M>,
        options: Options,
        signer: Option<&SecretKey>,
    ) -> Result<Self> {
        let sealer = builder.armor(options.flag("armor")).sealer()?;
        Ok(Self {
            sealer,
            staging: vec![0; STAGING_LEN].into(),
            signer: signer.map(keys::describe),
        })
    }

    fn drain(&mut self, pieces: &mut Vec<Uint8Array>) {
        while let output @ [_, ..] = self.sealer.output() {
            pieces.push(output.into());
            self.sealer.consume(output.len());
        }
    }
}

fn signing_key(key: &SecretKey, option: &'static str) -> Result<SigningSecretKey> {
    key.signing_key().cloned().map_err(|error| key_failure(option, &error))
}
