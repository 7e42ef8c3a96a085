//! One body for every format, version and driver.

use integration::forge::Forge;
use integration::{Driver, Format, Reading, Sample, Wire, Writing, class_of, read, write};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use testkit::pattern;

const MIB: usize = 1 << 20;

fn written(sample: &Sample, how: &Writing, text: &[u8]) -> Vec<u8> {
    let mut sink = Wire::empty();
    write(sample, how, text, &mut sink).unwrap();
    sink.bytes
}

/// Whether the message opens. If not, it must have released only a true prefix.
fn opens(
    sample: &Sample,
    driver: Driver,
    text: &[u8],
    mut source: Wire,
) -> Result<(), &'static str> {
    let (released, outcome) =
        read(&Reading::new(sample.format, &sample.keys, driver, text), &mut source);
    assert!(text.starts_with(&released), "{} released other bytes", sample.name());
    outcome
        .map(|sender| assert_eq!((sender, released.len()), (sample.sender(), text.len())))
        .map_err(|error| class_of(&error))
}

fn any_sample() -> impl Strategy<Value = Sample> {
    (select(Sample::all("properties")), 1..18usize, any::<[bool; 3]>()).prop_map(
        |(sample, count, [is_hidden, is_anonymous, is_shared])| {
            let mut sample = sample.with_recipients(count);
            if is_hidden && sample.format.has_authenticators() {
                sample = sample.with_all_hidden();
            }
            if is_shared && sample.format == Format::Signcrypt {
                sample = sample.with_shared_key(b"team");
            }
            if is_anonymous && sample.format.has_recipients() { sample.anonymous() } else { sample }
        },
    )
}

/// Its text is a few chunks, give or take a byte or two.
fn any_writing() -> impl Strategy<Value = (Writing, usize)> {
    let chunk_size = prop_oneof![1..70usize, 230..270usize, 4090..4100usize];
    let batch = proptest::option::of(0..10usize);
    (select(&Driver::ALL[..]), chunk_size, 0..20usize, 0..5usize, 1..5000usize, batch).prop_map(
        |(driver, chunk_size, chunks, more, piece, batch)| {
            (
                Writing { chunk_size, piece, batch, ..Writing::new(driver) },
                (chunks * chunk_size + more).saturating_sub(2),
            )
        },
    )
}

proptest! {
    #![proptest_config(testkit::seeded(300))]

    #[test]
    fn any_writes_give_the_plain_writers_bytes(sample in any_sample(), (how, len) in any_writing()) {
        let text = pattern(len);
        prop_assert!(written(&sample, &how, &text) == Forge::message(&sample, &text, how.chunk_size));
    }

    #[test]
    fn with_whole_chunks_a_flush_changes_no_byte(sample in any_sample(), (how, len) in any_writing()) {
        prop_assume!(sample.format != Format::BoxStream);
        let how = Writing { should_flush: true, has_whole_chunks: true, ..how };
        let text = pattern(len);
        prop_assert!(written(&sample, &how, &text) == Forge::message(&sample, &text, how.chunk_size));
    }

    #[test]
    fn message_len_is_exact(
        sample in any_sample(), (how, len) in any_writing(), (is_armored, should_flush) in any::<(bool, bool)>(),
    ) {
        let how = Writing { is_armored, should_flush, has_whole_chunks: true, should_check_len: true, ..how };
        written(&sample.randomised(), &how, &pattern(len));
    }

    #[test]
    fn any_writes_and_reads_give_the_text(
        sample in any_sample(), (how, len) in any_writing(), (is_armored, should_flush) in any::<(bool, bool)>(),
        driver in select(&Driver::ALL[..]), (piece, wire_piece) in (1..5000usize, 1..5000usize),
    ) {
        let (sample, text) = (sample.randomised(), pattern(len));
        let message = written(&sample, &Writing { is_armored, should_flush, ..how }, &text);
        let how = Reading { piece, ..Reading::new(sample.format, &sample.keys, driver, &text) };
        let (released, sender) = read(&how, &mut Wire::new(message).in_pieces(wire_piece));
        prop_assert_eq!(sender.unwrap(), sample.sender());
        prop_assert!(released == text);
    }

    #[test]
    fn a_cut_or_a_changed_byte_fails_or_gives_the_text(
        sample in any_sample(), (how, len) in any_writing(), is_armored: bool, place: Index, change in 1..=255u8,
    ) {
        let text = pattern(len);
        let mut message = written(&sample, &Writing { is_armored, ..how }, &text);
        let place = place.index(message.len());
        // Armor may lose its last period and its line break.
        let is_whole = is_armored && sample.format != Format::BoxStream && place + 2 >= message.len();
        prop_assert_eq!(opens(&sample, how.driver, &text, Wire::new(&message[..place])).is_ok(), is_whole);
        message[place] ^= change;
        _ = opens(&sample, how.driver, &text, Wire::new(message));
    }
}

