//! The release command against the tools that people use for the same jobs.

use anyhow::Result;

use super::race::{Lineup, Race, Work, time_process};
use super::setup::{DECRYPT, ENCRYPT, SIGN, SIGNCRYPT, Setup};
use crate::shell::run;

const AVX2: &str = "AVX2";
const ONE_THREAD: &str = "One thread";
const PORTABLE: &str = "Portable";
const THREADS: usize = 2;
const ANONYMOUS: &str = "saltpack signcrypt --anonymous -R reader.pub";

/// A name, and the commands that it runs one after the other.
type Rival = (&'static str, &'static [&'static str]);

const OPENSSL: &[Rival] = &[("openssl", &["openssl dgst -sha512 text"])];
const GPG_KEY: &str =
    "gpg --homedir gnupg --batch --passphrase= --quick-gen-key bench future-default";

struct Job {
    name: &'static str,
    words: String,
    rivals: &'static [Rival],
}

#[rustfmt::skip]
fn jobs() -> Vec<Job> {
    let job = |name, words, rivals| Job { name, words, rivals };
    vec![
        job("encrypt, no sender", format!("{ANONYMOUS} text"), &[
            ("age", &["age -R age.pub text"]),
            ("rage", &["rage -R age.pub text"]),
        ]),
        job("decrypt, no sender", format!("{DECRYPT} anonymous"), &[
            ("age", &["age -d -i age.key aged"]),
            ("rage", &["rage -d -i age.key aged"]),
        ]),
        job("encrypt", format!("{ENCRYPT} text"), &[
            ("age", &["age -R age.pub text"]),
            ("rage", &["rage -R age.pub text"]),
            ("gpg -se", &["gpg --homedir gnupg --batch -z0 -se -r bench -o - text"]),
        ]),
        job("encrypt -o", format!("{ENCRYPT} text -o out"), &[
            ("age", &["age -R age.pub -o out text"]),
            ("age, then minisign", &["age -R age.pub -o out text", "minisign -S -s minisign.key -m out"]),
            ("gpg -se", &["gpg --homedir gnupg --batch -z0 -se -r bench -o out text"]),
        ]),
        job("decrypt", format!("{DECRYPT} encrypted"), &[
            ("age", &["age -d -i age.key aged"]),
            ("rage", &["rage -d -i age.key aged"]),
            ("minisign, then age", &["minisign -V -p minisign.pub -m aged", "age -d -i age.key aged"]),
            ("gpg -d", &["gpg --homedir gnupg --batch -d gpg"]),
        ]),
        job("encrypt -a", format!("{ENCRYPT} -a text"), &[
            ("age", &["age -a -R age.pub text"]),
            ("rage", &["rage -a -R age.pub text"]),
        ]),
        job("decrypt armor", format!("{DECRYPT} armored"), &[
            ("age", &["age -d -i age.key aged-armor"]),
            ("rage", &["rage -d -i age.key aged-armor"]),
        ]),
        job("sign", format!("{SIGN} text"), OPENSSL),
        job("verify", "saltpack verify --any-signer signed".into(), OPENSSL),
        job("sign --detached", format!("{SIGN} --detached text"), OPENSSL),
        job("signcrypt", format!("{SIGNCRYPT} text"), &[]),
        job("armor", "saltpack armor encrypted".into(), &[("base64", &["base64 text"])]),
        job("dearmor", "saltpack dearmor armored".into(), &[("base64", &["base64 -d base64"])]),
    ]
}

pub fn races(setup: &Setup) -> Result<Vec<Race>> {
    let races = prepare(setup)
        .and_then(|()| jobs().iter().map(|job| lineup(setup, job).run(setup.rounds)).collect());
    // gpg leaves its agent running.
    run(&mut setup.command("gpgconf --homedir gnupg --kill all"))?;
    races
}

fn prepare(setup: &Setup) -> Result<()> {
    for words in ["mkdir -m 700 gnupg", GPG_KEY, "minisign -G -W -s minisign.key -p minisign.pub"] {
        run(&mut setup.command(words))?;
    }
    for (file, words) in [
        ("anonymous", format!("{ANONYMOUS} text")),
        ("encrypted", format!("{ENCRYPT} text")),
        ("armored", format!("{ENCRYPT} -a text")),
        ("signed", format!("{SIGN} text")),
        ("aged", "age -R age.pub text".into()),
        ("aged-armor", "age -a -R age.pub text".into()),
        ("gpg", "gpg --homedir gnupg --batch -z0 -se -r bench -o - text".into()),
        ("base64", "base64 text".into()),
    ] {
        setup.prepare(file, &words)?;
    }
    run(&mut setup.command("minisign -S -s minisign.key -m aged"))?;
    Ok(())
}

fn lineup<'a>(setup: &'a Setup, job: &'a Job) -> Lineup<'a> {
    let ours = move |threads: usize| setup.command(&format!("{} --threads={threads}", job.words));
    let mut lineup =
        Lineup::new(job.name, Work::Bytes(setup.len), move || time_process(ours(THREADS)));
    for (name, steps) in job.rivals {
        lineup = lineup.against(name, move || {
            // `command` removes the last output, so all are made before the first runs.
            let commands: Vec<_> = steps.iter().map(|words| setup.command(words)).collect();
            commands.into_iter().map(time_process).sum()
        });
    }
    let limited_to = move |instructions| {
        let mut command = ours(THREADS);
        command.env("SALTPACK_SIMD", instructions);
        time_process(command)
    };
    lineup
        .variant(ONE_THREAD, move || time_process(ours(1)))
        .variant(AVX2, move || limited_to("avx2"))
        .variant(PORTABLE, move || limited_to("portable"))
}

/// Without AVX-512, the two columns of ours are the same code.
pub fn print_rivals(races: &[Race]) {
    println!("| MB/s | Ours | With {AVX2} | Against | Theirs | Ratio | With {AVX2} |");
    println!("|---|--:|--:|---|--:|--:|--:|");
    for race in races {
        let ours = race.ours();
        let avx2 = race.runner(AVX2).expect("each job has it");
        let mut start =
            format!("{} | {:.0} | {:.0}", race.job, race.figure(ours), race.figure(avx2));
        for rival in race.rivals() {
            let ratios = format!("{:.2} | {:.2}", ours.ratio_to(rival), avx2.ratio_to(rival));
            println!("| {start} | {} | {:.0} | {ratios} |", rival.name, race.figure(rival));
            start = "| |".into();
        }
    }
    println!();
}

pub fn print_variants(races: &[Race]) {
    println!("| MB/s | Two threads | {ONE_THREAD} | {PORTABLE} |\n|---|--:|--:|--:|");
    for race in races {
        let speed = |name| race.figure(race.runner(name).expect("each job has it"));
        let [alone, portable] = [ONE_THREAD, PORTABLE].map(speed);
        println!("| {} | {:.0} | {alone:.0} | {portable:.0} |", race.job, race.figure(race.ours()));
    }
    println!();
}
