//! Threads change nothing but the speed, and tasks take turns.

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use saltpack::armor::{Armor, Dearmor, MessageType};
use saltpack::box_stream::StreamKey;
use saltpack::{Error, Signer, SigningSecretKey, Verifier};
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
