//! The seekable reader against a `Cursor` over the plaintext, on messages from the plain writer.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use integration::forge::{Forge, Value};
use integration::{Format, Sample, decryptor};
use proptest::collection::vec;
use proptest::prelude::*;
use saltpack::{Error, ErrorKind, SeekableReader, Signer, SigningSecretKey, Verifier};

/// Counts the bytes that are read.
#[derive(Debug)]
struct Source(Cursor<Vec<u8>>, usize);

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| self.1 += count)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

/// The message comes after other data.
fn open(
    sample: &Sample,
    message: &[u8],
    size: Option<usize>,
) -> Result<SeekableReader<Source>, Error> {
    let mut source = Source(Cursor::new([b"before", message].concat()), 0);
    source.0.set_position(6);
    if sample.format == Format::Sign {
        size.into_iter()
            .fold(Verifier::any_signer(), Verifier::assume_chunk_size)
            .seekable_reader(source)
    } else {
        let builder = decryptor(&sample.keys);
        size.into_iter()
            .fold(builder, |builder, size| builder.assume_chunk_size(size))
            .seekable_reader(source)
    }
}

/// No stretch of it comes twice, so a byte at a wrong offset shows.
fn plaintext(len: usize) -> Vec<u8> {
    let mut text = vec![0; len];
    _ = saltpack::crypto::SecretboxKey::from_bytes(&[1; 32]).seal(&[0; 24], &mut text);
    text
}

fn forge(sample: &Sample, lens: &[usize]) -> (Vec<u8>, Forge, Vec<Value>) {
    let (text, forge) = (plaintext(lens.iter().sum()), Forge::new(sample));
    let mut rest = &text[..];
    let packets =
        forge.packets(&lens.iter().map(|len| rest.split_off(..*len).unwrap()).collect::<Vec<_>>());
    (text, forge, packets)
}

fn samples() -> impl Strategy<Value = Sample> {
    let all = Sample::all("seeking").into_iter().filter(|sample| sample.format.is_chunked());
    prop::sample::select(all.collect::<Vec<_>>())
}

/// The lengths of chunks, and their common size if they have one.
fn chunks() -> impl Strategy<Value = (Vec<usize>, Option<usize>)> {
    let len = || prop_oneof![1..4usize, 1..300usize, 15_000..70_000usize];
    let even = (len(), 0..20usize, any::<usize>()).prop_map(|(size, count, last)| {
        let last = Some([0, size - 1, last % size][last % 3]).filter(|last| *last > 0);
        (std::iter::repeat_n(size, count).chain(last).collect(), Some(size))
    });
    prop_oneof![vec(len(), 0..20).prop_map(|lens| (lens, None)), even]
}

/// The kind of a seek, its distance in thousandths of the plaintext, and the length of a read.
fn steps() -> impl Strategy<Value = Vec<(u8, i64, u64)>> {
    vec(
        (
            0..3u8,
            prop_oneof![-1100..1100i64, Just(0), Just(1000)],
            prop_oneof![0..10u64, 0..100_000u64],
        ),
        1..20,
    )
}

fn seek_of(kind: u8, thousandths: i64, len: usize) -> SeekFrom {
    let distance = thousandths * len as i64 / 1000;
    [
        SeekFrom::Start(distance.unsigned_abs()),
        SeekFrom::Current(distance / 4),
        SeekFrom::End(distance),
    ][usize::from(kind)]
}

fn read_up_to(reader: impl Read, len: u64) -> (Vec<u8>, bool) {
    let mut bytes = Vec::new();
    let is_ok = reader.take(len).read_to_end(&mut bytes).is_ok();
    (bytes, is_ok)
}

proptest! {
    #![proptest_config(testkit::seeded(300))]

    #[test]
    fn any_seeks_and_reads_match_a_cursor(sample in samples(), (lens, size) in chunks(), steps in steps()) {
        let (text, forge, packets) = forge(&sample, &lens);
        for size in [None, size] {
            let (mut reader, mut model) = (open(&sample, &forge.join(&packets), size).unwrap(), Cursor::new(&text));
            for &(kind, distance, len) in &steps {
                let to = seek_of(kind, distance, text.len());
                prop_assert_eq!(reader.seek(to).ok(), model.seek(to).ok());
                prop_assert!(read_up_to(&mut reader, len) == read_up_to(&mut model, len));
            }
        }
    }

    #[test]
    fn no_change_puts_a_byte_at_a_wrong_offset(
        sample in samples(),
        (lens, size) in chunks(),
        changes in vec((0..7u8, any::<usize>(), any::<usize>()), 1..4),
        steps in steps(),
    ) {
        let (text, forge, mut packets) = forge(&sample, &lens);
        let mut cut = 0;
        for (change, first, second) in changes {
            let (index, other) = (first % packets.len(), second % packets.len());
            let body = if sample.format == Format::Signcrypt { 0 } else { 1 + usize::from(sample.has_final_flag()) };
            match change {
                0 if packets.len() > 1 => _ = packets.remove(index),
                1 => packets.swap(index, other),
                2 => packets.insert(index, packets[other].clone()),
                3 => packets[index].items()[body].bytes().extend(vec![0; second % 200]),
                4 => _ = packets[index].items()[body].bytes().pop(),
                // An unknown field changes the length of a packet that stays genuine.
                5 => packets[index].items().push(Value::Bin(vec![0; second % 400])),
                _ => cut = second % 200,
            }
        }
        let message = forge.join(&packets);
        for size in [None, size] {
            let Ok(mut reader) = open(&sample, &message[..message.len().saturating_sub(cut)], size) else { continue };
            let mut model = Cursor::new(&text);
            for &(kind, distance, len) in &steps {
                let to = seek_of(kind, distance, text.len());
                let Ok(position) = reader.seek(to) else { continue };
                prop_assert_eq!(Some(position), model.seek(to).ok());
                let ((bytes, is_ok), (expected, _)) = (read_up_to(&mut reader, len), read_up_to(&mut model, len));
                prop_assert!(expected.starts_with(&bytes) && (!is_ok || bytes == expected));
                model.set_position(position + bytes.len() as u64);
            }
        }
    }
}

