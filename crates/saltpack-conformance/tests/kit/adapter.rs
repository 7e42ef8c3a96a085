//! An adapter for encryption, attached signatures and base62, with one fault of the caller's choice.

use std::io::{self, Read, Write};
use std::process::ExitCode;
use std::time::Duration;
use std::{fs, thread};

use serde_json::{Value, json};

use crate::{reader, writer};

pub const MARKER: &str = "--be-an-adapter";

pub fn serve(fault: &str, action: &str, file: &str) -> ExitCode {
    let parameters: Value = serde_json::from_slice(&fs::read(file).unwrap()).unwrap();
    if action == "capabilities" && fault != "undeclared" {
        println!("{}", capabilities(fault));
        return ExitCode::SUCCESS;
    }
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input).unwrap();
    let mut output = io::stdout();
    let outcome = match (fault, parameters["format"].as_str().unwrap(), action) {
        ("hang", ..) => hang(),
        ("hang-on-signatures", "sign", _) => hang(),
        ("crashes-the-second-time", ..) if fs::File::create_new("was-called").is_err() => panic!(),
        ("crash", ..) => panic!("index out of bounds"),
        ("endless-output", ..) => {
            io::copy(&mut io::repeat(0), &mut output).map(drop).map_err(|_| "closed")
        }
        ("refuses-all", ..) | ("reads-nothing", _, "read") => {
            Err("no \x1b[31m\u{202e}<thanks> & ]]> \u{ffff}")
        }
        ("signs-nothing", "sign", _) | ("only-reads", _, "write") => return ExitCode::from(3),
        ("dodges-short-nonces", "sign", "read")
            if input.windows(2).any(|pair| pair == b"\xc4\x10") =>
        {
            return ExitCode::from(3);
        }
        ("opens-anything", "draft-2016" | "sillybox" | "box-stream", "read") => Ok(()),
        ("refuses-drafts", "draft-2016" | "sillybox" | "box-stream", "read") => Err("no"),
        ("implements-nothing", ..) => return ExitCode::from(3),
        ("refuses-encryption", "encrypt", _) => Err("no"),
        ("only-refuses-bad-armor", "encrypt", _) if !input.trim_ascii().ends_with(b".") => {
            Err("no footer")
        }
        ("only-refuses-bad-armor", "encrypt", _) => return ExitCode::from(3),
        (_, "basex", _) if parameters["block_chars"] != 43 => return ExitCode::from(3),
        (_, "basex", _) => convert(fault, action, &input),
        (_, "encrypt" | "sign", _) if parameters["version"] != 2 => return ExitCode::from(3),
        (_, "encrypt" | "sign", "read") => {
            reader::read(fault, &serde_json::from_value(parameters).unwrap(), &input)
        }
        (_, "encrypt" | "sign", "write") => {
            output
                .write_all(&writer::write(
                    fault,
                    serde_json::from_value(parameters).unwrap(),
                    &input,
                ))
                .unwrap();
            Ok(())
        }
        _ => return ExitCode::from(3),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(_) if fault == "never-refuses" => ExitCode::from(3),
        Err(why) => {
            eprintln!("{why}");
            ExitCode::FAILURE
        }
    }
}

fn capabilities(fault: &str) -> Value {
    match fault {
        "misspelt-format" => json!({"formats": ["encryption"]}),
        "misspelt-field" => json!({"version": [2]}),
        "misspelt-option" => json!({"options": ["armour"]}),
        "escapes-in-a-field" => json!({"\x1b[2J\u{202e}": []}),
        "opens-anything" | "refuses-drafts" => {
            json!({"formats": ["sign", "draft-2016", "sillybox", "box-stream"]})
        }
        "names-version-1" => json!({"versions": [1, 2]}),
        "only-reads" => json!({"formats": ["sign"], "options": ["armor"]}),
        "only-refuses-bad-armor" => json!({}),
        "no-options" => json!({"options": []}),
        "hides-and-says-so" => json!({"versions": [2], "options": ["hidden-recipients"]}),
        _ => json!({
            "formats": ["encrypt", "sign", "basex"],
            "versions": [2],
            "options": ["armor", "shown-recipients", "hidden-recipients", "anonymous-sender", "fixed-randomness"],
        }),
    }
}

fn hang() -> Result<(), &'static str> {
    thread::sleep(Duration::from_secs(600));
    Ok(())
}

fn convert(fault: &str, action: &str, input: &[u8]) -> Result<(), &'static str> {
    let output = match (action, fault) {
        ("write", "basex-drops-zeros") => {
            basex::BASE62.encode_to_string(input).trim_start_matches('0').into()
        }
        ("write", _) => basex::BASE62.encode_to_string(input).into_bytes(),
        (_, "basex-takes-anything") => {
            basex::BASE62.decode(str::from_utf8(input).unwrap()).unwrap_or_default()
        }
        _ => basex::BASE62.decode(str::from_utf8(input).unwrap()).map_err(|_| "illegal")?,
    };
    io::stdout().write_all(&output).map_err(|_| "closed")
}
