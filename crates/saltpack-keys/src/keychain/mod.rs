//! Chooses the key for a message. It prompts or runs a password hash only if no cheaper key fits.

#[cfg(feature = "bip39")]
mod corrections;
mod locked;
mod prompt;
mod report;

use std::collections::VecDeque;
use std::fmt;
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use saltpack_crypto::{KeyAgreement, SharedKey};
use saltpack_stream::{self as stream, KeySource, KeyTrial};

use locked::LockedKey;
use prompt::MAX_ATTEMPTS;
pub use prompt::{Availability, Passphrases, Prompt, PromptError};
pub use report::{KeychainError, Notice};

use crate::keys::passphrase::only_identifier;
use crate::{Error, KeyFile, Passphrase, SecretKey};

/// The answers for so many salts are kept, so that a keychain that lives long does not grow.
const MAX_SALTS: usize = 1024;

/// A user's keys, to give to a decryptor as its [`KeySource`].
///
/// It tries the plain keys, then unlocks the protected ones in turn, then corrects mistyped paper
/// keys, then asks the tokens, and last asks for the message's passphrase. It remembers each answer, good or bad, so it asks
/// about nothing twice. Threads that share a keychain take turns, except with the plain keys.
///
/// ```
/// # use saltpack_crypto::SigningSecretKey;
/// # use saltpack_keys::{KeyFile, Keychain, Passphrase, Passphrases};
/// # use saltpack_stream::Decryption;
/// # let file = KeyFile::of(&SigningSecretKey::generate());
/// let mut keychain = Keychain::new(Passphrases::default().for_keys(Passphrase::new("sesame")?));
/// keychain.add_file("bob.key", &file)?;
/// let decryption = Decryption::default().key_source(&keychain);
/// # Ok::<(), saltpack_keys::Error>(())
/// ```
pub struct Keychain<'p> {
    prompt: Box<dyn Prompt + 'p>,
    state: RwLock<State>,
}

#[derive(Default)]
struct State {
    plain_keys: Vec<SecretKey>,
    shared_keys: Vec<(Vec<u8>, SharedKey)>,
    locked: Vec<LockedKey>,
    #[cfg(feature = "bip39")]
    mistyped: Vec<corrections::Corrections>,
    tokens: Vec<Box<dyn KeyAgreement>>,
    /// The first key of a kind that cannot be used.
    unusable_key: Option<KeychainError>,
    asked: VecDeque<AskedPassphrase>,
    notices: Vec<Notice>,
}

/// What came of asking for a message's passphrase. Several messages may have its identifier.
struct AskedPassphrase {
    identifier: Vec<u8>,
    /// One for each answer. One that did not fit is kept too, since that message may have been damaged.
    keys: Vec<SharedKey>,
    /// Until one of the keys has fitted a message.
    failure: Option<KeychainError>,
}

impl KeySource for Keychain<'_> {
    fn find_key(&self, trial: &mut KeyTrial<'_>) -> Result<(), stream::Error> {
        // A key that was unlocked earlier keeps its place in the order, so that the choice among
        // messages does not depend on what was opened before. But if a message is known to fit, which
        // key opened it is not, so every key at hand counts.
        let has_rival = trial.has_fit();
        self.look().try_plain_keys(trial)?;
        if trial.has_fit() && trial.identifiers().is_empty() {
            return Ok(());
        }
        self.prompt.wait_for_turn();
        let mut state = self.lock();
        if has_rival {
            for key in state.costly_keys() {
                key.find_key(trial)?;
            }
        } else if takes_key(&trial.identifiers()) {
            state.try_locked_keys(trial, &*self.prompt)?;
            #[cfg(feature = "bip39")]
            state.try_corrections(trial)?;
            state.try_tokens(trial);
        }
        // To try a passphrase on each of several messages would cost a password hash for each, and would
        // let one document test many guesses.
        let is_wanted = self.may_want_passphrase(trial);
        if !trial.postpone(|identifier| is_wanted && Passphrase::is_identifier(identifier)) {
            state.try_passphrase(trial, &*self.prompt)?;
        }
        trial.explain(|identifiers, description| state.blame(identifiers, description));
        Ok(())
    }
}

