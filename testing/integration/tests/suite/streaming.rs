//! When bytes move: nothing too early, and nothing held back.

use std::io::{self, BufRead, Read, Write};
use std::sync::{Condvar, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

use integration::forge::{Forge, box_stream};
use integration::{Fault, Format, Sample, Wire};
use saltpack::box_stream::{Duplex, StreamKey};
use saltpack::stream::{Options, relay};
use saltpack::{ErrorKind, Inspector, Signer, SigningSecretKey, Verifier, Version};
use testkit::pattern;

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

fn signed(text: &[u8], chunk_size: usize) -> (Vec<u8>, Vec<Vec<u8>>) {
    let forge = Forge::new(&Sample::new(Format::Sign, Some(2), "streaming"));
    let packets = forge.packets(&text.chunks(chunk_size).collect::<Vec<_>>());
    (forge.header_packet(), packets.iter().map(|packet| packet.to_bytes()).collect())
}

/// Counts what is flushed to it, and notes which threads write.
#[derive(Default)]
struct Watched {
    state: Mutex<(usize, usize, Vec<ThreadId>)>,
    changed: Condvar,
}

impl Write for &Watched {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (written, _, threads) = &mut *self.state.lock().unwrap();
        *written += bytes.len();
        threads.push(thread::current().id());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let (written, flushed, _) = &mut *self.state.lock().unwrap();
        *flushed = *written;
        self.changed.notify_all();
        Ok(())
    }
}

/// Gives a packet only once the sink has the chunks of all before it.
struct InStep<'a> {
    current: io::Cursor<Vec<u8>>,
    packets: std::iter::Enumerate<std::vec::IntoIter<Vec<u8>>>,
    chunk_size: usize,
    sink: &'a Watched,
}

impl Read for InStep<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some((number, packet)) =
            self.current.fill_buf()?.is_empty().then(|| self.packets.next()).flatten()
        {
            let is_behind =
                |(_, flushed, _): &mut (_, usize, _)| *flushed < number * self.chunk_size;
            let waited = self.sink.changed.wait_timeout_while(
                self.sink.state.lock().unwrap(),
                PATIENCE,
                is_behind,
            );
            assert!(!waited.unwrap().1.timed_out(), "a chunk was held back");
            self.current = io::Cursor::new(packet);
        }
        self.current.read(buffer)
    }
}

#[test]
fn a_chunk_is_released_without_waiting_for_the_next() {
    let (text, chunk_size) = (pattern(3 << 20), 200_000);
    for threads in [1, 3] {
        let ((header, packets), sink) = (signed(&text, chunk_size), Watched::default());
        let source = InStep {
            current: io::Cursor::new(header),
            packets: packets.into_iter().enumerate(),
            chunk_size,
            sink: &sink,
        };
        Verifier::any_signer().threads(threads).copy(source, &sink).unwrap();
        assert_eq!(sink.state.into_inner().unwrap().1, text.len());
    }
}

#[test]
fn only_a_long_message_starts_threads() {
    let key = SigningSecretKey::generate();
    for (len, threads, is_alone) in [(1 << 20, 4, true), (4 << 20, 1, true), (4 << 20, 2, false)] {
        let (signer, text, sinks) = (
            Signer::new(&key).threads(threads),
            pattern(len),
            [(); 3].map(|()| Watched::default()),
        );
        signer.copy(&text[..], &sinks[0]).unwrap();
        Verifier::any_signer()
            .threads(threads)
            .copy(&signer.to_vec(&text).unwrap()[..], &sinks[1])
            .unwrap();
        relay(&text[..], &sinks[2], &Options::default().threads(threads)).unwrap();
        for sink in sinks {
            assert_eq!(
                sink.state.into_inner().unwrap().2.iter().all(|id| *id == thread::current().id()),
                is_alone
            );
        }
    }
}

/// A copy starts its threads after 1 MiB. At a terminal, a read after the end would wait for more.
#[test]
fn a_copy_reads_to_the_end_and_no_further_wherever_its_threads_start() {
    struct EndsOnce(Option<Wire>);
    impl Read for EndsOnce {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let count = self.0.as_mut().expect("the input has ended").read(buffer)?;
            self.0.take_if(|_| count == 0);
            Ok(count)
        }
    }
    let signer = Signer::new(SigningSecretKey::generate());
    for len in [5, 1 << 20, (1 << 20) + 1] {
        for signer in [signer.clone(), signer.clone().detached()] {
            let source = EndsOnce(Some(Wire::new(pattern(len)).in_pieces(4096)));
            assert_eq!(signer.copy(source, io::sink()).unwrap(), len as u64);
        }
    }
}

