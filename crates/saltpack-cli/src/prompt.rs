//! Secrets that are typed at the terminal, or given in a file instead.

use std::sync::atomic::{AtomicBool, Ordering};

use saltpack::keys::{Passphrase, SecretKey};
use zeroize::Zeroizing;

use crate::args::Unlock;
use crate::failure::{Failure, Outcome};
use crate::files::{Files, name_of};
use crate::terminal;

/// Where passphrases come from.
pub struct Passphrases {
    from_file: Option<Passphrase>,
    is_used: AtomicBool,
}

impl Passphrases {
    pub fn new(unlock: &Unlock, files: &mut Files) -> Outcome<Self> {
        let Some(path) = unlock.passphrase_file.as_deref() else {
            return Ok(Self { from_file: None, is_used: false.into() });
        };
        let passphrase = Passphrase::read(files.open(Some(path), "the passphrase file")?);
        Ok(Self {
            is_used: false.into(),
            from_file: Some(
                passphrase
                    .map_err(|error| Failure::new(format!("{}: {error}", name_of(Some(path)))))?,
            ),
        })
    }

    pub fn is_typed(&self) -> bool {
        self.from_file.is_none()
    }

    /// Whether a file has given a passphrase that nothing has needed so far.
    pub fn is_file_unused(&self) -> bool {
        !self.is_typed() && !self.is_used.load(Ordering::Relaxed)
    }

    /// The passphrase of `what`, which has one already.
    pub fn existing(&self, what: &str) -> Outcome<Passphrase> {
        self.is_used.store(true, Ordering::Relaxed);
        match &self.from_file {
            Some(passphrase) => Ok(passphrase.clone()),
            None => Passphrase::new(&ask_passphrase(&format!("Passphrase for {what}: "))?)
                .map_err(Failure::new),
        }
    }

    /// A passphrase for `what`. It is typed twice, since a slip would lose the data.
    pub fn choose(&self, what: &str) -> Outcome<Passphrase> {
        if let Some(passphrase) = &self.from_file {
            return Ok(passphrase.clone());
        }
        let typed = ask_passphrase(&format!("New passphrase for {what}: "))?;
        let passphrase = Passphrase::new(&typed).map_err(Failure::new)?;
        // Hashes are compared, so that the time tells nothing of either text.
        let hash = |text: &str| Zeroizing::new(saltpack::crypto::sha512(&[text.as_bytes()]));
        if hash(&ask_passphrase("The same again: ")?) != hash(&typed) {
            return Err(Failure::new("the two passphrases differ"));
        }
        Ok(passphrase)
    }
}

pub fn ask_paper_key() -> Outcome<SecretKey> {
    let words = ask("Keybase paper key: ", "the paper key")
        .map_err(|failure| failure.hint("put its words on one line of a file, and use -k FILE"))?;
    SecretKey::from_paper_key(&words).map_err(Failure::new)
}

fn ask_passphrase(prompt: &str) -> Outcome<Zeroizing<String>> {
    ask(prompt, "a passphrase")
        .map_err(|failure| failure.hint("give it with --passphrase-file FILE"))
}

fn ask(prompt: &str, what: &str) -> Outcome<Zeroizing<String>> {
    let typed = rpassword::prompt_password(terminal::escape(prompt)).map(Zeroizing::new);
    typed.map_err(|error| match error.kind() {
        std::io::ErrorKind::UnexpectedEof | std::io::ErrorKind::Interrupted => {
            Failure::new(format!("{what} is needed, and none was typed"))
        }
        _ => Failure::new(format!("{what} is needed, and there is no terminal to ask on")),
    })
}
