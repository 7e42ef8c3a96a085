use saltpack::document::Entry;
use saltpack::{Inspection, Inspector, Mode};
use serde_json::{Value, json};

use crate::args::Inspect;
use crate::explain::takes_passphrase;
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
    (inspection.mode() != Mode::DetachedSignature).then(|| inspection.plaintext_len())
}

fn is_post_quantum(header: &Inspection) -> bool {
    header.recipients() > 0 && header.post_quantum_recipients() == header.recipients()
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
    let header = entry.inspection();
    let shown = header.iter().flat_map(|header| header.shown_recipients());
    json!({
        "authenticated": false,
        "armored": entry.is_armored(),
        "brand": entry.brand(),
        "format_name": header.map(|header| header.format_name()),
        "mode": header.map(|header| header.mode().to_string()),
        "version": header.map(|header| header.version().major()),
        "minor_version": header.map(|header| header.minor_version()),
        "recipients": header.map(|header| header.recipients()),
        "shown_recipients": shown.map(ToString::to_string).collect::<Vec<_>>(),
        "passphrase": header.is_some_and(takes_passphrase),
        "post_quantum": header.is_some_and(is_post_quantum),
        "claimed_signer": header.and_then(|header| header.claimed_signer()).map(|key| key.to_string()),
        "packets": header.map(Inspection::packets),
        "plaintext_bytes": header.and_then(plaintext_len),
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

fn describe(header: &Inspection, text: &mut String) {
    if !matches!(header.format_name(), "saltpack" | "sillybox") {
        add_line(
            text,
            "Format name:",
            format!("{:?}", header.format_name().chars().take(40).collect::<String>()),
        );
    }
    add_line(text, "Mode:", header.mode().to_string());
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
            _ if is_post_quantum(header) => "yes, every recipient".into(),
            0 => "no".into(),
            count => format!("only {count} of the recipients"),
        };
        add_line(text, "Post-quantum:", post_quantum);
    }
    if takes_passphrase(header) {
        let others = if header.recipients() == 1 { "" } else { ", or else a recipient's key" };
        add_line(text, "Needs:", format!("a passphrase{others}"));
    }
    add_line(text, "Packets:", header.packets().to_string());
    if let Some(len) = plaintext_len(header) {
        add_line(text, "Plaintext:", format!("{len} bytes"));
    }
}

fn add_line(text: &mut String, label: &str, value: String) {
    *text += &format!("{label:<16}{value}\n");
}
