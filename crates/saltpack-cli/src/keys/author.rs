//! The key of whoever a new message is from.

use std::sync::Arc;

use saltpack::keys::{AgentKey, KeyFile, SecretKey};
use saltpack::{BoxSecretKey, PublicKey, Sign};

use super::{Passphrases, SecretKeyFile, in_file};
use crate::diagnostics::{Failure, Outcome};

/// A key may not be fit for both uses.
pub struct Author {
    pub signer: Outcome<Arc<dyn Sign>>,
    pub deniable_sender: Outcome<BoxSecretKey>,
    pub secret_key: Option<SecretKey>,
}

impl Author {
    /// A public key stands for its secret half in the SSH agent.
    pub fn load(source: &SecretKeyFile, passphrases: &Passphrases) -> Outcome<Self> {
        let name = &source.name;
        let mut public_keys = source.public_keys().unwrap_or_default();
        public_keys.retain(|key| !key.is_post_quantum());
        let key = match public_keys[..] {
            [PublicKey::Signing(key)] => AgentKey::from_environment(key).map_err(|error| {
                Failure::new(format!("{name}: this is a public key, and {error}")).hint(
                    "give the secret key's file, or load the key into an agent with `ssh-add`",
                )
            })?,
            [] | [_] => return Self::load_secret(source, passphrases),
            _ => {
                let count = public_keys.len();
                let cause = format!("{name} has {count} keys, but a message is from one");
                return Err(Failure::new(cause).hint("put the key to use in a file of its own"));
            }
        };
        let cause = "an SSH agent can only sign, and cannot be the sender in the encryption mode";
        let only_signs = Failure::new(cause).about(name).hint("give the secret key's file");
        Ok(Self { signer: Ok(Arc::new(key)), deniable_sender: Err(only_signs), secret_key: None })
    }

    pub fn load_secret(source: &SecretKeyFile, passphrases: &Passphrases) -> Outcome<Self> {
        let key = source.unlock(passphrases, KeyFile::secret_key)?;
        let hint = "make a key that signs with `saltpack keygen -o FILE`";
        let unfit = |error| in_file(&source.name, &error).hint(hint);
        Ok(Self {
            signer: key.signing_key().map(|key| Arc::new(key.clone()) as _).map_err(unfit),
            deniable_sender: Ok(key.box_key().map_err(unfit)?.clone()),
            secret_key: Some(key),
        })
    }

    /// Those that it signs and encrypts with.
    pub fn public_keys(&self) -> Vec<PublicKey> {
        let signing = self.signer.iter().map(|key| key.signing_public_key().into());
        signing.chain(self.deniable_sender.iter().map(|key| key.public().into())).collect()
    }
}
