//! The static program of a release against the ordinary build.

use anyhow::Result;

use super::race::{Lineup, Race, Work, time_process};
use super::setup::{DECRYPT, ENCRYPT, SIGN, Setup};
use crate::dist::Target;

pub fn races(setup: &Setup) -> Result<Vec<Race>> {
    Target::Linux.install_tools()?;
    std::fs::copy(Target::Linux.compile()?.join("saltpack"), setup.path("static"))?;
    setup.prepare("encrypted", &format!("{ENCRYPT} text"))?;
    setup.prepare("armored", &format!("{ENCRYPT} -a text"))?;
    setup.prepare("signed", &format!("{SIGN} text"))?;

    let bulk = Work::Bytes(setup.len);
    let mut races = Vec::new();
    for (job, work, words) in [
        ("encrypt", bulk, format!("{ENCRYPT} text")),
        ("decrypt", bulk, format!("{DECRYPT} encrypted")),
        ("encrypt -a", bulk, format!("{ENCRYPT} -a text")),
        ("decrypt armor", bulk, format!("{DECRYPT} armored")),
        ("sign", bulk, format!("{SIGN} text")),
        ("verify", bulk, "saltpack verify --any-signer signed".into()),
        ("1,000 recipients", Work::Once, "saltpack encrypt -k sender.key -R 1000.pub short".into()),
    ] {
        let static_words = words.replacen("saltpack", "static", 1);
        let lineup = Lineup::new(job, work, || time_process(setup.command(&static_words)))
            .against("the ordinary build", || time_process(setup.command(&words)));
        races.push(lineup.run(setup.rounds)?);
    }
    Ok(races)
}
