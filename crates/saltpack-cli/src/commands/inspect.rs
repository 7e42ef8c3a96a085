use saltpack::document::Entry;
use saltpack::keys::Spelling;
use saltpack::{Classification, Inspection, Inspector, Mode};
use serde_json::{Value, json};

use crate::args::Inspect;
use crate::explain::{mode_name, takes_passphrase};
use crate::failure::Outcome;
use crate::files::Files;
use crate::input::Input;
use crate::output::{Content, Output};
use crate::{explain, terminal};

const WARNING: &str = "None of this is authenticated: anyone could have written it.";

pub fn inspect(args: &Inspect) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let output = Output::open(args.io.destination(), Content::Text, &files)?;
    let name = input.file_name();
    let entries = input.into_document(&args.choice, false).inspect(&Inspector::new());
    let entries = entries.map_err(|error| explain::document(error, name.as_deref()))?;
    output.commit_text(if args.json { as_json(&entries) } else { as_text(&entries) })
}

/// A detached signature does not say how long its data is.
fn plaintext_len(inspection: &Inspection) -> Option<u64> {
    (inspection.classification().mode() != Mode::DetachedSignature)
        .then(|| inspection.plaintext_len())
}

/// The fields are those of the first message. With several, `messages` has them all.
fn as_json(entries: &[Entry]) -> String {
    let mut object = fields(&entries[0]);
    if entries.len() > 1 {
        let numbered = entries.iter().map(|entry| {
            let mut object = fields(entry);
            object["number"] = json!(entry.number());
            object["place"] = json!(entry.place());
            object
        });
        object["messages"] = numbered.collect();
    }
    format!("{object:#}\n")
}

fn fields(entry: &Entry) -> Value {
    let inspection = entry.inspection();
    let header = entry.classification();
    let shown = header.iter().flat_map(|header| header.shown_recipients());
    json!({
        "authenticated": false,
        "armored": entry.is_armored(),
        "brand": entry.brand(),
        "format_name": header.map(|header| header.format_name()),
        "mode": header.map(|header| mode_name(header.mode())),
        "version": header.map(|header| header.version().major()),
        "minor_version": header.map(|header| header.minor_version()),
        "recipients": header.map(|header| header.recipients()),
        "shown_recipients": shown.map(Spelling::usual).collect::<Vec<_>>(),
        "passphrase": header.is_some_and(takes_passphrase),
        "post_quantum": header.is_some_and(Classification::is_post_quantum),
        "claimed_signer": header.and_then(|header| header.claimed_signer()).map(Spelling::usual),
        "packets": inspection.map(Inspection::packets),
        "plaintext_bytes": inspection.and_then(plaintext_len),
        "complete": entry.fault().is_none(),
        "fault": entry.fault().map(ToString::to_string),
    })
}

fn as_text(entries: &[Entry]) -> String {
    let mut text = String::new();
    for entry in entries {
        if entries.len() > 1 {
            add_line(&mut text, "Message:", format!("{}, at {}", entry.number(), entry.place()));
        }
        let armor = match (entry.is_armored(), entry.brand()) {
            (_, Some(brand)) => format!("yes, with the brand {brand}"),
            (true, None) => "yes".into(),
            (false, None) => "no".into(),
        };
        add_line(&mut text, "Armor:", armor);
        if let Some(inspection) = entry.inspection() {
            describe(inspection, &mut text);
        }
        add_line(
            &mut text,
            "Complete:",
            entry.fault().map_or("yes".into(), |fault| format!("no: {fault}")),
        );
        text.push('\n');
    }
    terminal::escape(&format!("{text}{WARNING}\n"))
}

fn describe(inspection: &Inspection, text: &mut String) {
    let header = inspection.classification();
    if !matches!(header.format_name(), "saltpack" | "sillybox") {
        add_line(
            text,
            "Format name:",
            format!("{:?}", header.format_name().chars().take(40).collect::<String>()),
        );
    }
    add_line(text, "Mode:", mode_name(header.mode()).into());
    add_line(text, "Version:", format!("{}.{}", header.version(), header.minor_version()));
    if let Some(signer) = header.claimed_signer() {
        add_line(text, "Claimed signer:", explain::spell(signer));
    } else {
        let shown = header.shown_recipients();
        add_line(
            text,
            "Recipients:",
            format!("{}, of which {} shown", header.recipients(), shown.len()),
        );
        for key in shown {
            add_line(text, "", explain::spell(key));
        }
        let post_quantum = match header.post_quantum_recipients() {
            _ if header.is_post_quantum() => "yes, every recipient".into(),
            0 => "no".into(),
            count => format!("only {count} of the recipients"),
        };
        add_line(text, "Post-quantum:", post_quantum);
    }
    if takes_passphrase(header) {
        let others = if header.recipients() == 1 { "" } else { ", or else a recipient's key" };
        add_line(text, "Needs:", format!("a passphrase{others}"));
    }
    add_line(text, "Packets:", inspection.packets().to_string());
    if let Some(len) = plaintext_len(inspection) {
        add_line(text, "Plaintext:", format!("{len} bytes"));
    }
}

fn add_line(text: &mut String, label: &str, value: String) {
    *text += &format!("{label:<16}{value}\n");
}
