//! Decides whether an input is streamed, or is read whole and searched.

use std::io::{self, BufReader, Read};
use std::time::{Duration, Instant};

use saltpack_armor::Diagnosis;
use saltpack_extract::{self as extract, FirstMessage, MAX_DOCUMENT_LEN};
use saltpack_format::is_binary;

use super::choice::Rules;
use super::error::DocumentError;
use super::input::Input;
use super::key_file;

/// Text that ends within this length, and from a stream within this time, is always searched first.
const SHORT_LEN: usize = 256 << 10;
/// Enough to tell the encoding of a text, and less than any message.
const MIN_START_LEN: usize = 64;
/// The only timer in reading a document. It decides whether the first message is released before the
/// rest of the input is known.
const SHORT_TIME: Duration = Duration::from_millis(100);

pub(super) enum Plan<'a> {
    /// A binary message, of which `start` has been read.
    Binary {
        start: Vec<u8>,
        rest: Input<'a>,
    },
    /// Text that may be too long to hold, or may be slow to come.
    Stream {
        first: Box<FirstMessage<Input<'a>>>,
        container: Option<Diagnosis>,
    },
    Whole(Vec<u8>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Urgency {
    /// Someone may be waiting for the first plaintext.
    Prompt,
    /// There is no result before the end of the input.
    Patient,
}

pub(super) fn plan(
    mut input: Input<'_>,
    rules: Rules,
    urgency: Urgency,
) -> Result<Plan<'_>, DocumentError> {
    let mut text = Vec::new();
    if sniff(&mut input, &mut text, urgency)? == Sniffed::All {
        return Ok(Plan::Whole(text));
    }
    if is_binary(&text) == Some(true) {
        return Ok(Plan::Binary { start: text, rest: input });
    }
    let is_too_long = input.len().is_some_and(|len| len > MAX_DOCUMENT_LEN as u64);
    if !is_too_long && (extract::has_markup(&text) || key_file::has_label(&text)) {
        read_up_to_limit(&mut input, &mut text)?;
        if text.len() <= MAX_DOCUMENT_LEN {
            return Ok(Plan::Whole(text));
        }
    } else if !is_too_long && input.len().is_some() {
        // A file can be read twice, so nothing need be written before all its messages are known.
        let can_stream = is_one_long_message(FirstMessage::new(text.clone(), &mut input), rules)?;
        input.rewind()?;
        if !can_stream {
            return Ok(Plan::Whole(read_whole(input)?));
        }
        input.read_exact(&mut text)?;
    }
    let container = Diagnosis::of_container(&text);
    Ok(Plan::Stream { first: Box::new(FirstMessage::new(text, input)), container })
}

/// The result is longer than [`MAX_DOCUMENT_LEN`] if the input is, so that the search refuses it.
pub(super) fn read_whole(mut input: Input<'_>) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    read_up_to_limit(&mut input, &mut text)?;
    Ok(text)
}

fn read_up_to_limit(input: &mut Input<'_>, text: &mut Vec<u8>) -> io::Result<()> {
    let room = MAX_DOCUMENT_LEN + 1 - text.len();
    input.take(room as u64).read_to_end(text)?;
    Ok(())
}

#[derive(PartialEq, Eq)]
enum Sniffed {
    All,
    Start,
}

/// Reads enough of `input` into `text` to tell what it is.
fn sniff(input: &mut Input<'_>, text: &mut Vec<u8>, urgency: Urgency) -> io::Result<Sniffed> {
    // WebAssembly has no clock.
    let is_timed =
        urgency == Urgency::Prompt && input.len().is_none() && !cfg!(target_family = "wasm");
    let mut deadline = None;
    let mut buffer = vec![0; 16 << 10];
    while text.len() < SHORT_LEN {
        match input.read(&mut buffer) {
            Ok(0) => return Ok(Sniffed::All),
            Ok(count) => text.extend_from_slice(&buffer[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        let has_enough = match is_binary(text) {
            None => false,
            Some(true) => urgency == Urgency::Prompt,
            Some(false) if is_timed && text.len() >= MIN_START_LEN => {
                let now = Instant::now();
                now >= *deadline.get_or_insert(now + SHORT_TIME)
            }
            Some(false) => false,
        };
        if has_enough {
            break;
        }
    }
    Ok(Sniffed::Start)
}

/// Whether the text is one message that is worth streaming, in surroundings that the `rules` allow.
fn is_one_long_message(mut first: FirstMessage<impl Read>, rules: Rules) -> io::Result<bool> {
    io::copy(&mut BufReader::with_capacity(SHORT_LEN, &mut first), &mut io::sink())?;
    if !first.is_cut() {
        return Ok(false);
    }
    let searched = first.search()?;
    let is_alone = searched.contents.messages().len() == 1 && !searched.is_later_copy;
    Ok(is_alone && searched.streamed.is_some() && rules.check(searched.surroundings).is_ok())
}
