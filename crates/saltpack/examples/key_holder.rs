//! Signs and decrypts with a key that saltpack never sees, as with an agent or a hardware token.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use saltpack::{
    BoxPublicKey, Decryptor, Error, ErrorKind, KeyAgreement, KeyError, PublicKey, SharedSecret,
    Sign, Signature, Signcryptor, SigningPublicKey, SigningSecretKey,
};

/// Stands in for a device. A real one would send each request over USB or a socket.
struct Token {
    key: SigningSecretKey,
    is_plugged_in: AtomicBool,
}

impl Token {
    fn connect(&self) -> Result<&SigningSecretKey, KeyError> {
        if !self.is_plugged_in.load(Ordering::Relaxed) {
            let error = io::Error::new(io::ErrorKind::NotConnected, "the token is unplugged");
            return Err(KeyError::Holder(error.into()));
        }
        Ok(&self.key)
    }
}

impl Sign for Token {
    fn signing_public_key(&self) -> SigningPublicKey {
        self.key.public()
    }

    fn sign(&self, message: &[u8]) -> Result<Signature, KeyError> {
        self.connect()?.sign(message)
    }
}

impl KeyAgreement for Token {
    fn box_public_key(&self) -> BoxPublicKey {
        self.key.box_public_key()
    }

    fn agree(&self, peer: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
        self.connect()?.agree(peer)
    }
}

fn main() -> Result<(), Error> {
    let token = Token { key: SigningSecretKey::generate(), is_plugged_in: true.into() };
    let own: PublicKey = token.signing_public_key().to_bech32().parse()?;

    let message = Signcryptor::new([&own]).sender(&token).to_vec("a note to myself")?;
    let decryptor = Decryptor::new([&token]);
    assert!(decryptor.to_vec(&message)?.1.sender().is(&own));

    token.is_plugged_in.store(false, Ordering::Relaxed);
    let error = decryptor.to_vec(&message).expect_err("the key is out of reach");
    assert_eq!(error.kind(), ErrorKind::KeyHolder);
    println!("{error}");
    Ok(())
}
