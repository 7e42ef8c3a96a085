//! MessagePack values, read as leniently as real writers need. What is amiss becomes a departure.

use std::io::{self, ErrorKind, Read};

use anyhow::{Result, bail, ensure};
use rmpv::Value;

use super::{Rule, Trace};

/// `rmpv` counts two for each list.
const MAX_DEPTH: usize = 128;
/// A header with 4,096 recipients takes much less.
const MAX_READS: usize = 1 << 18;
const NIL: u8 = 0xc0;
const RESERVED: u8 = 0xc1;

/// One byte can be a value that takes 40 in memory. Each value takes a read, so this bounds their number.
struct Metered<'a, 'b> {
    input: &'a mut &'b [u8],
    reads_left: usize,
}

impl Read for Metered<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reads_left = self
            .reads_left
            .checked_sub(1)
            .ok_or_else(|| io::Error::other("it has too many values"))?;
        self.input.read(buffer)
    }
}

impl Trace {
    pub(super) fn value(&mut self, input: &mut &[u8], name: &str) -> Result<Value> {
        let start = *input;
        let mut metered = Metered { input, reads_left: MAX_READS };
        let value = match rmpv::decode::read_value_with_max_depth(&mut metered, MAX_DEPTH) {
            Ok(value) => value,
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                bail!("the message is truncated, inside {name}")
            }
            Err(error) => bail!("{name} cannot be read: {error}"),
        };
        let mut shortest = Vec::new();
        rmpv::encode::write_value(&mut shortest, &value)?;
        let len = start.len() - input.len();
        if len > shortest.len() {
            let shortest = shortest.len();
            let cause = format!("{name} has {len} bytes, but its shortest encoding has {shortest}");
            self.departures.push((Rule::ShortestEncoding, cause));
        } else if start.iter().zip(&shortest).any(|bytes| bytes == (&RESERVED, &NIL)) {
            // `rmpv` reads it as nil.
            bail!("{name} has the marker {RESERVED:#x}, which MessagePack does not use");
        }
        Ok(value)
    }

    /// The first `count` items.
    pub(super) fn list<'v>(
        &mut self,
        value: &'v Value,
        name: &str,
        count: usize,
    ) -> Result<&'v [Value]> {
        let items = items(value, name)?;
        let cause = format!("{name} has {} fields, not {count}", items.len());
        ensure!(items.len() >= count, cause);
        if items.len() > count {
            self.depart(cause);
        }
        Ok(&items[..count])
    }

    pub(super) fn bytes(&mut self, value: &Value, name: &str) -> Result<Vec<u8>> {
        let bytes = match value {
            Value::Binary(bytes) => bytes,
            Value::String(text) => {
                self.depart(format!("{name} is a str, not a bin"));
                text.as_bytes()
            }
            _ => bail!("{name} is not a bin"),
        };
        Ok(self.log.keep(name, bytes.to_vec()))
    }

    pub(super) fn key(&mut self, value: &Value, name: &str) -> Result<Vec<u8>> {
        let key = self.bytes(value, name)?;
        ensure!(key.len() == 32, "{name} has {} bytes, not 32", key.len());
        Ok(key)
    }

    pub(super) fn final_flag(&mut self, value: &Value) -> Result<bool> {
        let Value::Boolean(is_final) = value else { bail!("the final flag is not a boolean") };
        self.log.text("final flag", is_final);
        Ok(*is_final)
    }

    /// Version 2 has the flag before the two fields of version 1.
    pub(super) fn split_flag<'v>(
        &mut self,
        fields: &'v [Value],
    ) -> Result<(Option<bool>, &'v [Value])> {
        if fields.len() == 2 {
            return Ok((None, fields));
        }
        Ok((Some(self.final_flag(&fields[0])?), &fields[1..]))
    }

    pub(super) fn depart(&mut self, cause: String) {
        self.departures.push((Rule::Layout, cause));
    }
}

pub(super) fn items<'v>(value: &'v Value, name: &str) -> Result<&'v [Value]> {
    let Value::Array(items) = value else { bail!("{name} is not a list") };
    Ok(items)
}
