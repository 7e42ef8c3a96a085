//! What `batch` and `whole_chunks` hold back, and for how long.

use std::io::{self, Write};

use integration::drive::{Cancelling, read_all};
use integration::forge::Forge;
use integration::{Driver, Fault, Format, Reading, Sample, Wire, class_of, read};
use saltpack::{DecodeBytes, EncodeBytes, Inspector, Signer, SigningSecretKey, Verifier, Version};
use testkit::pattern;

const CHUNK: usize = 100;

/// A signed message of ten chunks, as its header and its packets.
fn signed() -> (Vec<u8>, Vec<Vec<u8>>) {
    let forge = Forge::new(&Sample::new(Format::Sign, Some(2), "batches"));
    let packets = forge.packets(&pattern(10 * CHUNK).chunks(CHUNK).collect::<Vec<_>>());
    (forge.header_packet(), packets.iter().map(|packet| packet.to_bytes()).collect())
}

#[test]
fn an_opener_waits_for_its_batch_or_for_the_final_packet() {
    let (header, packets) = signed();
    for (verifier, expected) in [
        (Verifier::any_signer(), [1; 10]),
        (Verifier::any_signer().batch(0), [1; 10]),
        (Verifier::any_signer().batch(4), [0, 0, 0, 4, 0, 0, 0, 4, 0, 2]),
        (Verifier::any_signer().batch(99), [0, 0, 0, 0, 0, 0, 0, 8, 0, 2]),
    ] {
        let mut opener = verifier.opener();
        opener.decode_buf(&header[..]).unwrap();
        let mut released = Vec::new();
        for packet in &packets {
            released.push(opener.decode_buf(&packet[..]).unwrap().len() / CHUNK);
        }
        assert_eq!(released, expected);
    }
}

/// Notes how far the source had been read when the first plaintext came.
#[test]
fn every_reader_takes_a_whole_batch_before_it_releases() {
    struct Refuses;
    impl Write for Refuses {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let (header, packets) = signed();
    let message = [header.clone(), packets.concat()].concat();
    let verifier = Verifier::any_signer().threads(1);
    for (verifier, count) in [(verifier.clone(), 1), (verifier.batch(3), 3)] {
        let mut wires = [(); 3].map(|()| Wire::new(&message[..]).in_pieces(1));
        let [blocking, asynchronous, copied] = &mut wires;
        io::copy(&mut verifier.reader(blocking), &mut Refuses).unwrap_err();
        let mut reader = Cancelling(verifier.async_reader(asynchronous));
        while io::copy(&mut reader, &mut Refuses).unwrap_err().kind() == io::ErrorKind::WouldBlock {
        }
        drop(reader);
        verifier.copy(copied, Refuses).unwrap_err();
        assert_eq!(wires.map(|wire| wire.position), [header.len() + count * packets[0].len(); 3]);
    }
}

#[test]
fn a_batch_releases_the_chunks_before_a_fault_and_none_after_it() {
    let sample = Sample::new(Format::Sign, Some(2), "batches");
    let (header, packets) = signed();
    for bad in 0..packets.len() {
        let mut forged = packets.clone();
        *forged[bad].last_mut().unwrap() ^= 1;
        let mut malformed = packets.clone();
        malformed[bad][0] = 0xc0;
        let truncated = packets[..bad].to_vec();
        for (packets, class) in
            [(forged, "forged"), (malformed, "malformed"), (truncated, "truncated")]
        {
            for driver in Driver::ALL {
                let how = Reading::new(Format::Sign, &sample.keys, driver, &[]);
                let mut wire = Wire::new([header.clone(), packets.concat()].concat()).in_pieces(70);
                let (released, outcome) = read(&Reading { batch: Some(4), ..how }, &mut wire);
                assert_eq!(class_of(&outcome.unwrap_err()), class);
                assert!(released == pattern(bad * CHUNK), "{class} at {bad}, {driver:?}");
            }
        }
    }
}

#[test]
fn a_failed_source_ends_a_copy_after_the_packets_that_waited() {
    let (header, packets) = signed();
    let offset = header.len() + 2 * packets[0].len();
    let wire = Wire::new([header, packets.concat()].concat()).failing_at(offset, Fault::Error);
    let verifier = Verifier::any_signer().threads(1).batch(4);

    let mut released = Vec::new();
    assert!(verifier.copy(wire.clone(), &mut released).unwrap_err().io_error().is_some());
    assert!(released == pattern(2 * CHUNK));
    let error = read_all(&mut verifier.reader(wire), 10, &mut Vec::new()).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::ConnectionReset);
}

#[test]
fn a_failure_before_the_first_chunk_repeats_unless_it_can_be_retried() {
    struct Failing(io::ErrorKind);
    impl io::Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(self.0.into())
        }
    }
    let (header, packets) = signed();
    let message = [header, packets.concat()].concat();
    for (kind, can_retry) in [
        (io::ErrorKind::ConnectionReset, false),
        (io::ErrorKind::WouldBlock, true),
        (io::ErrorKind::TimedOut, true),
    ] {
        let mut opener = Verifier::any_signer().opener();
        assert!(opener.authenticate_first_chunk(Failing(kind)).is_err());
        assert_eq!(opener.authenticate_first_chunk(&message[..]).is_ok(), can_retry);
    }
}

fn packets_in(message: &[u8]) -> u64 {
    Inspector::new().inspect(message).unwrap().packets()
}

#[test]
fn a_sealer_waits_for_its_batch_or_for_a_flush() {
    let signer = Signer::new(SigningSecretKey::generate()).chunk_size(CHUNK).whole_chunks();
    for (signer, expected) in
        [(signer.clone(), [1, 2, 3, 4, 4]), (signer.batch(3), [0, 0, 3, 3, 4])]
    {
        let mut sealer = signer.sealer().unwrap();
        let mut message = sealer.encode_buf(&b"x"[..]).unwrap().to_vec();
        let mut counts = Vec::new();
        for _ in 0..4 {
            message.extend(sealer.encode_buf(&[0; CHUNK][..]).unwrap());
            counts.push(packets_in(&message));
        }
        message.extend(sealer.encode_flush().unwrap());
        counts.push(packets_in(&message));
        assert_eq!(counts, expected);
    }
}

/// Version 2 cannot know that a full chunk is not the final one until a byte follows it.
#[test]
fn a_flush_sends_a_chunk_that_is_just_full_only_in_version_1() {
    let signer = Signer::new(SigningSecretKey::generate()).chunk_size(CHUNK).whole_chunks();
    for (version, len, expected) in
        [(Version::V1, CHUNK - 1, 0), (Version::V1, CHUNK, 1), (Version::V2, CHUNK, 0)]
    {
        let mut writer = signer.clone().version(version).writer(Vec::new()).unwrap();
        writer.write_all(&pattern(len)).unwrap();
        writer.flush().unwrap();
        assert_eq!(packets_in(writer.get_ref()), expected);
    }
}

#[tokio::test]
async fn a_copy_from_a_source_that_waits_keeps_its_chunks_whole() {
    let signer = Signer::new(SigningSecretKey::generate()).chunk_size(CHUNK);
    for (signer, is_whole) in [(signer.clone(), false), (signer.whole_chunks(), true)] {
        let mut source =
            Wire::new(pattern(10 * CHUNK)).in_pieces(30).stalling(&[io::ErrorKind::WouldBlock]);
        let mut writer = signer.async_writer(Vec::new()).unwrap();
        tokio::io::copy(&mut source, &mut writer).await.unwrap();
        writer.finish().await.unwrap();
        assert_eq!(packets_in(writer.get_ref()) == 10, is_whole);
    }
}
