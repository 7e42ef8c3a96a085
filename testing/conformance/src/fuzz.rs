//! What must hold for any bytes. The targets in testing/fuzz/ call these, and so do plain tests.

use std::sync::LazyLock;

use saltpack::armor::{Armor, Dearmor};
use saltpack::format::{HeaderParser, Layout, PacketParser};
use saltpack::keys::{self, KeyFile};
use saltpack::{Inspector, Limits, extract};
use testkit::basex_model::Model;
use testkit::pattern;

use crate::forge::{self, Forge, Nil, Value};
use crate::{Driver, Format, Reading, Sample, Wire, class_of, derived, read};

pub type Target = fn(&[u8]);

pub const TARGETS: [(&str, Target); 12] = [
    ("packets", packets),
    ("encryption", |message| opener(message, &[Format::Encrypt])),
    ("signcryption", |message| opener(message, &[Format::Signcrypt])),
    ("signatures", |message| opener(message, &[Format::Sign, Format::Detached])),
    ("drafts", |message| opener(message, &[Format::Draft2016, Format::Sillybox])),
    ("box_stream", |message| opener(message, &[Format::BoxStream])),
    ("odd_shapes", odd_shapes),
    ("strict_armor", strict_armor),
    ("pasted_armor", pasted_armor),
    ("documents", documents),
    ("basex", basex),
    ("key_text", key_text),
];

/// # Panics
/// If the product is at fault.
pub fn run(target: &str, data: &[u8]) {
    TARGETS.iter().find(|(name, _)| *name == target).expect("a known target").1(data);
}

fn piece_for(data: &[u8]) -> usize {
    1 + usize::from(data.last().copied().unwrap_or_default()) % 64
}

