//! The asynchronous drivers on real TCP, on loopback.
#![allow(unsafe_code, reason = "an allocator counts the memory of each stream")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use integration::drive::poll_once;
use integration::forge::Forge;
use integration::{Format, Sample, Wire};
use saltpack::box_stream::StreamKey;
use saltpack::{Decryptor, Encryptor, Signcryptor, Signer, SigningSecretKey, Verifier};
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Barrier, Mutex};
use tokio::task::JoinSet;

const STREAMS: usize = 200;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
/// The counts are of the whole process.
static ONE_AT_A_TIME: Mutex<()> = Mutex::const_new(());

thread_local!(static CALLS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: it passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

type Ends = (Box<dyn AsyncWrite + Send + Sync + Unpin>, Box<dyn AsyncRead + Send + Sync + Unpin>);

/// Sends `len` bytes over each of many connections at once. Gives the peak KiB for each, both ends together.
async fn load(len: usize, connect: impl Fn(TcpStream, TcpStream) -> Ends) -> usize {
    let (listener, text) = (
        TcpListener::bind("127.0.0.1:0").await.unwrap(),
        Arc::new(testkit::pattern(len + STREAMS)),
    );
    let (mut tasks, all_under_way, before) =
        (JoinSet::new(), Arc::new(Barrier::new(STREAMS)), HELD.load(Relaxed));
    PEAK.store(before, Relaxed);
    for index in 0..STREAMS {
        let sink = TcpStream::connect(listener.local_addr().unwrap()).await.unwrap();
        let (mut writer, mut reader) = connect(sink, listener.accept().await.unwrap().0);
        let (sent, expected, all_under_way) = (text.clone(), text.clone(), all_under_way.clone());
        tasks.spawn(async move {
            writer.write_all(&sent[index..][..len]).await.unwrap();
            all_under_way.wait().await;
            writer.shutdown().await.unwrap();
        });
        tasks.spawn(async move {
            let (mut expected, mut piece) = (&expected[index..][..len], vec![0; 8192]);
            while let count @ 1.. = reader.read(&mut piece).await.unwrap() {
                assert!(expected.split_off(..count) == Some(&piece[..count]));
            }
            assert!(expected.is_empty());
        });
    }
    tasks.join_all().await;
    ((PEAK.load(Relaxed) - before) / STREAMS) >> 10
}

#[tokio::test(flavor = "multi_thread")]
async fn two_hundred_streams_arrive_intact_in_bounded_memory() {
    let (_alone, key) = (ONE_AT_A_TIME.lock().await, Arc::new(SigningSecretKey::generate()));
    let (decryptor, long) = (Decryptor::new([key.clone()]), (2 << 20) + 99);
    let encryptor = Encryptor::new([key.public()]).sender(key.clone());
    let signcryptor = Signcryptor::new([key.public()]).sender(key.clone()).armor(true);
    let signer = Signer::new(key.clone()).chunk_size(16 << 10);
    let encrypted = |sink, source| -> Ends {
        (Box::new(encryptor.async_writer(sink).unwrap()), Box::new(decryptor.async_reader(source)))
    };
    let stream_key = || StreamKey::from_bytes(&[7; 56]);

    let measured = [
        ("1,000 bytes, encrypted", 32, load(1000, encrypted).await),
        ("2 MiB, encrypted", 2400, load(long, encrypted).await),
        (
            "2 MiB, signcrypted in armor",
            3000,
            load(long, |sink, source| {
                (
                    Box::new(signcryptor.async_writer(sink).unwrap()),
                    Box::new(decryptor.async_reader(source)),
                )
            })
            .await,
        ),
        (
            "2 MiB, signed in chunks of 16 KiB",
            200,
            load(long, |sink, source| {
                (
                    Box::new(signer.async_writer(sink).unwrap()),
                    Box::new(Verifier::any_signer().async_reader(source)),
                )
            })
            .await,
        ),
        (
            "2 MiB, box-stream",
            100,
            load(long, |sink, source| {
                (
                    Box::new(stream_key().async_writer(sink)),
                    Box::new(stream_key().async_reader(source)),
                )
            })
            .await,
        ),
    ];
    for (name, bound, kib) in measured {
        println!("| {name} | {kib} KiB |");
        assert!(kib < bound, "{name} takes {kib} KiB");
    }
}

#[test]
fn basex_formats_without_allocating() {
    let (_alone, bytes) = (ONE_AT_A_TIME.blocking_lock(), testkit::pattern(5000));
    let greek = saltpack::basex::Encoding::from_ranges(['α'..='ω'], 20).unwrap();
    for encoding in [&saltpack::basex::BASE62, &greek] {
        // The first use reads the environment, to choose a kernel.
        encoding.encode_to_string(&bytes);
        let before = CALLS.get();
        write!(&mut [0; 20_000][..], "{}", encoding.display(&bytes)).unwrap();
        assert_eq!(CALLS.get(), before);
    }
}

#[test]
fn a_writer_waits_for_a_reader_that_does_not_read() {
    let (_alone, (sink, _source)) = (ONE_AT_A_TIME.blocking_lock(), tokio::io::duplex(1000));
    let mut writer = Signer::new(SigningSecretKey::generate()).async_writer(sink).unwrap();
    let taken: usize = (0..1000).filter_map(|_| poll_once(writer.write(&[0; 1 << 16])).ok()).sum();
    assert_eq!(taken, (1 << 20) + 1);
}

#[test]
fn one_poll_does_a_bounded_amount_of_work() {
    let (_alone, sample) =
        (ONE_AT_A_TIME.blocking_lock(), Sample::new(Format::Sign, Some(2), "poll"));
    let (text, mut buffer) = (testkit::pattern(4 << 20), vec![0; 4 << 20]);
    let mut trickle = Verifier::any_signer()
        .async_reader(Wire::new(Forge::message(&sample, &text[..5000], 5000)).in_pieces(1));
    assert_eq!(poll_once(trickle.read(&mut buffer)).unwrap_err().kind(), io::ErrorKind::WouldBlock);
    assert!(trickle.get_ref().position < 100);
    let mut tiny_chunks =
        Verifier::any_signer().async_reader(Wire::new(Forge::message(&sample, &text[..100], 1)));
    assert_eq!(poll_once(tiny_chunks.read(&mut buffer)).unwrap(), 8);

    let mut detached =
        Signer::new(SigningSecretKey::generate()).detached().writer(io::sink()).unwrap();
    assert_eq!(detached.write(&text).unwrap(), 1 << 20);
}
