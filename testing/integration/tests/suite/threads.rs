//! Threads change nothing but the speed, and tasks take turns.

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use saltpack::armor::{Armor, Dearmor, MessageType};
use saltpack::box_stream::StreamKey;
use saltpack::stream::engine::{Envelope, Unwrap};
use saltpack::stream::{Opener, Options, Sealer, Signing, Verification};
use saltpack::{Error, Mode, Signer, SigningSecretKey, Verifier};
use testkit::pattern;
use tokio::io::{AsyncReadExt, AsyncWriteExt};

const MIB: usize = 1 << 20;

fn signer() -> Signer<'static> {
    Signer::new(SigningSecretKey::from_seed(&[1; 32]))
}

#[test]
fn a_copy_works_during_an_unrelated_panic() {
    struct SavesOnDrop<'a>(&'a mut Option<Result<Vec<u8>, Error>>);
    impl Drop for SavesOnDrop<'_> {
        fn drop(&mut self) {
            let message = signer().armor(true).threads(2).to_vec(pattern(4 * MIB));
            let verifier = Verifier::any_signer().threads(2);
            *self.0 = Some(message.and_then(|message| Ok(verifier.to_vec(message)?.0)));
        }
    }
    let mut outcome = None;
    let unwound = panic::catch_unwind(AssertUnwindSafe(|| {
        let _saver = SavesOnDrop(&mut outcome);
        panic::resume_unwind(Box::new("unrelated"));
    }));
    assert!(unwound.is_err() && outcome.unwrap().unwrap() == pattern(4 * MIB));
}

