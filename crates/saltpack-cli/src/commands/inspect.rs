use saltpack::extract::Message;
use saltpack::keys::Spelling;
use saltpack::{Error, ErrorKind, Inspection, Inspector, Mode};
use serde_json::{Value, json};

use crate::args::Inspect;
use crate::choice::{nothing_found, pick};
use crate::document::{Source, find};
use crate::explain::{mode_name, takes_passphrase};
use crate::failure::{Failure, Outcome};
use crate::files::Files;
use crate::input::Input;
use crate::output::{Content, Output};
use crate::{explain, terminal};

const WARNING: &str = "None of this is authenticated: anyone could have written it.";

/// What is known of one message.
struct Report {
    place: String,
    is_armored: bool,
    brand: Option<String>,
    /// An error if not even the header can be read.
    inspection: Result<Inspection, Error>,
    fault: Option<String>,
}

impl Report {
    fn of_stream(inspection: Inspection) -> Self {
        let header = inspection.classification();
        let (is_armored, brand) = (header.is_armored(), header.brand().map(str::to_owned));
        let fault = inspection.fault().map(ToString::to_string);
        Self { place: String::new(), is_armored, brand, inspection: Ok(inspection), fault }
    }

    fn of_message(message: &Message) -> Self {
        Self {
            place: message.place().into(),
            is_armored: message.frame().is_some(),
            brand: message.frame().and_then(|frame| frame.brand()).map(str::to_owned),
            inspection: Inspector::new().inspect(message.bytes()),
            fault: Inspector::new().check(message).err().map(|error| error.to_string()),
        }
    }
}

pub fn inspect(args: &Inspect) -> Outcome {
    let mut files = Files::default();
    let input = Input::open(&args.io, &mut files)?;
    let output = Output::open(args.io.output.as_deref(), Content::Public, &files)?;
    let mut reports = reports(Source::new(input, false)?)?;
    if let Some(number) = args.choice.message {
        reports = vec![reports.swap_remove(pick(number.get(), reports.len())?)];
    }
    if let [Report { inspection: Err(error), fault, place, .. }] = &reports[..] {
        let cause = fault.clone().unwrap_or_else(|| error.to_string());
        return Err(Failure::new(format!("{place}: {cause}")));
    }
    output.commit_text(if args.json { as_json(&reports) } else { as_text(&reports) })
}

fn reports(source: Source) -> Outcome<Vec<Report>> {
    let (text, streamed) = match source {
        Source::Binary(message) => {
            return Ok(vec![Report::of_stream(Inspector::new().inspect(message)?)]);
        }
        Source::Whole(text) => (text, None),
        Source::Stream(mut first) => {
            let inspection = Inspector::new().inspect(&mut first);
            let streamed = match inspection {
                Err(error) if error.kind() == ErrorKind::Io => return Err(error.into()),
                Ok(inspection) if first.is_cut() && inspection.fault().is_some() => {
                    return Ok(vec![Report::of_stream(inspection)]);
                }
                _ => first.is_cut().then_some(inspection).transpose()?,
            };
            let (text, start) = first.finish()?;
            (text, streamed.map(|inspection| (inspection, start)))
        }
    };
    let messages = find(&text)?;
    let mut reports: Vec<_> = messages.iter().map(Report::of_message).collect();
    match (streamed, &messages[..]) {
        (Some((inspection, start)), _) => {
            let index = messages.iter().position(|message| message.bytes().starts_with(&start));
            if let Some(report) = index.map(|index| &mut reports[index]) {
                *report = Report { place: report.place.clone(), ..Report::of_stream(inspection) };
            } else {
                reports.insert(0, Report::of_stream(inspection));
            }
        }
        (None, []) => reports
            .push(Report::of_stream(Inspector::new().inspect(&text[..]).map_err(nothing_found)?)),
        // The streaming reader names the line and column of an error.
        (None, [only]) if only.is_verbatim() && reports[0].fault.is_some() => {
            reports[0] = Report::of_stream(Inspector::new().inspect(&text[..])?);
        }
        _ => {}
    }
    Ok(reports)
}

