//! The release command against the other implementations of saltpack, on the same, shorter input.

use anyhow::Result;
use integration::Format::{Encrypt, Signcrypt};
use integration::data::Action::{Read, Write};

use super::race::{Lineup, Race, Work, time_process};
use super::setup::{DECRYPT, ENCRYPT, SIGNCRYPT, Setup, sample};
use crate::interop::{GO, NPM, PYPI};

pub fn races(setup: &Setup) -> Result<Vec<Race>> {
    let encrypt_armor = format!("{ENCRYPT} -a");
    let mut races = Vec::new();
    for (writing, reading, words, format, is_armored) in [
        ("encrypt", "decrypt", ENCRYPT, Encrypt, false),
        ("encrypt -a", "decrypt armor", &encrypt_armor, Encrypt, true),
        ("signcrypt", "decrypt signcrypted", SIGNCRYPT, Signcrypt, false),
    ] {
        setup.prepare("part-message", &format!("{words} part"))?;
        for (job, action, words, file) in
            [(writing, Write, words, "part"), (reading, Read, DECRYPT, "part-message")]
        {
            let ours = || time_process(setup.command(&format!("{words} {file}")));
            let mut lineup = Lineup::new(job, Work::Bytes(setup.len / Setup::SHARE), ours);
            for &name in if job == "encrypt" { &[GO, NPM, PYPI][..] } else { &[GO] } {
                let mut sample = sample(format, 1);
                sample.inputs.version = Some(if name == PYPI { 1 } else { 2 });
                lineup = lineup.against(name, move || {
                    time_process(setup.peer(name, action, &sample, is_armored, file)?)
                });
            }
            races.push(lineup.run(setup.rounds)?);
        }
    }

    let to_many = sample(Encrypt, 1000).with_all_hidden();
    let header = Lineup::new("a header for 1,000 recipients", Work::Once, || {
        time_process(setup.command("saltpack encrypt -k sender.key -R 1000.pub short"))
    });
    let go = || time_process(setup.peer(GO, Write, &to_many, false, "short")?);
    races.push(header.against(GO, go).run(setup.rounds)?);
    Ok(races)
}
