//! The key exports of keys.pub: base62 of a salt, a nonce and a secretbox under a password.

use rmpv::ValueRef;
use saltpack_crypto::{
    Argon2Cost, BoxSecretKey, Nonce, SecretboxKey, SigningSecretKey, argon2id_on_lanes,
};
use zeroize::Zeroizing;

use super::key::Key;
use crate::{Error, ErrorKind, Passphrase, SecretKey, text};

const COST: Argon2Cost = Argon2Cost::new(1, if crate::HAS_CHEAP_KEYS { 32 } else { 64 << 10 });
const LANES: u32 = 4;
/// An export of an RSA key is a tenth of this.
const MAX_LEN: usize = 64 << 10;

fn damaged() -> Error {
    Error::malformed("the keys.pub export is damaged, or its letter case was changed")
}

pub fn open(export: &str, passphrase: Option<&Passphrase>) -> Result<Key, Error> {
    let joined = text::collect(
        export.len(),
        export.chars().filter(|character| !character.is_whitespace() && *character != '>'),
    );
    let parts: Vec<_> = joined.trim_end_matches('.').splitn(4, '.').collect();
    let [header, body, footer] = parts[..] else { return Err(damaged()) };
    let frame = header.strip_prefix("BEGIN").ok_or_else(damaged)?;
    if footer.strip_prefix("END") != Some(frame) || body.len() > MAX_LEN {
        return Err(damaged());
    }
    let bytes = Zeroizing::new(basex::BASE62.decode(body).map_err(|_| damaged())?);
    let (salt, rest) = bytes.split_first_chunk().ok_or_else(damaged)?;
    let (nonce, secretbox): (&Nonce, _) = rest.split_first_chunk().ok_or_else(damaged)?;

    // An export "without a password" has the empty one.
    for password in [""].into_iter().chain(passphrase.map(Passphrase::as_typed)) {
        let key = argon2id_on_lanes(password.as_bytes(), salt, COST, LANES).map_err(|_| {
            Error::new(ErrorKind::Limit, "there is not enough memory: the export needs 64 MiB")
        })?;
        let mut secretbox = Zeroizing::new(secretbox.to_vec());
        if let Ok(plain) =
            SecretboxKey::from_bytes(key.expose_secret()).open_combined(nonce, &mut secretbox)
        {
            return match frame {
                "EDX25519KEYMESSAGE" => of_type("edx25519", plain),
                "X25519KEYMESSAGE" => of_type("x25519", plain),
                _ => from_map(plain),
            };
        }
    }
    Err(if passphrase.is_some() { Error::wrong_passphrase() } else { Error::passphrase_needed() })
}

fn of_type(name: &str, secret: &[u8]) -> Result<Key, Error> {
    let key = match name {
        "edx25519" => SigningSecretKey::try_from(secret).map(SecretKey::from),
        "x25519" => BoxSecretKey::try_from(secret).map(SecretKey::from),
        _ => return Err(Error::unsupported("a keys.pub key of another algorithm")),
    };
    key.map(Key::Secret).map_err(|_| damaged())
}

fn from_map(mut plain: &[u8]) -> Result<Key, Error> {
    let Ok(ValueRef::Map(fields)) = rmpv::decode::read_value_ref_with_max_depth(&mut plain, 32)
    else {
        return Err(damaged());
    };
    match (text_field(&fields, "type"), field(&fields, "priv")) {
        ("rsa", _) => Err(Error::unsupported("an RSA key")),
        (_, []) => text_field(&fields, "id").parse().map(Key::Public).map_err(|_| damaged()),
        (name, secret) => of_type(name, secret),
    }
}

/// Empty if the map has no such bytes.
fn field<'a>(fields: &'a [(ValueRef<'_>, ValueRef<'_>)], name: &str) -> &'a [u8] {
    let found = fields.iter().find(|(key, _)| bytes_of(key) == Some(name.as_bytes()));
    found.and_then(|(_, value)| bytes_of(value)).unwrap_or_default()
}

fn text_field<'a>(fields: &'a [(ValueRef<'_>, ValueRef<'_>)], name: &str) -> &'a str {
    str::from_utf8(field(fields, name)).unwrap_or_default()
}

fn bytes_of<'v>(value: &'v ValueRef<'_>) -> Option<&'v [u8]> {
    match value {
        ValueRef::String(text) => Some(text.as_bytes()),
        ValueRef::Binary(bytes) => Some(bytes),
        _ => None,
    }
}