/// Whether any recipient is not a passphrase.
fn takes_key(identifiers: &[&[u8]]) -> bool {
    !identifiers.iter().all(|identifier| Passphrase::is_identifier(identifier))
}

impl<'p> Keychain<'p> {
    /// An empty keychain, which gets passphrases from `prompt`. `default` has none.
    pub fn new(prompt: impl Prompt + 'p) -> Self {
        Self { prompt: Box::new(prompt), state: RwLock::default() }
    }

    /// Adds the secret keys of `file`, and unlocks none yet. Prompts, notices and errors call it `name`.
    ///
    /// # Errors
    /// If the file has no key, or any line is not a secret key. A key of a kind that cannot be used is only a [`Notice`].
    pub fn add_file(&mut self, name: &str, file: &KeyFile) -> Result<(), Error> {
        let keyring = file.keyring()?;
        let mut state = self.lock();
        state.plain_keys.extend(keyring.keys);
        state.locked.extend(keyring.locked.into_iter().map(|file| LockedKey::new(name, file)));
        #[cfg(feature = "bip39")]
        state.mistyped.extend(keyring.typos.into_iter().map(corrections::Corrections::new));
        for error in keyring.skipped {
            let unusable = KeychainError::Key { name: name.to_owned(), error: error.clone() };
            state.unusable_key.get_or_insert(unusable);
            state.notices.push(Notice::Skipped { name: name.to_owned(), error });
        }
        Ok(())
    }

    /// Adds a secret key.
    pub fn add_key(&mut self, key: impl Into<SecretKey>) {
        self.lock().plain_keys.push(key.into());
    }

    /// Adds a key that may cost a PIN or a touch, and so is used only if no other key fits.
    pub fn add_token(&mut self, token: impl KeyAgreement + 'static) {
        self.lock().tokens.push(Box::new(token));
    }

    /// Adds a shared key, to try on a signcrypted message that has its identifier.
    pub fn add_shared_key(&mut self, identifier: impl Into<Vec<u8>>, key: SharedKey) {
        self.lock().shared_keys.push((identifier.into(), key));
    }

    /// The notices since the last call. Show them to the user after each message.
    pub fn take_notices(&self) -> Vec<Notice> {
        if self.look().notices.is_empty() {
            return Vec::new();
        }
        std::mem::take(&mut self.lock().notices)
    }

    fn may_want_passphrase(&self, trial: &KeyTrial<'_>) -> bool {
        match self.prompt.availability() {
            Availability::Given => true,
            Availability::OnRequest => !trial.has_fit(),
            Availability::Absent => false,
        }
    }

    fn look(&self) -> RwLockReadGuard<'_, State> {
        self.state.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn lock(&self) -> RwLockWriteGuard<'_, State> {
        // A prompt that panics leaves the state valid, with its key still locked.
        self.state.write().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn try_plain_keys(&self, trial: &mut KeyTrial<'_>) -> Result<(), stream::Error> {
        for key in &self.plain_keys {
            key.find_key(trial)?;
        }
        for (identifier, key) in &self.shared_keys {
            trial.try_shared_key(identifier, key);
        }
        Ok(())
    }

    fn try_locked_keys(
        &mut self,
        trial: &mut KeyTrial<'_>,
        prompt: &dyn Prompt,
    ) -> Result<(), stream::Error> {
        for locked in &mut self.locked {
            if trial.has_fit() {
                break;
            }
            locked.unlock(prompt);
            for key in locked.keys() {
                key.find_key(trial)?;
            }
        }
        Ok(())
    }

    #[cfg(feature = "bip39")]
    fn try_corrections(&mut self, trial: &mut KeyTrial<'_>) -> Result<(), stream::Error> {
        for corrections in &mut self.mistyped {
            if trial.has_fit() {
                break;
            }
            if let Some(key) = corrections.key() {
                key.find_key(trial)?;
            } else if corrections.guess(trial) {
                self.notices.push(Notice::Corrected { words: corrections.words() });
            }
        }
        Ok(())
    }

    fn try_tokens(&self, trial: &mut KeyTrial<'_>) {
        for token in &self.tokens {
            if !trial.has_fit() {
                trial.try_key(token);
            }
        }
    }

