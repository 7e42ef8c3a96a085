use std::io::{self, Read, Write};

use saltpack_crypto::{Signature, SigningPublicKey, sha512};

use super::blocking::{NO_CHECK, read_batch, read_header};
use super::relay::relay;
use crate::modes::detached::SignedData;
use crate::open::framer::{Framer, ReadAhead};
use crate::{Error, MessageInfo, Mode, Options, Sender, Verification};

/// Verifies a detached signature against the data that is written to it. The data is not verified until
/// [`finish`](Self::finish) or [`copy`](Self::copy) has succeeded.
#[derive(Debug, Clone)]
#[must_use = "the signature is checked only by `finish` or `copy`"]
pub struct DetachedVerifier {
    data: SignedData<SigningPublicKey>,
    signature: Signature,
    info: MessageInfo,
    options: Options,
    is_shut_down: bool,
    #[cfg(feature = "tokio")]
    hashed_since_yield: usize,
}

impl DetachedVerifier {
    /// Reads `signature` to its end.
    ///
    /// # Errors
    /// If it is not exactly one detached signature, or its signer is not accepted.
    pub fn new(
        mode: &Verification,
        mut signature: impl Read,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut framer = Framer::new(options);
        let (data, mut info) = read_header(&mut framer, &mut signature, |packet, form| {
            let signer = mode.signer(packet.header(), Mode::DetachedSignature)?;
            let info = MessageInfo::new(form, Sender::Signed(signer));
            Ok((SignedData::new(&sha512(&[packet.bytes()]), signer), info))
        })?;
        // The layout makes the first packet final, so there is exactly one before a clean end.
        let mut proof = [0; 64];
        while let Some(mut batch) =
            read_batch(&mut framer, &mut signature, ReadAhead::ONE_PACKET, NO_CHECK)
                .map_err(|error| framer.explain(error))?
        {
            for packet in batch.chunks() {
                proof.copy_from_slice(packet.proof);
            }
        }
        info.has_other_content = framer.has_other_content();
        Ok(Self {
            data,
            signature: proof,
            info,
            options: options.clone(),
            is_shut_down: false,
            #[cfg(feature = "tokio")]
            hashed_since_yield: 0,
        })
    }

    /// Adds all of `data`, and then finishes.
    ///
    /// # Errors
    /// If reading `data` fails, and as for [`finish`](Self::finish).
    pub fn copy(mut self, data: impl Read) -> Result<MessageInfo, Error> {
        relay(data, &mut self.data, &self.options)?;
        self.finish()
    }

    /// Checks the signature against all that was written.
    ///
    /// # Errors
    /// If the signature does not match the data.
    pub fn finish(self) -> Result<MessageInfo, Error> {
        self.data.verify(&self.signature)?;
        Ok(self.info)
    }
}

impl Write for DetachedVerifier {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        // Data that came after the verdict would look verified.
        if self.is_shut_down {
            return Err(Error::invalid("the signature has already been checked").into());
        }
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

    const BYTES_PER_TURN: usize = 512 << 10;

    /// `shutdown` fails if the signature is not of the data that was written. No write may follow it.
    impl tokio::io::AsyncWrite for super::DetachedVerifier {
        fn poll_write(
            mut self: Pin<&mut Self>,
            context: &mut Context<'_>,
            data: &[u8],
        ) -> Poll<Result<usize>> {
            // This is always ready, so one long `write_all` would starve the other tasks.
            if self.hashed_since_yield >= BYTES_PER_TURN {
                self.hashed_since_yield = 0;
                context.waker().wake_by_ref();
                return Poll::Pending;
            }
            let count = self.write(data)?;
            self.hashed_since_yield += count;
            Poll::Ready(Ok(count))
        }

        fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Result<()>> {
            Poll::Ready(Ok(()))
        }

        fn poll_shutdown(mut self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Result<()>> {
            self.is_shut_down = true;
            Poll::Ready(self.data.verify(&self.signature).map_err(Into::into))
        }
    }
}
