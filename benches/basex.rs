//! BaseX beside the best crate for each job: `cargo bench -p benches --bench basex`. The two take turns on
//! the same input, and must give the same text. The method is in docs/performance.md.

use std::hint::black_box;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use basex::{BASE62, Encoding, alphabets};
use data_encoding::BASE32_NOPAD;

const ROUNDS: usize = 101;
const COUNT: usize = 1000;
/// Nearly 1 MiB, in whole blocks of each encoding.
const BULK_LEN: usize = (1 << 20) / 160 * 160;

static SHORT: Encoding = Encoding::from_ascii(alphabets::BASE62, 32).with_short_numbers();
static OTHER_ORDER: Encoding =
    Encoding::from_ascii("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789", 32);
static BASE32: Encoding = Encoding::from_ascii("ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", 5);
static Z85: Encoding = Encoding::from_ascii(alphabets::Z85, 4);
static BASE58: Encoding = Encoding::from_ascii(alphabets::BASE58, 32);

fn main() {
    // Cargo also runs this for a filter that is meant for another benchmark.
    let mut filters = env::args().skip(1).filter(|argument| !argument.starts_with('-')).peekable();
    if filters.peek().is_some() && !filters.any(|filter| filter == "basex") {
        return;
    }
    let random = testkit::noise(BULK_LEN, 0);
    println!("| Job | Ours | Against | Theirs | Ratio |\n|---|--:|---|--:|--:|");
    numbers(&random);
    keys(&random);
    bulk(&random);
    cold_build();
}

/// Each gets its own copy of the code, since a caller would have only one of them.
macro_rules! race_number {
    ($encoding:ident, $kind:literal, $encode:ident, $decode:ident, $numbers:expr) => {
        let numbers = &$numbers;
        let texts: Vec<_> =
            numbers.iter().map(|number| $encoding.$encode(*number).to_string()).collect();
        for (number, text) in numbers.iter().zip(&texts) {
            assert_eq!(base62::decode(text), Ok(u128::from(*number)));
        }
        let mut buffer = [0; 22];
        race_each(
            concat!("encode ", $kind, " in base 62"),
            "base62",
            numbers,
            |number| _ = black_box(&$encoding.$encode(*number)),
            |number| _ = black_box(base62::encode_bytes(*number, black_box(&mut buffer))),
        );
        race_each(
            "and use it as a `str`",
            "base62",
            numbers,
            |number| _ = black_box($encoding.$encode(*number).as_str()),
            |number| {
                let len = base62::encode_bytes(*number, black_box(&mut buffer)).unwrap();
                _ = black_box(str::from_utf8(&buffer[..len]));
            },
        );
        race_each(
            "decode it",
            "base62",
            &texts,
            |text| _ = black_box($encoding.$decode(text)),
            |text| _ = black_box(base62::decode(text)),
        );
    };
}

fn numbers(random: &[u8]) {
    let wide: Vec<_> =
        random.as_chunks().0[..COUNT].iter().copied().map(u128::from_le_bytes).collect();
    let words: Vec<_> = wide.iter().map(|number| *number as u64).collect();
    let mixed: Vec<_> = words.iter().map(|word| word >> (word % 64)).collect();
    race_number!(BASE62, "a `u64`", encode_u64, decode_u64, words);
    race_number!(BASE62, "a `u128`", encode_u128, decode_u128, wide);
    race_number!(SHORT, "a short `u64` of any size", encode_u64, decode_u64, mixed);
    race_number!(SHORT, "a short `u128`", encode_u128, decode_u128, wide);
}

fn keys(random: &[u8]) {
    // With a first byte this high, Bitcoin's text has the full 44 characters.
    let keys: Vec<[u8; 32]> =
        random.as_chunks().0.iter().filter(|key| key[0] >= 16).take(COUNT).copied().collect();
    let texts: Vec<_> = keys.iter().map(|key| BASE58.encode_to_string(key)).collect();
    let mut ours = [0; 44];
    let mut theirs = [0; 44];
    for (key, text) in keys.iter().zip(&texts) {
        five8::encode_32(key, &mut theirs);
        assert_eq!(text.as_bytes(), theirs);
    }
    race_each(
        "encode 32 bytes in base 58",
        "five8",
        &keys,
        |key| _ = black_box(BASE58.encode_into(key, black_box(&mut ours))),
        |key| _ = black_box(five8::encode_32(key, black_box(&mut theirs))),
    );
    let mut ours = [0; 32];
    let mut theirs = [0; 32];
    race_each(
        "decode them",
        "five8",
        &texts,
        |text| _ = black_box(BASE58.decode_into(text, black_box(&mut ours))),
        |text| _ = black_box(five8::decode_32(text, black_box(&mut theirs))),
    );
}

