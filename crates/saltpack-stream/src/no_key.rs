use std::fmt;

use saltpack_crypto::BoxPublicKey;
use saltpack_format::Header;

use crate::Mode;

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

    /// The public keys of the secret keys that were tried.
    pub fn tried(&self) -> &[BoxPublicKey] {
        &self.tried
    }

    /// The number of shared keys or passphrases that matched a recipient's identifier but were wrong.
    pub fn shared_keys_tried(&self) -> usize {
        self.shared_keys_tried
    }

    /// The same text as `Display`, with each key formatted by `spell`.
    pub fn describe(&self, spell: impl Fn(&BoxPublicKey) -> String) -> String {
        let list = |keys: &[BoxPublicKey]| {
            let listed = keys.iter().take(MAX_LISTED).map(&spell).collect::<Vec<_>>().join(", ");
            match keys.len().saturating_sub(MAX_LISTED) {
                0 => listed,
                more => format!("{listed} and {more} more"),
            }
        };
        let plural = if self.recipients == 1 { "" } else { "s" };
        let shown = match self.shown.len() {
            0 => "none shown".to_owned(),
            count => format!("{count} shown: {}", list(&self.shown)),
        };
        let tried = match (self.tried.is_empty(), self.shared_keys_tried) {
            (true, 0) => "none".to_owned(),
            (true, count) => format!("{count} wrong shared key or passphrase"),
            (false, 0) => list(&self.tried),
            (false, count) => {
                format!("{}, and {count} wrong shared key or passphrase", list(&self.tried))
            }
        };
        format!(
            "no key fits: the message has {} recipient{plural} ({shown}); tried {tried}",
            self.recipients
        )
    }
}

impl fmt::Display for NoKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(BoxPublicKey::to_bech32))
    }
}

pub(crate) fn shown_recipients(header: &Header<'_>) -> Vec<BoxPublicKey> {
    if header.mode() == Mode::Signcryption {
        return Vec::new();
    }
    let keys = header.recipients().iter().filter_map(|entry| entry.identifier()?.try_into().ok());
    keys.map(BoxPublicKey::from_bytes).collect()
}
