//! The targets that read armor, documents and key files.

use saltpack::armor::{Dearmor, Utf16};
use saltpack::document::{Document, Input};
use saltpack::keys::{self, KeyFile};
use saltpack::{Inspector, Verifier, extract, format};
use testkit::basex_model::Model;

use super::piece_for;

fn dearmor_both_ways(dearmor: Dearmor, text: &[u8]) -> Option<Vec<u8>> {
    let (mut parser, mut bytes) = (dearmor.parser(), Vec::new());
    text.chunks(piece_for(text)).for_each(|piece| drop(parser.push(piece, &mut bytes)));
    let in_pieces = parser.finish(&mut bytes).map(|()| bytes);
    assert_eq!(in_pieces, dearmor.decode(text).map(|(_, bytes)| bytes));
    in_pieces.ok()
}

/// What the strict reader takes is what stands between the first two periods.
pub fn strict_armor(text: &[u8]) {
    _ = Dearmor::strict().text_limit(9).decode(text);
    let Some(bytes) = dearmor_both_ways(Dearmor::strict(), text) else { return };
    let body = text.split(|byte| *byte == b'.').nth(1).expect("there is a body");
    let digits: String = body
        .iter()
        .filter(|byte| !b" \t\r\n>".contains(byte))
        .map(|byte| char::from(*byte))
        .collect();
    assert_eq!(Model::base62().decode(&digits), Some(bytes.clone()));
    assert_eq!(Dearmor::alone().decode(text).map(|(_, bytes)| bytes), Ok(bytes));
}

/// What the forgiving reader takes are letters that follow each other in the text.
pub fn pasted_armor(text: &[u8]) {
    _ = Dearmor::forgiving().text_limit(9).decode(text);
    let Some(bytes) = dearmor_both_ways(Dearmor::forgiving(), text) else { return };
    let letters: String = text
        .iter()
        .filter(|byte| byte.is_ascii_alphanumeric())
        .map(|byte| char::from(*byte))
        .collect();
    let mut parser = Dearmor::forgiving().parser();
    _ = parser.push(text, &mut Vec::new()).and_then(|()| parser.finish(&mut Vec::new()));
    assert_eq!(dearmor_both_ways(Dearmor::alone(), text).is_none(), parser.has_other_content());
    let is_utf16 = Utf16::detect(text).is_some();
    assert!(is_utf16 || letters.contains(&Model::base62().encode(&bytes)));
}

/// The search finds whatever the streaming reader takes for a message, and agrees on what stands alone.
pub fn documents(data: &[u8]) {
    open_document(data);
    let Ok(contents) = extract::find(data) else { return };
    if format::is_binary(data) == Some(true) {
        return;
    }
    let is_alone =
        Dearmor::alone().decode(data).is_ok_and(|(_, bytes)| format::is_well_formed(&bytes));
    assert_eq!(contents.surroundings().has_other_content(), !is_alone);
    if let Ok((_, bytes)) = Dearmor::forgiving().decode(data)
        && format::is_well_formed(&bytes)
        // JSON is searched only in its strings.
        && !data.contains(&b'"')
    {
        assert!(contents.iter().any(|message| message.bytes() == bytes));
    }
}

/// Nothing panics, and what a document verifies is a message that needs no search.
fn open_document(data: &[u8]) {
    let document = || Document::new(Input::bytes(data));
    let verifier = Verifier::any_signer();
    _ = document().inspect(&Inspector::new());
    _ = document().decrypt(&Default::default(), std::io::sink());
    _ = document().message(2).verify(&verifier, std::io::sink());
    _ = document().verify_detached(&verifier, Input::bytes(b"a\r\nb"));
    if document().verify(&verifier, std::io::sink()).is_ok() {
        assert!(!verifier.to_vec(data).expect("it stands alone").1.has_other_content());
    }
}

/// No error repeats its input, which may be a secret.
pub fn key_text(data: &[u8]) {
    let text = String::from_utf8_lossy(data);
    _ = (
        keys::looks_secret(&text),
        keys::Typos::find(&text).map(|typos| typos.corrections().size_hint()),
    );
    keys::holds_secret_key(data).expect("a slice can be read");
    keys::KeyFileKind::of(data).expect("a slice can be read");
    let Ok(file) = KeyFile::read(data) else { return };
    _ = file.is_own_format();
    let errors = [
        keys::parse_recipient(&text).err(),
        file.secret_keys(None).err(),
        keys::Keychain::default().add_file("", &file).err(),
        file.secret_key(None).err(),
        file.unprotect(None).err(),
        file.recipients().err(),
        file.public_keys().err(),
        file.clone().skip_unusable().recipients().err(),
        file.trusted_signers().err(),
        file.trusted_senders().err(),
        file.shared_keys().err(),
        keys::parse_signer(&text).err(),
        keys::parse_sender(&text).err(),
        keys::Passphrase::read(data).err(),
    ];
    for error in errors.into_iter().flatten().map(|error| error.to_string()) {
        assert!(
            !text
                .split(|c: char| !c.is_ascii_alphanumeric())
                .any(|word| word.len() > 16 && error.contains(word))
        );
    }
}
