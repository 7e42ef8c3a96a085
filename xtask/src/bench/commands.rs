//! The release command against the tools that people use for the same jobs.

use anyhow::Result;

use super::race::{Lineup, Race, Work, time_process};
use super::setup::{DECRYPT, ENCRYPT, SIGN, SIGNCRYPT, Setup};

const ONE_THREAD: &str = "One thread";
const SERIAL_PART: &str = "Serial part";
const OPENSSL: &[(&str, &str)] = &[("openssl", "openssl dgst -sha512 text")];

/// A name, our command, a command that does only its serial part, and the rivals' commands.
struct Job(&'static str, String, &'static str, &'static [(&'static str, &'static str)]);

#[rustfmt::skip]
fn jobs() -> Vec<Job> {
    // A writer's reading thread only reads. A reader's also finds the packets, as `inspect` does.
    const READ: &str = "dd if=text bs=1M";
    vec![
        Job("encrypt", format!("{ENCRYPT} text"), READ, &[("age", "age -R age.pub text"), ("rage", "rage -R age.pub text")]),
        Job("encrypt -o", format!("{ENCRYPT} text -o out"), "dd if=text bs=1M of=out", &[("age", "age -R age.pub -o out text"), ("rage", "rage -R age.pub -o out text")]),
        Job("decrypt", format!("{DECRYPT} encrypted"), "saltpack inspect encrypted", &[("age", "age -d -i age.key aged"), ("rage", "rage -d -i age.key aged")]),
        Job("encrypt -a", format!("{ENCRYPT} -a text"), READ, &[("age", "age -a -R age.pub text"), ("rage", "rage -a -R age.pub text")]),
        Job("decrypt armor", format!("{DECRYPT} armored"), "saltpack inspect armored", &[("age", "age -d -i age.key aged-armor"), ("rage", "rage -d -i age.key aged-armor")]),
        Job("sign", format!("{SIGN} text"), READ, OPENSSL),
        Job("verify", "saltpack verify --any-signer signed".into(), "saltpack inspect signed", OPENSSL),
        Job("sign --detached", format!("{SIGN} --detached text"), "", OPENSSL),
        Job("signcrypt", format!("{SIGNCRYPT} text"), READ, &[]),
        Job("armor", "saltpack armor encrypted".into(), "", &[("base64", "base64 text")]),
        Job("dearmor", "saltpack dearmor armored".into(), "", &[("base64", "base64 -d base64"), ("our armor", "saltpack armor encrypted")]),
    ]
}

pub fn races(setup: &Setup) -> Result<Vec<Race>> {
    for (file, words) in [
        ("encrypted", format!("{ENCRYPT} text")),
        ("armored", format!("{ENCRYPT} -a text")),
        ("signed", format!("{SIGN} text")),
        ("aged", "age -R age.pub text".into()),
        ("aged-armor", "age -a -R age.pub text".into()),
        ("base64", "base64 text".into()),
    ] {
        setup.prepare(file, &words)?;
    }
    jobs().iter().map(|job| lineup(setup, job).run(setup.rounds)).collect()
}

fn lineup<'a>(setup: &'a Setup, Job(name, words, serial, rivals): &'a Job) -> Lineup<'a> {
    let time = |words| move || time_process(setup.command(words));
    let capped = |instructions| {
        move || {
            let mut command = setup.command(words);
            command.env("SALTPACK_SIMD", instructions);
            time_process(command)
        }
    };
    let mut lineup = Lineup::new(name, Work::Bytes(setup.len), time(words.as_str()))
        .variant(ONE_THREAD, move || time_process(setup.command(&format!("{words} --threads=1"))));
    for (name, words) in *rivals {
        lineup = lineup.against(name, time(words));
    }
    if !serial.is_empty() {
        lineup = lineup.variant(SERIAL_PART, time(serial));
    }
    lineup.variant("AVX2", capped("avx2")).variant("Portable", capped("portable"))
}

pub fn print_variants(races: &[Race]) {
    println!("| MB/s | Default | AVX2 | Portable | One thread | That against | Serial share |");
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for race in races {
        let variant = |name| race.runner(name).expect("every job has it");
        let alone = variant(ONE_THREAD);
        let speeds = [race.ours(), variant("AVX2"), variant("Portable"), alone];
        let speeds = speeds.map(|runner| format!("{:.0}", race.figure(runner))).join(" | ");
        let rival = race
            .rivals()
            .next()
            .map(|rival| format!("{} {:.2}", rival.name, alone.ratio_to(rival)));
        let share =
            race.runner(SERIAL_PART).map(|part| format!("{:.0}%", 100.0 * alone.ratio_to(part)));
        let [rival, share] = [rival, share].map(Option::unwrap_or_default);
        println!("| {} | {speeds} | {rival} | {share} |", race.job);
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
