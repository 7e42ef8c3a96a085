//! Files and streams: what is written before the whole input is known.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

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

fn stream(text: &str) -> Document<'_> {
    Document::new(Input::stream(text.as_bytes()))
}

const LONG: usize = 2_000_000;

#[test]
fn a_file_or_a_short_stream_is_searched_before_anything_is_written() {
    for (first, len_from_stream) in
        [(to(1, 5), 0), (to(1, LONG), LONG), (format!("<p>{}", to(1, LONG)), 0)]
    {
        let two = first.clone() + &to(1, 5);
        for (document, expected) in [(file(&two), 0), (stream(&two), len_from_stream)] {
            let (outcome, len) = decrypt(document);
            assert!(matches!(outcome, Err(DocumentError::Several(_))) && len == expected);
        }
        let with_text = first + "Pay.";
        for (document, expected) in [(file(&with_text), 0), (stream(&with_text), len_from_stream)] {
            let (outcome, len) = decrypt(document.strict());
            assert!(matches!(outcome, Err(DocumentError::NotAlone(_))) && len == expected);
        }
    }
    assert_eq!(decrypt(stream(&format!("Hi. {}", to(1, LONG))).strict()).1, 0);
}

#[test]
fn a_later_copy_of_a_long_message_must_be_genuine() {
    let (_, mut bytes) = saltpack::armor::Dearmor::strict().decode(to(1, LONG)).unwrap();
    let armor = saltpack::armor::Armor::new(saltpack::armor::MessageType::Encrypted);
    let (whole, short) = (armor.encode(&bytes), armor.encode(&bytes[..LONG]));
    *bytes.last_mut().unwrap() ^= 1;
    let forged = armor.encode(&bytes);
    for (copy, is_copy) in
        [(&whole[..], true), (&whole[..LONG], true), (&short, false), (&forged, false)]
    {
        let both = whole.clone() + copy;
        assert_eq!(decrypt(stream(&both)).0.is_ok(), is_copy);
    }
    let (outcome, len) = decrypt(file(&(whole + &forged)));
    assert!(outcome.is_err() && len == 0);
}

/// It never has more than its text, but does not end either.
struct Silent<'a>(&'a [u8], usize);

impl Read for Silent<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.0.is_empty() {
            return self.0.read(buffer);
        }
        self.1 += 1;
        std::thread::sleep(std::time::Duration::from_millis(20));
        Err(if self.1 < 10 { io::ErrorKind::Interrupted } else { io::ErrorKind::BrokenPipe }.into())
    }
}

#[test]
fn a_message_that_has_arrived_is_not_held_back_by_a_silent_source() {
    let binary = Encryptor::new([key(1).public()]).to_vec([7; 5]).unwrap();
    for message in [to(1, 5).into_bytes(), binary] {
        let (outcome, len) = decrypt(Document::new(Input::stream(Silent(&message, 0))));
        assert_eq!((outcome.unwrap_err().kind(), len), (ErrorKind::Io, 5));
    }
}

#[test]
fn a_damaged_message_gives_its_authentic_chunks_and_the_place_of_the_damage() {
    let text = to(1, 1_100_000);
    let (outcome, len) = decrypt(file(&text[..text.len() - 100]));
    assert!(
        matches!(outcome, Err(DocumentError::Failed(error)) if error.line_and_column().is_some())
    );
    assert_eq!(len, 1 << 20);
    let short = to(1, 5);
    let far = "~".repeat(2 << 20) + &short[..200];
    for document in [file(&far), file(&(to(2, 5) + &short[..200])).message(2)] {
        assert!(matches!(decrypt(document).0, Err(DocumentError::Damaged(_))));
    }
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
    let large = [&message[..], &vec![0; MAX_DOCUMENT_LEN + 100_000]].concat();
    let outcome = decrypt(Document::new(Input::bytes(&large))).0;
    assert!(matches!(outcome, Err(DocumentError::TrailingData { trailing_len: Some(_), .. })));
    let endless = Document::new(Input::stream(message.chain(io::repeat(0))));
    assert!(matches!(
        decrypt(endless).0,
        Err(DocumentError::TrailingData { trailing_len: None, .. })
    ));
}

#[test]
fn a_long_message_is_listed_whole_among_others() {
    let thread = to(1, LONG) + &to(2, 5);
    for document in [file(&thread), stream(&thread)] {
        let entries = document.inspect(&Inspector::new()).unwrap();
        let lens = entries
            .iter()
            .map(|entry| (entry.number(), entry.inspection().unwrap().plaintext_len()));
        assert_eq!(lens.collect::<Vec<_>>(), [(1, LONG as u64), (2, 5)]);
        assert!(
            entries.iter().all(|entry| entry.fault().is_none() && entry.classification().is_some())
        );
    }
}

