use saltpack::keys::Spelling;
use saltpack::{Inspection, Inspector, Mode};
use serde_json::json;

use crate::args::Inspect;
use crate::failure::Outcome;
use crate::files::Files;
use crate::input::Input;
use crate::output::{Content, Output};
use crate::{explain, terminal};

const WARNING: &str = "None of this is authenticated: anyone could have written it.";

pub fn inspect(args: &Inspect) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let output = Output::open(args.io.output.as_deref(), Content::Public, &files)?;
    let inspection = Inspector::new().inspect(input)?;
    output.commit_text(if args.json { as_json(&inspection) } else { as_text(&inspection) })
}

fn mode_name(mode: Mode) -> &'static str {
    match mode {
        Mode::Encryption => "encryption",
        Mode::AttachedSignature => "attached-signature",
        Mode::DetachedSignature => "detached-signature",
        Mode::Signcryption => "signcryption",
        Mode::Draft2016 => "draft-2016",
        Mode::Sillybox => "sillybox",
        _ => "unknown",
    }
}

/// A detached signature does not say how long its data is.
fn plaintext_len(inspection: &Inspection) -> Option<u64> {
    (inspection.classification().mode() != Mode::DetachedSignature)
        .then(|| inspection.plaintext_len())
}

fn as_json(inspection: &Inspection) -> String {
    let message = inspection.classification();
    let object = json!({
        "authenticated": false,
        "armored": message.is_armored(),
        "brand": message.brand(),
        "format_name": message.format_name(),
        "mode": mode_name(message.mode()),
        "version": message.version().major(),
        "minor_version": message.minor_version(),
        "recipients": message.recipients(),
        "shown_recipients": message.shown_recipients().iter().map(Spelling::usual).collect::<Vec<_>>(),
        "claimed_signer": message.claimed_signer().map(Spelling::usual),
        "packets": inspection.packets(),
        "plaintext_bytes": plaintext_len(inspection),
        "complete": inspection.fault().is_none(),
        "fault": inspection.fault().map(ToString::to_string),
    });
    format!("{object:#}\n")
}

fn as_text(inspection: &Inspection) -> String {
    let message = inspection.classification();
    let mut text = String::new();
    let mut line =
        |label: &str, value: &dyn std::fmt::Display| text += &format!("{label:<16}{value}\n");
    line(
        "Armor:",
        &match (message.is_armored(), message.brand()) {
            (_, Some(brand)) => format!("yes, with the brand {brand}"),
            (true, None) => "yes".into(),
            (false, None) => "no".into(),
        },
    );
    if !matches!(message.format_name(), "saltpack" | "sillybox") {
        line(
            "Format name:",
            &format!("{:?}", message.format_name().chars().take(40).collect::<String>()),
        );
    }
    line("Mode:", &mode_name(message.mode()));
    line("Version:", &format!("{}.{}", message.version().major(), message.minor_version()));
    if let Some(signer) = message.claimed_signer() {
        line("Claimed signer:", &explain::spell(signer));
    } else {
        line(
            "Recipients:",
            &format!(
                "{}, of which {} shown",
                message.recipients(),
                message.shown_recipients().len()
            ),
        );
        message.shown_recipients().iter().for_each(|key| line("", &explain::spell(key)));
    }
    line("Packets:", &inspection.packets());
    plaintext_len(inspection).iter().for_each(|len| line("Plaintext:", &format!("{len} bytes")));
    line("Complete:", &inspection.fault().map_or("yes".into(), |fault| format!("no: {fault}")));
    terminal::escape(&format!("{text}\n{WARNING}\n"))
}
