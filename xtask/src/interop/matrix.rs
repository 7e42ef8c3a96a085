//! What came of all the trials.

use std::fmt::Write;

use serde_json::{Value, json};

use super::gaps::{GAPS, Gap};
use super::{OURS, Peer, VECTORS};

pub enum Verdict {
    Right,
    NotImplemented,
    Wrong(String),
}

/// One reader on one message.
pub struct Trial {
    writer: String,
    reader: String,
    file: String,
    verdict: Verdict,
}

impl Trial {
    pub fn new(writer: &str, reader: &str, file: &str, verdict: Verdict) -> Self {
        Self { writer: writer.into(), reader: reader.into(), file: file.into(), verdict }
    }

    fn gap(&self) -> Option<&'static Gap> {
        let Verdict::Wrong(why) = &self.verdict else { return None };
        GAPS.iter().find(|gap| gap.covers(&self.writer, &self.reader, &self.file, why))
    }

    pub fn is_known_gap(&self) -> bool {
        self.gap().is_some()
    }

    fn class(&self) -> &'static str {
        match self.verdict {
            Verdict::Right => "right",
            Verdict::NotImplemented => "not_implemented",
            Verdict::Wrong(_) if self.is_known_gap() => "known_gaps",
            Verdict::Wrong(_) => "wrong",
        }
    }
}

pub struct Matrix {
    readers: Vec<String>,
    trials: Vec<Trial>,
}

impl Matrix {
    pub fn new(peers: &[Peer], trials: Vec<Trial>) -> Self {
        Self { readers: peers.iter().map(|peer| peer.name.clone()).collect(), trials }
    }

    fn writers(&self) -> impl Iterator<Item = &str> {
        self.readers.iter().map(String::as_str).chain([VECTORS])
    }

    fn count(&self, writer: &str, reader: &str, class: &str) -> usize {
        self.trials
            .iter()
            .filter(|trial| {
                trial.writer == writer && trial.reader == reader && trial.class() == class
            })
            .count()
    }

    /// The gaps of the peers that took part, and how often each showed.
    fn gaps(&self) -> impl Iterator<Item = (&Gap, usize)> {
        let count = |gap| {
            self.trials
                .iter()
                .filter(|trial| trial.gap().is_some_and(|found| std::ptr::eq(found, gap)))
                .count()
        };
        GAPS.iter()
            .filter(|gap| self.readers.iter().any(|name| name == gap.peer))
            .map(move |gap| (gap, count(gap)))
    }

    pub fn faults(&self) -> Vec<String> {
        let wrong = self.trials.iter().filter_map(|trial| match &trial.verdict {
            Verdict::Wrong(why) if trial.gap().is_none() => {
                Some(format!("{} reading {}: {why}", trial.reader, trial.file))
            }
            _ => None,
        });
        let stale = self
            .gaps()
            .filter(|(_, count)| *count == 0)
            .map(|(gap, _)| format!("{} no longer has the gap: {}", gap.peer, gap.reason));
        let idle = self.readers[1..]
            .iter()
            .filter(|peer| self.count(OURS, peer, "right") + self.count(peer, OURS, "right") == 0);
        wrong
            .chain(stale)
            .chain(idle.map(|peer| format!("{peer} has read and written nothing")))
            .collect()
    }

    pub fn to_markdown(&self) -> String {
        let mut text = format!(
            "| Written by | Read by {} |\n|---|{}\n",
            self.readers.join(" | "),
            "---|".repeat(self.readers.len())
        );
        for writer in self.writers() {
            let cell = |reader: &String| {
                let [right, gaps, wrong] =
                    ["right", "known_gaps", "wrong"].map(|class| self.count(writer, reader, class));
                match right + gaps + wrong {
                    0 => String::new(),
                    all if wrong == 0 => format!("{right} of {all}"),
                    all => format!("{right} of {all}, **{wrong} unexplained**"),
                }
            };
            _ = writeln!(
                text,
                "| {writer} | {} |",
                self.readers.iter().map(cell).collect::<Vec<_>>().join(" | ")
            );
        }
        if self.gaps().next().is_some() {
            text += "\n| Peer | Known gap | Cases |\n|---|---|---|\n";
            self.gaps().for_each(|(gap, count)| {
                _ = writeln!(text, "| {} | {} | {count} |", gap.peer, gap.reason)
            });
        }
        text
    }

    pub fn to_json(&self) -> Value {
        let pairs = self
            .writers()
            .flat_map(|writer| self.readers.iter().map(move |reader| (writer, reader)));
        let cells = pairs.filter(|(writer, reader)| writer != reader).map(|(writer, reader)| {
            let mut cell = json!({"writer": writer, "reader": reader});
            for class in ["right", "known_gaps", "wrong", "not_implemented"] {
                cell[class] = self.count(writer, reader, class).into();
            }
            cell
        });
        let gaps = self
            .gaps()
            .map(|(gap, count)| json!({"peer": gap.peer, "reason": gap.reason, "cases": count}));
        json!({"cells": cells.collect::<Vec<_>>(), "known_gaps": gaps.collect::<Vec<_>>(), "failures": self.faults()})
    }
}
