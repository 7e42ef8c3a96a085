//! What a document may hold besides the message that is meant.

use std::io::{self, Cursor, Read, Write};

use saltpack::armor::{Armor, MessageType};
use saltpack::document::{Diagnosis, Document, DocumentError, Input, Report};
use saltpack::extract::MAX_DOCUMENT_LEN;
use saltpack::{
    Decryptor, Encryptor, Error, ErrorKind, Inspector, KeySource, KeyTrial, Signer, Verifier,
};

use super::key;

fn to(seed: u8, len: usize) -> String {
    Encryptor::new([key(seed).public()]).to_armored(vec![7; len]).unwrap()
}

/// The outcome, and the length of the plaintext that was written.
fn decrypt(document: Document<'_>) -> (Result<Report, DocumentError>, usize) {
    let mut plaintext = Vec::new();
    let outcome = document.decrypt(&Decryptor::new([key(1)]), &mut plaintext);
    (outcome, plaintext.len())
}

fn file(text: &str) -> Document<'_> {
    Document::new(Input::bytes(text.as_bytes()))
}

#[test]
fn an_old_message_is_not_opened_in_place_of_a_new_one_that_is_damaged() {
    let (old, new, theirs) = (to(1, 5), to(1, 6), to(2, 6));
    let thread = |first: &str| format!("{first}\n\nOn Monday, Bob wrote:\n> {old}");
    for damaged in [&new[..200], &new[..100], &new[40..], &theirs[..100], &theirs[40..]] {
        let (outcome, len) = decrypt(file(&thread(damaged)));
        let Err(DocumentError::Several(entries)) = outcome else { panic!("{damaged}") };
        assert!(entries[0].fault().is_some() && entries[0].is_armored() && len == 0);
        assert_eq!(decrypt(file(&thread(damaged)).message(2)).1, 5);
        let picked = decrypt(file(&thread(damaged)).message(1)).0;
        assert!(matches!(picked, Err(DocumentError::Damaged(_))));
    }
    let cut = |text: &str| text[..text.len() - 60].to_owned();
    for harmless in [cut(&old), cut(&theirs)] {
        assert_eq!(decrypt(file(&thread(&harmless))).1, 5);
    }
    let only_damaged = decrypt(file(&(theirs + &cut(&new)))).0;
    assert!(matches!(only_damaged, Err(DocumentError::Damaged(entry)) if entry.number() == 2));
    let far = "~".repeat(2 << 20) + &cut(&new);
    assert_eq!(decrypt(file(&far)).0.unwrap_err().kind(), ErrorKind::Truncated);
}

#[test]
fn a_file_is_read_from_its_position_and_what_follows_a_binary_message_is_counted() {
    let message = Encryptor::new([key(1).public()]).to_vec("hello").unwrap();
    let padded = [&message[..], &[0; 100_000]].concat();
    let mut offset = Cursor::new([b"junk", &padded[..]].concat());
    offset.set_position(4);
    for input in [Input::file(offset), Input::stream(&padded[..])] {
        let error = decrypt(Document::new(input)).0.unwrap_err();
        let DocumentError::TrailingData { message_len, trailing_len, .. } = error else {
            panic!("{error}")
        };
        assert_eq!((message_len, trailing_len), (message.len() as u64, Some(100_000)));
    }
    for (len, expected) in [(MAX_DOCUMENT_LEN, Some(1 << 26)), (MAX_DOCUMENT_LEN + 1, None)] {
        let large = Input::stream(message.chain(io::repeat(0).take(len as u64)));
        let outcome = decrypt(Document::new(large)).0;
        assert!(
            matches!(outcome, Err(DocumentError::TrailingData { trailing_len, .. }) if trailing_len == expected)
        );
    }
    let second = decrypt(Document::new(Input::bytes(&message)).message(2)).0;
    assert!(matches!(second, Err(DocumentError::NoSuchMessage { count: 1, .. })));
    let endless = Document::new(Input::stream(message.chain(io::repeat(0))));
    assert!(matches!(
        decrypt(endless).0,
        Err(DocumentError::TrailingData { trailing_len: None, .. })
    ));
}

