//! `message_len` where the property test does not reach: at the edges of the encodings, and past them.

use integration::{Driver, Format, Sample, Wire, Writing, write};
use proptest::prelude::*;
use saltpack::armor::{Armor, MessageType};
use saltpack::format::Layout;
use saltpack::{
    BoxPublicKey, BoxSecretKey, Encryptor, ErrorKind, KeyAgreement, KeyError, Mode, SharedSecret,
    Signer, SigningSecretKey, Version,
};
use testkit::pattern;

/// A body's length takes one, two or four bytes, and the body is 0, 16 or 80 longer than its chunk.
#[test]
fn it_is_exact_where_a_length_field_grows_and_around_the_default_chunk() {
    let edges = [256, 65_536].into_iter().flat_map(|edge| [edge, edge - 16, edge - 80]);
    for edge in edges.chain([1, 1 << 20]) {
        for sample in Sample::all("lengths").iter().filter(|one| one.format != Format::BoxStream) {
            for len in [edge - 1, edge, edge + 1] {
                let how = Writing { has_whole_chunks: true, ..Writing::new(Driver::Copy(1)) };
                let how = Writing { should_check_len: true, is_armored: len % 2 == 0, ..how };
                write(sample, &how, &pattern(len), &mut Wire::empty()).unwrap();
            }
        }
    }
}

proptest! {
    #![proptest_config(testkit::seeded(300))]

    #[test]
    fn it_is_exact_for_any_brand_and_width(
        brand in "[A-Za-z0-9]{1,128}", columns in prop_oneof![Just(0), 16..200usize],
        len in 0..5000usize, is_detached: bool,
    ) {
        let signer = Signer::new(SigningSecretKey::from_seed(&[1; 32])).brand(brand).wrap(columns).whole_chunks();
        let signer = if is_detached { signer.detached() } else { signer };
        let message = signer.to_vec(pattern(len)).unwrap();
        prop_assert_eq!(signer.message_len(len as u64).unwrap(), message.len() as u64);
    }
}

#[test]
fn a_length_that_does_not_fit_is_an_error() {
    let signer = Signer::new(SigningSecretKey::generate()).whole_chunks();
    for (signer, len) in [
        (signer.clone(), u64::MAX),
        (signer.clone().chunk_size(1), 1 << 60),
        (signer.clone().armor(true), 3 << 62),
    ] {
        assert_eq!(signer.message_len(len).unwrap_err().kind(), ErrorKind::Limit);
    }
    // Each full packet adds a list, a flag, a signature of 66 bytes and a length of 5.
    let header_len = signer.message_len(1 << 20).unwrap() - (1 << 20) - 73;
    assert_eq!(signer.message_len(1 << 60).unwrap(), header_len + (1 << 60) + (73 << 40));
    let detached = signer.detached();
    assert_eq!(detached.message_len(u64::MAX).unwrap(), detached.message_len(0).unwrap());

    assert_eq!(Armor::new(MessageType::Signed).encoded_len(u64::MAX), None);
    assert_eq!(Layout::of(Mode::Encryption, Version::V2).proof_len(usize::MAX), usize::MAX);
}

#[test]
fn it_refuses_what_writing_would_and_leaves_a_token_alone() {
    struct Token;
    impl KeyAgreement for Token {
        fn box_public_key(&self) -> BoxPublicKey {
            BoxPublicKey::from_bytes(&[9; 32])
        }

        fn agree(&self, _: &BoxPublicKey) -> Result<SharedSecret, KeyError> {
            panic!("the token was asked");
        }
    }
    let encryptor =
        Encryptor::new([BoxSecretKey::generate().public()]).sender(Token).whole_chunks();
    encryptor.message_len(1).unwrap();
    let sillybox =
        saltpack::drafts::Sillybox::default().encryption([BoxSecretKey::generate().public()]);
    saltpack::Sealing::from(sillybox.sender(Token)).whole_chunks().message_len(1).unwrap();
    for encryptor in [
        encryptor.clone().chunk_size(0),
        encryptor.clone().brand("two words"),
        Encryptor::new([BoxPublicKey::from_bytes(&[0; 32])]).whole_chunks(),
        Encryptor::new([] as [BoxPublicKey; 0]).whole_chunks(),
    ] {
        assert_eq!(encryptor.message_len(1).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
}

#[test]
fn it_is_unknown_while_a_flush_could_add_a_packet() {
    let error = Signer::new(SigningSecretKey::generate()).message_len(1).unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidInput && error.to_string().contains("whole_chunks"));
}
