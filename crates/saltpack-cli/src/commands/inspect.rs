use saltpack::document::Entry;
use saltpack::{Inspection, Inspector, Mode};
use serde_json::{Value, json};

use crate::args::Inspect;
use crate::diagnostics::listing::takes_passphrase;
use crate::diagnostics::notes::with_keybase_id;
use crate::diagnostics::{Outcome, errors};
use crate::files::{Content, Files, Input, Output};
use crate::terminal;

const WARNING: &str = "None of this is authenticated: anyone could have written it.";

pub fn inspect(args: &Inspect) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(args.io.input.as_deref(), &mut files)?;
    let output = Output::open(args.io.destination(), Content::Text, &files)?;
    let name = input.name.clone();
    let entries = input.into_document(args.choice.message, false).inspect(&Inspector::new());
    let entries = entries.map_err(|error| errors::document(error, name.as_deref()))?;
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
        let mut rows = Vec::new();
        if entries.len() > 1 {
            rows.push(("Message:", format!("{}, at {}", entry.number(), entry.place())));
        }
        let armor = match (entry.is_armored(), entry.brand()) {
            (_, Some(brand)) => format!("yes, with the brand {brand}"),
            (true, None) => "yes".into(),
            (false, None) => "no".into(),
        };
        rows.push(("Armor:", armor));
        rows.extend(entry.inspection().into_iter().flat_map(describe));
        let is_complete = entry.fault().map_or("yes".into(), |fault| format!("no: {fault}"));
        rows.push(("Complete:", is_complete));
        for (label, value) in rows {
            text += &format!("{label:<16}{value}\n");
        }
        text.push('\n');
    }
    terminal::escape(&format!("{text}{WARNING}\n"))
}

/// Each row has a label and a value.
fn describe(header: &Inspection) -> Vec<(&'static str, String)> {
    let mut rows = Vec::new();
    if !matches!(header.format_name(), "saltpack" | "sillybox") {
        let name: String = header.format_name().chars().take(40).collect();
        rows.push(("Format name:", format!("{name:?}")));
    }
    rows.push(("Mode:", header.mode().to_string()));
    rows.push(("Version:", format!("{}.{}", header.version(), header.minor_version())));
    if let Some(signer) = header.claimed_signer() {
        rows.push(("Claimed signer:", with_keybase_id(signer)));
    } else {
        let shown = header.shown_recipients();
        let counts = format!("{}, of which {} shown", header.recipients(), shown.len());
        rows.push(("Recipients:", counts));
        rows.extend(shown.iter().map(|key| ("", with_keybase_id(key))));
        let post_quantum = match header.post_quantum_recipients() {
            _ if is_post_quantum(header) => "yes, every recipient".into(),
            0 => "no".into(),
            count => format!("only {count} of the recipients"),
        };
        rows.push(("Post-quantum:", post_quantum));
    }
    if takes_passphrase(header) {
        let others = if header.recipients() == 1 { "" } else { ", or else a recipient's key" };
        rows.push(("Needs:", format!("a passphrase{others}")));
    }
    rows.push(("Packets:", header.packets().to_string()));
    rows.extend(plaintext_len(header).map(|len| ("Plaintext:", format!("{len} bytes"))));
    rows
}