#[test]
fn reads_grow_with_the_input_and_not_with_a_declared_length() {
    struct Recording<'a>(&'a [u8], usize, usize);
    impl Read for Recording<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let Self(source, received, calls) = self;
            assert!(buffer.len() <= 5000.max(*received * 9));
            *calls += 1;
            source.read(buffer).inspect(|count| *received += count)
        }
    }
    let (signer, verifier) = (Signer::new(SigningSecretKey::generate()), Verifier::any_signer());
    for (is_armored, verifier, max_calls) in [
        (false, verifier.clone(), 10),
        (false, verifier.clone().stop_at_final_packet(), 150),
        (true, verifier.stop_at_final_packet(), 1000),
    ] {
        let message = signer.clone().armor(is_armored).to_vec(pattern(1 << 20)).unwrap();
        let mut source = Recording(&message, 0, 0);
        assert_eq!(io::copy(&mut verifier.reader(&mut source), &mut io::sink()).unwrap(), 1 << 20);
        assert!(source.2 <= max_calls, "{} reads", source.2);
    }
}

#[test]
fn a_copy_stops_on_an_error_though_its_source_is_endless_or_silent() {
    struct Silent(u32);
    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            self.0 = self.0.checked_sub(1).expect("the copy goes on waiting");
            thread::sleep(PATIENCE / 3000);
            Err(io::ErrorKind::Interrupted.into())
        }
    }
    let (header, mut packets) = signed(&pattern(3 << 20), 200_000);
    packets[9][100] ^= 1;
    let start = [header, packets[..10].concat()].concat();
    assert_eq!(
        Verifier::any_signer()
            .threads(2)
            .copy(start.chain(Silent(3000)), io::sink())
            .unwrap_err()
            .packet(),
        Some(9)
    );

    let (mut source, sink) =
        (io::repeat(0).take(100 << 20), Wire::empty().failing_at(3 << 20, Fault::Error));
    assert_eq!(
        Signer::new(SigningSecretKey::generate())
            .threads(2)
            .copy(&mut source, sink)
            .unwrap_err()
            .kind(),
        ErrorKind::Io
    );
    assert!(source.limit() > 60 << 20);
}

#[test]
fn no_sender_is_reported_before_the_first_packet_has_proved_it() {
    let (header, packets) = signed(b"two chunks", 5);
    for (message, is_proved) in [
        ([&header[..], &packets[1]], false),
        ([&header, &[]], false),
        ([&header, &packets[0]], true),
    ] {
        let mut reader = Verifier::any_signer().reader(Wire::new(message.concat()));
        assert!(reader.info().is_none());
        assert_eq!((reader.fill_buf().is_ok(), reader.info().is_some()), (is_proved, is_proved));
    }
}

#[test]
fn flush_sends_all_that_the_version_allows() {
    for (version, kept) in [(Version::V1, 0), (Version::V2, 1)] {
        let mut writer =
            Signer::new(SigningSecretKey::generate()).version(version).writer(Vec::new()).unwrap();
        for total in [5, 10] {
            writer
                .write_all(b"hello")
                .and_then(|()| writer.flush())
                .and_then(|()| writer.flush())
                .unwrap();
            let sent = Inspector::new().inspect(&writer.get_ref()[..]).unwrap();
            assert_eq!((sent.plaintext_len(), sent.packets()), (total - kept, total / 5));
        }
        let whole = Inspector::new().inspect(&writer.finish().unwrap()[..]).unwrap();
        assert_eq!(
            (whole.plaintext_len(), whole.packets(), whole.fault().is_none()),
            (10, 3, true)
        );
    }
}

#[test]
fn a_box_stream_error_has_its_packet() {
    let stream = box_stream(&[7; 56], [&b"one"[..], b"two"])[..2].concat();
    let error =
        io::read_to_string(StreamKey::from_bytes(&[7; 56]).reader(&stream[..])).unwrap_err();
    assert_eq!(error.to_string(), "packet 2: the stream ended without a goodbye");
}

#[test]
fn a_box_stream_sends_on_flush_and_is_read_no_further_than_its_goodbye() {
    let (secret, key) = ([7; 56], || StreamKey::from_bytes(&[7; 56]));
    let (mut writer, packets) = (key().writer(Vec::new()), box_stream(&secret, [&b"hi there"[..]]));
    writer
        .flush()
        .and_then(|()| writer.write_all(b"hi "))
        .and_then(|()| writer.write_all(b"there"))
        .unwrap();
    assert!(writer.get_ref().is_empty());
    writer.flush().unwrap();
    assert_eq!(writer.get_ref(), &packets[0]);

    let transport = [writer.finish().unwrap(), b"and more".into()].concat();
    let mut duplex =
        Duplex::new(&transport[..], key(), Vec::new(), StreamKey::from_bytes(&[8; 56])).unwrap();
    assert_eq!(io::read_to_string(&mut duplex).unwrap(), "hi there");
    duplex.write_all(b"hi").and_then(|()| duplex.finish()).unwrap();
    let (reader, writer) = duplex.split();
    assert_eq!(
        (reader.into_inner(), writer.get_ref()),
        (&b"and more"[..], &box_stream(&[8; 56], [&b"hi"[..]]).concat())
    );
    assert!(
        Duplex::new(io::empty(), key(), io::sink(), StreamKey::new(&[7; 32], &[9; 24])).is_err()
    );
}
