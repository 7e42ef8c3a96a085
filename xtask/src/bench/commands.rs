//! The release command against other programs.

use anyhow::Result;
use conformance::Format;

use super::race::{Lineup, Race, time_process};
use super::setup::{Setup, sample};
use crate::interop::Action::{self, Read, Write};
use crate::interop::{GO, NPM, PYPI};

const ENCRYPT: &str = "saltpack encrypt -k sender.key -R reader.pub";
const SIGNCRYPT: &str = "saltpack signcrypt -k sender.key -R reader.pub";
const DECRYPT: &str = "saltpack decrypt -k reader.key";
const SIGN: &str = "saltpack sign -k sender.key";
const OPENSSL: &str = "openssl dgst -sha512 text";
const VARIANTS: [(&str, &str); 3] =
    [("One thread", ""), ("AVX2", "avx2"), ("Portable", "portable")];

/// A job, our command for it, and each rival with its target.
struct Job(&'static str, String, Vec<(Rival, Option<f64>)>);

enum Rival {
    Program(&'static str, &'static str),
    /// A peer, what it does, whether with armor, and to which file.
    Peer(&'static str, Action, Format, bool, &'static str),
}

#[rustfmt::skip]
fn jobs() -> Vec<Job> {
    use Format::{Encrypt, Signcrypt};
    use Rival::{Peer, Program};
    vec![
        Job("encrypt", format!("{ENCRYPT} text"), vec![
            (Program("age", "age -R age.pub text"), Some(1.0)),
            (Peer(GO, Write, Encrypt, false, "text"), Some(6.0)),
            (Peer(NPM, Write, Encrypt, false, "part"), None),
            (Peer(PYPI, Write, Encrypt, false, "part"), None)]),
        Job("encrypt -o", format!("{ENCRYPT} text -o out"), vec![(Program("age", "age -R age.pub -o out text"), Some(1.0))]),
        Job("decrypt", format!("{DECRYPT} encrypted"), vec![
            (Program("age", "age -d -i age.key aged"), Some(1.0)),
            (Peer(GO, Read, Encrypt, false, "encrypted"), Some(6.0))]),
        Job("encrypt -a", format!("{ENCRYPT} -a text"), vec![
            (Program("age", "age -a -R age.pub text"), Some(2.0)),
            (Peer(GO, Write, Encrypt, true, "part"), Some(40.0))]),
        Job("decrypt armor", format!("{DECRYPT} armored"), vec![
            (Program("age", "age -d -i age.key aged-armor"), Some(2.0)),
            (Peer(GO, Read, Encrypt, true, "part-armored"), Some(40.0))]),
        Job("signcrypt", format!("{SIGNCRYPT} text"), vec![(Peer(GO, Write, Signcrypt, false, "text"), Some(6.0))]),
        Job("decrypt signcrypted", format!("{DECRYPT} signcrypted"), vec![(Peer(GO, Read, Signcrypt, false, "signcrypted"), Some(6.0))]),
        Job("sign", format!("{SIGN} text"), vec![(Program("openssl", OPENSSL), Some(4.0))]),
        Job("verify", "saltpack verify --any-signer signed".into(), vec![(Program("openssl", OPENSSL), Some(4.0))]),
        Job("sign --detached", format!("{SIGN} --detached text"), vec![(Program("openssl", OPENSSL), Some(0.95))]),
        Job("armor", "saltpack armor encrypted".into(), vec![(Program("base64", "base64 text"), Some(1.0))]),
        Job("dearmor", "saltpack dearmor armored".into(), vec![(Program("base64", "base64 -d base64"), Some(1.0))]),
    ]
}

pub fn races(setup: &Setup) -> Result<Vec<Race>> {
    for (file, words) in [
        ("encrypted", format!("{ENCRYPT} text")),
        ("armored", format!("{ENCRYPT} -a text")),
        ("part-armored", format!("{ENCRYPT} -a part")),
        ("signcrypted", format!("{SIGNCRYPT} text")),
        ("signed", format!("{SIGN} text")),
        ("aged", "age -R age.pub text".into()),
        ("aged-armor", "age -a -R age.pub text".into()),
        ("base64", "base64 text".into()),
    ] {
        setup.prepare(file, &words)?;
    }
    let mut races = jobs()
        .iter()
        .map(|job| lineup(setup, job).run(setup.rounds))
        .collect::<Result<Vec<_>>>()?;

    let to_many = sample(Format::Encrypt, 1000).with_all_hidden();
    let header = Lineup::new("a header for 1,000 recipients", 1, || {
        time_process(setup.command("saltpack encrypt -k sender.key -R 1000.pub short"))
    });
    races.push(
        header
            .against(GO, Some(4.0), 1, || {
                time_process(setup.peer(GO, Write, &to_many, false, "short")?)
            })
            .run(setup.rounds)?,
    );
    Ok(races)
}

fn lineup<'a>(setup: &'a Setup, Job(name, words, rivals): &'a Job) -> Lineup<'a> {
    let mut lineup = Lineup::new(name, setup.len, || time_process(setup.command(words)));
    for (rival, target) in rivals {
        lineup = match *rival {
            Rival::Program(name, words) => {
                lineup.against(name, *target, setup.len, || time_process(setup.command(words)))
            }
            Rival::Peer(name, action, format, is_armored, file) => {
                let mut sample = sample(format, 1);
                sample.inputs.version = Some(if name == PYPI { 1 } else { 2 });
                let len =
                    if file.starts_with("part") { setup.len / Setup::SHARE } else { setup.len };
                lineup.against(name, *target, len, move || {
                    time_process(setup.peer(name, action, &sample, is_armored, file)?)
                })
            }
        };
    }
    VARIANTS.into_iter().fold(lineup, |lineup, (name, instructions)| {
        lineup.variant(name, setup.len, move || {
            let mut command = setup.command(words);
            command
                .env("SALTPACK_SIMD", instructions)
                .args(instructions.is_empty().then_some("--threads=1"));
            time_process(command)
        })
    })
}

pub fn print_instruction_sets(races: &[Race]) {
    println!(
        "| MB/s | Default | {} |\n|---|--:|--:|--:|--:|",
        VARIANTS.map(|(name, _)| name).join(" | ")
    );
    for race in races.iter().filter(|race| race.is_bulk) {
        let ours =
            [race.ours()].into_iter().chain(race.runners.iter().filter(|runner| runner.is_variant));
        println!(
            "| {} | {} |",
            race.job,
            ours.map(|runner| format!("{:.0}", runner.speed() / 1e6))
                .collect::<Vec<_>>()
                .join(" | ")
        );
    }
    println!();
}

pub fn print_memory(setup: &Setup) -> Result<()> {
    let mib = setup.len >> 20;
    println!(
        "| Peak MiB, two threads | A short message | {mib} MiB | {} MiB |\n|---|--:|--:|--:|",
        10 * mib
    );
    std::fs::File::create(setup.path("long"))?.set_len(10 * setup.len as u64)?;
    for (name, writer, reader) in [
        ("encrypt", ENCRYPT.into(), DECRYPT),
        ("encrypt -a", format!("{ENCRYPT} -a"), DECRYPT),
        ("sign", SIGN.into(), "saltpack verify --any-signer"),
    ] {
        let (mut writing, mut reading) = (Vec::new(), Vec::new());
        for input in ["short", "text", "long"] {
            writing.push(format!(
                "{:.0}",
                setup.peak_memory(&format!("{writer} --threads 2 {input} -o message"))?
            ));
            reading.push(format!(
                "{:.0}",
                setup.peak_memory(&format!("{reader} --threads 2 message"))?
            ));
            std::fs::remove_file(setup.path("message"))?;
        }
        println!(
            "| {name} | {} |\n| and reading that | {} |",
            writing.join(" | "),
            reading.join(" | ")
        );
    }
    println!();
    Ok(())
}
