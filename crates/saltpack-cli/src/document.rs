//! Decides whether an input is streamed or is read whole and searched.

use std::io::{self, BufReader, Chain, Cursor, Read};
use std::time::{Duration, Instant};

use saltpack::extract::{self, FirstMessage, MAX_DOCUMENT_LEN};
use saltpack::format::is_binary;

use crate::failure::Outcome;
use crate::input::Input;

/// Text that ends within this length, and from a pipe within this time, is always searched first.
const SHORT_LEN: usize = 256 << 10;
const SHORT_TIME: Duration = Duration::from_millis(100);

pub enum Source {
    Binary(Chain<Cursor<Vec<u8>>, Input>),
    /// Text that may be too long to hold, or may be slow to come.
    Stream(Box<FirstMessage<Input>>),
    Whole(Vec<u8>),
}

impl Source {
    /// With `needs_whole`, text is never streamed.
    pub fn new(mut input: Input, needs_whole: bool) -> Outcome<Self> {
        let (mut text, mut buffer, mut deadline) = (Vec::new(), vec![0; 16 << 10], None);
        while text.len() < SHORT_LEN && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            match input.read(&mut buffer) {
                Ok(0) => return Ok(Self::Whole(text)),
                Ok(count) => text.extend_from_slice(&buffer[..count]),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
            match is_binary(&text) {
                Some(true) if !needs_whole => {
                    return Ok(Self::Binary(Cursor::new(text).chain(input)));
                }
                Some(false) if input.len().is_none() => {
                    _ = deadline.get_or_insert(Instant::now() + SHORT_TIME)
                }
                _ => {}
            }
        }

        let fits = input.len().map(|len| len <= MAX_DOCUMENT_LEN as u64);
        let mut is_wanted_whole =
            needs_whole || (fits != Some(false) && extract::has_markup(&text));
        if !is_wanted_whole && fits == Some(true) {
            // A file can be read twice, so nothing need be written before all its messages are known.
            is_wanted_whole =
                !has_one_message(FirstMessage::new(std::mem::take(&mut text), &mut input))?;
            input.rewind()?;
            input.by_ref().take(64).read_to_end(&mut text)?;
        }
        if is_wanted_whole {
            let room = MAX_DOCUMENT_LEN + 1 - text.len();
            input.by_ref().take(room as u64).read_to_end(&mut text)?;
            if needs_whole || text.len() <= MAX_DOCUMENT_LEN {
                return Ok(Self::Whole(text));
            }
        }
        Ok(Self::Stream(Box::new(FirstMessage::new(text, input))))
    }
}

fn has_one_message(mut first: FirstMessage<&mut Input>) -> Outcome<bool> {
    io::copy(&mut BufReader::with_capacity(SHORT_LEN, &mut first), &mut io::sink())?;
    let is_long = first.is_cut();
    Ok(is_long && find(&first.finish()?.0)?.len() == 1)
}

pub fn find(text: &[u8]) -> io::Result<Vec<extract::Message>> {
    Ok(extract::find(text)?)
}
