//! This project's library as a peer.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result};
use integration::data::Parameters;
use integration::{Driver, Format, Reading, Sample, Wire, Writing};
use serde_json::{Value, json};

use crate::vectors::encoding_of;

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Call {
    Write,
    Read,
    Capabilities,
}

pub fn serve(call: Call, parameters: &Path) -> Result<()> {
    if call == Call::Capabilities {
        println!("{}", capabilities());
        return Ok(());
    }
    let parameters: Value = serde_json::from_slice(&fs::read(parameters)?)?;
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input)?;
    if parameters["format"] == "basex" {
        let encoding = encoding_of(&serde_json::from_value(parameters)?)?;
        let output = match call {
            Call::Write => encoding.encode_exact(&input).into_bytes(),
            _ => encoding.decode(str::from_utf8(&input)?)?,
        };
        return Ok(io::stdout().write_all(&output)?);
    }
    let parameters = serde_json::from_value(parameters)?;
    if call == Call::Write { write(parameters, &input) } else { read(&parameters, input) }
}

fn capabilities() -> Value {
    let formats = Format::ALL.iter().map(|(format, _)| format.name()).chain(["basex"]);
    json!({
        "formats": formats.collect::<Vec<_>>(),
        "options": [
            "armor", "symmetric-keys", "shown-recipients", "hidden-recipients", "anonymous-sender",
            "fixed-randomness", "post-quantum",
        ],
    })
}

fn write(Parameters { format, armor, keys, writer, .. }: Parameters, text: &[u8]) -> Result<()> {
    let sample = Sample { format, inputs: writer.context("there is no writer")?, keys };
    let mut sink = Wire::empty();
    integration::write(
        &sample,
        &Writing { is_armored: armor, ..Writing::new(Driver::Copy(0)) },
        text,
        &mut sink,
    )?;
    Ok(io::stdout().write_all(&sink.bytes)?)
}

fn read(Parameters { format, keys, signed_file, .. }: &Parameters, message: Vec<u8>) -> Result<()> {
    let signed_data = signed_file.as_ref().map(fs::read).transpose()?.unwrap_or_default();
    let how = Reading::new(*format, keys, Driver::Copy(0), &signed_data);
    let (text, sender) = integration::read(&how, &mut Wire::new(message));
    io::stdout().write_all(if signed_file.is_some() { &[] } else { &text })?;
    eprintln!("sender {}", sender?.map_or("anonymous".into(), String::from));
    Ok(())
}