/// The parsers give the same whether input comes at once or in pieces.
fn packets(data: &[u8]) {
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
fn opener(message: &[u8], formats: &[Format]) {
    static KEYS: LazyLock<(crate::Keys, Vec<u8>)> = LazyLock::new(|| {
        let mut keys = Sample::new(Format::Signcrypt, Some(2), "").with_shared_key(b"team").keys;
        keys.secret_keys.push(derived("recipient 2", 32));
        keys.stream_key = Some(derived("box-stream faults", 56));
        (keys, pattern(150))
    });
    for format in formats {
        let how = |driver| Reading::new(*format, &KEYS.0, driver, &KEYS.1);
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

/// The data is a recipe for a message whose every packet is validly sealed, so that the code behind
/// the MACs is reached. A plain model says how it must read.
fn odd_shapes(data: &[u8]) {
    let Some(([format, options, driver, piece], recipe)) =
        data.split_first_chunk().map(|(start, rest)| (start.map(usize::from), rest))
    else {
        return;
    };
    let formats: Vec<_> =
        Format::ALL.into_iter().filter(|(format, _)| *format != Format::Detached).collect();
    let (format, version) = formats[format % formats.len()];
    let mut sample = Sample::new(format, version, "odd").with_recipients(1 + options % 2);
    if options & 2 != 0 && format.has_recipients() {
        sample = sample.anonymous().with_all_hidden();
    }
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
        let (forge, mut rest) = (Forge::new(&sample), &text[..]);
        let seal = forge.sealer();
        message = forge.header_packet();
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
    let (found, outcome) = read(&how, &mut Wire::new(message).in_pieces(1 + piece * piece));
    assert_eq!(outcome.as_ref().map_or_else(class_of, |_| "ok"), end.unwrap_or("truncated"));
    assert_eq!(found, text[..released]);
}

fn dearmor_both_ways(dearmor: Dearmor, text: &[u8]) -> Option<Vec<u8>> {
    let (mut parser, mut bytes) = (dearmor.parser(), Vec::new());
    text.chunks(piece_for(text)).for_each(|piece| drop(parser.push(piece, &mut bytes)));
    let in_pieces = parser.finish(&mut bytes).map(|()| bytes);
    assert_eq!(in_pieces, dearmor.decode(text).map(|(_, bytes)| bytes));
    in_pieces.ok()
}

/// What the strict reader takes is what stands between the first two periods.
fn strict_armor(text: &[u8]) {
    _ = Dearmor::strict().text_limit(9).decode(text);
    let Some(bytes) = dearmor_both_ways(Dearmor::strict(), text) else { return };
    let body = text.split(|byte| *byte == b'.').nth(1).expect("there is a body");
    let digits: String = body
        .iter()
        .filter(|byte| !b" \t\r\n>".contains(byte))
        .map(|byte| char::from(*byte))
        .collect();
    assert_eq!(Model::base62().decode(&digits), Some(bytes.clone()));
    assert_eq!(Dearmor::forgiving().decode(text).map(|(_, bytes)| bytes), Ok(bytes));
}

/// What the forgiving reader takes are letters that follow each other in the text.
fn pasted_armor(text: &[u8]) {
    _ = Dearmor::forgiving().text_limit(9).decode(text);
    let Some(bytes) = dearmor_both_ways(Dearmor::forgiving(), text) else { return };
    let letters: String = text
        .iter()
        .filter(|byte| byte.is_ascii_alphanumeric())
        .map(|byte| char::from(*byte))
        .collect();
    let is_utf16 = text.contains(&0);
    assert!(is_utf16 || letters.contains(&Model::base62().encode(&bytes)));
}

fn basex(data: &[u8]) {
    let Some(([base, block, first], data)) =
        data.split_first_chunk().map(|(start, rest)| (start.map(u32::from), rest))
    else {
        return;
    };
    let model = match base {
        0..32 => Model::base62(),
        _ => Model::new(
            (first..first + (base - 30) * (1 + first % 3)).filter_map(char::from_u32).collect(),
            1 + block as usize % 50,
        ),
    };
    let encoding =
        saltpack::basex::Encoding::new(&String::from_iter(&model.alphabet), model.block_bytes)
            .expect("it is valid");
    let text = encoding.encode_exact(data);
    assert_eq!(text, model.encode(data));
    assert_eq!(encoding.decode_exact(&text, data.len()).as_deref(), Ok(data));
    assert_eq!(
        encoding.decode(data).ok(),
        str::from_utf8(data).ok().and_then(|text| model.decode(text))
    );
    let symbols: String =
        data.iter().map(|byte| model.alphabet[usize::from(*byte) % model.alphabet.len()]).collect();
    assert_eq!(encoding.decode(&symbols).ok(), model.decode(&symbols));
}

/// Streaming changes no byte, and the search finds whatever the streaming reader takes for a message.
fn documents(data: &[u8]) {
    _ = extract::has_markup(data);
    let (start, rest) = data.split_at(piece_for(data).min(data.len()));
    let (mut first, mut streamed) = (extract::FirstMessage::new(start.to_vec(), rest), Vec::new());
    std::io::copy(&mut first, &mut streamed).expect("it is short");
    assert!(data.starts_with(&streamed) && first.finish().expect("it is short").0 == data);

    let Ok(messages) = extract::find(data) else { return };
    for message in &messages {
        _ = Inspector::new().check(message);
    }
    if let Ok((_, bytes)) = Dearmor::forgiving().decode(data)
        && bytes.len() >= 128
        && !extract::has_markup(data)
        && saltpack::format::is_binary(data) != Some(true)
    {
        assert!(messages.iter().any(|message| message.bytes() == bytes));
    }
}

/// No error repeats its input, which may be a secret.
fn key_text(data: &[u8]) {
    let (file, text) = (KeyFile::read(data).expect("it is short"), String::from_utf8_lossy(data));
    _ = (
        keys::looks_secret(&text),
        keys::Typos::find(&text).map(|typos| typos.corrections().size_hint()),
    );
    keys::holds_secret_key(data).expect("a slice can be read");
    let errors = [
        file.secret_keys(None).err(),
        file.keyring().err(),
        file.unprotect(None).err(),
        file.recipients().err(),
        file.public_keys().err(),
        file.usable_recipients().err(),
        file.trusted_signers().err(),
        file.trusted_senders().err(),
        file.shared_keys().err(),
        keys::parse_signer(&text).err(),
        keys::parse_sender(&text).err(),
        keys::Passphrase::read(data).err(),
    ];
    for error in errors.into_iter().flatten().map(|error| error.to_string()) {
        assert!(
            !text
                .split(|c: char| !c.is_ascii_alphanumeric())
                .any(|word| word.len() > 16 && error.contains(word))
        );
    }
}
