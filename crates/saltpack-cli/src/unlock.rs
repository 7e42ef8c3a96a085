//! Finds the key for a message. It prompts or runs a password hash only if no other key fits.

use std::collections::VecDeque;
use std::io::BufRead;

use saltpack::extract::Message;
use saltpack::keys::{SecretKey, Typos};
use saltpack::{Classification, Decryptor, Error, ErrorKind, Inspector, NoKey, SharedKeyResolver};

use crate::choice::Reasons;
use crate::failure::{Failure, Outcome};
use crate::key_loader::SecretKeyFile;
use crate::passphrases::{Passphrases, TRIES};
use crate::{explain, terminal};

pub struct Unlocker<'a> {
    /// It has every key that is known so far.
    pub decryptor: Decryptor<'static>,
    /// Why the key in the environment is of no use. It matters only if there is no other.
    pub unusable_key: Option<Failure>,
    passphrases: &'a Passphrases,
    keys: Vec<SecretKey>,
    locked: VecDeque<SecretKeyFile>,
    typos: Vec<Typos>,
    has_tried_corrections: bool,
    /// Why a key or a passphrase could not be had. It matters only if no other fits.
    failure: Option<Failure>,
}

impl<'a> Unlocker<'a> {
    pub fn new(decryptor: Decryptor<'static>, passphrases: &'a Passphrases) -> Self {
        Self {
            decryptor,
            passphrases,
            keys: Vec::new(),
            locked: VecDeque::new(),
            typos: Vec::new(),
            has_tried_corrections: false,
            failure: None,
            unusable_key: None,
        }
    }

    /// Keys of a kind that is of no use are skipped, unless there is nothing else to try.
    pub fn add_files(
        &mut self,
        files: &[SecretKeyFile],
        has_other_keys: bool,
        is_quiet: bool,
    ) -> Outcome {
        let mut skipped = Vec::new();
        for source in files {
            let keyring = source.file.keyring().map_err(|error| source.explain(&error))?;
            self.add_keys(keyring.keys);
            self.typos.extend(keyring.typos);
            self.locked.extend(
                keyring
                    .locked
                    .into_iter()
                    .map(|file| SecretKeyFile { name: source.name.clone(), file }),
            );
            skipped.extend(keyring.skipped.into_iter().map(|error| (source, error)));
        }
        for (source, error) in skipped {
            if !has_other_keys && self.keys.is_empty() && !self.has_more_keys() {
                return Err(source.explain(&error));
            } else if !is_quiet {
                terminal::say(format_args!("{}: {error}; it is passed over", source.name));
            }
        }
        Ok(())
    }

    pub fn add_paper_key(&mut self, (key, typos): (Option<SecretKey>, Option<Typos>)) {
        self.add_keys(key);
        self.typos.extend(typos);
    }

    /// Makes the decryptor fit the message that starts with `start`, if anything can.
    pub fn prepare(&mut self, start: &[u8], header: &Classification) {
        let fits = |decryptor: &Decryptor| {
            let outcome = decryptor.reader(start).fill_buf().map(drop);
            outcome.map_err(Error::from).err().is_none_or(|error| error.kind() != ErrorKind::NoKey)
        };
        let takes_passphrase = explain::takes_passphrase(header);
        if !takes_passphrase && !self.has_more_keys() {
            return;
        }
        let has_fit = match takes_passphrase && header.identifiers().count() == 1 {
            true => fits(&self.decryptor),
            false => self.find_key(&fits),
        };
        if !has_fit && takes_passphrase {
            let outcome = self.find_passphrase(header, &fits);
            // A key that could not be unlocked explains more than a passphrase that was meant for it.
            self.failure = self.failure.take().or(outcome.err());
        }
    }

