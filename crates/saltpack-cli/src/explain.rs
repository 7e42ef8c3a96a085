//! Turns the library's results into the command's messages and hints.

use saltpack::extract::Message;
use saltpack::keys::{Passphrase, SecretKey, Spelling};
use saltpack::{BoxPublicKey, Classification, Error, Inspector, Mode, NoKey, PublicKey, Sender};

use crate::failure::Failure;

pub const PAPER_KEY_ADVICE: &str = "the paper key must be older than the message, and the sender may \
    have left paper keys out, as is usual for a team";

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        if let Some(error) = error.io_error() {
            return error.into();
        }
        let failure = Self::new(&error);
        match (error.found_mode(), error.claimed_sender()) {
            (Some(mode), _) if error.line_and_column().is_some() => failure.hint(format!(
                "to pass over the armor's words, run `saltpack dearmor FILE | {}`",
                command_for(mode)
            )),
            (Some(mode), _) => failure.hint(format!("run `{}`", command_for(mode))),
            (_, Some(key)) => Self::new(format!(
                "the message claims to be from {}, which is not an expected sender",
                spell(key)
            )),
            _ => failure,
        }
    }
}

fn command_for(mode: Mode) -> &'static str {
    match mode {
        Mode::AttachedSignature => "saltpack verify --signer KEY",
        Mode::DetachedSignature => "saltpack verify --signer KEY --signature SIGNATURE DATA",
        Mode::Draft2016 | Mode::Sillybox => "saltpack decrypt --drafts -k KEY_FILE",
        _ => "saltpack decrypt -k KEY_FILE",
    }
}

/// A key in Bech32, and as the ID that Keybase shows. Bare hex would not say its type, so a reply
/// encrypted to it could be unreadable.
pub fn spell(key: impl Into<PublicKey>) -> String {
    let key = key.into();
    format!("{} (ID {})", Spelling::usual(&key), Spelling::Keybase.spell(&key).unwrap_or_default())
}

pub fn mode_name(mode: Mode) -> &'static str {
    match mode {
        Mode::Encryption => "encryption",
        Mode::AttachedSignature => "attached-signature",
        Mode::DetachedSignature => "detached-signature",
        Mode::Signcryption => "signcryption",
        Mode::Draft2016 => "draft-2016",
        Mode::Sillybox => "sillybox",
        _ => "unknown",
    }
}

pub fn takes_passphrase(message: &Classification) -> bool {
    message.identifiers().any(Passphrase::is_identifier)
}

/// A message of a document by its number, place, mode and brand.
pub fn message(index: usize, message: &Message) -> String {
    let header = Inspector::new().classify(message.bytes());
    let mut facts =
        vec![message.place(), header.as_ref().map_or("damaged", |header| mode_name(header.mode()))];
    let brand = message.frame().and_then(|frame| Some(format!("brand {}", frame.brand()?)));
    facts.extend(brand.as_deref());
    facts.extend(header.is_ok_and(|header| takes_passphrase(&header)).then_some("to a passphrase"));
    format!("message {} ({})", index + 1, facts.join("; "))
}

/// Who a message is from. `expected` are the keys that the user gave, and so knows by sight.
pub fn sender(sender: &Sender, expected: &[PublicKey]) -> String {
    let known = |key: PublicKey| {
        spell(expected.iter().find(|known| known.is_same_identity(&key)).unwrap_or(&key))
    };
    match sender {
        Sender::Signed(key) => format!("signed by {}", spell(key)),
        Sender::Deniable(key) => format!("deniably from {}", known(key.into())),
        Sender::Unproved(key) => format!(
            "sender not proved: it names {}, but another recipient could have written it",
            spell(key)
        ),
        _ => "from an anonymous sender".into(),
    }
}

pub fn no_key(no_key: &NoKey, keys: &[SecretKey]) -> Failure {
    // An identity is known by its `kex1…`, and not by the X25519 key that was tried.
    let usual = |tried: &BoxPublicKey| {
        let mut identities = keys.iter().filter_map(|key| key.signing_key().ok());
        let identity = identities.find(|key| key.box_key().public() == *tried);
        Spelling::usual(identity.map_or(PublicKey::from(tried), |key| key.public().into()))
    };
    let failure = Failure::new(no_key.describe(usual));
    if keys.iter().any(SecretKey::is_paper_key) {
        failure.hint(format!("check each word; {PAPER_KEY_ADVICE}"))
    } else if keys.is_empty() {
        failure.hint("give a key with -k FILE, --shared-key FILE or --paper-key")
    } else {
        failure
    }
}