    /// The trial has one header.
    fn try_passphrase(
        &mut self,
        trial: &mut KeyTrial<'_>,
        prompt: &dyn Prompt,
    ) -> Result<(), stream::Error> {
        let identifiers = trial.identifiers();
        let Some(identifier) = only_identifier(identifiers.iter().copied())? else { return Ok(()) };
        if let Some(asked) = self.asked.iter_mut().find(|asked| asked.identifier == identifier) {
            if asked.keys.iter().any(|key| trial.try_shared_key(identifier, key)) {
                asked.failure = None;
            }
            return Ok(());
        }
        let mut asked = AskedPassphrase {
            identifier: identifier.to_vec(),
            keys: Vec::new(),
            failure: Some(KeychainError::PassphraseNeeded),
        };
        for attempt in 0..MAX_ATTEMPTS {
            let passphrase = match prompt.message_passphrase(attempt) {
                Ok(Some(passphrase)) => passphrase,
                Ok(None) => break,
                Err(error) => {
                    asked.failure = Some(KeychainError::Prompt { name: None, error: error.into() });
                    break;
                }
            };
            let key = passphrase.key_for(identifier)?;
            let has_opened = trial.try_shared_key(identifier, &key);
            asked.keys.push(key);
            if has_opened {
                asked.failure = None;
                break;
            }
            let has_tried_keys = takes_key(&identifiers) && self.has_secret_key();
            asked.failure = Some(KeychainError::WrongPassphrase { has_tried_keys });
        }
        self.asked.truncate(MAX_SALTS - 1);
        self.asked.push_front(asked);
        Ok(())
    }

    fn passphrase_failure(&self, identifiers: &[&[u8]]) -> Option<&KeychainError> {
        let identifier = identifiers.iter().find(|found| Passphrase::is_identifier(found))?;
        let asked = self.asked.iter().find(|asked| asked.identifier == *identifier)?;
        asked.failure.as_ref()
    }

    /// The keys that have been unlocked or corrected.
    fn costly_keys(&self) -> impl Iterator<Item = &SecretKey> {
        let keys = self.locked.iter().flat_map(LockedKey::keys);
        #[cfg(feature = "bip39")]
        let keys = keys.chain(self.mistyped.iter().filter_map(corrections::Corrections::key));
        keys
    }

    fn keys(&self) -> impl Iterator<Item = &SecretKey> {
        self.plain_keys.iter().chain(self.costly_keys())
    }

    fn has_secret_key(&self) -> bool {
        self.keys().next().is_some() || !self.tokens.is_empty()
    }

    /// Of all that went wrong, names what is most likely to have kept a message closed.
    fn blame(&self, identifiers: &[&[u8]], description: String) -> KeychainError {
        let passphrase_failure = self.passphrase_failure(identifiers);
        if !takes_key(identifiers) {
            return passphrase_failure.cloned().unwrap_or(KeychainError::PassphraseNeeded);
        }
        // A key that stayed locked explains more than a passphrase that may have been meant for it.
        if let Some(failure) = self.locked.iter().find_map(LockedKey::failure) {
            return failure;
        }
        if let Some(failure) = passphrase_failure
            && !matches!(failure, KeychainError::PassphraseNeeded)
        {
            return failure.clone();
        }
        let has_secret_key = self.has_secret_key();
        let mistyped_words = self.mistyped_words();
        if let Some(unusable) = &self.unusable_key
            && !has_secret_key
            && mistyped_words.is_none()
        {
            return unusable.clone();
        }
        KeychainError::NoneFits {
            description,
            has_secret_key,
            has_paper_key: self.keys().any(SecretKey::is_paper_key),
            mistyped_words,
        }
    }

    fn mistyped_words(&self) -> Option<String> {
        #[cfg(feature = "bip39")]
        if let Some(first) = self.mistyped.iter().find(|typos| typos.key().is_none()) {
            return Some(first.words());
        }
        None
    }
}

impl Default for Keychain<'_> {
    fn default() -> Self {
        Self::new(Passphrases::default())
    }
}

impl fmt::Debug for Keychain<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Keychain").finish_non_exhaustive()
    }
}