    /// To learn whether a passphrase fits would cost a password hash for each message, and would let
    /// one document test many guesses. So such a message is considered if it may be the one meant.
    pub fn judge(&mut self, messages: &[Message], expects_passphrase: bool) -> Reasons {
        let has_fit = self.find_key(&|decryptor| {
            messages.iter().any(|message| decryptor.considers(message).is_ok())
        });
        if let Some(failure) =
            self.failure.take().or(self.unusable_key.clone()).filter(|_| !has_fit)
        {
            failure.warn();
        }
        let wants_passphrase =
            expects_passphrase || self.passphrases.is_general_file_unused() || !has_fit;
        let reason = |message: &Message| {
            let error = self.decryptor.considers(message).err()?;
            let header = Inspector::new().classify(message.bytes());
            match error.kind() {
                ErrorKind::NoKey
                    if header.is_ok_and(|header| explain::takes_passphrase(&header)) =>
                {
                    (!wants_passphrase).then(|| "no key fits, and no passphrase was given".into())
                }
                ErrorKind::NoKey => Some("no key fits".into()),
                _ => Some(error.to_string()),
            }
        };
        messages.iter().map(reason).collect()
    }

    pub fn explain(&self, no_key: &NoKey) -> Failure {
        let unusable = || self.unusable_key.clone().filter(|_| self.keys.is_empty());
        let failure = self
            .failure
            .clone()
            .or_else(unusable)
            .unwrap_or_else(|| explain::no_key(no_key, &self.keys));
        match self.typos.first().filter(|_| self.failure.is_none()) {
            Some(typos) => failure.hint(format!(
                "check {typos} of the paper key, which Keybase's word list lacks; {}",
                explain::PAPER_KEY_ADVICE
            )),
            None => failure,
        }
    }

    fn has_more_keys(&self) -> bool {
        !self.locked.is_empty() || (!self.typos.is_empty() && !self.has_tried_corrections)
    }

    fn add_keys(&mut self, keys: impl IntoIterator<Item = SecretKey>) {
        for key in keys {
            self.decryptor = std::mem::take(&mut self.decryptor).key(key.clone());
            self.keys.push(key);
        }
    }

    fn find_key(&mut self, fits: &dyn Fn(&Decryptor) -> bool) -> bool {
        while !fits(&self.decryptor) {
            let Some(locked) = self.locked.pop_front() else { return self.correct_typos(fits) };
            match locked.keys(self.passphrases) {
                Ok(keys) => self.add_keys(keys),
                Err(failure) => _ = self.failure.get_or_insert(failure),
            }
        }
        true
    }

    fn correct_typos(&mut self, fits: &dyn Fn(&Decryptor) -> bool) -> bool {
        if std::mem::replace(&mut self.has_tried_corrections, true) {
            return false;
        }
        for typos in self.typos.clone() {
            let is_right = |key: &SecretKey| fits(&self.decryptor.clone().key(key.clone()));
            if let Some(key) = typos.corrections().flatten().find(is_right) {
                terminal::warn(format_args!(
                    "{typos} of the paper key had to be corrected: check your copy"
                ));
                self.add_keys([key]);
                return true;
            }
        }
        false
    }

    fn find_passphrase(
        &mut self,
        header: &Classification,
        fits: &dyn Fn(&Decryptor) -> bool,
    ) -> Outcome {
        let identifiers: Vec<_> = header.identifiers().collect();
        for attempt in 0..if self.passphrases.has_file_for_messages() { 1 } else { TRIES } {
            if attempt > 0 {
                terminal::say("the passphrase is wrong; try again");
            }
            for (index, key) in self.passphrases.for_message()?.resolve(&identifiers)? {
                let decryptor = self.decryptor.clone().shared_key(identifiers[index], key);
                if fits(&decryptor) {
                    self.decryptor = decryptor;
                    return Ok(());
                }
            }
        }
        let cause = if self.keys.is_empty() {
            "the passphrase is wrong"
        } else {
            "the passphrase is wrong, and no key fits"
        };
        Err(self.passphrases.explain_wrong_for_message(Failure::new(cause)))
    }
}
