//! Readers that stop at the final packet, and the drivers for `Bytes`.

use std::io::{self, Read};

use bytes::{Buf, Bytes};
use integration::drive::{Cancelling, read_all};
use integration::forge::{Forge, Value, box_stream};
use integration::{Format, Sample, Wire, decryptor};
use saltpack::armor::Armor;
use saltpack::box_stream::{Boxer, StreamKey, Unboxer};
use saltpack::stream::OpenMode;
use saltpack::stream::{Decode, Opener, Options, Verification};
use saltpack::{
    DecodeBytes, EncodeBytes, Error, ErrorKind, Inspector, Opening, Signer, SigningSecretKey,
    Verifier,
};
use testkit::pattern;

/// Each way to read `message` gives `text`, and leaves exactly what follows.
fn check_stops<M: OpenMode + Clone>(builder: Opening<M>, message: &[u8], text: &[u8]) {
    let builder = builder.stop_at_final_packet().threads(2);
    for driver in 0..4 {
        let (mut wire, mut released) = (Wire::new([message, message].concat()), Vec::new());
        match driver {
            0 => read_all(&mut builder.reader(&mut wire), 5000, &mut released).unwrap(),
            1 => read_all(&mut Cancelling(builder.async_reader(&mut wire)), 5000, &mut released)
                .unwrap(),
            2 => _ = builder.copy(&mut wire, &mut released).unwrap(),
            _ => {
                let (mut opener, mut input) = (builder.opener(), &wire.bytes[..]);
                released.extend(opener.decode_buf(&mut input).unwrap());
                released.extend(opener.decode_end().unwrap());
                wire.position = wire.bytes.len() - input.len();
            }
        }
        assert!(released == text);
        assert_eq!(wire.position, message.len(), "driver {driver}");
    }
}

#[test]
fn no_byte_after_a_message_is_read() {
    for sample in Sample::all("stopping").iter().filter(|sample| sample.format.is_chunked()) {
        let lens = (0..33).map(|len| (len, 20)).chain([(2 << 20, 300_000)]);
        for (text, chunk_size) in lens.map(|(len, chunk_size)| (pattern(len), chunk_size)) {
            let forge = Forge::new(sample);
            let mut packets = forge.packets(&text.chunks(chunk_size).collect::<Vec<_>>());
            if text.len() % 3 == 1 {
                packets
                    .last_mut()
                    .unwrap()
                    .items()
                    .push(Value::List(vec![Value::bin([1; 300]), Value::Nil]));
            }
            let binary = forge.join(&packets);
            let mode = Inspector::new().inspect(&binary[..]).unwrap().mode();
            let armor = Armor::new(saltpack::message_type(mode)).encode(&binary);
            for message in [
                &binary[..],
                armor.trim_end().as_bytes(),
                armor.replace([' ', '\n'], "").as_bytes(),
            ] {
                match sample.format {
                    Format::Sign => {
                        check_stops(Verifier::any_signer(), message, &text);
                        check_stops(Verifier::any_signer().batch(4), message, &text);
                    }
                    _ => check_stops(decryptor(&sample.keys), message, &text),
                }
            }
        }
    }
}

#[test]
fn a_reader_that_stops_still_refuses_a_truncated_message_without_waiting() {
    struct NeverEnds;
    impl Read for NeverEnds {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("the reader waits on a connection that stays open");
        }
    }
    let message =
        Signer::new(SigningSecretKey::generate()).chunk_size(5).to_vec("two chunks").unwrap();
    let verifier = Verifier::any_signer().stop_at_final_packet();
    let armor = |bytes: &[u8]| Armor::new(saltpack::armor::MessageType::Signed).encode(bytes);
    for len in 1..message.len() {
        assert_eq!(verifier.to_vec(&message[..len]).unwrap_err().kind(), ErrorKind::Truncated);
        let outcome = verifier
            .copy(Read::chain(armor(&message[..len]).trim_end().as_bytes(), NeverEnds), io::sink());
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Truncated);
    }
    let error = verifier.to_vec(armor(&[&message[..], b"more"].concat())).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TrailingData);
}

/// Reads the next message with one of four drivers.
fn read_next(verifier: &Verifier, driver: usize, wire: &mut Wire) -> Result<Vec<u8>, Error> {
    let mut text = Vec::new();
    match driver {
        0 => read_all(&mut verifier.reader(wire), 50, &mut text)?,
        1 => read_all(&mut Cancelling(verifier.async_reader(wire)), 50, &mut text)?,
        2 => _ = verifier.copy(wire, &mut text)?,
        _ => {
            let mut opener = verifier.opener();
            let mut input = &wire.bytes[wire.position..];
            text.extend(opener.decode_buf(&mut input)?);
            text.extend(opener.decode_end()?);
            wire.position = wire.bytes.len() - input.len();
        }
    }
    Ok(text)
}

#[test]
fn messages_of_any_form_follow_each_other_until_a_clean_close() {
    let signer = Signer::new(SigningSecretKey::generate());
    let forms = [signer.clone(), signer.clone().armor(true), signer.wrap(40)];
    let verifier = Verifier::any_signer().stop_at_final_packet();
    for driver in 0..4 {
        for gap in ["", "\r\n", " \t\n\n"] {
            for order in [[0, 0, 1], [1, 0, 0], [1, 1, 2], [2, 0, 1]] {
                let mut wire = Wire::empty();
                for form in order {
                    wire.bytes.extend(forms[form].to_vec([form as u8]).unwrap());
                    wire.bytes.extend(gap.bytes());
                }
                for form in order {
                    assert_eq!(read_next(&verifier, driver, &mut wire).unwrap(), [form as u8]);
                }
                let end = read_next(&verifier, driver, &mut wire).unwrap_err();
                assert!(end.is_between_messages() && end.kind() == ErrorKind::Truncated, "{end}");
            }
        }
    }
}

