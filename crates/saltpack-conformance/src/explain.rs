//! The `explain` command.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde_json::json;

use crate::args::Explain;
use crate::cases::{self, Case, Conversion, Task};
use crate::data::{Entry, Format, Parameters};
use crate::escape::printable;
use crate::trace::Trace;

const MAX_MESSAGE_MIB: u64 = 32;

pub fn explain(arguments: &Explain) -> Result<()> {
    let all = cases::load(arguments.vectors.as_deref())?;
    let case = find(&all, &arguments.case)?;
    let given = arguments.message.as_deref().map(read_message).transpose()?;
    let output = &mut io::stdout().lock();

    writeln!(output, "{}\n  expected    {}", case.name, case.expectation())?;
    writeln!(output, "  {:10}  {}", case.grounds.level.name(), case.grounds.reason)?;
    if let Some(link) = &case.grounds.spec {
        writeln!(output, "  spec        {link}")?;
    }
    let (parameters, entry, message) = match &case.task {
        Task::Basex(conversion) => return print_blocks(output, conversion),
        Task::Read(vector) => {
            let signed_file =
                (vector.entry.format == Format::Detached).then_some(Path::new("signed"));
            (
                Parameters::to_read(&vector.entry, signed_file),
                vector.entry.clone(),
                Some(&vector.bytes),
            )
        }
        Task::Write(request) => {
            (Parameters::to_write(&request.sample, request.is_armored), request.entry(), None)
        }
        Task::KnownAnswer(request, answer) => (
            Parameters::to_write(&request.sample, request.is_armored),
            request.entry(),
            Some(answer),
        ),
    };
    writeln!(output, "  parameters  {}", json!(parameters))?;
    match given.as_ref().or(message) {
        Some(message) => print_trace(output, &entry, message),
        None => Ok(writeln!(
            output,
            "\nThe adapter writes this message. To read one, add --message FILE."
        )?),
    }
}

fn find<'c>(all: &'c [Case], name: &str) -> Result<&'c Case> {
    match all.iter().filter(|case| cases::matches(name, &case.name)).collect::<Vec<_>>()[..] {
        [] => bail!("there is no case {name:?}: `saltpack-conformance list` shows their names"),
        [case] => Ok(case),
        [first, second, ..] => {
            bail!("{name:?} matches several cases, such as {} and {}", first.name, second.name)
        }
    }
}

fn read_message(path: &Path) -> Result<Vec<u8>> {
    let mut message = Vec::new();
    let limit = MAX_MESSAGE_MIB << 20;
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut message))
        .with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(
        message.len() as u64 <= limit,
        "{} has more than {MAX_MESSAGE_MIB} MiB",
        path.display()
    );
    Ok(message)
}

fn print_trace(output: &mut impl Write, entry: &Entry, message: &[u8]) -> Result<()> {
    let trace = Trace::of(entry, message);
    for line in trace.log.to_string().split('\n') {
        writeln!(output, "{}", printable(line))?;
    }
    for (_, departure) in &trace.departures {
        writeln!(output, "A writer should not do this: {}.", printable(departure))?;
    }
    match trace.error {
        Some(error) => writeln!(output, "Reading stops here: {}.", printable(&error))?,
        None => writeln!(output, "These steps give {} bytes of plaintext.", trace.plaintext.len())?,
    }
    Ok(())
}

fn print_blocks(output: &mut impl Write, conversion: &Conversion) -> Result<()> {
    writeln!(output, "  parameters  {}\n", conversion.parameters())?;
    let (bytes, text) = conversion.bytes_and_text();
    let characters: Vec<char> = String::from_utf8_lossy(text).chars().collect();
    let mut byte_blocks = bytes.chunks(conversion.codec.block_bytes);
    for (index, block) in characters.chunks(conversion.codec.block_chars).enumerate() {
        writeln!(
            output,
            "block {index}\n  text   {:?} ({} characters)",
            String::from_iter(block),
            block.len()
        )?;
        if let Some(bytes) = byte_blocks.next() {
            writeln!(output, "  bytes  {} ({} bytes)", hex::encode(bytes), bytes.len())?;
        }
    }
    Ok(())
}
