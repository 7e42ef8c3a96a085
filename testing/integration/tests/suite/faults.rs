//! Every driver and format over a transport that stalls, moves little, and fails at every offset.

use std::io::{self, Write};
use std::pin::Pin;
use std::task::{Context, Poll};

use integration::drive::{Cancelling, poll_once, read_all, shutdown, write_all};
use integration::forge::Forge;
use integration::{Driver, Fault, Format, Reading, Sample, Wire, Writing, class_of, read, write};
use saltpack::armor::{Armor, Dearmor, MessageType, Writer};
use testkit::pattern;
use tokio::io::AsyncWrite;

/// Runs `write` and `read` over each faulty wire. The bytes that get out are always a prefix of the
/// one right `message`, so a retry seals nothing twice, under the same nonce or another.
fn try_every_fault(
    (message, text): (&[u8], &[u8]),
    stalls: &'static [io::ErrorKind],
    offsets: impl Iterator<Item = usize>,
    write: impl Fn(&mut Wire) -> io::Result<()>,
    read: impl Fn(&mut Wire) -> (Vec<u8>, io::Result<()>),
) {
    let piece = message.len() / 50 + 1;
    let wire = |bytes: &[u8]| Wire::new(bytes).in_pieces(piece).stalling(stalls);
    let mut sink = wire(&[]);
    write(&mut sink).unwrap();
    assert!(sink.bytes == message);
    let (released, outcome) = read(&mut wire(message));
    assert!(outcome.is_ok() && released == text);

    for (offset, fault) in
        offsets.flat_map(|offset| [(offset, Fault::Error), (offset, Fault::Zero)])
    {
        let mut sink = wire(&[]).failing_at(offset, fault);
        let kind = write(&mut sink).unwrap_err().kind();
        assert_eq!(
            kind,
            if fault == Fault::Zero {
                io::ErrorKind::WriteZero
            } else {
                io::ErrorKind::ConnectionReset
            }
        );
        assert!(sink.bytes == message[..offset]);

        let (released, outcome) = read(&mut wire(message).failing_at(offset, fault));
        assert!(text.starts_with(&released));
        // Armor may lose its last period and its line break.
        let is_whole =
            fault == Fault::Zero && message.ends_with(b".\n") && offset + 2 >= message.len();
        let expected =
            if fault == Fault::Zero { ["truncated", "malformed", "other"] } else { ["io"; 3] };
        match outcome {
            Ok(()) => assert!(is_whole && released == text),
            Err(error) => assert!(expected.contains(&class_of(&error)), "{error}"),
        }
    }
}

fn try_format(sample: &Sample, how: Writing, len: usize, step: usize) {
    let (text, mut clean) = (pattern(len), Wire::empty());
    write(sample, &how, &text, &mut clean).unwrap();
    let reading = Reading {
        piece: how.piece,
        batch: how.batch,
        ..Reading::new(sample.format, &sample.keys, how.driver, &text)
    };
    try_every_fault(
        (&clean.bytes, &text),
        how.driver.stalls(),
        (0..clean.bytes.len()).step_by(step),
        |sink| write(sample, &how, &text, sink),
        |source| {
            let (released, outcome) = read(&reading, source);
            (released, outcome.map(drop))
        },
    );
}

fn try_driver(driver: Driver) {
    for sample in Sample::all("faults").into_iter().map(|sample| sample.with_recipients(1)) {
        let how = Writing { chunk_size: 8, piece: 7, should_flush: true, ..Writing::new(driver) };
        try_format(&sample, how, 12, 1);
        if sample.format == Format::Sign {
            try_format(&sample, Writing { is_armored: true, ..how }, 12, 1);
        }
        if sample.format.is_chunked() {
            // Two full batches, and one that the final packet ends.
            let how = Writing { chunk_size: 3, batch: Some(2), should_flush: false, ..how };
            try_format(&sample, how, 14, 3);
            try_format(&sample, Writing { is_armored: true, should_flush: true, ..how }, 14, 17);
        }
    }
}

#[test]
fn blocking_drivers() {
    try_driver(Driver::Blocking);
}

#[test]
fn asynchronous_drivers_whose_futures_are_cancelled() {
    try_driver(Driver::Async);
}

#[test]
fn copies() {
    try_driver(Driver::Copy(1));
}

/// Threads start only past 1 MiB, so this takes offsets in steps.
#[test]
fn copies_on_threads() {
    for (sample, is_armored) in Sample::all("threads")
        .iter()
        .filter(|sample| sample.format.is_chunked())
        .zip([false, true].into_iter().cycle())
    {
        let how = Writing {
            chunk_size: 60_000,
            piece: 50_000,
            is_armored,
            ..Writing::new(Driver::Copy(3))
        };
        try_format(sample, how, 3 << 20, 330_007);
        try_format(sample, Writing { batch: Some(3), ..how }, 2 << 20, 800_011);
    }
}