#[test]
fn a_close_inside_a_message_is_never_clean() {
    let signer = Signer::new(SigningSecretKey::generate()).chunk_size(3);
    let verifier = Verifier::any_signer().stop_at_final_packet();
    for message in [signer.to_vec("hello").unwrap(), signer.armor(true).to_vec("hello").unwrap()] {
        // Armor may lose its last period and its line end.
        for len in 1..message.len() - 2 {
            let mut wire = Wire::new([b"\n", &message[..len]].concat());
            let error = read_next(&verifier, len % 4, &mut wire).unwrap_err();
            assert!(!error.is_between_messages(), "{len}: {error}");
        }
    }
}

#[test]
fn only_a_reader_that_stops_skips_white_space_and_not_for_ever() {
    let message = Signer::new(SigningSecretKey::generate()).to_vec("hello").unwrap();
    let spaced = [b"\n", &message[..]].concat();
    Verifier::any_signer().to_vec(&spaced).unwrap_err();
    assert!(!Verifier::any_signer().to_vec("").unwrap_err().is_between_messages());

    let endless = Verifier::any_signer().stop_at_final_packet().copy(io::repeat(b' '), io::sink());
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::Limit);

    // The layer below has no armor to pass the white space to.
    let options = Options::default().stop_at_final_packet();
    let opener = || Opener::new(Verification::any_signer(), &options);
    opener().copy(&spaced[..], io::sink()).unwrap();
    assert!(opener().copy(&b"\n"[..], io::sink()).unwrap_err().is_between_messages());
    assert_eq!(
        opener().copy(io::repeat(b' '), io::sink()).unwrap_err().kind(),
        ErrorKind::Malformed
    );
}

#[test]
#[should_panic = "more bytes were filled than there was space for"]
fn old_bytes_of_a_buffer_never_pass_for_input() {
    let mut opener = Verifier::any_signer().stop_at_final_packet().opener();
    let len = opener.input_space().len();
    opener.input_filled(len + 1);
}

#[test]
#[should_panic = "more bytes were filled than there was space for"]
fn space_is_not_filled_twice() {
    let mut opener = Verifier::any_signer().opener();
    let space = opener.input_space();
    space[0] = 0xc4;
    let len = space.len();
    opener.input_filled(1);
    opener.input_filled(len);
}

#[test]
#[should_panic = "more bytes were filled than there was space for"]
fn old_text_of_a_buffer_never_passes_for_input() {
    let mut opener = Verifier::any_signer().opener();
    let start = b"BEGIN SALTPACK SIGNED MESSAGE. ";
    opener.input_space()[..start.len()].copy_from_slice(start);
    opener.input_filled(start.len());
    opener.advance().unwrap();
    opener.input_filled(1);
}

#[test]
fn bytes_go_in_and_out_of_messages() {
    let (text, signer) =
        (pattern(100_000), Signer::new(SigningSecretKey::generate()).chunk_size(7000));
    for signer in [signer.clone(), signer.armor(true)] {
        let mut sealer = signer.sealer().unwrap();
        let split = Buf::chain(Bytes::copy_from_slice(&text[..30_000]), &text[30_000..]);
        let parts = [sealer.encode_buf(split), sealer.encode_flush(), sealer.encode_end()];
        let message = parts.map(Result::unwrap).concat();
        assert!(Verifier::any_signer().to_vec(&message).unwrap().0 == text);

        let mut opener = Verifier::any_signer().opener();
        let parts: Vec<_> =
            message.chunks(999).map(|frame| opener.decode_buf(frame).unwrap()).collect();
        assert!([parts.concat(), opener.decode_end().unwrap().into()].concat() == text);

        let mut opener = Verifier::any_signer().opener();
        assert!(text.starts_with(&opener.decode_buf(&message[..50_000]).unwrap()));
        assert_eq!(opener.decode_end().unwrap_err().kind(), ErrorKind::Truncated);
    }
}

#[test]
fn bytes_before_a_damaged_packet_come_out_before_its_error() {
    let mut message =
        Signer::new(SigningSecretKey::generate()).chunk_size(5).to_vec("two chunks").unwrap();
    *message.last_mut().unwrap() ^= 1;
    let mut opener = Verifier::any_signer().opener();
    assert_eq!(opener.decode_buf(&message[..]).unwrap(), "two c");
    for outcome in [opener.decode_buf(&b""[..]), opener.decode_end()] {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Forged);
    }
}

#[test]
fn bytes_go_in_and_out_of_a_box_stream() {
    let (text, key) = (pattern(200_000), || StreamKey::from_bytes(&[7; 56]));
    let (mut boxer, mut unboxer) = (Boxer::new(key()), Unboxer::new(key()));
    let stream = [boxer.encode_buf(&text[..]).unwrap(), boxer.encode_end().unwrap()].concat();
    assert!(stream == box_stream(&[7; 56], text.chunks(4096)).concat());
    let mut input = Bytes::from([&stream[..], b"more"].concat());
    assert!(unboxer.decode_buf(&mut input).unwrap() == text);
    assert_eq!((unboxer.decode_end().unwrap().len(), &input[..]), (0, &b"more"[..]));
}
