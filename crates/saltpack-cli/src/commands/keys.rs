use saltpack::keys::{self, KeyFile, SecretKey};
use saltpack::{PublicKey, SigningSecretKey};

use crate::args::{Keygen, Pubkey, Spelling};
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::key_loader::SecretKeyFile;
use crate::output::{Content, Output};
use crate::passphrases::Passphrases;
use crate::terminal;

pub fn keygen(args: &Keygen) -> Outcome {
    let mut files = Files::default();
    let passphrases = Passphrases::new(&args.passphrases, &mut files)?;
    let output = Output::open(args.output.as_deref(), Content::SecretKey, &files)?;
    let key = SigningSecretKey::generate();
    let file = match args.passphrase || passphrases.has_file_for_keys() {
        true => KeyFile::protected(&key, &passphrases.new_for_key()?).map_err(Failure::new)?,
        false => KeyFile::of(&key),
    };
    output.commit_text(file.expose_secret())?;
    terminal::say(format_args!("public key: {}", keys::Spelling::usual(key.public())));
    Ok(())
}

pub fn pubkey(args: &Pubkey) -> Outcome {
    let mut files = Files::default();
    let passphrases = Passphrases::new(&args.passphrases, &mut files)?;
    let mut lines = String::new();
    for key in SecretKeyFile::read(&args.key, &mut files)?.keys(&passphrases)? {
        for line in spell(&key, args.spelling).map_err(Failure::new)? {
            lines += &(line + "\n");
        }
    }
    Output::open(args.output.as_deref(), Content::Public, &files)?.commit_text(lines)
}

fn spell(key: &SecretKey, spelling: Option<Spelling>) -> Result<Vec<String>, keys::Error> {
    let box_key = PublicKey::from(key.box_key()?.public());
    let signing_key = || key.signing_key().map(|key| PublicKey::from(key.public()));
    if key.is_raw() && matches!(spelling, None | Some(Spelling::Hex | Spelling::Keybase)) {
        terminal::say(
            "raw hex is taken here as an X25519 key; for the key that it signs with, add --as kex",
        );
    } else if spelling == Some(Spelling::Hex) && signing_key().is_ok() {
        terminal::say(
            "this is an Ed25519 key, for --signer and --sender; to be sent messages, give out the kex1… form",
        );
    }
    if key.is_paper_key() && spelling.is_none() {
        terminal::say(format_args!(
            "this paper key also has an encryption key: {}",
            keys::Spelling::usual(&box_key)
        ));
    }
    let (spelling, keys) = match spelling {
        None => return Ok(vec![keys::Spelling::usual(key.public())]),
        Some(Spelling::Kex) => (keys::Spelling::Kex, vec![signing_key()?]),
        Some(Spelling::Ssh) => (keys::Spelling::Ssh, vec![signing_key()?]),
        Some(Spelling::Kbx) => (keys::Spelling::Kbx, vec![box_key]),
        Some(Spelling::Age) => (keys::Spelling::Age, vec![box_key]),
        Some(Spelling::Hex) => (keys::Spelling::Hex, vec![key.public()]),
        // Keybase lists both keys of a paper key.
        Some(Spelling::Keybase) if key.is_paper_key() => {
            (keys::Spelling::Keybase, vec![key.public(), box_key])
        }
        Some(Spelling::Keybase) => (keys::Spelling::Keybase, vec![key.public()]),
    };
    keys.iter().map(|key| spelling.spell(key)).collect()
}
