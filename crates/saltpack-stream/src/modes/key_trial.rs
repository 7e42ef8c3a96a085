//! Tries keys on headers that are already parsed, so that asking for another key reads nothing again.

use std::fmt;

use saltpack_crypto::{KeyAgreement, PublicKey, SharedKey};
use saltpack_format::HeaderPacket;

use super::{no_key, signcryption};
use crate::engine::{Opened, Scheme};
use crate::{Error, ErrorKind, Mode};

/// The message that a [`KeySource`](crate::KeySource) is asked to open. While a reader chooses among the
/// messages of a document, it is all of them.
pub struct KeyTrial<'a> {
    attempts: Vec<Attempt<'a>>,
    is_choosing: bool,
    tried: Vec<PublicKey>,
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
    wrong_shared_keys: usize,
    is_postponed: bool,
}

impl<'a> KeyTrial<'a> {
    /// Tries an X25519 or Ed25519 key, and returns whether it has opened a message. To try a key of any
    /// kind, call its own [`find_key`](crate::KeySource::find_key).
    pub fn try_key(&mut self, key: &dyn KeyAgreement) -> bool {
        self.tried.push(key.known_as());
        let mut has_opened = false;
        for attempt in self.closed_mut() {
            has_opened |= attempt.try_key(key);
        }
        has_opened
    }

    /// Tries `key` for the recipients with this `identifier`, and returns whether it has opened a message.
    pub fn try_shared_key(&mut self, identifier: &[u8], key: &SharedKey) -> bool {
        let mut has_opened = false;
        for attempt in self.closed_mut() {
            has_opened |= attempt.try_shared_key(identifier, key);
        }
        has_opened
    }

    /// An identifier for each recipient, all at once so that one request to a server is enough. They are
    /// not authenticated. That of a shared key is the one that the sender gave it, and any other is
    /// random or empty.
    pub fn identifiers(&self) -> Vec<&'a [u8]> {
        let closed = self.attempts.iter().filter(|attempt| attempt.is_closed());
        closed.flat_map(Attempt::identifiers).collect()
    }

    /// Whether a key has opened a message. A source should then try no key that is costly to get.
    pub fn has_fit(&self) -> bool {
        self.attempts.iter().any(|attempt| matches!(attempt.outcome, Some(Ok(_))))
    }

    /// For a source whose work costs as much again for each message. If the reader is choosing among
    /// messages, this returns true, and keeps those as candidates that have an identifier that the source
    /// `may_open`. If one of them is chosen, the source is asked again for it alone.
    pub fn postpone(&mut self, may_open: impl Fn(&[u8]) -> bool) -> bool {
        if self.is_choosing {
            for attempt in self.closed_mut() {
                attempt.is_postponed |= attempt.identifiers().any(&may_open);
            }
        }
        self.is_choosing
    }

    /// Says why the source has no key. `cause` gets a message's identifiers, and the text that its error
    /// would have. Its result becomes that error's text and [`holder_error`](Error::holder_error).
    pub fn explain<E>(&mut self, cause: impl Fn(&[&[u8]], String) -> E)
    where
        E: std::error::Error + Send + Sync + 'static,
    {
        for attempt in &mut self.attempts {
            if attempt.is_closed() && attempt.first_explanation.is_none() {
                let identifiers: Vec<_> = attempt.identifiers().collect();
                let cause = cause(&identifiers, attempt.describe(&self.tried));
                attempt.first_explanation = Some(Error::no_key_because(cause));
            }
        }
    }

    pub(super) fn new(attempts: Vec<Attempt<'a>>, is_choosing: bool) -> Self {
        Self { attempts, is_choosing, tried: Vec::new() }
    }

    #[cfg(feature = "post-quantum")]
    pub(super) fn try_post_quantum_key(&mut self, key: &saltpack_crypto::XWingSecretKey) {
        use crate::xwing_identifier::{check_count, count_in};

        self.tried.push(key.public().into());
        // Each entry costs a decapsulation, so those of all the messages are counted first.
        let count = self.closed_mut().map(|attempt| count_in(attempt.packet.header())).sum();
        for attempt in self.closed_mut().filter(|attempt| count_in(attempt.packet.header()) > 0) {
            let open = |()| signcryption::open_with_post_quantum_key(attempt.packet, key);
            attempt.record(check_count(count).and_then(open));
        }
    }

    pub(super) fn has_closed_header(&self) -> bool {
        self.attempts.iter().any(Attempt::is_closed)
    }

    pub(super) fn source_failed(&mut self, error: Error) {
        let error = error.of_key_source();
        for attempt in self.closed_mut() {
            attempt.record(Err(error.clone()));
        }
    }

    /// The result for each header, which is `None` if it was postponed.
    pub(super) fn finish(self) -> Vec<Result<Option<Opened>, Error>> {
        self.attempts.into_iter().map(|attempt| attempt.finish(&self.tried)).collect()
    }

    fn closed_mut(&mut self) -> impl Iterator<Item = &mut Attempt<'a>> {
        self.attempts.iter_mut().filter(|attempt| attempt.is_closed())
    }
}

impl fmt::Debug for KeyTrial<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyTrial").field("tried", &self.tried).finish_non_exhaustive()
    }
}

impl<'a> Attempt<'a> {
    /// `schemes` are those that can open `packet`, or the reason why there is none.
    pub fn new(packet: &'a HeaderPacket<'a>, schemes: Result<Vec<&'a dyn Scheme>, Error>) -> Self {
        Self {
            packet,
            outcome: schemes.as_ref().err().map(|error| Err(error.clone())),
            schemes: schemes.unwrap_or_default(),
            first_failure: None,
            first_explanation: None,
            wrong_shared_keys: 0,
            is_postponed: false,
        }
    }

    fn is_closed(&self) -> bool {
        self.outcome.is_none()
    }

    fn is_signcrypted(&self) -> bool {
        self.packet.header().mode() == Mode::Signcryption
    }

    fn identifiers(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let is_signcrypted = self.is_signcrypted();
        let entries = self.packet.header().recipients().iter();
        entries.map(move |entry| entry.identifier().filter(|_| is_signcrypted).unwrap_or_default())
    }

    fn try_key(&mut self, key: &dyn KeyAgreement) -> bool {
        for scheme in self.schemes.clone() {
            if self.record(scheme.open_header(self.packet, key)) {
                return true;
            }
        }
        false
    }

    fn try_shared_key(&mut self, identifier: &[u8], key: &SharedKey) -> bool {
        for (index, listed) in self.identifiers().enumerate() {
            if self.is_signcrypted() && listed == identifier {
                if self.record(signcryption::open_with_shared_key(self.packet, index, key)) {
                    return true;
                }
                self.wrong_shared_keys += 1;
            }
        }
        false
    }

    /// Returns whether the header is now open.
    fn record(&mut self, outcome: Result<Option<Opened>, Error>) -> bool {
        match outcome {
            Ok(opened) => self.outcome = opened.map(Ok),
            Err(error) => _ = self.first_failure.get_or_insert(error),
        }
        !self.is_closed()
    }

    fn describe(&self, tried: &[PublicKey]) -> String {
        no_key::describe(self.packet.header(), tried, self.wrong_shared_keys)
    }

    fn finish(mut self, tried: &[PublicKey]) -> Result<Option<Opened>, Error> {
        if let Some(outcome) = self.outcome {
            return outcome.map(Some);
        }
        if self.is_postponed {
            return Ok(None);
        }
        match self.first_failure.take().or(self.first_explanation.take()) {
            Some(error) => Err(error),
            None => Err(Error::new(ErrorKind::NoKey, self.describe(tried))),
        }
    }
}
