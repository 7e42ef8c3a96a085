//! This project's library as a peer.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result};
use conformance::{Driver, Reading, Sample, Wire, Writing};

use super::{Action, Parameters};

pub fn serve(action: Action, parameters: &Path) -> Result<()> {
    let Parameters { format, armor, keys, writer, signed_file } =
        serde_json::from_slice(&fs::read(parameters)?)?;
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input)?;
    match action {
        Action::Write => {
            let (sample, mut sink) = (
                Sample { format, inputs: writer.context("there is no writer")?, keys },
                Wire::empty(),
            );
            conformance::write(
                &sample,
                &Writing { is_armored: armor, ..Writing::new(Driver::Copy(0)) },
                &input,
                &mut sink,
            )?;
            io::stdout().write_all(&sink.bytes)?;
        }
        Action::Read => {
            let signed_data = signed_file.as_ref().map(fs::read).transpose()?.unwrap_or_default();
            let (text, sender) = conformance::read(
                &Reading::new(format, &keys, Driver::Copy(0), &signed_data),
                &mut Wire::new(input),
            );
            io::stdout().write_all(if signed_file.is_some() { &[] } else { &text })?;
            eprintln!("sender {}", sender?.map_or("anonymous".into(), String::from));
        }
    }
    Ok(())
}
