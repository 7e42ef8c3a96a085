//! A key for the fuzzer, whose inputs mostly repeat a few public keys. It computes each X25519 once.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};

use saltpack::crypto::SharedSecret;
use saltpack::{BoxPublicKey, BoxSecretKey, KeyAgreement, KeyError};

const MAX_PEERS: usize = 1 << 16;

pub struct CheapKey {
    key: BoxSecretKey,
    secrets: Mutex<HashMap<BoxPublicKey, [u8; 32]>>,
}

impl CheapKey {
    pub fn of(secret: &[u8; 32]) -> Arc<Self> {
        static KEYS: LazyLock<Mutex<HashMap<[u8; 32], Arc<CheapKey>>>> =
            LazyLock::new(Mutex::default);
        let new = || Self { key: BoxSecretKey::from_bytes(secret), secrets: Mutex::default() };
        KEYS.lock().unwrap().entry(*secret).or_insert_with(|| new().into()).clone()
    }
}

impl KeyAgreement for CheapKey {
    fn box_public_key(&self) -> BoxPublicKey {
        self.key.public()
    }

    fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
        let mut secrets = self.secrets.lock().unwrap();
        if let Some(secret) = secrets.get(peer) {
            return Ok(SharedSecret::from_bytes(secret));
        }
        if secrets.len() == MAX_PEERS {
            secrets.clear();
        }
        self.key.agree(peer).inspect(|secret| _ = secrets.insert(*peer, *secret.expose_secret()))
    }
}
