//! The senders or signers that the user accepts.

use saltpack::keys::{KeyFile, TrustedKey, parse_sender, parse_signer};
use saltpack::{PublicKey, Sender};

use crate::args::{OpeningArgs, Verify};
use crate::failure::Outcome;
use crate::files::Files;
use crate::{explain, public_keys};

pub struct Senders {
    /// As the user gave them, and so knows them by sight.
    pub keys: Vec<PublicKey>,
    /// Those of them that a list names.
    listed: Vec<TrustedKey>,
}

impl Senders {
    pub fn for_decrypting(args: &OpeningArgs, files: &mut Files) -> Outcome<Self> {
        let given = public_keys::trusted("--sender", &args.sender, parse_sender)?.concat();
        let parse = KeyFile::trusted_senders;
        Ok(Self::new(given, public_keys::lists(&args.senders, "a senders file", parse, files)?))
    }

    pub fn for_verifying(args: &Verify, files: &mut Files) -> Outcome<Self> {
        let given = public_keys::trusted("--signer", &args.signer, parse_signer)?;
        let given = given.iter().map(PublicKey::from).collect();
        let parse = KeyFile::trusted_signers;
        Ok(Self::new(given, public_keys::lists(&args.signers, "a signers file", parse, files)?))
    }

    fn new(mut keys: Vec<PublicKey>, listed: Vec<TrustedKey>) -> Self {
        keys.extend(listed.iter().map(PublicKey::from));
        Self { keys, listed }
    }

    pub fn name_of(&self, sender: &Sender) -> Option<&str> {
        sender.find_in(&self.listed)?.name.as_deref()
    }

    /// As in "signed by kex1…, listed as Alice".
    pub fn describe(&self, sender: &Sender) -> String {
        let description = explain::sender(sender, &self.keys);
        match self.name_of(sender) {
            Some(name) => format!("{description}, listed as {name}"),
            None => description,
        }
    }
}
