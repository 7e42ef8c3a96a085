//! keys.json, and the folder pasted/ beside it, whose message is signed by its key.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use saltpack::armor::Dearmor;
use saltpack::keys::{SecretKey, Spelling, parse_sender};
use saltpack::{BoxPublicKey, Decryptor, Encryptor, PublicKey, Sender, Verifier};
use serde_json::Value;

use super::Verdicts;
use crate::shell::files_under;

const TEXT: &[u8] = b"Meet at the north gate at nine.\n";

/// A word of the file's name, and one that its error must have.
const CAUSES: [(&str, &str); 13] = [
    ("age-", "age message"),
    ("lower-case", "lower case"),
    ("empty", "empty"),
    ("footer-missing", "footer"),
    ("other-brand", "does not match"),
    ("header-missing", "header"),
    ("pgp", "PGP"),
    ("ellipsis", "ellipsis"),
    ("two-messages", "second message"),
    ("lost", "lost"),
    ("html", "HTML"),
    ("json", "JSON"),
    ("quoted-printable", "quoted-printable"),
];

fn field<'j>(json: &'j Value, name: &str) -> Result<&'j str> {
    json[name].as_str().with_context(|| format!("{name} is missing"))
}

pub fn check(file: &Path) -> Result<Verdicts> {
    let json: Value = serde_json::from_str(&fs::read_to_string(file)?)?;
    let seed = field(&json["spellings"], "ed25519_seed")?;
    let key = SecretKey::parse(&format!("ed25519-secret:{seed}"))?.signing_key()?.clone();
    let signer = &PublicKey::from(key.public());
    let box_key = &PublicKey::from(key.box_key().public());
    let spellings = [
        ("ed25519_public", Spelling::Hex, signer),
        ("x25519_public", Spelling::Hex, box_key),
        ("kex", Spelling::Kex, signer),
        ("kbx", Spelling::Kbx, box_key),
        ("age", Spelling::Age, box_key),
        ("keybase_signing", Spelling::Keybase, signer),
        ("keybase_encryption", Spelling::Keybase, box_key),
        ("ssh", Spelling::Ssh, signer),
    ];
    let check_spelling = |name, spelling: Spelling, key| {
        let text = field(&json["spellings"], name)?;
        ensure!(
            text.split(' ').take(2).eq(spelling.spell(key)?.split(' ')),
            "it is written otherwise"
        );
        ensure!(parse_sender(text)?.contains(key), "it is read as another key");
        Ok(())
    };
    let mut verdicts: Verdicts = spellings
        .map(|(name, spelling, key)| (name.into(), check_spelling(name, spelling, key)))
        .into();
    verdicts.push(("paper".into(), check_paper_key(&json["paper"], signer)));
    for paste in files_under(&file.with_file_name("pasted"))? {
        verdicts.push((paste.display().to_string(), check_paste(&paste, signer)));
    }
    Ok(verdicts)
}

fn check_paper_key(json: &Value, signer: &PublicKey) -> Result<()> {
    let key = SecretKey::from_paper_key(field(json, "phrase")?)?;
    ensure!(key.public().to_hex() == field(json, "ed25519_public")?, "the signing key differs");
    let box_key: BoxPublicKey = field(json, "x25519_public")?.parse()?;
    let note = Encryptor::new([box_key]).to_vec("")?;
    Decryptor::new([&key]).to_vec(note).context("the encryption key differs")?;
    let (text, info) = Decryptor::new([&key]).to_vec(field(json, "message")?)?;
    let is_signed = matches!(info.sender(), Sender::Signed(_)) && info.sender().is(signer);
    ensure!(is_signed && text == TEXT && info.brand() == Some("KEYBASE"), "the message differs");
    Ok(())
}

fn check_paste(file: &Path, signer: &PublicKey) -> Result<()> {
    let [name, folder] = [file, file.parent().unwrap_or(file)]
        .map(|path| path.file_name().unwrap_or_default().to_string_lossy());
    let verifier = Verifier::new([signer]).dearmor(Dearmor::forgiving());
    match (verifier.to_vec(fs::read(file)?), &*folder) {
        (Ok((text, _)), "opens" | "opens-or-explains") => ensure!(text == TEXT, "the text differs"),
        (Err(error), "explains" | "opens-or-explains") => {
            let (_, cause) = CAUSES
                .iter()
                .find(|(word, _)| {
                    name.contains(word) && (*word != "age-" || name.starts_with(word))
                })
                .context("no cause is known for this name")?;
            ensure!(error.to_string().contains(cause), "the error does not say {cause:?}: {error}");
            ensure!(
                error.line_and_column().is_some() || *cause == "empty",
                "the error has no place: {error}"
            );
        }
        (outcome, _) => bail!("it should not give {:?}", outcome.map(drop)),
    }
    Ok(())
}
