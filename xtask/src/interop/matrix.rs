//! What came of all the runs.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde_json::{Value, json};

use super::Peer;
use super::kit::Record;

/// The row for the kit's own messages.
const VECTORS: &str = "our vectors";
const CLASSES: [&str; 4] = ["right", "known_gaps", "wrong", "not_implemented"];

/// One run of the kit.
struct Run {
    /// Whose messages were read.
    writer: String,
    peer: String,
    records: Vec<Record>,
}

pub struct Matrix {
    peers: Vec<String>,
    runs: Vec<Run>,
}

fn class(record: &Record) -> &'static str {
    match &*record.outcome {
        "not-implemented" => "not_implemented",
        "failed" if record.fails_run => "wrong",
        "failed" => "known_gaps",
        _ => "right",
    }
}

fn is_message_read(record: &Record) -> bool {
    record.action == "read" && record.format != "basex"
}

fn cell<'r>(records: impl Iterator<Item = &'r Record> + Clone) -> String {
    let [right, gaps, wrong, _] =
        CLASSES.map(|name| records.clone().filter(|record| class(record) == name).count());
    match right + gaps + wrong {
        0 => String::new(),
        all if wrong == 0 => format!("{right} of {all}"),
        all => format!("{right} of {all}, **{wrong} unexplained**"),
    }
}

impl Matrix {
    pub fn new(peers: &[Peer]) -> Self {
        Self { peers: peers.iter().map(|peer| peer.name.clone()).collect(), runs: Vec::new() }
    }

    pub fn add_check(&mut self, peer: &str, records: Vec<Record>) {
        self.add_exchange(VECTORS, peer, records);
    }

    pub fn add_exchange(&mut self, writer: &str, reader: &str, records: Vec<Record>) {
        self.runs.push(Run { writer: writer.into(), peer: reader.into(), records });
    }

    fn writers(&self) -> impl Iterator<Item = &str> {
        self.peers.iter().map(String::as_str).chain([VECTORS])
    }

    fn records(&self, writer: &str, peer: &str) -> &[Record] {
        let run = self.runs.iter().find(|run| run.writer == writer && run.peer == peer);
        run.map_or(&[], |run| &run.records)
    }

    /// How often each peer showed each gap.
    fn gaps(&self) -> BTreeMap<(&str, &str), usize> {
        let mut gaps = BTreeMap::new();
        for run in &self.runs {
            for record in run.records.iter().filter(|record| class(record) == "known_gaps") {
                let reason =
                    record.known_failure.as_deref().unwrap_or("Fails a case that is not required.");
                *gaps.entry((&*run.peer, reason)).or_default() += 1;
            }
        }
        gaps
    }

    pub fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        for Run { peer, records, .. } in &self.runs {
            for Record { name, cause, replay, .. } in
                records.iter().filter(|record| record.fails_run)
            {
                let replay = replay.as_ref().map(|command| format!("\n  replay: {command}"));
                faults.push(format!(
                    "{peer} on {name}: {}{}",
                    cause.as_deref().unwrap_or(""),
                    replay.unwrap_or_default()
                ));
            }
        }
        for peer in &self.peers {
            if !self
                .records(VECTORS, peer)
                .iter()
                .any(|record| matches!(&*record.outcome, "opened" | "written"))
            {
                faults.push(format!("{peer} has read and written nothing"));
            }
        }
        faults
    }

    pub fn to_markdown(&self) -> String {
        let mut text = format!(
            "| Written by | Read by {} |\n|---|{}\n",
            self.peers.join(" | "),
            "---|".repeat(self.peers.len())
        );
        for writer in self.writers() {
            let of = |peer: &String| {
                cell(self.records(writer, peer).iter().filter(|record| is_message_read(record)))
            };
            _ = writeln!(
                text,
                "| {writer} | {} |",
                self.peers.iter().map(of).collect::<Vec<_>>().join(" | ")
            );
        }
        text += "\n| Peer | Written as specified | BaseX |\n|---|---|---|\n";
        for peer in &self.peers {
            let records = self.records(VECTORS, peer).iter();
            let basex = records.clone().filter(|record| record.format == "basex");
            let written =
                records.filter(|record| record.action == "write" && record.format != "basex");
            _ = writeln!(text, "| {peer} | {} | {} |", cell(written), cell(basex));
        }
        let gaps = self.gaps();
        if !gaps.is_empty() {
            text += "\n| Peer | Known gap | Cases |\n|---|---|---|\n";
        }
        for ((peer, reason), count) in gaps {
            _ = writeln!(text, "| {peer} | {reason} | {count} |");
        }
        text
    }

    pub fn to_json(&self) -> Value {
        let mut cells = Vec::new();
        for writer in self.writers() {
            for reader in self.peers.iter().filter(|reader| *reader != writer) {
                let mut cell = json!({"writer": writer, "reader": reader});
                let records =
                    self.records(writer, reader).iter().filter(|record| is_message_read(record));
                for name in CLASSES {
                    cell[name] =
                        records.clone().filter(|record| class(record) == name).count().into();
                }
                cells.push(cell);
            }
        }
        let gaps = self.gaps().into_iter();
        let gaps = gaps
            .map(|((peer, reason), count)| json!({"peer": peer, "reason": reason, "cases": count}));
        json!({"cells": cells, "known_gaps": gaps.collect::<Vec<_>>(), "failures": self.faults()})
    }
}
