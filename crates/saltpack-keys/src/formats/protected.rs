//! A protected key file is a plain one inside an armored message to a passphrase.

use saltpack_armor::{Armor, Dearmor, MessageType};
use saltpack_stream::{
    self as stream, Decryption, Inspection, Opener, Options, Sealer, Signcryption,
};
use zeroize::Zeroizing;

use crate::{Error, ErrorKind, Passphrase, text};

/// Whether `line` starts armor. Its header may go on in the `next` line.
pub fn starts_at(line: &str, next: &str) -> bool {
    let squeezed = text::squeeze(line);
    // "begin" is also a word of paper keys, and may start a principal.
    let is_split_header = line.split(' ').count() <= 2
        && ["saltpack", "pack", "encrypted"].iter().any(|word| text::squeeze(next).contains(word));
    squeezed.starts_with("begin")
        && !squeezed.contains("ssh-")
        && (squeezed.contains("saltpack") || is_split_header)
}

pub fn seal(plain: &str, passphrase: &Passphrase) -> Result<String, Error> {
    let mode = passphrase.add_to(Signcryption::default())?;
    let mut message = Vec::new();
    let sealer = Sealer::new(&mode, &Options::default()).map_err(Error::malformed)?;
    sealer.copy(plain.as_bytes(), &mut message).map_err(Error::malformed)?;
    let armor = Armor::new(MessageType::Encrypted).wrap(80).expect("a valid width");
    Ok(armor.encode(&message))
}

/// Whether `armor` has the layout of a new key's file. Without the passphrase, nothing else tells it from
/// any message to a passphrase.
#[cfg(feature = "bip39")]
pub fn has_layout_of_key(armor: &str) -> bool {
    /// The length of a plain file with one new key: Ed25519, or post-quantum.
    const PLAIN_LENS: [u64; 2] = [157, 2052];

    let Ok((_, message)) = Dearmor::forgiving().decode(armor) else { return false };
    let Ok(inspection) = Inspection::read(&message[..], &Options::default()) else { return false };
    inspection.mode() == stream::Mode::Signcryption
        && inspection.recipients() == 1
        && PLAIN_LENS.contains(&inspection.plaintext_len())
}

pub fn open(armor: &str, passphrase: Option<&Passphrase>) -> Result<Zeroizing<Vec<u8>>, Error> {
    // The armor's own error may quote a word of the file.
    let (_, message) = Dearmor::forgiving().decode(armor).map_err(|_| damaged("its armor"))?;
    let mode = Decryption::new(passphrase);
    let mut plain = Zeroizing::new(Vec::with_capacity(message.len()));
    let Err(error) = Opener::new(mode, &Options::default()).copy(&message[..], &mut *plain) else {
        return Ok(plain);
    };
    Err(match error.kind() {
        stream::ErrorKind::NoKey if has_passphrase(&message) => {
            passphrase.map_or_else(Error::passphrase_needed, |_| Error::wrong_passphrase())
        }
        stream::ErrorKind::NoKey | stream::ErrorKind::WrongMode => {
            Error::wrong_use("this is a saltpack message, not a key")
        }
        stream::ErrorKind::Limit => Error::new(ErrorKind::Limit, error),
        _ => damaged("the message in it"),
    })
}

fn has_passphrase(message: &[u8]) -> bool {
    let inspection = Inspection::read(message, &Options::default());
    inspection.is_ok_and(|message| message.identifiers().any(Passphrase::is_identifier))
}

fn damaged(part: &str) -> Error {
    Error::malformed(format!("the protected key is damaged: {part} is cut short or changed"))
}
