//! Reading a message.

use std::io::{self, BufRead};

use js_sys::{Object, Uint8Array};
use saltpack::keys::TrustedKey;
use saltpack::stream::{self, Decode, Step};
use saltpack::{Decryptor, Error, ErrorKind, Inspector, MessageInfo};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::Result;
use crate::inspect::takes_only_passphrase;
use crate::js::{self, ArrayReader, or_null};
use crate::keyring::Keyring;
use crate::options::Options;
use crate::sender;

/// More than the longest header takes in armor, with the text before it.
const MAX_START_LEN: usize = 32 << 20;

/// Reads one message. Each method returns the next pieces of authenticated plaintext.
#[wasm_bindgen]
pub struct Opener {
    opener: stream::Opener<'static>,
    expected: Vec<TrustedKey>,
    keyring: Option<Keyring>,
    /// The input so far, to read again with more keys. It is dropped once one is known to fit.
    start: Option<Vec<u8>>,
}

#[wasm_bindgen]
impl Opener {
    /// For an encrypted or signcrypted message.
    pub fn decrypt(keyring: Keyring) -> Self {
        let (opener, expected) = (keyring.decryptor.opener(), keyring.senders.clone());
        Self { opener, expected, keyring: Some(keyring), start: Some(Vec::new()) }
    }

    /// For a signed message.
    pub fn verify(options: &Object) -> Result<Self> {
        let (verifier, expected) = sender::verifier(Options(options))?;
        Ok(Self { opener: verifier.opener(), expected, keyring: None, start: None })
    }

    /// Adds bytes of the message.
    pub fn push(&mut self, message: &Uint8Array) -> Result<Vec<Uint8Array>> {
        let (mut source, mut pieces) = (ArrayReader::new(message), Vec::new());
        while self.advance(&mut pieces)? == Step::Input && !source.is_empty() {
            let space = self.opener.input_space();
            let count = source.fill(space);
            self.start.take_if(|start| start.len() + count > MAX_START_LEN);
            self.start.iter_mut().for_each(|start| start.extend_from_slice(&space[..count]));
            self.opener.input_filled(count);
        }
        Ok(pieces)
    }

    /// Ends the input. It fails unless the message is whole.
    pub fn finish(&mut self) -> Result<Vec<Uint8Array>> {
        let mut pieces = Vec::new();
        while self.advance(&mut pieces)? == Step::Input {
            self.opener.input_space();
            self.opener.input_filled(0);
        }
        Ok(pieces)
    }

    /// The sender, once a packet has proved it.
    pub fn sender(&self) -> Option<Object> {
        let sender = sender::describe(self.opener.info()?.sender(), &self.expected);
        let corrected = self.keyring.as_ref().and_then(|keyring| keyring.corrected.as_deref());
        js::set(&sender, "corrected", or_null(corrected));
        Some(sender)
    }
}

impl Opener {
    /// Collects plaintext until the opener needs input or has ended.
    fn advance(&mut self, pieces: &mut Vec<Uint8Array>) -> Result<Step> {
        loop {
            match self.opener.advance() {
                Ok(Step::Output) => {
                    pieces.push(self.opener.output().into());
                    self.opener.consume(self.opener.output().len());
                    self.start = None;
                }
                Ok(step) => return Ok(step),
                Err(error) => return self.retry(error, pieces),
            }
        }
    }

    /// If no key fitted but the keyring has another, starts again with that.
    fn retry(&mut self, error: Error, pieces: &mut Vec<Uint8Array>) -> Result<Step> {
        let (Some(no_key), Some(keyring)) = (error.no_key(), &mut self.keyring) else {
            return Err(error.into());
        };
        let start = self.start.take().unwrap_or_default();
        let fits = |decryptor: &Decryptor| {
            let outcome = decryptor.reader(&start[..]).fill_buf().map(drop).map_err(Error::from);
            outcome.err().is_none_or(|error| error.kind() != ErrorKind::NoKey)
        };
        let header = Inspector::new().classify(&start[..]).ok();
        let takes_key = !header.as_ref().is_some_and(takes_only_passphrase);
        if start.is_empty() || !((takes_key && keyring.find_key(&fits)) || keyring.use_passphrase())
        {
            return Err(keyring.explain(no_key, header.as_ref()));
        }
        (self.opener, self.start) = (keyring.decryptor.opener(), Some(Vec::new()));
        pieces.extend(self.push(&start[..].into())?);
        self.advance(pieces)
    }
}

/// Checks data against a detached signature. It has the methods of an [`Opener`], and gives no plaintext.
#[wasm_bindgen]
pub struct DetachedVerifier {
    verifier: Option<saltpack::DetachedVerifier>,
    info: Option<MessageInfo>,
    expected: Vec<TrustedKey>,
}

#[wasm_bindgen]
impl DetachedVerifier {
    /// Reads the signature.
    #[wasm_bindgen(constructor)]
    pub fn new(signature: &Uint8Array, options: &Object) -> Result<Self> {
        let (verifier, expected) = sender::verifier(Options(options))?;
        let verifier = Some(verifier.detached(ArrayReader::new(signature))?);
        Ok(Self { verifier, info: None, expected })
    }

    /// Adds signed data.
    pub fn push(&mut self, data: &Uint8Array) -> Result<Vec<Uint8Array>> {
        let verifier = self.verifier.as_mut().expect("nothing is pushed after the end");
        io::copy(&mut ArrayReader::new(data), verifier).map_err(Error::from)?;
        Ok(Vec::new())
    }

    /// Ends the data. It fails unless the signature is of exactly that.
    pub fn finish(&mut self) -> Result<Vec<Uint8Array>> {
        let verifier = self.verifier.take().expect("it is finished once");
        self.info = Some(verifier.finish()?);
        Ok(Vec::new())
    }

    /// The signer, once the signature has been checked.
    pub fn sender(&self) -> Option<Object> {
        Some(sender::describe(self.info.as_ref()?.sender(), &self.expected))
    }
}
