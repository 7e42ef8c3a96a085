//! Box-stream against the npm package that Scuttlebutt uses.

use std::io::{self, Write};

use anyhow::Result;
use integration::Format;
use integration::data::Action;
use saltpack::box_stream::StreamKey;

use super::race::{Lineup, Race, Work, time_process, timed};
use super::setup::{Setup, sample};
use crate::interop::NPM;

pub fn race(setup: &Setup) -> Result<Race> {
    let boxes = sample(Format::BoxStream, 0);
    let theirs = || time_process(setup.peer(NPM, Action::Write, &boxes, false, "text")?);
    Lineup::new("write a box-stream", Work::Bytes(setup.len), || timed(|| write(&setup.text)))
        .against("pull-box-stream", theirs)
        .run(setup.rounds)
}

fn write(text: &[u8]) -> io::Result<()> {
    let mut writer = StreamKey::from_bytes(&[7; 56]).writer(io::sink());
    writer.write_all(text)?;
    writer.finish().map(drop)
}
