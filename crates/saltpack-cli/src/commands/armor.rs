use std::io::{self, Read, Write};

use saltpack::armor::{self, Dearmor, Parser};
use saltpack::stream::{Options, relay};
use saltpack::{Inspector, Limits};

use crate::args::{self, Armor, IoArgs};
use crate::diagnostics::{Failure, Outcome};
use crate::files::{Content, Files, Input, Output};

/// More than MessagePack puts around a header.
const FRAME_LEN: usize = 16;

pub fn armor(args: &Armor) -> Outcome {
    let (mut input, mut output) = open(&args.io)?;
    let mut start = Vec::new();
    let mut armor = armor::Armor::new(match args.message_type {
        Some(given) => given,
        None => {
            let max_header_len = Limits::default().header() + FRAME_LEN;
            input.by_ref().take(max_header_len as u64).read_to_end(&mut start)?;
            type_of(&start, input.name.as_deref())?
        }
    });
    if let Some(brand) = &args.style.brand {
        armor = armor.brand(brand).map_err(Failure::usage)?;
    }
    if let Some(columns) = args.style.wrap {
        armor = armor.wrap(columns).map_err(Failure::usage)?;
    }

    let mut writer = armor.writer(&mut output);
    relay(start.chain(input), &mut writer, &Options::default().threads(args.threads.count()))?;
    writer.finish()?;
    output.commit()
}

pub fn dearmor(args: &args::Dearmor) -> Outcome {
    let (input, output) = open(&args.io)?;
    let mut decoder = Decoder {
        parser: Dearmor::forgiving().parser(),
        bytes: Vec::new(),
        input_name: input.name.clone(),
        output,
    };
    relay(input, &mut decoder, &Options::default().threads(args.threads.count()))?;
    decoder.send(Parser::finish)?;
    decoder.output.commit()
}

/// Decodes the armor that is written to it. As a writer it runs beside the thread that reads.
struct Decoder {
    parser: Parser,
    bytes: Vec<u8>,
    input_name: Option<String>,
    output: Output,
}

impl Decoder {
    fn send(
        &mut self,
        parse: impl FnOnce(&mut Parser, &mut Vec<u8>) -> Result<(), armor::Error>,
    ) -> io::Result<()> {
        self.bytes.clear();
        let outcome = parse(&mut self.parser, &mut self.bytes);
        self.output.write_all(&self.bytes)?;
        outcome.map_err(|error| match &self.input_name {
            Some(name) => io::Error::other(format!("{name}: {error}")),
            None => error.into(),
        })
    }
}

impl Write for Decoder {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.send(|parser, bytes| parser.push(text, bytes))?;
        Ok(text.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

fn open(io: &IoArgs) -> Outcome<(Input, Output)> {
    let mut files = Files::default();
    let input = Input::open(io.input.as_deref(), &mut files)?;
    Ok((input, Output::open(io.destination(), Content::Public, &files)?))
}

fn type_of(start: &[u8], name: Option<&str>) -> Outcome<armor::MessageType> {
    let failure = match Inspector::new().inspect(start) {
        Ok(message) if message.is_armored() => Failure::new("the message already has armor")
            .hint("to change it, run `saltpack dearmor FILE | saltpack armor`"),
        Ok(message) => return Ok(saltpack::message_type(message.mode())),
        Err(error) => Failure::new(format!("cannot tell the type of the message: {error}"))
            .hint("to wrap any bytes, add --type encrypted, signed or detached"),
    };
    Err(failure.in_file(name))
}
