//! Bytes spelled out by hand, against the parsers and the writers.

use proptest::prelude::*;
use saltpack_format::*;

fn bin(len: u8, fill: u8) -> Vec<u8> {
    [vec![0xc4, len], vec![fill; len.into()]].concat()
}

fn parse(layout: Layout, limits: Limits, bytes: &[u8]) -> Result<Option<Packet>, ErrorKind> {
    let whole = PacketParser::new(layout, Some(0), limits).parse(bytes);
    let mut parser = PacketParser::new(layout, Some(0), limits);
    let mut steps = (0..=bytes.len()).map(|len| parser.parse(&bytes[..len]));
    assert_eq!(steps.find(|step| *step != Ok(None)).unwrap_or(Ok(None)), whole);
    whole.map_err(|error| error.kind())
}

fn with_extra(extra: &[u8], limits: Limits) -> Result<Option<usize>, ErrorKind> {
    let known = [&[0x93][..], &bin(64, 1), &bin(2, 2)].concat();
    let layout = Layout::of(Mode::AttachedSignature, Version::V1);
    Ok(parse(layout, limits, &[&known, extra].concat())?.map(|packet| packet.end() - known.len()))
}

#[test]
fn a_header_is_written_in_its_shortest_form() {
    let recipients = vec![Recipient::new(None, &[3; 48]), Recipient::new(Some(&[4; 32]), &[5; 48])];
    let header = Header::encrypted(Mode::Encryption, Version::V2, &[1; 32], &[2; 48], recipients);
    let start = b"\x96\xa8saltpack\x92\x02\x00\x00";
    let entries = [&[0x92, 0x92, 0xc0][..], &bin(48, 3), &[0x92], &bin(32, 4), &bin(48, 5)];
    let expected = [&start[..], &bin(32, 1), &bin(48, 2), &entries.concat()].concat();
    assert_eq!(header.to_bytes(), expected);
    assert_eq!(Mode::Encryption.frame_header(&expected)[..2], [0xc4, expected.len() as u8]);
    assert_eq!(Mode::Draft2016.frame_header(&expected)[..2], [0xcc, expected.len() as u8]);
}

#[test]
fn the_name_is_checked_first_then_the_version_then_the_mode() {
    let refusal = |list: &[u8]| {
        let packet = Mode::Encryption.frame_header(list);
        HeaderParser::new(Limits::default()).parse(&packet).unwrap_err().to_string()
    };
    assert!(refusal(b"\x93\xa2\x1b[\x92\x09\x00\x09").contains(r#"name is "\u{1b}[""#));
    assert!(refusal(b"\x93\xa8saltpack\x92\x09\x00\x09").contains("version 9.0"));
    assert!(refusal(b"\x93\xa8saltpack\x92\x02\x00\x09").contains("mode 9"));
    assert!(refusal(b"\x93\xa8saltpack\x92\x02\x00\x00").contains("too few"));
}

#[test]
fn a_signature_nonce_has_16_bytes_or_more() {
    for (len, is_read) in [(15, false), (16, true), (33, true)] {
        let nonce = vec![0; len];
        let header = Header::signature(Mode::DetachedSignature, Version::V1, &[1; 32], &nonce);
        let packet = header.mode().frame_header(&header.to_bytes());
        assert_eq!(HeaderParser::new(Limits::default()).parse(&packet).is_ok(), is_read);
    }
}

#[test]
fn signcryption_has_its_flag_last() {
    let (layout, mut frame) = (Layout::of(Mode::Signcryption, Version::V2), Vec::new());
    assert_eq!(layout.write_frame(true, &[], 256, &mut frame), 4);
    assert_eq!(frame, [0x92, 0xc5, 1, 0, 0xc3]);
    let packet = [&[0x92][..], &bin(81, 0), &[0xc2]].concat();
    let packet = parse(layout, Limits::default(), &packet).unwrap().unwrap();
    assert_eq!((packet.body(), packet.is_final(), packet.end()), (3..84, false, 85));
}

#[test]
fn unknown_fields_of_every_type_are_passed_over() {
    let values: [&[u8]; 12] = [
        b"\xff",
        b"\xd0\xff",
        b"\xd1\x00\x01",
        b"\xd3\xff1234567",
        b"\xca1234",
        b"\xcb12345678",
        b"\xd4\x01x",
        b"\xd8\x010123456789abcdef",
        b"\xc7\x02\x01xy",
        b"\xda\x00\x01x",
        b"\x82\x01\x90\xc0\x91\xc3",
        b"\xde\x00\x01\xa1k\xcd\x01\x00",
    ];
    for value in values {
        let followed = [value, b"next"].concat();
        assert_eq!(with_extra(&followed, Limits::default()), Ok(Some(value.len())));
    }
    assert_eq!(with_extra(b"\xc1", Limits::default()), Err(ErrorKind::Malformed));
}

#[test]
fn unknown_fields_are_limited_by_their_declared_size() {
    let limits = Limits::default().with_extra_bytes(10).with_extra_depth(2);
    assert_eq!(with_extra(&bin(8, 0), limits), Ok(Some(10)));
    assert_eq!(with_extra(b"\xc4\x09", limits), Err(ErrorKind::Limit));
    assert_eq!(with_extra(b"\x99", limits), Ok(None));
    assert_eq!(with_extra(b"\x9a", limits), Err(ErrorKind::Limit));
    assert_eq!(with_extra(b"\x91\x90", limits), Ok(Some(2)));
    assert_eq!(with_extra(b"\x91\x91\x90", limits), Err(ErrorKind::Limit));
}

#[test]
fn text_is_told_from_binary() {
    for text in ["BEGIN", "Čau, here", "Ėė", "ϖ is a letter", "\u{feff}BEGIN", "ܐܒܓ ܕ"] {
        assert_eq!(is_binary(text.as_bytes()), Some(false), "{text}");
    }
    assert_eq!(is_binary(b"\xc4rger"), Some(false));
    assert_eq!(is_binary(b"\x93quoted\x94"), Some(false));
    for binary in [&b"\xc4\x97\x96\xa8"[..], b"\xcd\x01\x02\x96\xa8", b"\x96\xa8"] {
        assert_eq!(is_binary(binary), Some(true));
        assert_eq!(is_binary(&binary[..binary.len() - 1]), None);
    }
}

proptest! {
    #![proptest_config(testkit::seeded(500))]

    #[test]
    fn a_damaged_packet_parses_alike_whole_and_in_steps(index in 0..125usize, byte: u8) {
        let mut packet = [&b"\x94\xc2\x92"[..], &bin(32, 1), &bin(32, 2), &bin(50, 3), b"\x91\x00"].concat();
        packet[index] = byte;
        if let Ok(Some(parsed)) = parse(Layout::of(Mode::Encryption, Version::V2), Limits::default(), &packet) {
            prop_assert!(parsed.proof().end <= parsed.body().start && parsed.end() <= packet.len());
        }
    }
}
