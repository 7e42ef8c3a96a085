//! Reading a message.

use std::io;

use js_sys::{Object, Uint8Array};
use saltpack::armor::Dearmor;
use saltpack::stream::{self, Decode, Step};
use saltpack::{Error, MessageInfo};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::failure::Result;
use crate::js::ArrayReader;
use crate::options::Options;
use crate::reading::{self, Context};

/// Reads one message. Each method returns the next pieces of authenticated plaintext.
#[wasm_bindgen]
pub struct Opener {
    opener: stream::Opener<'static>,
    context: Context,
}

#[wasm_bindgen]
impl Opener {
    /// For an encrypted or signcrypted message.
    pub fn decrypt(options: &Object) -> Result<Self> {
        let (decryptor, context) = reading::decryptor(Options(options))?;
        Ok(Self { opener: decryptor.opener(), context })
    }

    /// For a signed message.
    pub fn verify(options: &Object) -> Result<Self> {
        let (mut verifier, context) = reading::verifier(Options(options))?;
        if Options(options).flag("allowOtherContent") {
            verifier = verifier.dearmor(Dearmor::forgiving());
        }
        Ok(Self { opener: verifier.opener(), context })
    }

    /// Adds bytes of the message.
    pub fn push(&mut self, message: &Uint8Array) -> Result<Vec<Uint8Array>> {
        let mut source = ArrayReader::new(message);
        let mut pieces = Vec::new();
        while self.advance(&mut pieces)? == Step::Input && !source.is_empty() {
            let count = source.fill(self.opener.input_space());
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
        Some(self.context.describe(self.opener.info()?))
    }

    /// Whether the input, which has ended, had more than the message.
    #[wasm_bindgen(js_name = hasOtherContent)]
    pub fn has_other_content(&self) -> bool {
        self.opener.info().is_some_and(MessageInfo::has_other_content)
    }
}

impl Opener {
    /// Collects plaintext until the opener needs input or has ended.
    fn advance(&mut self, pieces: &mut Vec<Uint8Array>) -> Result<Step> {
        loop {
            let step = self.opener.advance()?;
            if step != Step::Output {
                return Ok(step);
            }
            pieces.push(self.opener.output().into());
            self.opener.consume(self.opener.output().len());
        }
    }
}

/// Checks data against a detached signature. It has the methods of an [`Opener`], and gives no plaintext.
#[wasm_bindgen]
pub struct DetachedVerifier {
    verifier: Option<saltpack::DetachedVerifier>,
    info: Option<MessageInfo>,
    context: Context,
}

#[wasm_bindgen]
impl DetachedVerifier {
    /// Reads the signature.
    #[wasm_bindgen(constructor)]
    pub fn new(signature: &[u8], options: &Object) -> Result<Self> {
        let (verifier, context) = reading::verifier(Options(options))?;
        let verifier = Some(verifier.detached(signature)?);
        Ok(Self { verifier, info: None, context })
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
        Some(self.context.describe(self.info.as_ref()?))
    }

    /// Whether there was other text around the signature.
    #[wasm_bindgen(js_name = hasOtherContent)]
    pub fn has_other_content(&self) -> bool {
        self.info.as_ref().is_some_and(MessageInfo::has_other_content)
    }
}
