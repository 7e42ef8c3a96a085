//! The public keys that a builder encrypts to.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use saltpack_crypto::{BoxPublicKey, PublicKey};

use crate::Error;
use crate::engine::Context;

/// Converting an Ed25519 key costs as much as a key agreement, so it is done only for the first message.
/// Clones share the result.
#[derive(Clone, Default)]
pub(super) struct Recipients(Arc<Keys>);

#[derive(Clone, Default)]
struct Keys {
    /// Each key, and whether it is shown.
    listed: Vec<(PublicKey, bool)>,
    converted: OnceLock<Result<Vec<(BoxPublicKey, bool)>, Error>>,
}

impl Recipients {
    pub fn add_hidden(&mut self, keys: impl IntoIterator<Item: Into<PublicKey>>) {
        self.edit().extend(keys.into_iter().map(|key| (key.into(), false)));
    }

    pub fn add_shown(&mut self, keys: impl IntoIterator<Item: Into<PublicKey>>) {
        self.edit().extend(keys.into_iter().map(|key| (key.into(), true)));
    }

    pub fn show_all(&mut self) {
        for (_, is_shown) in self.edit() {
            *is_shown = true;
        }
    }

    pub fn len(&self) -> usize {
        self.0.listed.len()
    }

    /// The X25519 keys, without duplicates, and whether each is shown.
    pub fn box_keys(&self, context: &Context<'_>) -> Result<Vec<(BoxPublicKey, bool)>, Error> {
        self.0.converted.get_or_init(|| convert(&self.0.listed, context)).clone()
    }

    fn edit(&mut self) -> &mut Vec<(PublicKey, bool)> {
        let keys = Arc::make_mut(&mut self.0);
        keys.converted.take();
        &mut keys.listed
    }
}

fn convert(
    listed: &[(PublicKey, bool)],
    context: &Context<'_>,
) -> Result<Vec<(BoxPublicKey, bool)>, Error> {
    let mut recipients = context.box_keys(listed)?;
    if recipients.len() < listed.len() {
        // A key that is both shown and hidden stays hidden.
        let hidden: Vec<_> = listed.iter().filter(|(_, is_shown)| !is_shown).cloned().collect();
        let hidden: HashSet<_> =
            context.box_keys(&hidden)?.into_iter().map(|(key, _)| key).collect();
        for (key, is_shown) in &mut recipients {
            *is_shown &= !hidden.contains(key);
        }
    }
    Ok(recipients)
}
