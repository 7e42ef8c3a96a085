use std::collections::HashSet;
use std::panic::resume_unwind;
use std::thread;

use saltpack_crypto::{
    BoxPublicKey, BoxSecretKey, Digest, KeyAgreement, KeyError, PublicKey, SecretboxKey, SharedKey,
};
use saltpack_format::Header;

use crate::{Error, ErrorKind, Mode, Options, Version};

/// With fewer key agreements than this, starting a thread costs more than it saves.
const MIN_ITEMS_FOR_A_THREAD: usize = 16;

/// What a mode needs to make a header: randomness, threads and the limits.
#[derive(Debug)]
pub struct Context<'o>(pub(crate) &'o Options);

/// A header packet, and its header hash.
#[derive(Debug)]
pub struct SealedHeader {
    pub(crate) mode: Mode,
    pub(crate) version: Version,
    pub(crate) packet: Vec<u8>,
    pub(crate) hash: Digest,
}

impl Context<'_> {
    /// A new ephemeral key.
    pub fn ephemeral_key(&self) -> BoxSecretKey {
        #[cfg(feature = "hazmat")]
        if let Some(fixed) = &self.0.fixed {
            return fixed.ephemeral_key.clone();
        }
        BoxSecretKey::generate()
    }

    /// A new payload key.
    pub fn payload_key(&self) -> SecretboxKey {
        #[cfg(feature = "hazmat")]
        if let Some(fixed) = &self.0.fixed {
            return fixed.payload_key.clone();
        }
        SecretboxKey::generate()
    }

    /// New random bytes, for any other use.
    pub fn random(&self) -> SharedKey {
        #[cfg(feature = "hazmat")]
        if let Some(fixed) = &self.0.fixed {
            return fixed.nonce.clone();
        }
        SharedKey::generate()
    }

    /// New random bytes for the post-quantum recipient `index`. The caller must wipe the stack.
    #[cfg(feature = "post-quantum")]
    #[cfg_attr(not(feature = "hazmat"), expect(unused_variables))]
    pub(crate) fn encapsulation_randomness(&self, index: usize) -> [u8; 64] {
        #[cfg(feature = "hazmat")]
        if let Some(fixed) = &self.0.fixed {
            let index = (index as u64).to_be_bytes();
            return saltpack_crypto::sha512(&[fixed.nonce.expose_secret(), &index]);
        }
        saltpack_crypto::random_bytes()
    }

    /// Converts each key to X25519, keeping the value that is paired with it. Of duplicate keys, the
    /// first is kept.
    ///
    /// # Errors
    /// If an Ed25519 key is not valid, or a key is post-quantum.
    pub fn box_keys<T: Copy + Send + Sync>(
        &self,
        keys: &[(PublicKey, T)],
    ) -> Result<Vec<(BoxPublicKey, T)>, Error> {
        let mut keys = self.map(keys, |_, (key, rest)| match key.to_box_key() {
            Ok(converted) => Ok((converted, *rest)),
            Err(KeyError::PostQuantum) => {
                Err(Error::invalid("only signcryption can have a post-quantum recipient"))
            }
            Err(error) => Err(Error::from_key(
                error,
                ErrorKind::InvalidInput,
                format!("the recipient {}", key.to_bech32()),
            )),
        })?;
        let mut seen = HashSet::new();
        keys.retain(|(key, _)| seen.insert(*key));
        Ok(keys)
    }

    /// Shuffles the recipients, so that their order reveals nothing.
    ///
    /// # Errors
    /// If there are none, or too many.
    pub fn arrange<T>(&self, recipients: &mut [T]) -> Result<(), Error> {
        if recipients.is_empty() {
            return Err(Error::invalid("a message needs at least one recipient"));
        }
        within(recipients.len(), self.0.limits.recipients(), "recipients")?;
        #[cfg(feature = "hazmat")]
        if self.0.fixed.is_some() {
            return Ok(());
        }
        saltpack_crypto::shuffle(recipients);
        Ok(())
    }

    /// The key of the boxes from `own` to `recipient`.
    ///
    /// # Errors
    /// If the recipient's key has low order, or the holder of `own` fails.
    pub fn box_key(
        &self,
        own: &dyn KeyAgreement,
        recipient: &BoxPublicKey,
    ) -> Result<SecretboxKey, Error> {
        SecretboxKey::between(own, recipient).map_err(|error| {
            Error::from_key(error, ErrorKind::InvalidInput, format!("the recipient {recipient}"))
        })
    }

    /// Applies `work` to each item and its index, on several threads if there are many.
    ///
    /// # Errors
    /// The first error that `work` returns.
    pub fn map<T: Sync, U: Send>(
        &self,
        items: &[T],
        work: impl Fn(usize, &T) -> Result<U, Error> + Sync,
    ) -> Result<Vec<U>, Error> {
        let worth = items.len() / MIN_ITEMS_FOR_A_THREAD;
        let threads = if worth > 1 { worth.min(self.0.thread_count()) } else { 1 };
        let share = items.len().div_ceil(threads);
        thread::scope(|scope| {
            let work = &work;
            let mut others = Vec::new();
            for part in 1..threads {
                let start = part * share;
                let spawned = thread::Builder::new()
                    .spawn_scoped(scope, move || map_part(items, start, share, work));
                others.push((start, spawned));
            }
            let mut results = map_part(items, 0, share, work)?;
            for (start, spawned) in others {
                let part_results = match spawned {
                    Ok(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic)),
                    // The system has refused the thread.
                    Err(_) => map_part(items, start, share, work),
                };
                results.extend(part_results?);
            }
            Ok(results)
        })
    }

    /// Serialises and hashes `header`.
    ///
    /// # Errors
    /// If it exceeds the limit.
    pub fn seal_header(&self, header: &Header<'_>) -> Result<SealedHeader, Error> {
        let bytes = header.to_bytes();
        within(bytes.len(), self.0.limits.header(), "bytes of header")?;
        Ok(SealedHeader {
            mode: header.mode(),
            version: header.version(),
            packet: header.mode().frame_header(&bytes),
            hash: saltpack_crypto::sha512(&[&bytes]),
        })
    }
}

/// Applies `work` to up to `count` items, from the index `start`.
fn map_part<T, U>(
    items: &[T],
    start: usize,
    count: usize,
    work: impl Fn(usize, &T) -> Result<U, Error>,
) -> Result<Vec<U>, Error> {
    let part = items.iter().enumerate().skip(start).take(count);
    part.map(|(index, item)| work(index, item)).collect()
}

fn within(count: usize, limit: usize, unit: &str) -> Result<(), Error> {
    // MessagePack cannot encode a larger length.
    let limit = limit.min(u32::MAX as usize);
    if count > limit {
        let message = format!("the message would have {count} {unit}, past the limit of {limit}");
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}
