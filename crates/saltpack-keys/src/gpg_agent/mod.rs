//! X25519 keys that gpg-agent holds, on disk or on an OpenPGP card.

mod assuan;
mod socket;

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use assuan::Connection;
use saltpack_crypto::{BoxPublicKey, BoxSecretKey, KeyAgreement, KeyError, SharedSecret};

use crate::Error;

/// The names that libgcrypt has for the curve.
const CURVE_NAMES: [&str; 4] = ["Curve25519", "X25519", "1.3.6.1.4.1.3029.1.5.1", "1.3.101.110"];
/// GnuPG puts this before a point that is in the curve's own encoding.
const NATIVE_POINT: u8 = 0x40;

/// An X25519 key in gpg-agent, which asks for any PIN itself. To open a message, the agent is asked at most
/// twice. After a failure it is not asked again, since wrong PINs block a card.
/// Give it to a decryptor, or to [`Keychain::add_token`](crate::Keychain::add_token) to try it last.
#[derive(Debug)]
pub struct GpgAgentKey {
    socket: PathBuf,
    keygrip: String,
    public: BoxPublicKey,
    first_failure: Mutex<Option<Error>>,
}

impl GpgAgentKey {
    /// The agent's X25519 keys, in the order of their keygrips. This starts the agent, and needs no PIN.
    ///
    /// # Errors
    /// If GnuPG is missing, or the agent fails or has no such key.
    pub fn all() -> Result<Vec<Self>, Error> {
        let socket = socket::find()?;
        let mut agent = Connection::open(&socket)?;
        let listing = agent.ask("KEYINFO --list", None)?.statuses;
        let mut keys = Vec::new();
        for status in &listing {
            let ["KEYINFO", keygrip, ..] = status.split(' ').collect::<Vec<_>>()[..] else {
                continue;
            };
            // An agent cannot read the file of a key that a later version has made.
            let Ok(answer) = agent.ask(&format!("READKEY {keygrip}"), None) else { continue };
            if let Some(public) = public_key(&answer.data) {
                let keygrip = keygrip.to_owned();
                keys.push(Self {
                    socket: socket.clone(),
                    keygrip,
                    public,
                    first_failure: Mutex::default(),
                });
            }
        }
        if keys.is_empty() {
            return Err(Error::agent(
                "gpg-agent has no encryption key on Curve25519; to show it a card, run `gpg --card-status`",
            ));
        }
        keys.sort_by(|a, b| a.keygrip.cmp(&b.keygrip));
        Ok(keys)
    }

    /// The agent's name for the key: 40 hex digits, which `gpg -K --with-keygrip` shows too.
    pub fn keygrip(&self) -> &str {
        &self.keygrip
    }

    fn ask_for_shared_point(&self, peer: &BoxPublicKey) -> Result<SharedSecret, Error> {
        let mut agent = Connection::open(&self.socket)?;
        agent.pass_environment();
        agent.ask(&format!("SETKEY {}", self.keygrip), None)?;
        agent
            .ask(&format!("SETKEYDESC Unlock+{}+to+open+a+saltpack+message.", self.public), None)?;
        // `s` is where OpenPGP has a wrapped key. The agent ignores it, but it must be there.
        let start = b"(7:enc-val(4:ecdh(1:s1:\x01)(1:e33:";
        let ciphertext = [start, &[NATIVE_POINT][..], peer.as_bytes(), b")))"].concat();
        let answer = agent.ask("PKDECRYPT", Some(&ciphertext))?;
        match field(&answer.data, "value").and_then(point) {
            Some(shared) if shared.iter().fold(0, |any, byte| any | byte) != 0 => {
                Ok(SharedSecret::from_bytes(shared))
            }
            _ => Err(Error::agent("gpg-agent's answer is not an X25519 shared secret")),
        }
    }
}

impl KeyAgreement for GpgAgentKey {
    fn box_public_key(&self) -> BoxPublicKey {
        self.public
    }

    fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
        // Any key shows that `peer` has low order, which is the message's fault and not the agent's.
        BoxSecretKey::from_bytes(&[1; 32]).agree(peer)?;
        let mut first_failure = self.first_failure.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = match &*first_failure {
            Some(earlier) => Err(earlier.clone()),
            None => self.ask_for_shared_point(peer),
        };
        outcome.map_err(|error| KeyError::Holder(first_failure.insert(error).clone().into()))
    }
}

/// Reads `(public-key (ecc (curve NAME) … (q POINT)))`.
fn public_key(expression: &[u8]) -> Option<BoxPublicKey> {
    let curve = field(expression, "curve")?;
    let is_x25519 = CURVE_NAMES.iter().any(|name| name.as_bytes() == curve);
    field(expression, "q").and_then(point).filter(|_| is_x25519).map(BoxPublicKey::from_bytes)
}

/// The first `VALUE` of a `(NAME VALUE)` in a canonical S-expression, whose atoms are `LENGTH:BYTES`.
fn field<'e>(mut expression: &'e [u8], name: &str) -> Option<&'e [u8]> {
    while take_atom(&mut expression)? != name.as_bytes() {}
    take_atom(&mut expression)
}

fn take_atom<'e>(rest: &mut &'e [u8]) -> Option<&'e [u8]> {
    let start = rest.iter().position(|byte| !b"()".contains(byte))?;
    let colon = rest.iter().position(|byte| *byte == b':')?;
    let len = str::from_utf8(rest.get(start..colon)?).ok()?.parse().ok()?;
    *rest = &rest[colon + 1..];
    rest.split_off(..len)
}

fn point(value: &[u8]) -> Option<&[u8; 32]> {
    match value.split_last_chunk()? {
        ([] | [NATIVE_POINT], point) => Some(point),
        _ => None,
    }
}