#[test]
fn a_sink_that_panics_ends_every_thread() {
    struct Panics(usize);
    impl Write for Panics {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let left = self.0.checked_sub(bytes.len());
            self.0 = left.unwrap_or_else(|| panic::resume_unwind(Box::new("full")));
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let text = pattern(6 * MIB);
    for (is_armored, room) in [false, true].into_iter().flat_map(|a| [(a, 2 * MIB), (a, 5 * MIB)]) {
        let signer = signer().chunk_size(50_000).armor(is_armored).threads(3);
        let (message, verifier) =
            (signer.to_vec(&text).unwrap(), Verifier::any_signer().threads(3));
        let panics = |copy: &dyn Fn()| panic::catch_unwind(AssertUnwindSafe(copy)).is_err();
        assert!(panics(&|| _ = signer.copy(&text[..], Panics(room))));
        assert!(panics(&|| _ = verifier.copy(&message[..], Panics(room))));
    }
}

/// Threads decode the bodies of packets later than one thread does.
#[test]
fn damaged_armor_gives_the_same_text_and_error_on_threads() {
    let text = pattern(4 * MIB);
    let armor = signer().chunk_size(400_000).wrap(76).to_vec(&text).unwrap();
    let quoted = String::from_utf8(armor.clone()).unwrap().replace('\n', "\r\n# ").into_bytes();
    let open = |message: &[u8], threads| {
        let mut released = Vec::new();
        let verifier = Verifier::any_signer().dearmor(saltpack::armor::Dearmor::forgiving());
        let outcome = verifier.threads(threads).copy(message, &mut released);
        assert!(text.starts_with(&released));
        (released.len(), outcome.map(drop).map_err(|error| error.to_string()))
    };
    assert_eq!(open(&quoted, 3), (text.len(), Ok(())));
    for offset in (2 * MIB..armor.len()).step_by(450_001) {
        for (removed, added) in [(4, ""), (0, "z"), (9, "zzzzzzzzz"), (0, "é"), (usize::MAX, "")] {
            let rest = armor.get(offset.saturating_add(removed)..).unwrap_or_default();
            let damaged = [&armor[..offset], added.as_bytes(), rest].concat();
            let expected = open(&damaged, 1);
            assert!(expected.1.is_err());
            assert_eq!(open(&damaged, 3), expected);
        }
    }
}

/// An envelope from outside, which has none of the provided methods.
struct Hex;
#[derive(Default)]
struct Unhex(Vec<u8>);

impl Envelope for Hex {
    fn block_len(&self) -> usize {
        1000
    }

    fn begin(&self, _: Mode, text: &mut Vec<u8>) {
        text.push(b'<');
    }

    fn encode(&self, offset: u64, blocks: &[u8], text: &mut Vec<u8>) {
        assert_eq!((offset % 1000, blocks.len() % 1000), (0, 0));
        text.extend(hex::encode(blocks).bytes());
    }

    fn end(&self, _: Mode, _: u64, rest: &[u8], text: &mut Vec<u8>) {
        text.extend(hex::encode(rest).bytes());
    }

    fn unwrap(&self) -> Box<dyn Unwrap> {
        Box::new(Unhex::default())
    }
}

impl Unwrap for Unhex {
    fn push(&mut self, text: &[u8], bytes: &mut Vec<u8>) -> Result<(), Error> {
        self.0.extend(text.strip_prefix(b"<").unwrap_or(text));
        bytes.extend(hex::decode(self.0.drain(..self.0.len() / 2 * 2)).unwrap());
        Ok(())
    }

    fn finish(&mut self, _: &mut Vec<u8>) -> Result<(), Error> {
        Ok(())
    }

    fn announced(&self, _: Mode) -> Result<Option<String>, Error> {
        Ok(None)
    }

    fn explain(&self, error: Error) -> Error {
        error
    }
}

#[test]
fn another_envelope_works_on_threads() {
    let (key, text) = (SigningSecretKey::generate(), pattern(3 * MIB));
    for (threads, chunk_size) in [(1, 300_000), (3, 300_000), (3, 700)] {
        let options = Options::default().envelope(Hex).threads(threads).chunk_size(chunk_size);
        let (mut message, mut opened) = (Vec::new(), Vec::new());
        Sealer::new(&Signing::new(&key), &options).unwrap().copy(&text[..], &mut message).unwrap();
        assert!(
            Verifier::any_signer().to_vec(hex::decode(&message[1..]).unwrap()).unwrap().0 == text
        );
        Opener::new(Verification::any_signer(), &options).copy(&message[..], &mut opened).unwrap();
        assert!(opened == text);
    }
}

#[test]
fn with_another_envelope_a_reader_that_stops_reads_to_the_end() {
    let text = format!("<{}", hex::encode(signer().to_vec("hello").unwrap()));
    let options = Options::default().envelope(Hex).stop_at_final_packet();
    let (mut source, mut opened) = (text.as_bytes(), Vec::new());
    Opener::new(Verification::any_signer(), &options).copy(&mut source, &mut opened).unwrap();
    assert_eq!((&opened[..], source.len()), (&b"hello"[..], 0));
}

/// The turns that another task gets during `work`.
async fn turns<T>(work: impl Future<Output = io::Result<T>>) -> usize {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = count.clone();
    let other = tokio::spawn(async move {
        loop {
            counter.fetch_add(1, Relaxed);
            tokio::task::yield_now().await;
        }
    });
    work.await.unwrap();
    other.abort();
    count.load(Relaxed)
}

/// A `Vec` and a slice are always ready, and unlike tokio's own types never yield.
#[tokio::test]
async fn one_long_call_lets_other_tasks_run_after_each_chunk() {
    let (text, verifier) = (pattern(9 * MIB), Verifier::any_signer());
    let (message, signature) = (signer().to_vec(&text), signer().detached().to_vec(&text));
    let (armor, key) = (Armor::new(MessageType::Signed), StreamKey::from_bytes(&[7; 56]));
    let (message, armored) = (message.unwrap(), armor.encode(&text));
    let tiny_chunks = signer().chunk_size(1);
    let counts = [
        turns(signer().async_writer(Vec::new()).unwrap().write_all(&text)).await,
        turns(signer().detached().async_writer(Vec::new()).unwrap().write_all(&text)).await,
        turns(tiny_chunks.async_writer(Vec::new()).unwrap().write_all(&text[..400])).await,
        turns(AsyncWriteExt::write_all(
            &mut verifier.detached(&signature.unwrap()[..]).unwrap(),
            &text,
        ))
        .await,
        turns(armor.async_writer(Vec::new()).write_all(&text)).await,
        turns(key.async_writer(Vec::new()).write_all(&text)).await,
        turns(verifier.async_reader(&message[..]).read_to_end(&mut Vec::new())).await,
        turns(Dearmor::strict().async_reader(armored.as_bytes()).read_to_end(&mut Vec::new()))
            .await,
    ];
    assert!(counts.iter().all(|count| *count >= 8), "{counts:?}");
}

/// Runs `work` as another executor would, which knows only its own waker.
fn block_on<T>(work: impl Future<Output = io::Result<T>>) {
    struct Flag(AtomicUsize);
    impl std::task::Wake for Flag {
        fn wake(self: Arc<Self>) {
            self.0.store(1, Relaxed);
        }
    }
    let flag = Arc::new(Flag(AtomicUsize::new(0)));
    let waker = flag.clone().into();
    let mut work = std::pin::pin!(work);
    loop {
        if let std::task::Poll::Ready(outcome) =
            work.as_mut().poll(&mut std::task::Context::from_waker(&waker))
        {
            outcome.unwrap();
            return;
        }
        assert_eq!(flag.0.swap(0, Relaxed), 1, "the future is pending, and nothing will wake it");
    }
}

#[tokio::test]
async fn another_executor_can_run_a_long_call_inside_a_tokio_runtime() {
    let text = pattern(3 * MIB);
    let message = signer().to_vec(&text).unwrap();
    let signature = signer().detached().to_vec(&text).unwrap();
    let verifier = Verifier::any_signer();
    block_on(verifier.async_reader(&message[..]).read_to_end(&mut Vec::new()));
    block_on(signer().async_writer(Vec::new()).unwrap().write_all(&text));
    block_on(AsyncWriteExt::write_all(&mut verifier.detached(&signature[..]).unwrap(), &text));
}

#[test]
fn an_envelope_that_states_no_length_is_not_given_one() {
    assert!(Hex.text_len(Mode::Encryption, 100).is_err());
}