#[test]
fn bytes_after_the_message_inside_long_armor_are_not_given_as_an_offset_in_the_file() {
    let message = Encryptor::new([key(1).public()]).to_vec(vec![7; 4 << 20]).unwrap();
    let armor = Armor::new(MessageType::Encrypted).encode(&[&message[..], b"more"].concat());
    let error = decrypt(file(&armor)).0.unwrap_err();
    assert!(
        matches!(error, DocumentError::Failed(error) if error.kind() == ErrorKind::TrailingData)
    );
}

#[test]
fn an_input_that_gives_nothing_says_why() {
    let error = |document| decrypt(document).0.unwrap_err();
    let (others, prose) = (to(2, 5) + &to(3, 5), "~".repeat(2 << 20));
    assert!(matches!(error(file(&others)), DocumentError::NoCandidate(_)));
    assert!(matches!(error(file(&prose)), DocumentError::NoMessage(Diagnosis::PlainText)));
    assert!(matches!(error(file("BEGIN SALTPACK MESSAGE. ab")), DocumentError::Failed(_)));
    let endless = Document::new(Input::stream(io::repeat(b'~')));
    assert!(matches!(error(endless), DocumentError::TooLarge(_)));

    // Text past the limit must not go unseen.
    let mut padded = to(1, 5);
    padded += &" ".repeat(MAX_DOCUMENT_LEN + 1 - padded.len());
    assert!(matches!(error(file(&padded).message(1)), DocumentError::TooLarge(_)));
}

#[test]
fn a_reader_that_stops_at_the_final_packet_still_sees_all_of_a_document() {
    let message = Encryptor::new([key(1).public()]).to_vec("hello").unwrap();
    let padded = [&message[..], b"Pay."].concat();
    let document = || Document::new(Input::bytes(&padded)).strict();
    let decryptor = Decryptor::new([key(1)]).stop_at_final_packet();
    let outcome = document().decrypt(&decryptor, io::sink());
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::TrailingData);
    let entries = document().inspect(&Inspector::new().stop_at_final_packet()).unwrap();
    assert_eq!(entries[0].fault().unwrap().kind(), ErrorKind::TrailingData);

    let verifier = Verifier::any_signer().stop_at_final_packet();
    let [signed, signature] = [Signer::new(key(1)), Signer::new(key(1)).detached()]
        .map(|signer| [signer.to_vec("hello").unwrap(), b"Pay.".into()].concat());
    let outcome = Document::new(Input::bytes(&signed)).verify(&verifier, io::sink());
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::TrailingData);
    let document = Document::new(Input::bytes(&signature));
    let outcome = document.verify_detached(&verifier, Input::bytes(b"hello"));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::OtherContent);
}

#[test]
fn unknown_fields_in_a_packet_are_other_content() {
    const CHUNK: usize = 1 << 20;
    let verifier = Verifier::new([key(1).public()]);
    for len in [5, 3 * CHUNK + 5] {
        let genuine = Signer::new(key(1)).to_vec(vec![7; len]).unwrap();
        // The last packet is a list of three: the flag, the signature and five bytes.
        let mut extended = genuine.clone();
        let list = genuine.len() - (1 + 1 + 66 + 7);
        assert_eq!(extended[list], 0x93);
        extended[list] = 0x94;
        extended.extend(b"\xc4\x06hidden");

        for (binary, has_more) in [(genuine, false), (extended, true)] {
            let armored = Armor::new(MessageType::Signed).encode(&binary).into_bytes();
            for message in [&binary, &armored] {
                assert_eq!(verifier.to_vec(message).unwrap().1.has_other_content(), has_more);
                let document = || Document::new(Input::bytes(message));
                let report = document().message(1).verify(&verifier, io::sink());
                assert_eq!(report.unwrap().surroundings().has_other_content(), has_more);

                let mut text = Vec::new();
                let outcome = document().verify(&verifier, &mut text);
                assert_eq!(matches!(outcome, Err(DocumentError::NotSigned(_))), has_more);
                assert_eq!(text.len(), if has_more { len - 5 } else { len });
            }
        }
    }
}