#[test]
fn with_one_recipient_every_cut_is_truncated_and_every_changed_byte_fails() {
    let text = pattern(9);
    for sample in Sample::all("every byte")
        .into_iter()
        .map(|sample| sample.with_recipients(1).with_all_hidden())
    {
        let message = written(
            &sample,
            &Writing { piece: 5, should_flush: true, ..Writing::new(Driver::Blocking) },
            &text,
        );
        for place in 0..message.len() {
            assert_eq!(
                opens(&sample, Driver::Blocking, &text, Wire::new(&message[..place])),
                Err("truncated")
            );
            let mut changed = message.clone();
            changed[place] ^= 1;
            // Sillybox authenticates nothing of its header, and any minor version will do.
            let is_malleable = sample.format == Format::Sillybox && place == 11;
            assert_eq!(
                opens(&sample, Driver::Blocking, &text, Wire::new(changed)).is_ok(),
                is_malleable,
                "{} {place}",
                sample.name()
            );
        }
    }
}

#[test]
fn long_messages_are_the_same_on_any_number_of_threads() {
    let lengths = [MIB - 1, MIB, MIB + 1, 2 * MIB, 9 * MIB + 1].map(|len| (len, MIB));
    for (sample, (len, chunk_size)) in Sample::all("long").iter().flat_map(|sample| {
        lengths.into_iter().chain([(2 * MIB, 5001)]).map(move |len| (sample, len))
    }) {
        let text = pattern(len);
        let expected = Forge::message(sample, &text, chunk_size);
        for driver in Driver::ALL {
            assert!(
                written(sample, &Writing { chunk_size, ..Writing::new(driver) }, &text) == expected,
                "{} {len} {driver:?}",
                sample.name()
            );
            assert_eq!(opens(sample, driver, &text, Wire::new(&expected[..])), Ok(()));
        }
    }
}

#[test]
fn long_armor_is_the_same_on_any_number_of_threads() {
    let (sample, text) = (Sample::new(Format::Signcrypt, Some(2), "long armor"), pattern(5 * MIB));
    for chunk_size in [MIB, 70_001] {
        let expected = saltpack::armor::Armor::new(saltpack::armor::MessageType::Encrypted)
            .encode(&Forge::message(&sample, &text, chunk_size));
        for driver in Driver::ALL {
            assert!(
                written(
                    &sample,
                    &Writing { chunk_size, is_armored: true, ..Writing::new(driver) },
                    &text
                ) == expected.as_bytes()
            );
            assert_eq!(opens(&sample, driver, &text, Wire::new(&expected[..])), Ok(()));
        }
    }
}

#[test]
fn a_long_message_releases_all_before_a_bad_packet_and_nothing_after() {
    let (chunk_size, text) = (100_000, pattern(60 * 100_000));
    for sample in Sample::all("bad packet").iter().filter(|sample| sample.format.is_chunked()) {
        let message = Forge::message(sample, &text, chunk_size);
        for (bad, driver) in
            [3, 12, 13, 37, 59].into_iter().flat_map(|bad| Driver::ALL.map(|driver| (bad, driver)))
        {
            let (mut changed, place) = (message.clone(), bad * chunk_size + chunk_size / 2);
            changed[place] ^= 1;
            for (damaged, class) in [(&changed[..], "forged"), (&message[..place], "truncated")] {
                let (released, outcome) = read(
                    &Reading::new(sample.format, &sample.keys, driver, &[]),
                    &mut Wire::new(damaged),
                );
                let error = outcome.unwrap_err();
                assert_eq!(
                    (class_of(&error), saltpack::Error::from(error).packet()),
                    (class, Some(bad as u64))
                );
                assert!(released == text[..bad * chunk_size]);
            }
        }
    }
}
