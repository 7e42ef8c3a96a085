//! Chooses the message to open when an input has several, or explains why it cannot.

use std::io::{self, Read, Write};

use saltpack::armor::Dearmor;
use saltpack::extract::{FirstMessage, Message};
use saltpack::{Error, ErrorKind, Inspector};

use crate::document::{Source, find};
use crate::explain;
use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::terminal;

const MAX_LISTED: usize = 20;

pub type Sink<'a> = &'a mut (dyn Write + Send);
/// For each message, the reason to skip it, if there is one.
pub type Reasons = Vec<Option<String>>;

/// What a command does with messages.
pub struct Job<'a, T> {
    /// The value of `--message`.
    pub number: Option<usize>,
    pub judge: &'a dyn Fn(&[Message]) -> Reasons,
    pub open: &'a dyn Fn(&mut dyn Read, Sink) -> Result<T, Error>,
    pub explain: &'a dyn Fn(Error) -> Failure,
}

impl<T> Job<'_, T> {
    pub fn run(&self, input: Input, sink: Sink) -> Outcome<T> {
        match Source::new(input, self.number.is_some())? {
            Source::Binary(mut message) => (self.open)(&mut message, sink).map_err(self.explain),
            Source::Stream(first) => self.stream(*first, sink),
            Source::Whole(text) => self.choose(&text, &find(&text)?, sink),
        }
    }

    fn choose(&self, text: &[u8], messages: &[Message], sink: Sink) -> Outcome<T> {
        // The streaming reader names the line and column of an error, and what else a text is.
        let is_plain = |message: &Message| {
            message.is_verbatim()
                && (message.frame().is_none()
                    || message.fault().is_some()
                    || Dearmor::forgiving().decode(text).is_ok())
        };
        let index = match (self.number, messages) {
            (None | Some(1), [message]) if is_plain(message) => {
                return (self.open)(&mut &text[..], sink).map_err(self.explain);
            }
            (None | Some(1), []) => {
                return (self.open)(&mut &text[..], sink)
                    .map_err(|error| (self.explain)(nothing_found(error)));
            }
            (None, [_]) => 0,
            (Some(number), _) => pick(number, messages.len())?,
            (None, _) => {
                let reasons = (self.judge)(messages);
                let index = only_one(messages, &reasons)?;
                report(messages, &reasons, index);
                index
            }
        };
        let message = &messages[index];
        if let Err(error) = Inspector::new().check(message) {
            return Err(Failure::new(format!("{}: {error}", message.place())));
        }
        (self.open)(&mut message.bytes(), sink).map_err(self.explain)
    }

    fn stream(&self, mut first: FirstMessage<Input>, sink: Sink) -> Outcome<T> {
        let mut watched = Watched { sink, is_used: false };
        let outcome = (self.open)(&mut first, &mut watched);
        let is_cut = first.is_cut();
        let opened = match outcome {
            Ok(opened) => opened,
            Err(error) if watched.is_used || is_cut || error.kind() == ErrorKind::Io => {
                return Err((self.explain)(error));
            }
            // Nothing is written, so another message can still be chosen.
            Err(error) => {
                return match first.finish() {
                    Ok((text, _)) => match &find(&text)?[..] {
                        [only] if only.is_verbatim() && error.line_and_column().is_none() => {
                            Err((self.explain)(error))
                        }
                        messages => self.choose(&text, messages, watched.sink),
                    },
                    Err(too_long) if error.line_and_column().is_some() => match error.kind() {
                        ErrorKind::Limit => Err(too_long.into()),
                        _ => Err(Failure::new(format!(
                            "{too_long}; it is not plain armor either: {error}"
                        ))),
                    },
                    Err(_) => Err((self.explain)(error)),
                };
            }
        };

        let (text, start) = first.finish()?;
        let messages = find(&text)?;
        let Some(index) = messages.iter().position(|message| message.bytes().starts_with(&start))
        else {
            return Err(Failure::new(
                "the message that was opened cannot be told from the text around it",
            ));
        };
        // The long message was not kept whole, so this match may be a later copy of it, or a forgery.
        let copy = &messages[index];
        if is_cut
            && let Err(error) = (self.open)(&mut copy.bytes(), &mut io::sink())
            && (error.kind() != ErrorKind::Truncated || copy.fault().is_none())
        {
            let place = copy.place();
            return Err(Failure::new(format!(
                "{place}: a second copy of the message differs: {error}"
            )));
        }
        if messages.len() > 1 {
            let mut reasons = (self.judge)(&messages);
            reasons[index] = None;
            only_one(&messages, &reasons)?;
            report(&messages, &reasons, index);
        }
        Ok(opened)
    }
}

/// The streaming reader would blame the markup or the length of a document that has no message.
pub fn nothing_found(error: Error) -> Error {
    if error.kind() == ErrorKind::Limit || error.to_string().contains("this is HTML") {
        return Error::new(ErrorKind::Malformed, "there is no saltpack message here");
    }
    error
}

pub fn pick(number: usize, count: usize) -> Outcome<usize> {
    if number > count {
        let cause = format!("there is no message {number}: the input has {count}");
        return Err(Failure::new(cause).hint("`saltpack inspect` lists them"));
    }
    Ok(number - 1)
}

fn only_one(messages: &[Message], reasons: &Reasons) -> Outcome<usize> {
    let left: Vec<_> = (0..messages.len()).filter(|index| reasons[*index].is_none()).collect();
    match left[..] {
        [index] => Ok(index),
        [] => {
            let cause =
                format!("none of the {} messages in the input can be opened", messages.len());
            Err(Failure::new(cause).with_list(list(messages, reasons, 0..messages.len())))
        }
        _ => {
            let cause = format!("the input has {} messages that could be meant", left.len());
            let failure = Failure::new(cause).with_list(list(messages, reasons, left.into_iter()));
            Err(failure.hint("pick one with --message N"))
        }
    }
}

fn report(messages: &[Message], reasons: &Reasons, chosen: usize) {
    let name = explain::message(chosen, &messages[chosen]);
    terminal::warn(format_args!("the input has {} messages; this is {name}", messages.len()));
    for line in list(messages, reasons, (0..messages.len()).filter(|index| *index != chosen)) {
        terminal::say(format_args!("  passed over {line}"));
    }
}

fn list(
    messages: &[Message],
    reasons: &Reasons,
    mut indices: impl Iterator<Item = usize>,
) -> Vec<String> {
    let line = |index: usize| {
        let reason = reasons[index].as_ref().map_or(String::new(), |reason| format!(": {reason}"));
        explain::message(index, &messages[index]) + &reason
    };
    let mut lines: Vec<_> = indices.by_ref().take(MAX_LISTED).map(line).collect();
    if let more @ 1.. = indices.count() {
        lines.push(format!("{more} more, which `saltpack inspect` lists"));
    }
    lines
}

struct Watched<'a> {
    sink: Sink<'a>,
    is_used: bool,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_used = true;
        self.sink.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