#[test]
fn more_authenticators_than_recipients_are_other_content() {
    for recipients in [1, 2] {
        let keys = (1..=recipients).map(|seed| key(seed).public());
        let genuine = Encryptor::new(keys).sender(key(3)).to_vec("hello").unwrap();
        // The only packet ends with its authenticators and a secretbox.
        let secretbox = genuine.len() - (2 + 16 + 5);
        let list = secretbox - usize::from(recipients) * (2 + 32) - 1;
        assert_eq!(genuine[list], 0x90 + recipients);
        let mut extended = genuine.clone();
        extended[list] += 1;
        extended.splice(secretbox..secretbox, *b"\xc4\x20these are 32 bytes from a forger");

        for (binary, has_more) in [(genuine, false), (extended, true)] {
            let armored = Armor::new(MessageType::Encrypted).encode(&binary).into_bytes();
            for message in [&binary, &armored] {
                let (report, len) = decrypt(Document::new(Input::stream(&message[..])));
                assert_eq!(
                    (report.unwrap().surroundings().has_other_content(), len),
                    (has_more, 5)
                );

                let (strict, len) = decrypt(Document::new(Input::bytes(message)).strict());
                assert_eq!(matches!(strict, Err(DocumentError::NotAlone(_))), has_more);
                assert_eq!(len == 0, has_more);
            }
        }
    }
}

/// Fails to write, or else to flush, with the error of another reader.
struct FailingSink {
    error: Error,
    can_write: bool,
}

impl Write for FailingSink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.can_write { Ok(bytes.len()) } else { Err(self.error.clone().into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Err(self.error.clone().into())
    }
}

struct FailingKeys(Error);

impl KeySource for FailingKeys {
    fn find_key(&self, _: &mut KeyTrial<'_>) -> Result<(), Error> {
        Err(self.0.clone())
    }
}

#[test]
fn data_after_another_message_does_not_show_that_this_one_is_authentic() {
    let encryptor = Encryptor::new([key(1).public()]);
    let decryptor = Decryptor::new([key(1)]);
    let inner = encryptor.to_vec("hello").unwrap();
    let mut outcomes = Vec::new();
    for (len, extra) in [(inner.len() - 1, 1), (inner.len(), 1), (inner.len(), 2000)] {
        let outer = [encryptor.to_vec(&inner[..len]).unwrap(), vec![0; extra]].concat();
        outcomes.push(decrypt(Document::new(Input::stream(decryptor.reader(&outer[..])))).0);
    }

    let error = decryptor.to_vec([&inner[..], &[0; 2000]].concat()).unwrap_err();
    assert!(error.trailing_len().is_some());
    for can_write in [false, true] {
        let sink = FailingSink { error: error.clone(), can_write };
        outcomes.push(Document::new(Input::bytes(&inner)).decrypt(&decryptor, sink));
    }
    let hooked = Document::new(Input::bytes(&inner)).before_release(|_| Err(error.clone()));
    outcomes.push(decrypt(hooked).0);
    let without_key = Decryptor::default().key_source(FailingKeys(error.clone()));
    outcomes.push(Document::new(Input::bytes(&inner)).decrypt(&without_key, io::sink()));

    for outcome in outcomes {
        let Err(DocumentError::Failed(error)) = outcome else { panic!("{outcome:?}") };
        assert_eq!((error.kind(), error.trailing_len()), (ErrorKind::TrailingData, None));
    }
}

#[test]
fn the_clean_end_of_an_outer_stream_is_not_one_of_the_message_inside() {
    let decryptor = Decryptor::new([key(1)]).stop_at_final_packet();
    let inner = Encryptor::new([key(1).public()]).to_vec("hello").unwrap();
    let end = decryptor.copy(io::empty(), io::sink()).unwrap_err();
    assert!(end.is_between_messages());

    let tunnel = inner[..50].chain(decryptor.reader(io::empty()));
    let error = decryptor.copy(tunnel, io::sink()).unwrap_err();
    assert!(error.kind() == ErrorKind::Truncated && !error.is_between_messages());

    let hooked = Document::new(Input::bytes(&inner)).before_release(|_| Err(end.clone()));
    let outcome = hooked.decrypt(&decryptor, io::sink());
    let Err(DocumentError::Failed(error)) = outcome else { panic!("{outcome:?}") };
    assert!(error.kind() == ErrorKind::Truncated && !error.is_between_messages());
}