#[test]
fn armor_alone() {
    let (armor, bytes) = (Armor::new(MessageType::Signed), pattern(200));
    let text = armor.encode(&bytes);
    for (dearmor, is_async) in [Dearmor::strict(), Dearmor::forgiving()]
        .into_iter()
        .flat_map(|one| [(one, false), (one, true)])
    {
        let write = |sink: &mut Wire| match is_async {
            true => {
                write_all(Cancelling(armor.async_writer(sink)), shutdown, bytes.chunks(9), true)
            }
            false => write_all(armor.writer(sink), Writer::try_finish, bytes.chunks(9), true),
        };
        let read = |source: &mut Wire| {
            let mut released = Vec::new();
            let outcome = match is_async {
                true => read_all(&mut Cancelling(dearmor.async_reader(source)), 5, &mut released),
                false => read_all(&mut dearmor.reader(source), 5, &mut released),
            };
            (released, outcome)
        };
        try_every_fault(
            (text.as_bytes(), &bytes),
            Driver::Blocking.stalls(),
            0..text.len(),
            write,
            read,
        );
    }
}

#[test]
fn a_source_that_fails_leaves_a_message_that_reads_as_truncated() {
    let (key, text) = (saltpack::SigningSecretKey::generate(), pattern(4 << 20));
    let signer = saltpack::Signer::new(&key).threads(2);
    for (signer, offset) in [signer.clone(), signer.detached()]
        .iter()
        .flat_map(|signer| [0, 100, 3 << 20, 4 << 20].map(|offset| (signer, offset)))
    {
        let mut message = Vec::new();
        let error = signer
            .copy(Wire::new(&text[..]).failing_at(offset, Fault::Error), &mut message)
            .unwrap_err();
        assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::ConnectionReset);
        let fault = saltpack::Inspector::new()
            .inspect(&message[..])
            .map_or_else(Some, |found| found.fault().cloned());
        assert_eq!(fault.unwrap().kind(), saltpack::ErrorKind::Truncated);
    }
}

#[test]
fn a_sink_that_fails_ends_a_copy_with_its_error() {
    let (sample, text) = (Sample::new(Format::Sign, Some(2), "sink"), pattern(4 << 20));
    let message = Forge::message(&sample, &text, 50_000);
    for offset in [0, 100, 3 << 20, text.len() - 1] {
        let mut sink =
            Wire::empty().stalling(Driver::Copy(2).stalls()).failing_at(offset, Fault::Error);
        let error =
            saltpack::Verifier::any_signer().threads(2).copy(&message[..], &mut sink).unwrap_err();
        assert!(error.kind() == saltpack::ErrorKind::Io && sink.bytes == text[..offset]);
    }
}

#[test]
fn a_writer_that_is_dropped_leaves_a_message_that_reads_as_truncated() {
    let (key, mut blocking, mut asynchronous) =
        (saltpack::SigningSecretKey::generate(), Vec::new(), Vec::new());
    let signer = saltpack::Signer::new(&key);
    let writers: [Box<dyn Write>; 2] = [
        Box::new(signer.writer(&mut blocking).unwrap()),
        Box::new(Cancelling(signer.async_writer(&mut asynchronous).unwrap())),
    ];
    writers.into_iter().for_each(|mut writer| {
        writer.write_all(b"all of it").and_then(|()| writer.flush()).unwrap()
    });
    for message in [blocking, asynchronous] {
        let error = saltpack::Verifier::any_signer().to_vec(message).unwrap_err();
        assert_eq!((error.kind(), error.packet()), (saltpack::ErrorKind::Truncated, Some(1)));
    }
}

#[test]
fn a_failed_shutdown_is_not_followed_by_success() {
    struct FailsOnce(bool);
    impl AsyncWrite for FailsOnce {
        fn poll_write(
            self: Pin<&mut Self>,
            _: &mut Context,
            bytes: &[u8],
        ) -> Poll<io::Result<usize>> {
            Poll::Ready(Ok(bytes.len()))
        }

        fn poll_flush(self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
            Poll::Ready(Ok(()))
        }

        fn poll_shutdown(mut self: Pin<&mut Self>, _: &mut Context) -> Poll<io::Result<()>> {
            let has_failed = std::mem::replace(&mut self.0, true);
            Poll::Ready(if has_failed { Ok(()) } else { Err(io::ErrorKind::BrokenPipe.into()) })
        }
    }
    let mut writer = Cancelling(Armor::new(MessageType::Signed).async_writer(FailsOnce(false)));
    for outcome in [shutdown(&mut writer), shutdown(&mut writer), poll_once(writer.0.finish())] {
        assert_eq!(outcome.unwrap_err().kind(), io::ErrorKind::BrokenPipe);
    }
}

#[test]
fn the_verdict_on_a_detached_signature_stands() {
    let signer = saltpack::Signer::new(saltpack::SigningSecretKey::generate());
    let signature = signer.detached().to_vec("two halves").unwrap();
    for (data, is_valid) in [("two ", false), ("two halves", true)] {
        let mut verifier =
            Cancelling(saltpack::Verifier::any_signer().detached(&signature[..]).unwrap());
        verifier.write_all(data.as_bytes()).unwrap();
        for _ in 0..2 {
            assert_eq!(shutdown(&mut verifier).is_ok(), is_valid);
            verifier.write_all(b"halves").unwrap_err();
        }
    }
}

#[test]
fn a_failed_flush_ends_a_copy() {
    struct FailsOnce(bool);
    impl Write for FailsOnce {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            let has_failed = std::mem::replace(&mut self.0, true);
            if has_failed { Ok(()) } else { Err(io::ErrorKind::StorageFull.into()) }
        }
    }
    let signer = saltpack::Signer::new(saltpack::SigningSecretKey::generate());
    let error = signer.copy(&b"text"[..], FailsOnce(false)).unwrap_err();
    assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::StorageFull);
}
