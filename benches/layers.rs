//! A group of benchmarks for each layer, on one thread: `cargo bench -p benches [GROUP]`.
#![allow(missing_docs, reason = "criterion's macros make public items")]

use std::hint::black_box;
use std::io::{self, Write};

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use integration::forge::Forge;
use integration::{Format, Sample};
use saltpack::armor::{Armor, Dearmor, MessageType};
use saltpack::basex::{BASE62, Encoding, alphabets};
use saltpack::box_stream::StreamKey;
use saltpack::crypto::{SecretboxKey, sha512, sha512_batch};
use saltpack::{
    BoxSecretKey, Decryptor, Encryptor, Inspector, Signcryptor, Signer, SigningSecretKey, Verifier,
};
use testkit::pattern;

const MIB: usize = 1 << 20;

fn measure<T>(
    criterion: &mut Criterion,
    name: &str,
    throughput: Throughput,
    mut work: impl FnMut() -> T,
) {
    let (group, name) = name.split_once('/').expect("a name has a group");
    let mut group = criterion.benchmark_group(group);
    group
        .throughput(throughput)
        .sample_size(10)
        .bench_function(name, |bencher| bencher.iter(&mut work));
}

fn bytes(len: usize) -> Throughput {
    Throughput::BytesDecimal(len as u64)
}

fn basex(c: &mut Criterion) {
    let base58 = Encoding::from_ascii(alphabets::BASE58, 19);
    for (name, encoding) in [("base62", &BASE62), ("base58", &base58)] {
        let mut data = pattern(351 * 256);
        let mut text = encoding.encode(&data).unwrap().into_bytes();
        measure(c, &format!("basex/{name} encode"), bytes(data.len()), || {
            encoding.encode_into(&data, &mut text).unwrap()
        });
        measure(c, &format!("basex/{name} decode"), bytes(data.len()), || {
            encoding.decode_into(&text, &mut data).unwrap()
        });
    }
}

fn armor(c: &mut Criterion) {
    let armor = Armor::new(MessageType::Encrypted);
    let data = pattern(MIB);
    measure(c, "armor/write", bytes(MIB), || armor.encode(&data));
    let clean = armor.encode(&data);
    let quoted = armor.wrap(72).unwrap().encode(&data).replace('\n', "\n# ");
    measure(c, "armor/read strictly", bytes(MIB), || Dearmor::strict().decode(&clean).unwrap());
    measure(c, "armor/read forgivingly", bytes(MIB), || {
        Dearmor::forgiving().decode(&clean).unwrap()
    });
    measure(c, "armor/read from a comment", bytes(MIB), || {
        Dearmor::forgiving().decode(&quoted).unwrap()
    });
}

fn crypto(c: &mut Criterion) {
    let key = SecretboxKey::generate();
    let mut data = pattern(8 * MIB);
    for len in [4096, MIB] {
        measure(c, &format!("crypto/secretbox of {len}"), bytes(len), || {
            key.seal(&[0; 24], &mut data[..len])
        });
    }
    measure(c, "crypto/sha512", bytes(MIB), || sha512(&[&data[..MIB]]));
    let lanes: Vec<_> = data.chunks(MIB).map(|chunk| (&data[..89], chunk)).collect();
    measure(c, "crypto/sha512 in lanes", bytes(8 * MIB), || sha512_batch(&lanes));
}

fn modes(c: &mut Criterion) {
    let key = SigningSecretKey::generate();
    let text = pattern(64 * MIB);
    let encryptor = Encryptor::new([key.public()]).threads(1);
    let signcryptor = Signcryptor::new([key.public()]).sender(&key).threads(1);
    let signer = Signer::new(&key).threads(1);
    let verifier = Verifier::any_signer().threads(1);
    let decryptor = Decryptor::new([&key]).threads(1);
    let size = || bytes(text.len());

    measure(c, "modes/encrypt", size(), || encryptor.copy(&text[..], io::sink()).unwrap());
    measure(c, "modes/signcrypt", size(), || signcryptor.copy(&text[..], io::sink()).unwrap());
    measure(c, "modes/sign", size(), || signer.copy(&text[..], io::sink()).unwrap());
    for (name, message) in [
        ("modes/decrypt", encryptor.to_vec(&text)),
        ("modes/open signcrypted", signcryptor.to_vec(&text)),
    ] {
        measure(c, name, size(), || {
            decryptor.copy(message.as_deref().unwrap(), io::sink()).unwrap()
        });
    }
    let signed = signer.to_vec(&text).unwrap();
    measure(c, "modes/verify", size(), || verifier.copy(&signed[..], io::sink()).unwrap());
    measure(c, "modes/encrypt 100 bytes", Throughput::Elements(1), || {
        encryptor.to_vec(&text[..100]).unwrap()
    });

    let recipients = (0..1000).map(|_| BoxSecretKey::generate().public());
    let to_many = Encryptor::new(recipients).sender(&key).threads(1);
    measure(c, "modes/header for each recipient", Throughput::Elements(1000), || {
        to_many.to_vec(b"").unwrap()
    });
}

fn format(c: &mut Criterion) {
    let sample = Sample::new(Format::Encrypt, Some(2), "bench");
    let short_packets = Forge::message(&sample, &pattern(1000), 1);
    let wide_header = Forge::message(&sample.with_recipients(1000), b"", 1);
    measure(c, "format/packets", Throughput::Elements(1000), || {
        Inspector::new().inspect(&short_packets[..]).unwrap()
    });
    measure(c, "format/recipients", Throughput::Elements(1000), || {
        Inspector::new().inspect(&wide_header[..]).unwrap()
    });
}

fn keys(c: &mut Criterion) {
    let text = SigningSecretKey::generate().public().to_string();
    measure(c, "keys/parse", Throughput::Elements(1), || {
        saltpack::keys::parse_recipient(black_box(&text)).unwrap()
    });
}

fn box_stream(c: &mut Criterion) {
    let text = pattern(MIB);
    let key = || StreamKey::from_bytes(&[7; 56]);
    let write = |sink: &mut dyn Write| {
        let mut writer = key().writer(sink);
        writer.write_all(&text).and_then(|()| writer.try_finish()).unwrap();
    };
    let mut stream = Vec::new();
    write(&mut stream);
    measure(c, "box-stream/write", bytes(MIB), || write(&mut io::sink()));
    measure(c, "box-stream/read", bytes(MIB), || {
        io::copy(&mut key().reader(&stream[..]), &mut io::sink()).unwrap()
    });
}

criterion_group!(layers, basex, armor, crypto, format, modes, keys, box_stream);
criterion_main!(layers);
