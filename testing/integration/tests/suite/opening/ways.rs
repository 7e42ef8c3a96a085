//! Streaming or searching: the bytes of an input decide, and nothing else does.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use integration::{Fault, Wire};
use proptest::collection::vec;
use proptest::prelude::*;
use saltpack::armor::{Armor, MessageType};
use saltpack::document::{Document, DocumentError, Input, Report};
use saltpack::extract::MAX_DOCUMENT_LEN;
use saltpack::{Decryptor, Encryptor, ErrorKind, Inspector, Limits, Signer, Verifier};

use super::key;

/// The armor of so much plaintext has no footer within 4 MiB, and that of `SHORT` has.
const LONG: usize = 3_000_000;
const SHORT: usize = 2_800_000;

fn to(seed: u8, len: usize) -> String {
    Encryptor::new([key(seed).public()]).to_armored(vec![7; len]).unwrap()
}

fn document(text: &str) -> Document<'_> {
    Document::new(Input::bytes(text.as_bytes()))
}

/// The outcome, and the length of the plaintext that was written.
fn decrypt(document: Document<'_>) -> (Result<Report, DocumentError>, usize) {
    let mut plaintext = Vec::new();
    let outcome = document.decrypt(&Decryptor::new([key(1)]), &mut plaintext);
    (outcome, plaintext.len())
}

#[test]
fn only_binary_and_long_armor_at_the_start_are_opened_before_the_input_ends() {
    let (long, short) = (to(1, LONG), to(1, SHORT));
    let binary = Encryptor::new([key(1).public()]).to_vec([7; 5]).unwrap();
    for (input, is_streamed) in [
        (binary, true),
        (long.clone().into(), true),
        (format!("\u{feff}\n> {long}").into(), true),
        (format!("Hi.\n{long}").into(), false),
        (format!("# {long}").into(), false),
        (format!("{}.{}", &long[..2_000_000], &long[2_000_000..]).into(), false),
        (short.clone().into(), false),
        (format!("{short}{}", " ".repeat(500_000)).into(), false),
        (to(1, 5).into_bytes(), false),
    ] {
        let source = Wire::new(&input[..]).failing_at(input.len(), Fault::Error);
        let (outcome, len) = decrypt(Document::new(Input::stream(source)));
        assert_eq!((outcome.unwrap_err().kind(), len > 0), (ErrorKind::Io, is_streamed));
    }
}

#[test]
fn text_may_follow_long_armor_but_no_other_message() {
    let long = to(1, LONG);
    assert!(!decrypt(document(&long).strict()).0.unwrap().surroundings().has_other_content());
    let with_text = format!("{long}{}", "Regards.\n".repeat(200_000));
    assert!(decrypt(document(&with_text)).0.unwrap().surroundings().has_other_content());
    assert!(matches!(decrypt(document(&with_text).strict()).0, Err(DocumentError::NotAlone(_))));

    let headless = format!("{long}{}", &to(1, 5)[40..]);
    assert_eq!(decrypt(document(&headless)).0.unwrap_err().kind(), ErrorKind::TrailingData);
    let thread = long + &to(2, 5);
    assert_eq!(decrypt(document(&thread)).0.unwrap_err().kind(), ErrorKind::TrailingData);
    let (picked, len) = decrypt(document(&thread).message(1));
    assert_eq!((picked.unwrap().among().len(), len), (2, LONG));
    let listed = document(&thread).inspect(&Inspector::new()).unwrap();
    assert_eq!(listed[0].fault().unwrap().kind(), ErrorKind::TrailingData);
}

#[test]
fn the_readers_limits_hold_for_a_message_that_was_chosen_among_several() {
    let to_two = Encryptor::new([key(1).public(), key(3).public()]).to_armored("hello").unwrap();
    let thread = to_two + &to(2, 5);
    assert_eq!(decrypt(document(&thread)).0.unwrap().info().recipients(), 2);

    let decryptor = Decryptor::new([key(1)]).limits(Limits::default().with_recipients(1));
    let error = document(&thread).decrypt(&decryptor, Vec::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);

    // No key is tried on a header past the limit, so nothing shows that it is someone else's.
    let decryptor = Decryptor::new([key(2)]).limits(Limits::default().with_recipients(1));
    let error = document(&thread).decrypt(&decryptor, Vec::new()).unwrap_err();
    assert!(matches!(error, DocumentError::Several(_)), "{error}");
}

