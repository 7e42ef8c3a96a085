//! The time and memory to find a message in each form of document, and to refuse an endless one.

use std::fs;

use anyhow::{Result, ensure};

use super::race::{Lineup, Race, Work, median, time_process, timed};
use super::setup::{DECRYPT, ENCRYPT, Setup};
use crate::shell::root;

const MIB: usize = 1 << 20;
const MAIL: &str = "From: a@example.org\nContent-Transfer-Encoding:";

/// A short message at the end of 32 MiB, beside one pass of grep.
pub fn races(setup: &Setup) -> Result<Vec<Race>> {
    let prose = fs::read_to_string(root().join("LICENSE-APACHE"))?;
    let markup = |line| {
        format!("<div class=\"row\"><p>{line} <a href=\"/terms\">more &amp; more</a></p></div>\n")
    };
    let page: String = prose.lines().map(markup).collect();
    setup.prepare("armor", &format!("{ENCRYPT} -a short"))?;
    let armor = fs::read_to_string(setup.path("armor"))?;
    let mut races = Vec::new();
    for (job, text) in [("after 32 MiB of prose", prose), ("after 32 MiB of HTML", page)] {
        setup.save("document", text.repeat(32 * MIB / text.len()) + &armor)?;
        let ours = || time_process(setup.command(&format!("{DECRYPT} document")));
        // With its output discarded, grep stops at the first match, which is at the end.
        let grep = || time_process(setup.command("grep -ci SALTPACK document"));
        races.push(Lineup::new(job, Work::Once, ours).against("grep -ci", grep).run(setup.rounds)?);
    }
    Ok(races)
}

pub fn print(setup: &Setup) -> Result<()> {
    let shell = |script: &str| {
        let mut command = setup.command("sh -c");
        let program = setup.command("saltpack").get_program().display().to_string();
        command.args([&script.replace("saltpack", "\"$0\""), &program]);
        command
    };
    let armor = format!("{ENCRYPT} --wrap 64 payload");
    // A name, the start of the document, a script that writes the rest, its length over that of the
    // payload, and what goes on for ever.
    let forms: [(&str, String, String, f64, &str); 9] = [
        ("Mail in base64", format!("{MAIL} base64\n\n"), format!("{armor} | base64"), 1.94, "QUFB"),
        (
            "Mail in quoted-printable",
            format!("{MAIL} quoted-printable\n\n"),
            format!("{armor} | sed 's/$/=20/'"),
            1.5,
            "=41=",
        ),
        (
            "An mbox of short mails",
            String::new(),
            format!(
                "yes 'From a\nTo: b\n\nHello.' | head -c $(wc -c <payload); echo; {ENCRYPT} -a short"
            ),
            1.0,
            "From a\nTo: b\n",
        ),
        ("HTML", "<html>".into(), format!("{armor} | sed 's/$/<br>/'"), 1.52, "<p>"),
        (
            "JSON",
            "[\"".into(),
            format!("{armor} | sed 's/$/\\\\n/' | tr -d '\\n'; echo '\"]'"),
            1.46,
            "\",\"",
        ),
        ("Hex", String::new(), format!("{ENCRYPT} payload | od -An -v -tx1"), 3.07, "c4b8"),
        ("Base64", String::new(), format!("{ENCRYPT} payload | base64"), 1.35, "xLiW"),
        (
            "A thread of quoted copies",
            String::new(),
            format!("yes \"> $({ENCRYPT} -a short)\" | head -n $(($(wc -c <payload) / 400))"),
            1.0,
            "> BEGIN SALTPACK SIGNED MESSAGE.",
        ),
        (
            "Prose before a message",
            String::new(),
            format!("yes 'Plain words.' | head -c $(wc -c <payload); {ENCRYPT} -a short"),
            1.0,
            "Plain words.",
        ),
    ];
    println!("| Document | 1 MiB | 10 MiB | Endless, refused after |\n|---|--:|--:|--:|");
    for (name, start, script, growth, filler) in forms {
        setup.save("start", start)?;
        let mut cells = Vec::new();
        for mib in [1, 10] {
            setup.save("payload", &setup.text[..((mib * MIB) as f64 / growth) as usize])?;
            time_process(shell(&format!("(cat start; {script}) >document")))?;
            let words = format!("{DECRYPT} document");
            let times = (0..setup.rounds)
                .map(|_| time_process(setup.command(&words)))
                .collect::<Result<_>>()?;
            cells.push((median(times), setup.peak_memory(&words)?));
        }
        let mut endless =
            shell(&format!("(cat start; yes '{filler}') | command time -qf %M -o peak {DECRYPT}"));
        let mut cause = Vec::new();
        let seconds = timed(|| endless.output().map(|output| cause = output.stderr))?;
        let cause = String::from_utf8_lossy(&cause);
        ensure!(cause.contains("past the limit"), "{name} was not refused for a limit: {cause}");
        cells.push((seconds, setup.last_peak()?));
        let cells: Vec<_> = cells
            .iter()
            .map(|(time, memory)| format!("{:.0} ms, {memory:.0} MiB", time * 1e3))
            .collect();
        println!("| {name} | {} |", cells.join(" | "));
    }
    println!();
    Ok(())
}
