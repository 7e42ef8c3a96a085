//! Tries keys on headers that are already parsed, so that asking for another key reads nothing again.

use std::fmt;
use std::sync::Arc;

use saltpack_crypto::{BoxPublicKey, KeyAgreement, SharedKey};
use saltpack_format::{Header, HeaderPacket};

use super::resolver::{KnownKey, SharedKeyResolver};
use super::signcryption;
use crate::engine::{Opened, Scheme};
use crate::{Error, Mode, NoKey};

/// Supplies keys on demand, such as those that need a prompt or a password hash.
///
/// ```
/// # use saltpack_crypto::BoxSecretKey;
/// # use saltpack_stream::{Decryption, Error, KeySource, KeyTrial};
/// /// Old keys, of which each is slow to fetch.
/// struct Archive(Vec<fn() -> Result<BoxSecretKey, Error>>);
///
/// impl KeySource for Archive {
///     fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
///         for fetch in &self.0 {
///             if trial.has_fit() {
///                 break;
///             }
///             trial.try_key(&fetch()?);
///         }
///         Ok(())
///     }
/// }
///
/// let decryption = Decryption::default().key_source(Archive(Vec::new()));
/// ```
pub trait KeySource: Send + Sync {
    /// Gives keys to `trial`. It is called only while a header is still closed.
    ///
    /// # Errors
    /// If the source fails. The reader reports that only if no other key fits. Having no key that fits
    /// is not an error.
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error>;
}

impl<S: KeySource + ?Sized> KeySource for &S {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
        (**self).find_key(trial)
    }
}

impl<S: KeySource + ?Sized> KeySource for Arc<S> {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
        (**self).find_key(trial)
    }
}

/// A resolver, in its place among the sources of a reader.
pub(super) struct Resolving<R>(pub R);

impl<R: SharedKeyResolver> KeySource for Resolving<R> {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), Error> {
        trial.try_resolver(&self.0);
        Ok(())
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// To open one message.
    Open,
    /// To learn which of several messages the keys fit.
    Choose,
}

/// The headers that a [`KeySource`] is asked to open: one, or those of all the messages in a document.
pub struct KeyTrial<'a> {
    attempts: Vec<Attempt<'a>>,
    purpose: Purpose,
    tried: Vec<BoxPublicKey>,
}

/// The search for the key of one header.
pub(super) struct Attempt<'a> {
    packet: &'a HeaderPacket<'a>,
    schemes: Vec<&'a dyn Scheme>,
    /// Once this is set, no more keys are tried.
    outcome: Option<Result<Opened, Error>>,
    /// A token that is unplugged, or a source that fails, must not hide a key that fits.
    first_failure: Option<Error>,
    /// Why a source has no key. It must not hide the failure of a later one.
    first_explanation: Option<Error>,
    shared_keys_tried: usize,
    post_quantum_keys_tried: usize,
    is_postponed: bool,
}

impl<'a> KeyTrial<'a> {
    pub(super) fn new(attempts: Vec<Attempt<'a>>, purpose: Purpose) -> Self {
        Self { attempts, purpose, tried: Vec::new() }
    }

    /// Whether a key has opened a header. A source should then try no key that is costly to get.
    pub fn has_fit(&self) -> bool {
        self.opened_count() > 0
    }

    /// Whether the reader is still choosing among messages. A source should then
    /// [`postpone`](Self::postpone) any work that costs as much again for each message.
    pub fn is_choosing(&self) -> bool {
        self.purpose != Purpose::Open
    }

    /// The headers that no key has opened yet. They are not authenticated.
    pub fn closed_headers(&self) -> impl Iterator<Item = &'a Header<'a>> {
        let closed = self.attempts.iter().filter(|attempt| attempt.is_closed());
        closed.map(|attempt| attempt.packet.header())
    }

    /// Tries `key` on each closed header.
    pub fn try_key(&mut self, key: &dyn KeyAgreement) {
        self.try_guess(key);
        // Those are too long to list, and are only counted.
        #[cfg(feature = "post-quantum")]
        if key.post_quantum_key().is_some() {
            return;
        }
        if self.has_closed_header() {
            self.tried.push(key.box_public_key());
            self.tried.extend(key.second_key().map(KeyAgreement::box_public_key));
        }
    }

    /// Like [`try_key`](Self::try_key), for a key that an error should not list. Returns whether it
    /// opened a header.
    pub fn try_guess(&mut self, key: &dyn KeyAgreement) -> bool {
        let opened_before = self.opened_count();
        for attempt in &mut self.attempts {
            attempt.try_key(key);
            if let Some(second_key) = key.second_key() {
                attempt.try_key(second_key);
            }
        }
        self.opened_count() > opened_before
    }

    /// Tries `key` on each closed header that has a recipient with this `identifier`.
    pub fn try_shared_key(&mut self, identifier: &[u8], key: &SharedKey) {
        self.try_resolver(&KnownKey { identifier: identifier.to_vec(), key: key.clone() });
    }

    /// Calls `resolver` for each closed header of a signcrypted message, and tries its keys.
    pub fn try_resolver(&mut self, resolver: &dyn SharedKeyResolver) {
        for attempt in &mut self.attempts {
            attempt.try_resolver(resolver);
        }
    }

