//! Mode 2: one signature over the hash of all the data, which is kept elsewhere.

use std::io::{self, Read, Write};
use std::sync::Arc;

use saltpack_crypto::{Digest, Sha512, Sign, Signature, SigningPublicKey, sha512};
use saltpack_format::Layout;

use super::{labels, sign};
use crate::open::Splitter;
use crate::{Error, ErrorKind, MessageInfo, Mode, Options, Sender, Verification, Version, relay};

/// One call hashes no more, so that one poll of an asynchronous driver stays short.
const MAX_WRITE: usize = 1 << 20;

/// The hash of the header hash and the data so far.
#[derive(Debug, Clone)]
pub(crate) struct SignedData(Box<Sha512>);

impl SignedData {
    fn new(header_hash: &Digest) -> Self {
        let mut data = Self(Box::default());
        data.absorb(header_hash);
        data
    }

    /// Takes some of `data`, and says how much.
    pub fn absorb(&mut self, data: &[u8]) -> usize {
        let count = data.len().min(MAX_WRITE);
        self.0.update(&data[..count]);
        count
    }

    fn signature_input(&self) -> Vec<u8> {
        [labels::DETACHED_SIGNATURE, &self.0.clone().finish()].concat()
    }
}

impl Write for SignedData {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        Ok(self.absorb(data))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) struct DetachedSigner<'k> {
    pub data: SignedData,
    key: Arc<dyn Sign + 'k>,
}

impl<'k> DetachedSigner<'k> {
    pub fn new(header_hash: &Digest, key: Arc<dyn Sign + 'k>) -> Self {
        Self { data: SignedData::new(header_hash), key }
    }

    /// The packet that follows the header. It is the same in both versions.
    pub fn packet(&self) -> Result<Vec<u8>, Error> {
        let (signature, mut packet) =
            (sign(&self.key, &[&self.data.signature_input()])?, Vec::new());
        Layout::of(Mode::DetachedSignature, Version::V2).write_frame(
            true,
            &signature,
            0,
            &mut packet,
        );
        Ok(packet)
    }
}

/// Checks a detached signature against the data that is written to it. Nothing is known until
/// [`finish`](Self::finish) or [`copy`](Self::copy) has succeeded.
#[derive(Debug)]
#[must_use = "the signature is checked only by `finish` or `copy`"]
pub struct DetachedVerifier {
    data: SignedData,
    signer: SigningPublicKey,
    signature: Signature,
    info: MessageInfo,
    options: Options,
}

impl DetachedVerifier {
    /// Reads `signature` to its end.
    ///
    /// # Errors
    /// If it is not one detached signature, or its signer is not accepted.
    pub fn new(
        mode: &Verification,
        mut signature: impl Read,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut splitter = Splitter::new(options);
        let mut verifier = splitter.read_header(&mut signature, |packet, form| {
            let signer = mode.signer(packet.header(), Mode::DetachedSignature)?;
            let info = MessageInfo { form, sender: Sender::Signed(signer), fitted_key: None };
            let data = SignedData::new(&sha512(&[packet.bytes()]));
            Ok(Self { data, signer, signature: [0; 64], info, options: options.clone() })
        })?;
        // The splitter gives exactly one packet before a clean end.
        while let Some(mut parcel) = splitter
            .read_next(&mut signature, || Ok(()))
            .map_err(|error| splitter.explain(error))?
        {
            parcel.chunks().for_each(|packet| verifier.signature.copy_from_slice(packet.proof));
        }
        Ok(verifier)
    }

    /// Adds all of `data`, and then finishes.
    ///
    /// # Errors
    /// Those of `data`, and as for [`finish`](Self::finish).
    pub fn copy(mut self, data: impl Read) -> Result<MessageInfo, Error> {
        relay(data, &mut self.data, &self.options)?;
        self.finish()
    }

    /// Checks the signature against all that was written.
    ///
    /// # Errors
    /// If the signature is not of exactly that data.
    pub fn finish(self) -> Result<MessageInfo, Error> {
        self.check().map(|()| self.info)
    }

    fn check(&self) -> Result<(), Error> {
        self.signer.verify(&self.data.signature_input(), &self.signature).map_err(|_| {
            Error::new(
                ErrorKind::Forged,
                "the signature is not of this data: one of them was damaged or changed",
            )
        })
    }
}

impl Write for DetachedVerifier {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.data.write(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(feature = "tokio")]
mod asynchronous {
    use std::io::{Result, Write};
    use std::pin::Pin;
    use std::task::{Context, Poll};

    /// `shutdown` fails if the signature is not of the data that was written.
    impl tokio::io::AsyncWrite for super::DetachedVerifier {
        fn poll_write(
            self: Pin<&mut Self>,
            _: &mut Context<'_>,
            data: &[u8],
        ) -> Poll<Result<usize>> {
            Poll::Ready(self.get_mut().write(data))
        }

        fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Result<()>> {
            Poll::Ready(Ok(()))
        }

        fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Result<()>> {
            Poll::Ready(self.check().map_err(Into::into))
        }
    }
}
