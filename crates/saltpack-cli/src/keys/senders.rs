//! The senders or signers that the user accepts.

use std::path::PathBuf;

use saltpack::keys::{KeyFile, TrustedKey, parse_sender, parse_signer};
use saltpack::{MessageInfo, PublicKey, Sender, SenderList};

use super::public::{parse_all, trusted_lists};
use crate::diagnostics::{Outcome, notes};
use crate::files::Files;

pub struct Senders {
    /// As the user gave them, and so knows them by sight. Those in files come first.
    pub list: SenderList,
    names: Vec<Option<String>>,
}

impl Senders {
    pub fn for_decrypting(keys: &[String], lists: &[PathBuf], files: &mut Files) -> Outcome<Self> {
        let given = parse_all("--sender", keys, parse_sender)?.concat();
        let listed = trusted_lists(lists, "a senders file", KeyFile::trusted_senders, files)?;
        Ok(Self::new(given, listed))
    }

    pub fn for_verifying(keys: &[String], lists: &[PathBuf], files: &mut Files) -> Outcome<Self> {
        let given = parse_all("--signer", keys, parse_signer)?;
        let listed = trusted_lists(lists, "a signers file", KeyFile::trusted_signers, files)?;
        Ok(Self::new(given, listed))
    }

    fn new(given: Vec<impl Into<PublicKey>>, listed: Vec<TrustedKey>) -> Self {
        let mut list = SenderList::new(&listed);
        list.extend(given);
        Self { list, names: listed.into_iter().map(|key| key.name).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.list.keys().is_empty()
    }

    /// The key of `sender`, as the user gave it if it is expected.
    pub fn key_of(&self, sender: &Sender) -> Option<PublicKey> {
        match (self.list.position(sender), sender) {
            (Some(index), _) => Some(self.list.keys()[index].clone()),
            (None, Sender::Signed(key)) => Some(key.into()),
            (None, Sender::Deniable(key) | Sender::Unproved(key)) => Some(key.into()),
            _ => None,
        }
    }

    pub fn name_of(&self, sender: &Sender) -> Option<&str> {
        self.names.get(self.list.position(sender)?)?.as_deref()
    }

    /// As in "signed by kex1…, listed as Alice".
    pub fn describe(&self, message: &MessageInfo) -> String {
        let sender = message.sender();
        let key = match (sender, self.key_of(sender)) {
            (_, None) => return "from an anonymous sender".into(),
            (Sender::Signed(key), _) => key.into(),
            (_, Some(key)) => key,
        };
        let is_from_keybase = message.brand() == Some("KEYBASE");
        let mut who = if is_from_keybase { notes::with_keybase_id(key) } else { key.to_string() };
        if let Some(name) = self.name_of(sender) {
            who += &format!(", listed as {name}");
        }
        match sender {
            Sender::Signed(_) => format!("signed by {who}"),
            Sender::Deniable(_) => format!("deniably from {who}"),
            _ => format!(
                "sender not proved: it names {who}, but another recipient could have written it"
            ),
        }
    }
}