#[test]
fn neither_way_falls_back_on_the_other() {
    let mine = to(1, 5);
    assert_eq!(decrypt(document(&(to(2, LONG) + &mine))).0.unwrap_err().kind(), ErrorKind::NoKey);

    let short = to(1, SHORT);
    let (outcome, len) = decrypt(document(&short[..short.len() - 100]));
    assert!(
        matches!(outcome, Err(DocumentError::Failed(error)) if error.line_and_column().is_some())
    );
    assert_eq!(len, 0);

    let rest = io::repeat(b'~').take(MAX_DOCUMENT_LEN as u64);
    let (outcome, len) = decrypt(Document::new(Input::stream(mine.as_bytes().chain(rest))));
    assert!(matches!(outcome, Err(DocumentError::TooLarge(_))) && len == 0);
}

/// Gives its bytes in pieces of these lengths, in turn, and is interrupted before each.
struct Pieces<'a> {
    bytes: Cursor<&'a [u8]>,
    lens: &'a [usize],
    turn: usize,
}

impl Read for Pieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.turn += 1;
        if self.turn % 2 == 1 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let len = buffer.len().min(self.lens[self.turn / 2 % self.lens.len()]);
        self.bytes.read(&mut buffer[..len])
    }
}

impl Seek for Pieces<'_> {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(target)
    }
}

/// All that a caller can learn, and the output.
fn open(input: Input<'_>, job: u8) -> (String, Vec<u8>) {
    let (document, mut output) = (Document::new(input), Vec::new());
    let outcome = match job {
        0 => document.decrypt(&Decryptor::new([key(1)]), &mut output),
        1 => document.strict().decrypt(&Decryptor::new([key(1)]), &mut output),
        2 => document.message(1).decrypt(&Decryptor::new([key(1)]), &mut output),
        _ => document.verify(&Verifier::any_signer(), &mut output),
    };
    let result = match outcome {
        Ok(report) => format!("{} {:?}", report.number(), report.surroundings()),
        Err(error) => format!("{:?} {error}", error.kind()),
    };
    (result, output)
}

fn assert_same_every_way(document: &[u8], lens: &[usize], job: u8) {
    let expected = open(Input::bytes(document), job);
    let pieces = || Pieces { bytes: Cursor::new(document), lens, turn: 0 };
    for input in [Input::file(pieces()), Input::stream(pieces())] {
        let found = open(input, job);
        assert!(found == expected, "{} is not {}", found.0, expected.0);
    }
}

/// A message of several packets, or something else that a document may hold.
fn item(kind: u8, len: usize, is_signed: bool) -> Vec<u8> {
    let chunk_size = len / 4 + 1;
    let recipient = key(if kind == 0 { 2 } else { 1 }).public();
    let (message_type, message) = if is_signed {
        (MessageType::Signed, Signer::new(key(1)).chunk_size(chunk_size).to_vec(vec![7; len]))
    } else {
        let encryptor = Encryptor::new([recipient]).chunk_size(chunk_size);
        (MessageType::Encrypted, encryptor.to_vec(vec![7; len]))
    };
    let mut bytes = message.unwrap();
    if kind == 1 {
        *bytes.last_mut().unwrap() ^= 1;
    }
    let text = Armor::new(message_type).wrap(64).unwrap().encode(&bytes);
    match kind {
        2 => bytes,
        3 => text[..text.len() - 60].into(),
        4 => text[40..].into(),
        5 => text.replace('\n', "<br>").into(),
        6 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        7 => format!("{text}Regards").into(),
        8 => b"On Monday, Bob wrote:\n".into(),
        _ => text.into(),
    }
}

proptest! {
    #![proptest_config(testkit::seeded(400))]

    #[test]
    fn a_file_and_a_pipe_give_the_same_in_any_pieces(
        items in vec((0..12u8, 0..600usize), 1..4), lens in vec(1..300usize, 1..5), job in 0..4u8,
    ) {
        let document: Vec<_> = items.iter().flat_map(|(kind, len)| item(*kind, *len, job == 3)).collect();
        assert_same_every_way(&document, &lens, job);
    }
}

proptest! {
    #![proptest_config(testkit::seeded(24))]

    #[test]
    fn so_do_long_ones(
        first in 0..10u8, second in 6..12u8, lens in vec(500..300_000usize, 1..5), job in 0..4u8,
    ) {
        let mut document = item(first, LONG + 100_000, job == 3);
        if second < 10 {
            document.extend(item(second, 5, job == 3));
        }
        assert_same_every_way(&document, &lens, job);
    }
}
