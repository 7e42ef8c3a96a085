//! `keygen`, `pubkey` and `passwd`.

use saltpack::keys::{self, KeyFile, Keychain, SecretKey, Spelling};
use saltpack::{KeyAgreement, PublicKey, SigningSecretKey, XWingSecretKey};

use crate::args::{Keygen, Passwd, Pubkey};
use crate::diagnostics::{Failure, Outcome};
use crate::files::{Content, Destination, Existing, Files, Output, links, real_path};
use crate::keys::{Passphrases, SecretKeyFile, gpg_agent_keys, in_file, passphrases, public};
use crate::{system, terminal};

pub fn keygen(args: &Keygen) -> Outcome {
    let mut files = Files::default();
    let passphrases = Passphrases::for_keys_only(&args.passphrases, &mut files)?;
    let destination = Destination::given(args.output.as_deref(), Existing::Keep);
    let output = Output::open(destination, Content::SecretKey, &files)?;
    let key: SecretKey = if args.post_quantum {
        XWingSecretKey::generate().into()
    } else {
        SigningSecretKey::generate().into()
    };
    let mut file = KeyFile::of(&key);
    if args.passphrase || args.passphrases.key_passphrase_file.is_some() {
        file = file.protect(&passphrases.new_for_key()?).map_err(Failure::new)?;
    }
    output.commit_text(file.expose_secret())?;
    terminal::say(format_args!("public key: {}", key.public()));
    Ok(())
}

pub fn pubkey(args: &Pubkey) -> Outcome {
    let mut files = Files::default();
    let lines = match &args.gpg_agent {
        Some(keygrip) => lines_of_gpg_agent(keygrip.as_deref(), args.spelling)?,
        None => lines_of_file(args, &mut files)?,
    };
    let destination = Destination::given(args.output.as_deref(), args.overwrite.existing());
    Output::open(destination, Content::Public, &files)?.commit_text(lines.join("\n") + "\n")
}

fn lines_of_gpg_agent(keygrip: Option<&str>, spelling: Option<Spelling>) -> Outcome<Vec<String>> {
    let mut lines = Vec::new();
    for key in gpg_agent_keys(keygrip)? {
        let public = convert(&key.box_public_key().into(), spelling).map_err(Failure::new)?;
        lines.push(format!("{public} # {}", key.keygrip()));
    }
    Ok(lines)
}

fn lines_of_file(args: &Pubkey, files: &mut Files) -> Outcome<Vec<String>> {
    let passphrases = Passphrases::for_keys_only(&args.passphrases, files)?;
    let source = SecretKeyFile::required(args.key.as_deref(), "-k FILE", files)?;
    let lines = match source.public_keys() {
        Ok(_) => {
            let query = KeyFile::public_keys;
            let keys = public::complete(&source.file, query, &source.name, args.skip_unusable)?;
            keys.iter().map(|key| convert(key, args.spelling)).collect::<Result<Vec<_>, _>>()
        }
        Err(error) if fails_sooner_as_secret_keys(&source.file, &error) => Err(error),
        Err(_) => {
            let mut keys = source.unlock(&passphrases, KeyFile::secret_keys)?;
            // The output is a list of recipients, which cannot mix post-quantum keys with others.
            if !keys.iter().all(|key| key.public().is_post_quantum()) {
                keys.retain(|key| !key.public().is_post_quantum());
            }
            let lines: Result<Vec<_>, _> =
                keys.iter().map(|key| spell(key, args.spelling)).collect();
            lines.map(|lines| lines.concat())
        }
    };
    lines.map_err(|error| in_file(&source.name, &error))
}

/// Whether `file` is more likely a list of public keys with a mistake, which is this `error`.
fn fails_sooner_as_secret_keys(file: &KeyFile, error: &keys::Error) -> bool {
    Keychain::default().add_file("", file).is_err_and(|other| other.line() < error.line())
}

pub fn passwd(args: &Passwd) -> Outcome {
    if real_path(Some(&args.file)).is_none_or(|path| {
        links::is_descriptor(path) || path.metadata().is_ok_and(|file| !file.is_file())
    }) {
        return Err(Failure::usage(
            "passwd changes a key file in place, so it needs the name of a regular file",
        ));
    }
    let mut files = Files::default();
    let passphrases = Passphrases::for_keys_only(&args.passphrases, &mut files)?;
    let new_file = args.new_passphrase_file.as_deref();
    let given = passphrases::read(new_file, "the new passphrase file", &mut files)?;
    // The output comes first, so that it notices any change after the key was read.
    let output = Output::open(Destination::InPlace(&args.file), Content::SecretKey, &files);
    let source = SecretKeyFile::read(&args.file, &mut Files::default())?;
    let output = output?;
    if system::has_other_links(&args.file) {
        let cause = "it has another hard link, which would keep the key with its old protection";
        return Err(Failure::new(cause)
            .about(&source.name)
            .hint("remove the file's other names first"));
    }

    let mut file = source.unlock(&passphrases, KeyFile::unprotect)?;
    if !args.remove {
        let new = passphrases::given_or_new(given, &source.name, "--new-passphrase-file")?;
        file = file.protect(&new).map_err(|error| in_file(&source.name, &error))?;
    }
    output.commit_text(file.expose_secret())?;
    let which = if args.remove { "no" } else { "the new" };
    terminal::say(format_args!("{} now has {which} passphrase", source.name));
    Ok(())
}

fn convert(key: &PublicKey, spelling: Option<Spelling>) -> Result<String, keys::Error> {
    spelling.map_or_else(|| Ok(key.to_bech32()), |spelling| spelling.spell(key))
}

fn spell(key: &SecretKey, spelling: Option<Spelling>) -> Result<Vec<String>, keys::Error> {
    if key.public().is_post_quantum() {
        return Ok(vec![convert(&key.public(), spelling)?]);
    }
    let box_key = PublicKey::from(key.box_key()?.public());
    let signing_key = key.signing_key().map(|key| PublicKey::from(key.public()));
    if key.is_paper_key() && spelling.is_none() {
        terminal::say(format_args!("this paper key also has an encryption key: {box_key}"));
    }
    let keys = match spelling {
        Some(Spelling::Kex | Spelling::Ssh) => vec![signing_key?],
        Some(Spelling::Kbx | Spelling::Age) => vec![box_key],
        // Keybase lists both keys of a paper key.
        Some(Spelling::Keybase) if key.is_paper_key() => vec![key.public(), box_key],
        _ => vec![key.public()],
    };
    keys.iter().map(|key| convert(key, spelling)).collect()
}
