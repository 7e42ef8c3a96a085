//! How the command's time and memory grow with a message's shape, and what a refusal costs.

use anyhow::{Result, ensure};
use integration::forge::Forge;
use integration::{Format, Sample};
use saltpack::{Signcryptor, XWingSecretKey};

use super::race::{median, time_process, timed};
use super::setup::{Setup, recipients_file};

pub fn print(setup: &Setup) -> Result<()> {
    let sample = Sample::new(Format::Encrypt, Some(2), "scaling");
    let measure = |words: &str| -> Result<(f64, f64)> {
        let times =
            (0..setup.rounds).map(|_| time_process(setup.command(words))).collect::<Result<_>>()?;
        Ok((1e3 * median(times), setup.peak_memory(words)?))
    };
    let decrypt = |sample: &Sample, text_len: usize, chunk_size| {
        setup.save("shape", Forge::message(sample, &setup.text[..text_len], chunk_size))?;
        setup.save("shape.key", String::from(sample.keys.secret_keys[0].clone()))?;
        measure("saltpack decrypt -k shape.key shape")
    };
    let to_many = |count: usize| sample.clone().with_recipients(1000 * count);
    let encrypt = |count, flags: &str| {
        setup.save("shape.pub", recipients_file(&to_many(count).inputs.recipients))?;
        measure(&format!("saltpack encrypt -k sender.key -R shape.pub{flags} short"))
    };
    type Shape<'a> = &'a dyn Fn(usize) -> Result<(f64, f64)>;
    let shapes: [(&str, Shape<'_>); 5] = [
        ("encrypt to 1,000 hidden recipients", &|times| encrypt(times, "")),
        ("encrypt to 1,000 shown recipients", &|times| encrypt(times, " --show-recipients")),
        ("decrypt as the last of 1,000 hidden", &|times| {
            decrypt(&to_many(times).with_all_hidden(), 100, 100)
        }),
        ("decrypt as the last of 1,000 shown", &|times| decrypt(&to_many(times), 100, 100)),
        ("decrypt 100,000 one-byte chunks", &|times| {
            decrypt(&sample.clone().with_recipients(1), 100_000 * times, 1)
        }),
    ];
    println!("| Shape | As stated | Ten times as many |\n|---|--:|--:|");
    for (name, shape) in shapes {
        let [few, many] =
            [shape(1)?, shape(10)?].map(|(time, memory)| format!("{time:.0} ms, {memory:.0} MiB"));
        println!("| {name} | {few} | {many} |");
    }
    println!();
    print_refusals(setup, &sample.with_recipients(1))?;
    print_post_quantum_refusal(setup)
}

/// Each of these messages is within the limit.
fn print_post_quantum_refusal(setup: &Setup) -> Result<()> {
    let keys: Vec<_> = (0..1024).map(|_| XWingSecretKey::generate()).collect();
    let signcryptor = Signcryptor::new(keys.iter().map(XWingSecretKey::public));
    let document: Result<String, _> = (0..36).map(|_| signcryptor.to_armored("hello")).collect();
    setup.save("shape", document?)?;
    time_process(setup.command("saltpack keygen --post-quantum -o stranger.key"))?;
    let mut decrypt = setup.command("time -qf %M -o peak saltpack decrypt -k stranger.key shape");
    let mut cause = Vec::new();
    let seconds = timed(|| decrypt.output().map(|output| cause = output.stderr))?;
    let cause = String::from_utf8_lossy(&cause);
    ensure!(cause.contains("post-quantum recipients, past the limit"), "it gave: {cause}");
    let name = "36 messages of 1,024 post-quantum recipients";
    println!("| {name} | {:.0} ms, {:.0} MiB |\n", 1e3 * seconds, setup.last_peak()?);
    Ok(())
}

/// Each input is a start, and then one byte for ever.
fn print_refusals(setup: &Setup, sample: &Sample) -> Result<()> {
    let header = Forge::new(sample).header_packet();
    let packet_start =
        |rest: &[u8]| [&header[..], b"\x94\xc2\x91\xc4\x20", &[0; 32], rest].concat();
    let message = Forge::message(sample, b"", 1);
    let armor = saltpack::armor::Armor::new(saltpack::armor::MessageType::Encrypted)
        .encode(&message)
        .into_bytes();
    let inputs: [(&str, Vec<u8>, u8, &str); 9] = [
        ("text before the armor", Vec::new(), b'x', "reader.key"),
        ("text after the armor", armor.clone(), b'x', "reader.key"),
        ("spaces inside the armor", armor[..300].to_vec(), b' ', "reader.key"),
        ("a header of 4 GiB", b"\xc6\xff\xff\xff\xff\x96\xa8".into(), 0, "reader.key"),
        ("a header that never ends", b"\x96\xa8sillybox\xdd\0\x7f\0\0".into(), 0xcc, "reader.key"),
        ("4 billion authenticators", [&header[..], b"\x93\xc2\xdd"].concat(), 0xff, "reader.key"),
        ("a chunk of 4 GiB", packet_start(b"\xc6"), 0xff, "reader.key"),
        ("nested lists", packet_start(&[&b"\xc4\x11"[..], &[0; 17]].concat()), 0x91, "reader.key"),
        ("a key file", Vec::new(), b'#', "- short"),
    ];
    println!("| Endless input | Refused after |\n|---|--:|");
    for (name, start, filler, key) in inputs {
        setup.save("start", start)?;
        let decrypt = setup.command("saltpack").get_program().display().to_string();
        let script = format!(
            "(cat start; tr '\\0' '\\{filler:o}' </dev/zero) | command time -qf %M -o peak \"$0\" decrypt -k {key}"
        );
        let mut output = None;
        let seconds = timed(|| {
            setup
                .command("sh -c")
                .args([&script, &decrypt])
                .output()
                .map(|result| output = Some(result))
        })?;
        let cause = output
            .map(|output| String::from_utf8_lossy(&output.stderr).into_owned())
            .unwrap_or_default();
        ensure!(cause.contains("past the limit"), "{name} was not refused for a limit: {cause}");
        let memory = setup.last_peak()?;
        println!("| {name} | {:.0} ms, {memory:.0} MiB |", 1e3 * seconds);
    }
    Ok(())
}