/// A detached signature does not say how long its data is.
fn plaintext_len(inspection: &Inspection) -> Option<u64> {
    (inspection.classification().mode() != Mode::DetachedSignature)
        .then(|| inspection.plaintext_len())
}

/// The fields are those of the first message. With several, `messages` has them all.
fn as_json(reports: &[Report]) -> String {
    let mut object = fields(&reports[0]);
    if reports.len() > 1 {
        let numbered = (1..).zip(reports).map(|(number, report)| {
            let mut object = fields(report);
            (object["number"], object["place"]) = (json!(number), json!(report.place));
            object
        });
        object["messages"] = numbered.collect();
    }
    format!("{object:#}\n")
}

fn fields(report: &Report) -> Value {
    let inspection = report.inspection.as_ref().ok();
    let header = inspection.map(Inspection::classification);
    let shown = header.iter().flat_map(|header| header.shown_recipients());
    json!({
        "authenticated": false,
        "armored": report.is_armored,
        "brand": report.brand,
        "format_name": header.map(|header| header.format_name()),
        "mode": header.map(|header| mode_name(header.mode())),
        "version": header.map(|header| header.version().major()),
        "minor_version": header.map(|header| header.minor_version()),
        "recipients": header.map(|header| header.recipients()),
        "shown_recipients": shown.map(Spelling::usual).collect::<Vec<_>>(),
        "passphrase": header.is_some_and(takes_passphrase),
        "claimed_signer": header.and_then(|header| header.claimed_signer()).map(Spelling::usual),
        "packets": inspection.map(Inspection::packets),
        "plaintext_bytes": inspection.and_then(plaintext_len),
        "complete": report.fault.is_none(),
        "fault": report.fault,
    })
}

fn as_text(reports: &[Report]) -> String {
    let mut text = String::new();
    for (number, report) in (1..).zip(reports) {
        let mut line = |label: &str, value: String| text += &format!("{label:<16}{value}\n");
        if reports.len() > 1 {
            line("Message:", format!("{number}, at {}", report.place));
        }
        let armor = match (report.is_armored, &report.brand) {
            (_, Some(brand)) => format!("yes, with the brand {brand}"),
            (true, None) => "yes".into(),
            (false, None) => "no".into(),
        };
        line("Armor:", armor);
        if let Ok(inspection) = &report.inspection {
            describe(inspection, &mut line);
        }
        line(
            "Complete:",
            report.fault.as_ref().map_or("yes".into(), |fault| format!("no: {fault}")),
        );
        text.push('\n');
    }
    terminal::escape(&format!("{text}{WARNING}\n"))
}

fn describe(inspection: &Inspection, mut line: impl FnMut(&str, String)) {
    let header = inspection.classification();
    if !matches!(header.format_name(), "saltpack" | "sillybox") {
        line(
            "Format name:",
            format!("{:?}", header.format_name().chars().take(40).collect::<String>()),
        );
    }
    line("Mode:", mode_name(header.mode()).into());
    line("Version:", format!("{}.{}", header.version(), header.minor_version()));
    if let Some(signer) = header.claimed_signer() {
        line("Claimed signer:", explain::spell(signer));
    } else {
        let shown = header.shown_recipients();
        line("Recipients:", format!("{}, of which {} shown", header.recipients(), shown.len()));
        shown.iter().for_each(|key| line("", explain::spell(key)));
    }
    if takes_passphrase(header) {
        let others = if header.recipients() == 1 { "" } else { ", or else a recipient's key" };
        line("Needs:", format!("a passphrase{others}"));
    }
    line("Packets:", inspection.packets().to_string());
    plaintext_len(inspection).iter().for_each(|len| line("Plaintext:", format!("{len} bytes")));
}
