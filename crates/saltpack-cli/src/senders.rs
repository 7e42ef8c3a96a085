//! The senders or signers that the user accepts.

use saltpack::keys::{KeyFile, TrustedKey, parse_sender, parse_signer};
use saltpack::{PublicKey, Sender, SenderList};

use crate::args::{OpeningArgs, Verify};
use crate::failure::Outcome;
use crate::files::Files;
use crate::{explain, public_keys};

pub struct Senders {
    /// As the user gave them, and so knows them by sight.
    pub all: SenderList,
    /// Those of them that are in a file, and their names there.
    listed: SenderList,
    names: Vec<Option<String>>,
}

impl Senders {
    pub fn for_decrypting(args: &OpeningArgs, files: &mut Files) -> Outcome<Self> {
        let given = public_keys::parse_all("--sender", &args.sender, parse_sender)?.concat();
        let parse = KeyFile::trusted_senders;
        Ok(Self::new(
            given,
            public_keys::trusted_lists(&args.senders, "a senders file", parse, files)?,
        ))
    }

    pub fn for_verifying(args: &Verify, files: &mut Files) -> Outcome<Self> {
        let given = public_keys::parse_all("--signer", &args.signer, parse_signer)?;
        let given = given.iter().map(PublicKey::from).collect();
        let parse = KeyFile::trusted_signers;
        Ok(Self::new(
            given,
            public_keys::trusted_lists(&args.signers, "a signers file", parse, files)?,
        ))
    }

    fn new(given: Vec<PublicKey>, in_files: Vec<TrustedKey>) -> Self {
        let listed = SenderList::new(&in_files);
        // A clone shares the work of converting the keys.
        let all = if given.is_empty() {
            listed.clone()
        } else {
            SenderList::new(given.iter().chain(listed.keys()))
        };
        Self { all, listed, names: in_files.into_iter().map(|key| key.name).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.all.keys().is_empty()
    }

    /// The key of `sender` as the user gave it.
    pub fn key_of(&self, sender: &Sender) -> Option<&PublicKey> {
        self.all.keys().get(self.all.position(sender)?)
    }

    pub fn name_of(&self, sender: &Sender) -> Option<&str> {
        self.names[self.listed.position(sender)?].as_deref()
    }

    /// As in "signed by kex1…, listed as Alice".
    pub fn describe(&self, sender: &Sender) -> String {
        let description = explain::sender(sender, self.key_of(sender));
        match self.name_of(sender) {
            Some(name) => format!("{description}, listed as {name}"),
            None => description,
        }
    }
}
