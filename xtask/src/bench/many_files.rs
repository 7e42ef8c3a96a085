//! `--each` on many small files, beside a shell loop of age.

use std::fs;
use std::process::Command;

use anyhow::Result;

use super::race::{Lineup, Race, Work, time_process};
use super::setup::Setup;
use crate::shell::build_folder;

const COUNT: usize = 10_000;
const LEN: usize = 1 << 10;
/// A loop of age takes a minute.
const MAX_ROUNDS: usize = 3;

const ENCRYPT: &str = "saltpack encrypt -R reader.pub --each many/*.txt";
const DECRYPT: &str = "saltpack decrypt -q -k reader.key --each many/*.saltpack";
const CHECK: &str = "saltpack decrypt -q -k reader.key --check many/*.saltpack";
const REENCRYPT: &str = "saltpack reencrypt -q -k reader.key -R reader.pub many/*.saltpack";
/// This fails before it opens an input, so it shows what the arguments alone take.
const REFUSE: &str = "saltpack encrypt -R absent.pub --each many/*.txt 2>/dev/null || true";
const AGE_ENCRYPT: &str = "for f in many/*.txt; do age -R age.pub -o $f.age $f; done";
const AGE_DECRYPT: &str = "for f in many/*.age; do age -d -i age.key -o ${f%.age} $f; done";

pub fn races(setup: &Setup) -> Result<Vec<Race>> {
    // Each turn first removes what the one before it has written.
    let turn = |extension, script: &str| {
        remove(setup, extension)?;
        time_process(shell(setup, script))
    };
    let work = Work::Messages(COUNT);
    make_files(setup, COUNT)?;
    let encrypting = Lineup::new("encrypt 10,000 files", work, || turn("saltpack", ENCRYPT))
        .against("a loop of age", || turn("age", AGE_ENCRYPT))
        .run(setup.rounds.min(MAX_ROUNDS))?;
    let decrypting = Lineup::new("decrypt 10,000 files", work, || turn("txt", DECRYPT))
        .against("a loop of age", || turn("txt", AGE_DECRYPT))
        .run(setup.rounds.min(MAX_ROUNDS))?;
    let mut races = vec![encrypting, decrypting];

    make_files(setup, COUNT / 2)?;
    for (job, extension, script) in [
        ("encrypt --each", "saltpack", ENCRYPT),
        ("decrypt --each", "txt", DECRYPT),
        ("decrypt --check", "none", CHECK),
        ("reencrypt", "none", REENCRYPT),
    ] {
        let on = |threads| turn(extension, &format!("{script} --threads {threads}"));
        let lineup = Lineup::new(job, Work::Messages(COUNT / 2), || on(2));
        races.push(lineup.against("one thread", || on(1)).run(setup.rounds.min(MAX_ROUNDS))?);
    }
    races.push(two_salts(setup)?);
    Ok(races)
}

fn two_salts(setup: &Setup) -> Result<Race> {
    make_files(setup, 20)?;
    let run = |words: &str| time_process(shell(setup, &format!("saltpack {words}")));
    for names in ["*[02468].txt", "*[13579].txt"] {
        run(&format!("encrypt --passphrase-file short --each many/{names}"))?;
    }
    let check = |names| run(&format!("decrypt -q --passphrase-file short --check many/{names}"));
    Lineup::new("20 files of two passphrase runs", Work::Once, || check("*.saltpack"))
        .against("one file of each", || check("[01].txt.saltpack"))
        .run(setup.rounds.min(MAX_ROUNDS))
}

pub fn print_memory(setup: &Setup) -> Result<()> {
    println!(
        "| Files | encrypt --each | decrypt --each | The arguments alone |\n|---|--:|--:|--:|"
    );
    for count in [100, 1000, COUNT] {
        let peak = |script| {
            time_process(shell(setup, &format!("command time -q -f %M -o peak {script}")))?;
            setup.last_peak()
        };
        make_files(setup, count)?;
        let arguments = peak(REFUSE)?;
        let encrypting = peak(ENCRYPT)?;
        remove(setup, "txt")?;
        let decrypting = peak(DECRYPT)?;
        println!("| {count} | {encrypting:.1} MiB | {decrypting:.1} MiB | {arguments:.1} MiB |");
    }
    println!();
    Ok(())
}

fn make_files(setup: &Setup, count: usize) -> Result<()> {
    _ = fs::remove_dir_all(setup.path("many"));
    fs::create_dir(setup.path("many"))?;
    for (number, text) in setup.text.chunks(LEN).cycle().take(count).enumerate() {
        setup.save(&format!("many/{number}.txt"), text)?;
    }
    Ok(())
}

fn remove(setup: &Setup, extension: &str) -> Result<()> {
    for entry in fs::read_dir(setup.path("many"))? {
        let path = entry?.path();
        if path.extension().is_some_and(|found| found == extension) {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}

fn shell(setup: &Setup, script: &str) -> Command {
    let mut command = setup.command("bash -ec");
    command.arg(format!("PATH=$0/release:$0/peers/age:$PATH; {script}")).arg(build_folder());
    command
}
