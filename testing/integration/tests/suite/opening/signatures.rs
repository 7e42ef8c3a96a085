//! Signed messages and detached signatures in a document.

use saltpack::document::{
    DetachedReport, Document, DocumentError, Input, MAX_SIGNATURES, Mismatch, Surroundings,
};
use saltpack::{Encryptor, ErrorKind, Signer, Verifier};

use super::key;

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

fn check(file: &[u8], data: &[u8]) -> Result<DetachedReport, DocumentError> {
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
    assert_eq!(report.skipped().map(|entry| entry.number()).collect::<Vec<_>>(), [1]);
    assert_eq!(report.surroundings(), Surroundings::Nothing);

    let signed = Signer::new(key(1)).armor(true).to_vec("hello").unwrap();
    for other in [signed, b"Hi".into()] {
        let file = [armored(1, DATA), other].concat();
        assert_eq!(check(&file, DATA).unwrap().surroundings(), Surroundings::OtherContent);
        let refusal = document(&file).strict().verify_detached(&verifier(), Input::bytes(DATA));
        assert!(matches!(refusal, Err(DocumentError::NotAlone(_))));
    }
}

#[test]
fn each_failure_has_its_own_error() {
    let good = binary(1, DATA);
    let many = |count| (0..count).flat_map(|_| binary(1, DATA)).collect::<Vec<_>>();
    assert!(check(&many(MAX_SIGNATURES), DATA).is_ok());
    for (file, kind) in [
        (many(MAX_SIGNATURES + 1), ErrorKind::Limit),
        (binary(3, DATA), ErrorKind::WrongSender),
        ([&good[..], &binary(3, DATA)[..100]].concat(), ErrorKind::Truncated),
        ([&armored(1, DATA)[..], b"\0"].concat(), ErrorKind::Malformed),
    ] {
        assert_eq!(check(&file, DATA).unwrap_err().kind(), kind);
    }
    let cut = check(&armored(1, DATA)[..150], DATA).unwrap_err();
    assert!(matches!(cut, DocumentError::Failed(error) if error.line_and_column().is_some()));
    assert!(matches!(
        check(&[&good[..], &[0; 100_000], b"\n"].concat(), DATA),
        Err(DocumentError::TrailingData {
            message_len: 150,
            trailing_len: Some(100_001),
            is_authenticated: false,
            ..
        })
    ));
    assert!(matches!(check(&[&good[..], b"x"].concat(), DATA), Err(DocumentError::Failed(_))));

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
fn every_signed_message_is_a_candidate_and_binary_data_needs_a_pick() {
    let signed = |seed| Signer::new(key(seed)).to_armored("hello").unwrap();
    let encrypted = Encryptor::new([key(1).public()]).to_armored("hello").unwrap();
    let verify = |document: Document<'_>| document.verify(&verifier(), std::io::sink());

    let thread = encrypted.clone() + &signed(1);
    let report = verify(document(thread.as_bytes())).unwrap();
    let [skipped, chosen] = report.among() else { panic!("{report:?}") };
    assert_eq!(skipped.skipped().unwrap().kind(), ErrorKind::WrongMode);
    assert_eq!((chosen.place(), chosen.is_armored(), chosen.brand()), ("line 2", true, None));
    for other in [signed(3), signed(2)[..200].to_owned()] {
        let thread = signed(1) + &other;
        assert!(matches!(verify(document(thread.as_bytes())), Err(DocumentError::Several(_))));
    }

    let archive = format!("name\0\0\0\0{}", signed(1));
    for len in [200, archive.len()] {
        let refusal = verify(document(&archive.as_bytes()[..len]));
        assert!(matches!(refusal, Err(DocumentError::InsideBinaryData)));
    }
    let report = verify(document(archive.as_bytes()).message(1)).unwrap();
    assert!(report.surroundings() == Surroundings::BinaryData && report.among().is_empty());
    for number in [0, 2] {
        let refusal = verify(document(archive.as_bytes()).message(number));
        assert!(matches!(refusal, Err(DocumentError::NoSuchMessage { count: 1, .. })));
    }
    assert!(matches!(verify(document(b"Hi").message(2)), Err(DocumentError::NoSuchMessage { .. })));
    assert!(matches!(verify(document(b"Hi").message(1)), Err(DocumentError::NoMessage(_))));
    let cut = &signed(1).into_bytes()[..200];
    assert!(matches!(verify(document(cut).strict()), Err(DocumentError::Damaged(_))));
}