fn bulk(data: &[u8]) {
    let mut ours = vec![0; 2 * data.len()];
    let mut theirs = vec![0; 2 * data.len()];

    let text = OTHER_ORDER.encode_to_string(data);
    let usual = BASE62.encode_to_string(data);
    race_bulk(
        "encode base 62 in another order",
        "our `BASE62`",
        || OTHER_ORDER.encode_into(data, &mut ours).unwrap(),
        || BASE62.encode_into(data, &mut theirs).unwrap(),
    );
    race_bulk(
        "decode it",
        "our `BASE62`",
        || OTHER_ORDER.decode_into(&text, &mut ours).unwrap(),
        || BASE62.decode_into(&usual, &mut theirs).unwrap(),
    );

    let text = BASE32.encode_to_string(data);
    assert_eq!(text, BASE32_NOPAD.encode(data));
    race_bulk(
        "encode base 32",
        "data-encoding",
        || BASE32.encode_into(data, &mut ours).unwrap(),
        || BASE32_NOPAD.encode_mut(data, black_box(&mut theirs[..text.len()])),
    );
    race_bulk(
        "decode it",
        "data-encoding",
        || BASE32.decode_into(&text, &mut ours).unwrap(),
        || BASE32_NOPAD.decode_mut(text.as_bytes(), &mut theirs[..data.len()]).unwrap(),
    );

    // That crate only allocates, so we do too.
    let text = Z85.encode_to_string(data);
    assert_eq!(text, z85::encode(data));
    race_bulk("encode Z85", "z85", || Z85.encode_to_string(data), || z85::encode(data));
    race_bulk("decode it", "z85", || Z85.decode(&text).unwrap(), || z85::decode(&text).unwrap());
}

fn cold_build() {
    let build = |dependency: &str| {
        let folder = tempfile::tempdir().unwrap();
        let manifest = format!(
            "[package]\nname = \"user\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n[dependencies]\n{dependency}"
        );
        fs::write(folder.path().join("Cargo.toml"), manifest).unwrap();
        fs::write(folder.path().join("lib.rs"), "").unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--quiet", "--offline", "--target-dir=target"]).current_dir(&folder);
        assert!(cargo.status().unwrap().success());
    };
    let ours = format!(
        "saltpack-basex.path = {:?}",
        concat!(env!("CARGO_MANIFEST_DIR"), "/../crates/basex")
    );
    let [ours, theirs, ratio] = race(5, || build(&ours), || build("base62 = \"2\""));
    println!("| a cold debug build | {ours:.2} s | base62 | {theirs:.2} s | {ratio:.2} |");
}

fn race_each<T>(
    job: &str,
    peer: &str,
    items: &[T],
    mut ours: impl FnMut(&T),
    mut theirs: impl FnMut(&T),
) {
    let [ours, theirs, ratio] = race(
        20 * ROUNDS,
        || items.iter().for_each(|item| ours(black_box(item))),
        || items.iter().for_each(|item| theirs(black_box(item))),
    );
    let [ours, theirs] = [ours, theirs].map(|seconds| seconds * 1e9 / items.len() as f64);
    println!("| {job} | {ours:.1} ns | {peer} | {theirs:.1} ns | {ratio:.2} |");
}

fn race_bulk<A, B>(job: &str, peer: &str, ours: impl FnMut() -> A, theirs: impl FnMut() -> B) {
    let [ours, theirs, ratio] = race(ROUNDS, ours, theirs);
    let [ours, theirs] = [ours, theirs].map(|seconds| BULK_LEN as f64 / 1e6 / seconds);
    println!("| {job} | {ours:.0} MB/s | {peer} | {theirs:.0} MB/s | {ratio:.2} |");
}

/// The medians of our seconds, of theirs, and of how many times as fast we were.
fn race<A, B>(
    rounds: usize,
    mut ours: impl FnMut() -> A,
    mut theirs: impl FnMut() -> B,
) -> [f64; 3] {
    let mut columns = [const { Vec::new() }; 3];
    for _ in 0..rounds {
        let ours = time(&mut ours);
        let theirs = time(&mut theirs);
        for (column, value) in columns.iter_mut().zip([ours, theirs, theirs / ours]) {
            column.push(value);
        }
    }
    columns.map(|mut values| {
        values.sort_by(f64::total_cmp);
        values[rounds / 2]
    })
}

fn time<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    black_box(work());
    start.elapsed().as_secs_f64()
}
