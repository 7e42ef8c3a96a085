//! Signed messages and detached signatures in a document.

use saltpack::armor::Dearmor;
use saltpack::document::{Document, DocumentError, Input, Mismatch, Report, Surroundings};
use saltpack::{Encryptor, ErrorKind, Signer, Verifier};

use super::key;

const MAX_SIGNATURES: usize = 32;
const DATA: &[u8] = b"one\ntwo\n";

fn binary(seed: u8, data: &[u8]) -> Vec<u8> {
    Signer::new(key(seed)).detached().to_vec(data).unwrap()
}

fn armored(seed: u8, data: &[u8]) -> Vec<u8> {
    Signer::new(key(seed)).detached().armor(true).to_vec(data).unwrap()
}

fn document(bytes: &[u8]) -> Document<'_> {
    Document::new(Input::bytes(bytes))
}

fn verifier() -> Verifier {
    Verifier::new([key(1).public(), key(2).public()])
}

fn check(file: &[u8], data: &[u8]) -> Result<Report, DocumentError> {
    document(file).verify_detached(&verifier(), Input::bytes(data))
}

#[test]
fn only_accepted_signers_are_verified_and_each_is_reported_once() {
    let file = [binary(3, b"other"), armored(1, DATA), binary(2, DATA), binary(1, DATA)].concat();
    let report =
        document(&file).strict().verify_detached(&verifier(), Input::stream(DATA)).unwrap();
    let [first, second] = report.verified() else { panic!("{report:?}") };
    assert!(first.sender().is(key(1).public()) && second.sender().is(key(2).public()));
    assert!(first.is_armored() && !second.is_armored());
    let skipped = report.among().iter().filter(|entry| entry.skipped().is_some());
    assert_eq!((report.number(), report.info().mode()), (2, saltpack::Mode::DetachedSignature));
    assert_eq!(skipped.map(|entry| entry.number()).collect::<Vec<_>>(), [1]);
    assert_eq!(report.surroundings(), Surroundings::Nothing);

    let signed = Signer::new(key(1)).armor(true).to_vec("hello").unwrap();
    for other in [signed, b"Hi".into()] {
        let file = [armored(1, DATA), other].concat();
        assert_eq!(check(&file, DATA).unwrap().surroundings(), Surroundings::OtherContent);
        let refusal = document(&file).strict().verify_detached(&verifier(), Input::bytes(DATA));
        assert!(matches!(refusal, Err(DocumentError::NotOnlySignatures)));
    }
}

#[test]
fn joined_binary_signatures_are_listed_one_by_one() {
    let file = [binary(1, DATA), binary(2, DATA)].concat();
    assert_eq!(document(&file).inspect(&saltpack::Inspector::new()).unwrap().len(), 2);
}

#[test]
fn each_failure_has_its_own_error() {
    let good = binary(1, DATA);
    let many = |count| (0..count).flat_map(|_| binary(1, DATA)).collect::<Vec<_>>();
    assert!(check(&many(MAX_SIGNATURES), DATA).is_ok());
    for (file, kind) in [
        (many(MAX_SIGNATURES + 1), ErrorKind::Limit),
        (binary(3, DATA), ErrorKind::WrongSender),
        ([binary(3, DATA), binary(4, DATA)].concat(), ErrorKind::WrongSender),
        ([&good[..], &binary(3, DATA)[..100]].concat(), ErrorKind::OtherContent),
        ([&good[..], b"\n"].concat(), ErrorKind::OtherContent),
        ([&armored(1, DATA)[..], b"\0"].concat(), ErrorKind::OtherContent),
    ] {
        assert_eq!(check(&file, DATA).unwrap_err().kind(), kind);
    }
    let cut = check(&armored(1, DATA)[..150], DATA).unwrap_err();
    assert!(matches!(cut, DocumentError::Failed(error) if error.line_and_column().is_some()));
    let cut_and_theirs = [&armored(1, DATA)[..150], b"\n", &armored(3, DATA)].concat();
    let error = check(&cut_and_theirs, DATA).unwrap_err();
    assert!(matches!(error, DocumentError::Failed(error) if error.claimed_sender().is_some()));
    let bad = check(&[good.clone(), binary(2, b"other")].concat(), DATA).unwrap_err();
    assert!(
        matches!(bad, DocumentError::Mismatch { signature: Some(entry), .. } if entry.number() == 2)
    );
    for (data, expected) in [
        (&b""[..], Mismatch::NoData),
        (b"one\r\ntwo", Mismatch::LineEnds),
        (b"one", Mismatch::Other),
    ] {
        let error = check(&good, data).unwrap_err();
        assert!(
            matches!(error, DocumentError::Mismatch { cause, signature: None, .. } if cause == expected)
        );
    }
}