    /// While the reader [is choosing](Self::is_choosing), keeps each closed header that the source
    /// `may_open` as a candidate. If that message is chosen, the source is asked again for it alone.
    pub fn postpone(&mut self, may_open: impl Fn(&Header<'_>) -> bool) {
        if !self.is_choosing() {
            return;
        }
        for attempt in &mut self.attempts {
            attempt.is_postponed |= attempt.is_closed() && may_open(attempt.packet.header());
        }
    }

    /// Says why the source has no key for each closed header. The `cause` becomes the text of the
    /// error, and its [`holder_error`](Error::holder_error), unless a key or a source fails.
    pub fn explain<E>(&mut self, cause: impl Fn(&Header<'_>, &NoKey) -> E)
    where
        E: std::error::Error + Send + Sync + 'static,
    {
        for attempt in &mut self.attempts {
            if attempt.is_closed() && attempt.first_explanation.is_none() {
                let no_key = attempt.no_key(&self.tried);
                let cause = cause(attempt.packet.header(), &no_key);
                attempt.first_explanation = Some(Error::no_key_because(no_key, cause));
            }
        }
    }

    pub(super) fn ask(&mut self, source: &dyn KeySource) {
        if let Err(error) = source.find_key(self) {
            for attempt in &mut self.attempts {
                attempt.fail(error.clone().of_resolver());
            }
        }
    }

    pub(super) fn has_closed_header(&self) -> bool {
        self.attempts.iter().any(Attempt::is_closed)
    }

    /// The result for each header, which is `None` if it was postponed.
    pub(super) fn finish(self) -> Vec<Result<Option<Opened>, Error>> {
        self.attempts.into_iter().map(|attempt| attempt.finish(&self.tried)).collect()
    }

    fn opened_count(&self) -> usize {
        self.attempts.iter().filter(|attempt| matches!(attempt.outcome, Some(Ok(_)))).count()
    }
}

impl fmt::Debug for KeyTrial<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyTrial").field("purpose", &self.purpose).finish_non_exhaustive()
    }
}

impl<'a> Attempt<'a> {
    /// `schemes` are those that can open `packet`, or the reason why there is none.
    pub fn new(packet: &'a HeaderPacket<'a>, schemes: Result<Vec<&'a dyn Scheme>, Error>) -> Self {
        let mut attempt = Self {
            packet,
            schemes: Vec::new(),
            outcome: None,
            first_failure: None,
            first_explanation: None,
            shared_keys_tried: 0,
            post_quantum_keys_tried: 0,
            is_postponed: false,
        };
        match schemes {
            Ok(schemes) => attempt.schemes = schemes,
            Err(error) => attempt.outcome = Some(Err(error)),
        }
        attempt
    }

    fn is_closed(&self) -> bool {
        self.outcome.is_none()
    }

    fn try_key(&mut self, key: &dyn KeyAgreement) {
        #[cfg(feature = "post-quantum")]
        if let Some(key) = key.post_quantum_key() {
            return self.try_post_quantum_key(key);
        }
        for scheme in self.schemes.clone() {
            if !self.is_closed() {
                return;
            }
            self.record(scheme.open_header(self.packet, key));
        }
    }

    #[cfg(feature = "post-quantum")]
    fn try_post_quantum_key(&mut self, key: &saltpack_crypto::XWingSecretKey) {
        self.post_quantum_keys_tried += 1;
        if self.is_closed() && self.packet.header().mode() == Mode::Signcryption {
            self.record(signcryption::open_with_post_quantum_key(self.packet, key));
        }
    }

    fn record(&mut self, outcome: Result<Option<Opened>, Error>) {
        match outcome {
            Ok(Some(opened)) => self.outcome = Some(Ok(opened)),
            Ok(None) => {}
            Err(error) => self.fail(error),
        }
    }

    fn try_resolver(&mut self, resolver: &dyn SharedKeyResolver) {
        let header = self.packet.header();
        if !self.is_closed() || header.mode() != Mode::Signcryption {
            return;
        }
        let recipients = header.recipients().iter();
        let identifiers: Vec<_> =
            recipients.map(|entry| entry.identifier().unwrap_or_default()).collect();
        let keys = match resolver.resolve(&identifiers) {
            Ok(keys) => keys,
            Err(error) => return self.fail(error.of_resolver()),
        };
        for (index, key) in keys {
            self.outcome = signcryption::open_with_shared_key(self.packet, index, &key).transpose();
            if !self.is_closed() {
                return;
            }
            self.shared_keys_tried += 1;
        }
    }

    fn fail(&mut self, error: Error) {
        self.first_failure.get_or_insert(error);
    }

    fn no_key(&self, tried: &[BoxPublicKey]) -> NoKey {
        let mut no_key = NoKey::new(self.packet.header(), tried.iter().copied());
        no_key.shared_keys_tried = self.shared_keys_tried;
        no_key.post_quantum_keys_tried = self.post_quantum_keys_tried;
        no_key
    }

    fn finish(self, tried: &[BoxPublicKey]) -> Result<Option<Opened>, Error> {
        if let Some(outcome) = self.outcome {
            return outcome.map(Some);
        }
        if self.is_postponed {
            return Ok(None);
        }
        if let Some(failure) = self.first_failure {
            return Err(failure);
        }
        match self.first_explanation {
            Some(explanation) => Err(explanation),
            None => Err(self.no_key(tried).into()),
        }
    }
}
