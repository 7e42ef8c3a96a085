//! Fills the library's keychain from the arguments, and words what it reports.

use saltpack::document::{DocumentError, Report};
use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::keys::{KeyFile, Keychain, KeychainError, Notice};
use saltpack::{Decryptor, ErrorKind, KeyAgreement, PublicKey};

use super::{Passphrases, SecretKeyFile, Senders, gpg_agent_keys, shared_keys};
use crate::args::OpeningArgs;
use crate::diagnostics::{Failure, Outcome, errors};
use crate::files::Files;
use crate::terminal::{self, prompt, turn};

pub struct OpeningKeys {
    pub keychain: Keychain<'static>,
    pub senders: Senders,
    pub passphrases: Passphrases,
    /// The files of `-k`, or the key in the environment.
    pub sources: Vec<SecretKeyFile>,
    pub tokens: Vec<PublicKey>,
    /// Why the key in the environment is of no use. It matters only if there is no other.
    pub environment_failure: Option<Failure>,
    wants_paper_key: bool,
    accepts_drafts: bool,
}

impl OpeningKeys {
    pub fn load(args: &OpeningArgs, files: &mut Files) -> Outcome<Self> {
        let senders = Senders::for_decrypting(&args.sender, &args.senders, files)?;
        let mut passphrases = Passphrases::read(&args.passphrases, files)?;
        passphrases.is_for_message |= args.passphrase;
        let mut keys = Self {
            keychain: Keychain::new(passphrases.clone()),
            senders,
            passphrases,
            sources: Vec::new(),
            tokens: Vec::new(),
            environment_failure: None,
            wants_paper_key: args.paper_key,
            accepts_drafts: args.drafts,
        };
        for (identifier, key) in shared_keys(&args.shared_key, files)? {
            keys.keychain.add_shared_key(identifier, key);
        }
        for path in &args.key {
            keys.add(SecretKeyFile::read(path, files)?)?;
        }
        if let Some(keygrip) = &args.gpg_agent {
            for key in gpg_agent_keys(keygrip.as_deref())? {
                keys.tokens.push(key.box_public_key().into());
                keys.keychain.add_token(key);
            }
        }
        // The environment's key would open a planted message that lacks what the user has named.
        let has_named_key = !args.key.is_empty()
            || !args.shared_key.is_empty()
            || args.paper_key
            || args.gpg_agent.is_some();
        if !has_named_key && !keys.passphrases.is_for_message {
            // That key may be there for signing, and the message may need none.
            keys.environment_failure = match SecretKeyFile::from_environment(files) {
                Ok(Some(source)) => keys.add(source).err(),
                other => other.err(),
            };
        }
        Ok(keys)
    }

    fn add(&mut self, source: SecretKeyFile) -> Outcome {
        let added = self.keychain.add_file(&source.name, &source.file);
        added.map_err(|error| source.explain(&error, &self.passphrases))?;
        self.sources.push(source);
        Ok(())
    }

    /// This comes after all other checks, so that the words are not typed in vain.
    pub fn ask_for_any_paper_key(&mut self) -> Outcome {
        if !self.wants_paper_key {
            return Ok(());
        }
        let file = KeyFile::read(prompt::paper_key()?.as_bytes()).map_err(Failure::new)?;
        self.keychain.add_file("the paper key", &file).map_err(|error| Failure::new(error.cause()))
    }

    pub fn decryptor(&self) -> Decryptor<'_> {
        let mut decryptor = Decryptor::default().key_source(&self.keychain);
        if !self.senders.is_empty() {
            decryptor = decryptor.require_sender_list(&self.senders.list);
        }
        if self.accepts_drafts {
            decryptor = decryptor.accept(Draft2016::default()).accept(Sillybox::default());
        }
        decryptor
    }

    /// Shows the keychain's notices, and words any failure of the input with this `name`.
    pub fn conclude(
        &self,
        outcome: Result<Report, DocumentError>,
        name: Option<&str>,
    ) -> Outcome<Report> {
        let missing_key = match &outcome {
            Err(DocumentError::Failed(error)) => KeychainError::of(error),
            _ => None,
        };
        self.show_notices(missing_key);
        if let Some(cause) = missing_key {
            return Err(self.explain(cause, name).of_kind(ErrorKind::NoKey).already_named());
        }
        // That error lists messages, and so has no room for this.
        if let Err(DocumentError::NoCandidate(_)) = outcome
            && let Some(failure) = &self.environment_failure
        {
            terminal::say(failure);
        }
        outcome.map_err(|error| errors::document(error, name))
    }

    /// A skipped key that the error `blamed` is not named twice.
    fn show_notices(&self, blamed: Option<&KeychainError>) {
        // A job that has caused a notice has waited for its turn.
        if !turn::has_come() {
            return;
        }
        for notice in self.keychain.take_notices() {
            match (&notice, blamed) {
                (Notice::Skipped { error, .. }, Some(KeychainError::Key { error: cause, .. }))
                    if error == cause => {}
                _ => terminal::note(notice),
            }
        }
    }

    /// Says why no key opened the input with this `name`.
    fn explain(&self, error: &KeychainError, name: Option<&str>) -> Failure {
        let failure = Failure::new(error).in_file(name);
        if let Some(advice) = error.advice() {
            return failure.hint(advice);
        }
        let for_input = name.map_or(String::new(), |name| format!(" (for {name})"));
        match error {
            KeychainError::Key { name, error, .. } => {
                let source = self.sources.iter().find(|source| source.name == *name);
                source.map_or(failure, |source| {
                    source.explain(error, &self.passphrases).remark(&for_input)
                })
            }
            KeychainError::Prompt { name: key_name, error, .. } => {
                match error.downcast_ref::<Failure>() {
                    Some(failure) => failure.clone().in_file(key_name.as_deref()).in_file(name),
                    None => failure,
                }
            }
            KeychainError::WrongPassphrase { .. } => {
                self.passphrases.explain_wrong_for_message(Failure::new(error).remark(&for_input))
            }
            KeychainError::NoneFits { has_secret_key: false, .. } => {
                match &self.environment_failure {
                    Some(failure) => failure.clone().remark(&for_input),
                    None => failure.hint(
                        "give a key with -k FILE, --gpg-agent, --shared-key FILE or --paper-key",
                    ),
                }
            }
            _ => failure,
        }
    }
}