#[test]
fn a_swap_is_named_only_if_the_data_is_a_signature_and_the_document_is_none() {
    let (good, signed) = (armored(1, DATA), Signer::new(key(1)).to_vec("hello").unwrap());
    let padded = [&good[..], &[b' '; 64 << 10]].concat();
    for (file, data, is_swapped) in [
        (DATA, &good, true),
        (&signed, &good, true),
        (DATA, &signed, false),
        (DATA, &padded, false),
        (&binary(3, DATA), &good, false),
        (&[binary(1, DATA), b"\n".into()].concat(), &good, false),
    ] {
        assert_eq!(matches!(check(file, data), Err(DocumentError::Swapped)), is_swapped);
    }
}

#[test]
fn in_text_whatever_is_no_readable_signature_is_other_text() {
    let other = armored(2, b"other");
    for remains in [&other[..150], &other[40..], &other[..other.len() - 10]] {
        let file = [&armored(1, DATA), remains].concat();
        let report = check(&file, DATA).unwrap();
        assert!(report.verified().len() == 1 && report.surroundings().has_other_content());
        let picked = document(&file).message(2).verify_detached(&verifier(), Input::bytes(DATA));
        assert!(matches!(picked, Err(DocumentError::Damaged(_))));
    }
    let text = format!("\u{feff}Hi {}", String::from_utf8(armored(1, DATA)).unwrap());
    assert!(
        check(&text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), DATA).is_ok()
    );
    let archive = [b"name\0", &armored(1, DATA)[..]].concat();
    assert!(document(&archive).message(1).verify_detached(&verifier(), Input::bytes(DATA)).is_ok());
    let signed = [1, 2].map(|seed| Signer::new(key(seed)).to_armored("hello").unwrap()).concat();
    assert!(matches!(check(signed.as_bytes(), DATA), Err(DocumentError::NoCandidate(_))));
}

#[test]
fn a_signed_message_stands_alone_or_is_picked() {
    let signed = |seed| Signer::new(key(seed)).to_armored("hello").unwrap();
    let encrypted = Encryptor::new([key(1).public()]).to_armored("hello").unwrap();
    let verify = |document: Document<'_>| document.verify(&verifier(), std::io::sink());

    let thread = encrypted + &signed(1);
    let Err(DocumentError::NotSigned(entries)) = verify(document(thread.as_bytes())) else {
        panic!()
    };
    assert_eq!(
        (entries[1].place(), entries[1].is_armored(), entries[1].brand()),
        ("line 2", true, None)
    );
    let report = verify(document(thread.as_bytes()).message(2)).unwrap();
    assert!(report.surroundings().has_other_content() && report.number() == 2);
    let strict = verify(document(thread.as_bytes()).message(2).strict());
    assert!(matches!(strict, Err(DocumentError::NotSigned(_))));
    for number in [0, 3] {
        let refusal = verify(document(thread.as_bytes()).message(number));
        assert!(matches!(refusal, Err(DocumentError::NoSuchMessage { count: 2, .. })));
    }
    let alone = verify(document(signed(1).as_bytes())).unwrap();
    assert!(!alone.surroundings().has_other_content() && alone.among().is_empty());
    assert!(matches!(verify(document(b"Hi").message(1)), Err(DocumentError::NoMessage(_))));
    let cut = &signed(1).into_bytes()[..200];
    assert_eq!(verify(document(cut)).unwrap_err().kind(), ErrorKind::Truncated);
}

#[test]
fn a_verifier_refuses_text_around_a_signed_message_unless_it_is_asked() {
    let signed = Signer::new(key(1)).to_armored("hello").unwrap();
    assert!(!verifier().to_vec(format!("> {signed}")).unwrap().1.has_other_content());
    for program in
        [format!("rm -r ~\n{signed}"), format!("{signed}rm -r ~"), format!("\x7fELF\0{signed}")]
    {
        assert_eq!(verifier().to_vec(&program).unwrap_err().kind(), ErrorKind::OtherContent);
        let (text, info) = verifier().dearmor(Dearmor::forgiving()).to_vec(&program).unwrap();
        assert!(text == b"hello" && info.has_other_content());
    }
    let signature = [b"Hi\n", &armored(1, DATA)[..]].concat();
    assert!(verifier().detached(&signature[..]).unwrap().copy(DATA).unwrap().has_other_content());
    assert!(verifier().dearmor(Dearmor::alone()).detached(&signature[..]).is_err());
}
