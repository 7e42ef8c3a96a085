//! The keys of `age-keygen -pq`, alone and beside keys of the other kinds.

use saltpack_keys::*;

const SECRET: &str = include_str!("../fixtures/foreign/age-pq.key");
const PUBLIC: &str = include_str!("../fixtures/foreign/age-pq.pub");

fn file(text: &str) -> KeyFile {
    KeyFile::read(text.as_bytes()).unwrap()
}

fn identity() -> SigningSecretKey {
    SigningSecretKey::from_seed(&[1; 32])
}

fn mistyped(text: &str) -> String {
    let text = text.trim_end();
    format!("{}\n", &text[..text.len() - 1])
}

#[test]
fn they_are_read_and_written_as_age_does() {
    let key = file(SECRET).secret_key(None).unwrap();
    assert_eq!(key.public().to_bech32(), PUBLIC.trim());
    assert_eq!(parse_recipient(&PUBLIC.to_uppercase()).unwrap(), key.public());
    assert_eq!(Spelling::Age.spell(&key.public()).unwrap(), PUBLIC.trim());
    assert!(SECRET.ends_with(KeyFile::of(&key).expose_secret()));
    assert!(!format!("{key:?}").contains("WS8EMPYAV9") && format!("{key:?}").len() < 200);
}

#[test]
fn they_neither_sign_nor_send_nor_have_another_form() {
    let key = file(SECRET).secret_key(None).unwrap();
    let mut errors = vec![key.signing_key().unwrap_err(), key.box_key().unwrap_err()];
    errors.extend([parse_signer(PUBLIC).unwrap_err(), parse_sender(PUBLIC).unwrap_err()]);
    errors.push(file(PUBLIC).trusted_senders().unwrap_err());
    for spelling in [Spelling::Kex, Spelling::Kbx, Spelling::Hex, Spelling::Keybase, Spelling::Ssh]
    {
        errors.push(spelling.spell(&key.public()).unwrap_err());
    }
    for error in errors {
        assert!(error.cause().contains("post-quantum"), "{error}");
    }
    let secret_line = SECRET.lines().last().unwrap();
    assert_eq!(parse_recipient(secret_line).unwrap_err().kind(), ErrorKind::SecretForPublic);
    assert_eq!(file(SECRET).recipients().unwrap_err().kind(), ErrorKind::SecretForPublic);
}

#[test]
fn a_list_of_recipients_cannot_mix_them_with_other_usable_keys() {
    let other = XWingSecretKey::generate().public().to_bech32();
    let list = file(&format!("{PUBLIC}ssh-rsa AAAA\n{other} # Carol"))
        .skip_unusable()
        .recipients()
        .unwrap();
    assert_eq!((list.keys.len(), list.skipped[0].line()), (2, Some(2)));

    let own = identity().public();
    let mixed = file(&format!("{own}\n{PUBLIC}"));
    let error = mixed.clone().skip_unusable().recipients().unwrap_err();
    assert_eq!((error.kind(), error.line()), (ErrorKind::WrongUse, Some(2)));
    assert_eq!(mixed.public_keys().unwrap().keys.len(), 2);
}

#[test]
fn no_recipient_of_a_list_is_lost_to_a_slip() {
    let other = XWingSecretKey::generate().public().to_bech32();
    let own = identity().public().to_bech32();
    let first = PUBLIC.trim();
    for line in [
        mistyped(PUBLIC),
        format!("{first}{other}"),
        format!("{first} {other}"),
        format!("{first} # {other}"),
        format!("{first} # {own}"),
        format!("ssh-rsa AAAA alice@host{first}"),
        format!("{own} # {first}"),
    ] {
        let error = file(&format!("{other}\n{line}")).skip_unusable().recipients().unwrap_err();
        assert_eq!((error.kind(), error.line()), (ErrorKind::Malformed, Some(2)), "{error}");
    }
}

#[test]
fn beside_another_secret_key_they_decrypt_but_are_not_the_sender() {
    let own = KeyFile::of(&identity());
    let both = file(&format!("{SECRET}{}", own.expose_secret()));
    assert_eq!(both.secret_keys(None).unwrap().len(), 2);
    assert_eq!(both.secret_key(None).unwrap().public(), identity().public().into());
}

#[test]
fn a_slip_is_named_and_too_many_are_refused() {
    assert_eq!(file(PUBLIC).secret_keys(None).unwrap_err().kind(), ErrorKind::WrongUse);
    let beside = file(&(mistyped(SECRET) + KeyFile::of(&identity()).expose_secret()));
    assert_eq!(beside.secret_keys(None).unwrap_err().kind(), ErrorKind::Malformed);
    let many = file(&format!("{}{PUBLIC}", "ssh-rsa AAAA\n".repeat(65_536)));
    assert_eq!(many.clone().skip_unusable().recipients().unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_file_of_them_takes_a_passphrase_and_is_guarded() {
    let passphrase = Passphrase::new("sesame").unwrap().cost(Argon2Cost::new(1, 8));
    let key = SecretKey::from(XWingSecretKey::generate());
    let plain = KeyFile::of(&key);
    let protected = plain.protect(&passphrase).unwrap();
    assert_eq!(protected.secret_key(Some(&passphrase)).unwrap().public(), key.public());
    assert_eq!(
        protected.unprotect(Some(&passphrase)).unwrap().expose_secret(),
        plain.expose_secret()
    );
    assert!(plain.is_own_format() && protected.is_own_format());

    // age could not read its own file afterwards.
    assert_eq!(file(SECRET).unprotect(None).unwrap_err().kind(), ErrorKind::WrongUse);
    // Its comment must not make our own X25519 key beside it look like age's.
    let other = KeyFile::of(&BoxSecretKey::generate());
    file(&[plain.expose_secret(), other.expose_secret()].concat()).unprotect(None).unwrap();

    #[cfg(feature = "bip39")]
    {
        let (_, without_comment) = protected.expose_secret().split_once('\n').unwrap();
        assert!(holds_secret_key(without_comment.as_bytes()).unwrap());
    }
}

#[test]
fn ordinary_keys_do_not_count_towards_their_limit() {
    let line = BoxSecretKey::from_bytes(&[1; 32]).public().to_bech32() + "\n";
    file(&line.repeat(65_537)).skip_unusable().recipients().unwrap();
}

#[test]
fn the_date_in_a_comment_marks_only_their_files_as_those_of_age() {
    let own = KeyFile::of(&identity());
    file(&format!("# created: today\n{}", own.expose_secret())).unprotect(None).unwrap();
}

#[test]
fn each_is_its_own_key_for_decryption() {
    let key = file(SECRET).secret_key(None).unwrap();
    assert_eq!(crate::opens(&key, &stream::Signcryption::new([key.public()])), Ok(()));
}

#[test]
fn a_locked_key_beside_one_is_not_skipped() {
    let passphrase = Passphrase::new("sesame").unwrap().cost(Argon2Cost::new(1, 8));
    let locked = KeyFile::of(&identity()).protect(&passphrase).unwrap();
    let both = file(&format!(
        "{SECRET}{}{}",
        locked.expose_secret(),
        KeyFile::of(&identity()).expose_secret()
    ));
    assert_eq!(both.secret_keys(None).unwrap_err().kind(), ErrorKind::PassphraseNeeded);
}
