//! Each limit of a message, just under and just over. Those of armor and of keys are tested there.

use std::io::{self, Read};

use integration::forge::{Forge, RECIPIENTS_FIELD, Value};
use integration::{Driver, Format, Reading, Sample, Wire, Writing, class_of, read, write};
use saltpack::{ErrorKind, Inspector, Limits};
use testkit::pattern;

const MIB: usize = 1 << 20;

fn chunked() -> impl Iterator<Item = Sample> {
    Sample::all("limits")
        .into_iter()
        .filter(|sample| sample.format.is_chunked())
        .map(|sample| sample.with_recipients(1))
}

fn outcome(sample: &Sample, message: &[u8], limits: Limits) -> &'static str {
    let how =
        Reading { limits, ..Reading::new(sample.format, &sample.keys, Driver::Blocking, &[]) };
    read(&how, &mut Wire::new(message)).1.map_or_else(|error| class_of(&error), |_| "ok")
}

/// `make` gives a message that has so much of what is limited.
fn check(sample: &Sample, default: usize, raised: Limits, make: impl Fn(usize) -> Vec<u8>) {
    assert_eq!(outcome(sample, &make(default), Limits::default()), "ok", "{}", sample.name());
    let over = make(default + 1);
    assert_eq!(
        [Limits::default(), raised].map(|limits| outcome(sample, &over, limits)),
        ["limit", "ok"],
        "{}",
        sample.name()
    );
}

fn with_extra_field(sample: &Sample, field: Value) -> Vec<u8> {
    let forge = Forge::new(sample);
    let mut packets = forge.packets(&[b"text"]);
    packets[0].items().push(field);
    forge.join(&packets)
}

#[test]
fn chunk() {
    for sample in chunked() {
        check(&sample, MIB, Limits::default().with_chunk(MIB + 1), |len| {
            Forge::message(&sample, &pattern(len), len)
        });
    }
}

#[test]
fn unknown_fields() {
    for sample in chunked() {
        check(&sample, MIB, Limits::default().with_extra_bytes(MIB + 1), |len| {
            with_extra_field(&sample, Value::Bin(vec![0; len - 5]))
        });
        check(&sample, 32, Limits::default().with_extra_depth(33), |depth| {
            with_extra_field(&sample, Value::nested(depth))
        });
    }
}

#[test]
fn header() {
    for sample in chunked() {
        check(&sample, 8 * MIB, Limits::default().with_header(8 * MIB + 1), |len| {
            let mut forge = Forge::new(&sample);
            let filler = Value::Bin(vec![0; len - forge.header.to_bytes().len() - 5]);
            forge.header.items().push(filler);
            forge.join(&forge.packets(&[b"text"]))
        });
    }
}

#[test]
fn recipients() {
    // Sillybox takes twice the room for each, so the limit on the header comes first.
    for sample in chunked()
        .filter(|sample| sample.format.has_recipients() && sample.format != Format::Sillybox)
    {
        check(&sample, 65_536, Limits::default().with_recipients(65_537), |count| {
            let mut forge = Forge::new(&sample);
            let recipients = forge.header.items()[RECIPIENTS_FIELD].items();
            recipients.resize(count, recipients[0].clone());
            let mut packets = forge.packets(&[b"text"]);
            if sample.format.has_authenticators() {
                packets[0].items()[usize::from(sample.has_final_flag())]
                    .items()
                    .resize(count, Value::bin([0; 32]));
            }
            forge.join(&packets)
        });
    }
}

#[test]
fn a_writer_keeps_to_the_limits() {
    for sample in chunked()
        .filter(|sample| sample.format.has_recipients())
        .map(|sample| sample.with_recipients(40))
    {
        let attempt = |limits, chunk_size| {
            let outcome = write(
                &sample,
                &Writing { limits, chunk_size, ..Writing::new(Driver::Blocking) },
                b"",
                &mut Wire::empty(),
            );
            outcome.map_err(|error| saltpack::Error::from(error).kind())
        };
        let header_len = Forge::new(&sample).header.to_bytes().len();
        let exact = Limits::default().with_recipients(40).with_header(header_len).with_chunk(9);
        assert_eq!(attempt(exact, 9), Ok(()));
        assert_eq!(attempt(exact.with_recipients(39), 9), Err(ErrorKind::Limit));
        assert_eq!(attempt(exact.with_header(header_len - 1), 9), Err(ErrorKind::Limit));
        assert_eq!(
            [0, 10].map(|chunk_size| attempt(exact, chunk_size)),
            [Err(ErrorKind::InvalidInput); 2]
        );
    }
}

#[test]
fn endless_input_is_refused_after_a_bounded_read() {
    let header = Forge::new(&Sample::new(Format::Sign, Some(1), "endless")).header_packet();
    let packet = [&header[..], b"\xdd\0\x0f\0\0\xc4\x40", &[0; 64], b"\xc4\x01x"].concat();
    for (start, filler) in [
        (&b""[..], b'x'),
        (b"", 0),
        (b"BEGIN SALTPACK SIGNED MESSAGE.", b' '),
        (b"\x96\xa8sillybox\xdd\0\x7f\0\0", 0xcc),
        (&packet, 0xcc),
        (&packet, 0x91),
    ] {
        let mut source = start.chain(io::repeat(filler)).take(32 * MIB as u64);
        let fault =
            Inspector::new().inspect(&mut source).map_or_else(Some, |found| found.fault().cloned());
        assert!(
            matches!(fault.unwrap().kind(), ErrorKind::Limit | ErrorKind::Malformed)
                && source.limit() > 0
        );
    }
}
