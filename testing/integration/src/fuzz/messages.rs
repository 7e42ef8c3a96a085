//! The targets that read messages.

use std::sync::LazyLock;

use saltpack::armor::Armor;
use saltpack::format::{HeaderParser, Layout, PacketParser};
use saltpack::{Inspector, Limits};
use testkit::pattern;

use super::piece_for;
use crate::forge::{self, Forge, Nil, Value};
use crate::{Driver, Format, Reading, Sample, Wire, class_of, derived, read};

/// A longer buffer takes more time to allocate than a short message takes to read.
const READ_LEN: usize = 1000;

/// The parsers give the same whether input comes at once or in pieces.
pub fn packets(data: &[u8]) {
    let limits = Limits::default().with_extra_bytes(300).with_extra_depth(4).with_recipients(20);
    let lengths = |start: usize| (start..data.len()).step_by(piece_for(data)).chain([data.len()]);
    let header = HeaderParser::new(limits).parse(data);
    let mut parser = HeaderParser::new(limits);
    let in_pieces = lengths(0).find_map(|len| parser.parse(&data[..len]).transpose()).transpose();
    assert_eq!(format!("{header:?}"), format!("{in_pieces:?}"));
    _ = Inspector::new().inspect(data);

    let Ok(Some(header)) = header else { return };
    let layout = Layout::of(header.header().mode(), header.header().version());
    let (mut start, parser) = (header.end(), || PacketParser::new(layout, Some(1), limits));
    loop {
        let (packet, mut stepwise) = (parser().parse(&data[start..]), parser());
        assert_eq!(
            packet,
            lengths(start)
                .find_map(|len| stepwise.parse(&data[start..len]).transpose())
                .transpose()
        );
        let Ok(Some(packet)) = packet else { return };
        start += packet.end();
    }
}

/// The keys are those of the published vectors, all of whose texts are the pattern. Nobody without
/// them can make a reader release anything else.
pub fn opener(message: &[u8], formats: &[Format]) {
    static KEYS: LazyLock<(crate::Keys, Vec<u8>)> = LazyLock::new(|| {
        let mut keys = Sample::new(Format::Signcrypt, Some(2), "").with_shared_key(b"team").keys;
        keys.secret_keys.push(derived("recipient 2", 32));
        keys.stream_key = Some(derived("box-stream faults", 56));
        (keys, pattern(150))
    });
    for format in formats {
        let how =
            |driver| Reading { piece: READ_LEN, ..Reading::new(*format, &KEYS.0, driver, &KEYS.1) };
        let (text, outcome) = read(&how(Driver::Blocking), &mut Wire::new(message));
        assert_eq!(text, pattern(text.len()));
        let (other_text, other) =
            read(&how(Driver::Async), &mut Wire::new(message).in_pieces(piece_for(message)));
        assert_eq!(outcome.is_ok(), other.is_ok());
        if saltpack::format::is_binary(message) == Some(true) {
            assert_eq!(
                (text, outcome.map_err(|error| class_of(&error))),
                (other_text, other.map_err(|error| class_of(&error)))
            );
        }
    }
}

type Sealer = Box<dyn Fn(usize, bool, &[u8]) -> Value + Send + Sync>;
/// A sample, with its header and its sealer if it is not a box-stream.
type OddWriter = (Sample, Option<(Vec<u8>, Sealer)>);

/// Four for each format. Their keys take longer to derive than a message takes to read.
static ODD_WRITERS: LazyLock<Vec<[OddWriter; 4]>> = LazyLock::new(|| {
    let writer = |(format, version): (Format, _), options: usize| {
        let mut sample = Sample::new(format, version, "odd").with_recipients(1 + options % 2);
        if options & 2 != 0 && format.has_recipients() {
            sample = sample.anonymous().with_all_hidden();
        }
        let forge =
            (format != Format::BoxStream).then(|| &*Box::leak(Box::new(Forge::new(&sample))));
        (sample, forge.map(|forge| (forge.header_packet(), Box::new(forge.sealer()) as Sealer)))
    };
    let formats = Format::ALL.into_iter().filter(|(format, _)| *format != Format::Detached);
    formats.map(|format| std::array::from_fn(|options| writer(format, options))).collect()
});

/// The data is a recipe for a message whose every packet is validly sealed, so that the code behind
/// the MACs is reached. A plain model says how it must read.
pub fn odd_shapes(data: &[u8]) {
    let Some(([format, options, driver, piece], recipe)) =
        data.split_first_chunk().map(|(start, rest)| (start.map(usize::from), rest))
    else {
        return;
    };
    let (sample, forged) = &ODD_WRITERS[format % ODD_WRITERS.len()][options % 4];
    let format = sample.format;
    let steps = recipe
        .as_chunks::<2>()
        .0
        .iter()
        .take(24)
        .map(|&[len, quirks]| (usize::from(len) << (quirks & 7), quirks));
    let text = pattern(steps.clone().map(|(len, _)| len).sum());
    let (mut message, mut released, mut end) = (Vec::new(), 0, None);

    if let Some(key) = &sample.keys.stream_key {
        let mut rest = &text[..];
        for (number, (len, quirks)) in steps.enumerate() {
            let body =
                (quirks < 0xe0).then(|| rest.split_off(..len).expect("the text is long enough"));
            message.extend(forge::box_stream_packet(&key.0, number, body));
            end = end.or(if body.is_none() { Some("ok") } else { (len > 4096).then_some("limit") });
            released += if end.is_none() { len } else { 0 };
        }
    } else {
        let ((header, seal), mut rest) = (forged.as_ref().expect("it has a header"), &text[..]);
        message.extend(header);
        for (number, (len, quirks)) in steps.enumerate() {
            let is_final = if sample.has_final_flag() { quirks >= 0xe0 } else { len == 0 };
            let mut packet =
                seal(number, is_final, rest.split_off(..len).expect("the text is long enough"));
            packet.items().extend(
                [Nil, Value::nested(3), Value::bin(recipe)].into_iter().filter(|_| quirks & 8 != 0),
            );
            message.extend(if quirks & 16 != 0 {
                packet.to_wide_bytes()
            } else {
                packet.to_bytes()
            });
            released += if end.is_none() { len } else { 0 };
            end = match end {
                None if is_final => Some("ok"),
                None => (len == 0).then_some("malformed"),
                Some("ok") => Some("trailing-data"),
                other => other,
            };
        }
    }
    if options & 4 != 0 && format != Format::BoxStream {
        let message_type = saltpack::message_type(if format == Format::Sign {
            saltpack::Mode::AttachedSignature
        } else {
            saltpack::Mode::Encryption
        });
        message = Armor::new(message_type).encode(&message).into();
    }
    let how = Reading::new(format, &sample.keys, Driver::ALL[driver % 4], &[]);
    let how = Reading { piece: READ_LEN, ..how };
    let (found, outcome) = read(&how, &mut Wire::new(message).in_pieces(1 + piece * piece));
    assert_eq!(outcome.as_ref().map_or_else(class_of, |_| "ok"), end.unwrap_or("truncated"));
    assert_eq!(found, text[..released]);
}