#[test]
fn a_later_seek_reads_one_packet_and_an_assumed_size_makes_the_first_as_cheap() {
    let sample = Sample::new(Format::Encrypt, Some(2), "cost");
    let (text, forge, packets) = forge(&sample, &[200_000; 40]);
    let cost = |reader: &mut SeekableReader<Source>, offset: usize| {
        let before = reader.get_ref().1;
        reader.seek(SeekFrom::Start(offset as u64)).unwrap();
        assert_eq!(read_up_to(&mut *reader, 10).0, text[offset..][..10]);
        (reader.get_ref().1 - before) / 200_000
    };
    let mut reader = open(&sample, &forge.join(&packets), None).unwrap();
    assert!((35..=40).contains(&cost(&mut reader, 7_100_000)));
    assert_eq!([500_000, 450_000, 6_500_000].map(|offset| cost(&mut reader, offset)), [1, 0, 1]);
    let mut reader = open(&sample, &forge.join(&packets), Some(200_000)).unwrap();
    assert_eq!(cost(&mut reader, 7_100_000), 1);
}

#[test]
fn the_end_needs_the_final_packet_and_nothing_after_it() {
    let sample = Sample::new(Format::Sign, Some(2), "end");
    let (text, forge, packets) = forge(&sample, &[100; 12]);
    let long = [forge.join(&packets), vec![0]].concat();
    for (message, kind) in
        [(forge.join(&packets[..11]), ErrorKind::Truncated), (long, ErrorKind::TrailingData)]
    {
        for size in [None, Some(100)] {
            let mut reader = open(&sample, &message, size).unwrap();
            for _ in 0..2 {
                assert_eq!(Error::from(reader.seek(SeekFrom::End(0)).unwrap_err()).kind(), kind);
            }
            assert_eq!(read_up_to(&mut reader, 1100), (text[..1100].to_vec(), true));
        }
    }
}

#[test]
fn a_padded_packet_cannot_make_the_plaintext_longer() {
    let sample = Sample::new(Format::Sign, Some(1), "padding");
    let (_, forge, mut packets) = forge(&sample, &[100, 100, 10]);
    // The empty final packet then starts where a fourth whole one would, and is as long.
    packets[2].items().push(Value::Bin(vec![0; 88]));
    packets[3].items().push(Value::Bin(vec![0; 98]));
    assert!(packets.iter().all(|packet| packet.to_bytes().len() == packets[0].to_bytes().len()));
    let message = forge.join(&packets);
    assert_eq!(open(&sample, &message, None).unwrap().seek(SeekFrom::End(0)).unwrap(), 210);
    let mut reader = open(&sample, &[message, Vec::new()].concat(), Some(100)).unwrap();
    assert!(reader.seek(SeekFrom::End(0)).ok().is_none_or(|len| len == 210));
}

#[test]
fn nothing_is_read_past_a_chunk_that_is_shorter_than_assumed() {
    let sample = Sample::new(Format::Sign, Some(2), "short");
    for short in 1..12 {
        let mut lens = [20_000; 14];
        lens[short] = 17_000;
        let (text, forge, packets) = forge(&sample, &lens);
        let reader = open(&sample, &forge.join(&packets), Some(20_000)).unwrap();
        assert!(read_up_to(reader, u64::MAX) == (text[..short * 20_000 + 17_000].to_vec(), false));
    }
}

#[test]
fn a_wrong_assumed_size_and_armor_are_refused() {
    let sample = Sample::new(Format::Sign, Some(2), "size");
    let (_, forge, packets) = forge(&sample, &[100; 12]);
    for size in [0, 99, 101] {
        let outcome = open(&sample, &forge.join(&packets), Some(size))
            .and_then(|mut reader| Ok(reader.seek(SeekFrom::End(0))?));
        assert!(outcome.unwrap_err().to_string().contains("assumed"));
    }
    let armor = Signer::new(SigningSecretKey::generate()).to_armored("text").unwrap();
    assert!(
        open(&sample, armor.as_bytes(), None)
            .unwrap_err()
            .to_string()
            .ends_with("dearmor it first")
    );
}
