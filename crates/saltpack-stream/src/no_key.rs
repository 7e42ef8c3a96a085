use std::fmt;

use saltpack_crypto::BoxPublicKey;
use saltpack_format::Header;

use crate::{Mode, xwing_identifier};

/// Keys past this many are counted and not listed.
const MAX_LISTED: usize = 4;

/// The details of an [`ErrorKind::NoKey`](crate::ErrorKind::NoKey) error.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NoKey {
    mode: Mode,
    recipients: usize,
    shown: Vec<BoxPublicKey>,
    tried: Vec<BoxPublicKey>,
    pub(crate) shared_keys_tried: usize,
    post_quantum_recipients: usize,
    pub(crate) post_quantum_keys_tried: usize,
}

impl NoKey {
    /// Records that none of the keys in `tried` opens `header`.
    pub fn new(header: &Header<'_>, tried: impl IntoIterator<Item = BoxPublicKey>) -> Self {
        Self {
            mode: header.mode(),
            recipients: header.recipients().len(),
            shown: shown_recipients(header),
            tried: tried.into_iter().collect(),
            shared_keys_tried: 0,
            post_quantum_recipients: xwing_identifier::count_in(header),
            post_quantum_keys_tried: 0,
        }
    }

    /// The mode of the message.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// The number of recipients.
    pub fn recipients(&self) -> usize {
        self.recipients
    }

    /// The recipients that are visible in the header. They are not authenticated.
    pub fn shown(&self) -> &[BoxPublicKey] {
        &self.shown
    }

    /// The public keys of the X25519 secret keys that were tried.
    pub fn tried(&self) -> &[BoxPublicKey] {
        &self.tried
    }

    /// The number of shared keys or passphrases that matched a recipient's identifier but were wrong.
    pub fn shared_keys_tried(&self) -> usize {
        self.shared_keys_tried
    }

    /// The same text as `Display`, with each key formatted by `spell`.
    pub fn describe(&self, spell: impl Fn(&BoxPublicKey) -> String) -> String {
        let shown = match (self.shown.len(), self.post_quantum_recipients) {
            (0, 0) => "none shown".to_owned(),
            (0, count) => format!("{count} post-quantum"),
            (count, _) => format!("{count} shown: {}", list(&self.shown, &spell)),
        };
        let mut tried = Vec::new();
        if !self.tried.is_empty() {
            tried.push(list(&self.tried, &spell));
        }
        if self.post_quantum_keys_tried > 0 {
            tried.push(counted(self.post_quantum_keys_tried, "post-quantum key"));
        }
        if self.shared_keys_tried > 0 {
            tried.push(format!("{} wrong shared key or passphrase", self.shared_keys_tried));
        }
        let tried = if tried.is_empty() { "none".to_owned() } else { tried.join(", and ") };
        let recipients = counted(self.recipients, "recipient");
        format!("no key fits: the message has {recipients} ({shown}); tried {tried}")
    }
}

impl fmt::Display for NoKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(BoxPublicKey::to_bech32))
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn shown_recipients(header: &Header<'_>) -> Vec<BoxPublicKey> {
    if header.mode() == Mode::Signcryption {
        return Vec::new();
    }
    let keys = header.recipients().iter().filter_map(|entry| entry.identifier()?.try_into().ok());
    keys.map(BoxPublicKey::from_bytes).collect()
}

fn list(keys: &[BoxPublicKey], spell: impl Fn(&BoxPublicKey) -> String) -> String {
    let listed = keys.iter().take(MAX_LISTED).map(spell).collect::<Vec<_>>().join(", ");
    match keys.len().saturating_sub(MAX_LISTED) {
        0 => listed,
        more => format!("{listed} and {more} more"),
    }
}