/// Counts the bytes that are read.
struct Counted<'a>(Cursor<String>, &'a AtomicUsize);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| _ = self.1.fetch_add(*count, Relaxed))
    }
}

impl Seek for Counted<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.1.store(0, Relaxed);
        self.0.seek(target)
    }
}

/// Notes that count at its first write.
struct FirstWrite<'a>(&'a AtomicUsize, Option<usize>);

impl Write for FirstWrite<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.get_or_insert(self.0.load(Relaxed));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_file_with_one_long_message_is_streamed_from_its_position() {
    let count = AtomicUsize::new(0);
    let mut source = Cursor::new(format!("Skipped.{}", to(1, LONG)));
    source.set_position(8);
    let mut sink = FirstWrite(&count, None);
    let document = Document::new(Input::file(Counted(source, &count))).strict();
    assert!(document.decrypt(&Decryptor::new([key(1)]), &mut sink).is_ok());
    assert!(sink.1.unwrap() < LONG);
}

/// Pauses or fails once, and then ends.
struct Hiccup(Option<io::ErrorKind>);

impl Read for Hiccup {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        let Some(kind) = self.0.take() else { return Ok(0) };
        std::thread::sleep(std::time::Duration::from_millis(120));
        Err(kind.into())
    }
}

#[test]
fn a_failure_of_the_source_is_never_passed_over_and_a_pause_changes_no_encoding() {
    let text = to(1, 300_000).into_bytes();
    for offset in [100, 300_000] {
        let source =
            text[..offset].chain(Hiccup(Some(io::ErrorKind::Other))).chain(&text[offset..]);
        let error = decrypt(Document::new(Input::stream(source))).0.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Io);
    }
    let wide: Vec<_> =
        format!("\u{feff}{}", to(1, 5)).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let source = wide[..1].chain(Hiccup(Some(io::ErrorKind::Interrupted))).chain(&wide[1..]);
    assert!(decrypt(Document::new(Input::stream(source)).strict()).0.is_ok());
}

#[test]
fn a_forgery_that_streaming_has_found_is_listed() {
    let (_, mut bytes) = saltpack::armor::Dearmor::strict().decode(to(1, 300_000)).unwrap();
    *bytes.last_mut().unwrap() ^= 1;
    let armor = saltpack::armor::Armor::new(saltpack::armor::MessageType::Encrypted);
    let thread = armor.brand("ACME").unwrap().encode(&bytes) + &to(1, 5);
    let Err(DocumentError::Several(entries)) = decrypt(stream(&thread)).0 else { panic!() };
    assert_eq!(
        (entries[0].fault().unwrap().kind(), entries[0].brand()),
        (ErrorKind::Forged, Some("ACME"))
    );
    let binary = Document::new(Input::bytes(&bytes)).inspect(&Inspector::new()).unwrap();
    assert!(!binary[0].is_armored());
}

#[test]
fn an_input_that_gives_nothing_says_why() {
    let error = |document| decrypt(document).0.unwrap_err();
    let (others, prose) = (to(2, 5) + &to(3, 5), "~".repeat(2 << 20));
    assert!(matches!(error(file(&others)), DocumentError::NoCandidate(_)));
    assert!(matches!(error(file(&prose)), DocumentError::NoMessage(Diagnosis::PlainText)));
    assert!(matches!(error(file("BEGIN SALTPACK MESSAGE. ab")), DocumentError::Failed(_)));
    let endless = Document::new(Input::stream(io::repeat(b'~')));
    assert!(matches!(error(endless), DocumentError::TooLarge { as_armor: None, .. }));

    // Text past the limit must not go unseen.
    let mut padded = to(1, 5);
    padded += &" ".repeat(MAX_DOCUMENT_LEN + 1 - padded.len());
    assert!(matches!(error(file(&padded).message(1)), DocumentError::TooLarge { .. }));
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
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::TrailingData);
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
                let report =
                    Document::new(Input::stream(&message[..])).verify(&verifier, io::sink());
                assert_eq!(report.unwrap().surroundings().has_other_content(), has_more);

                let mut text = Vec::new();
                let strict =
                    Document::new(Input::bytes(message)).strict().verify(&verifier, &mut text);
                assert_eq!(matches!(strict, Err(DocumentError::NotAlone(_))), has_more);
                assert_eq!(text.is_empty(), has_more && len == 5);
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
