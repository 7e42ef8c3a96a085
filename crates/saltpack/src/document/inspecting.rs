//! Lists the messages of a document, without a key.

use std::io::Read;

use saltpack_armor::Diagnosis;
use saltpack_extract::FirstMessage;

use super::choice::Rules;
use super::entry::Entry;
use super::error::DocumentError;
use super::input::Input;
use super::key_file::is_key_file;
use super::listing::Listing;
use super::opening::{is_armor_limit, recover_text};
use super::plan::{Plan, Urgency, plan};
use crate::{Inspection, Inspector};

const WHOLE_INPUT: &str = "the whole input";

pub(super) fn list(
    input: Input<'_>,
    rules: Rules,
    inspector: &Inspector,
) -> Result<Vec<Entry>, DocumentError> {
    let mut entries = match plan(input, Rules::default(), Urgency::Patient)? {
        Plan::Binary { start, rest } => {
            vec![Entry::streamed(1, WHOLE_INPUT, inspector.inspect(start.chain(rest))?)]
        }
        Plan::Stream { first, container } => list_stream(*first, container, inspector)?,
        Plan::Whole(text) => {
            let entries = list_whole(&text, inspector)?;
            if rules.refuses_key_file && is_key_file(&text) {
                return Err(DocumentError::KeyFile);
            }
            entries
        }
    };
    if let Some(index) = rules.picked(entries.len())? {
        entries = vec![entries.swap_remove(index)];
    }
    match &entries[..] {
        [only] if only.inspection.is_err() => Err(DocumentError::Damaged(Box::new(only.clone()))),
        _ => Ok(entries),
    }
}

fn list_whole(text: &[u8], inspector: &Inspector) -> Result<Vec<Entry>, DocumentError> {
    let mut listing = Listing::search(text, inspector)?;
    if listing.entries.iter().all(|entry| entry.inspection.is_err()) {
        listing.check_has_message(text, inspector)?;
    }
    if listing.is_plain(0) && listing.entries[0].fault.is_some() {
        match inspector.inspect(text) {
            Ok(inspection) => {
                listing.entries[0] = Entry::streamed(1, listing.message(0).place(), inspection);
            }
            Err(error) if is_armor_limit(&error) => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(listing.entries)
}

fn list_stream(
    mut first: FirstMessage<Input<'_>>,
    container: Option<Diagnosis>,
    inspector: &Inspector,
) -> Result<Vec<Entry>, DocumentError> {
    match inspector.inspect(&mut first) {
        Ok(inspection) if first.is_cut() => list_around_long_message(first, inspection, inspector),
        Ok(_) => list_whole(&first.finish()?.0, inspector),
        Err(error) => list_whole(&recover_text(first, container, &error)?, inspector),
    }
}

fn list_around_long_message(
    first: FirstMessage<Input<'_>>,
    inspection: Inspection,
    inspector: &Inspector,
) -> Result<Vec<Entry>, DocumentError> {
    // Where a damaged message ends is not known, and so neither is what follows it.
    if inspection.fault().is_some() {
        return Ok(vec![Entry::streamed(1, WHOLE_INPUT, inspection)]);
    }
    let searched = first.search()?;
    let mut entries = Listing::new(searched.contents, inspector).entries;
    match searched.streamed {
        Some(index) => {
            entries[index] = Entry::streamed(index + 1, &entries[index].place, inspection)
        }
        None => {
            for entry in &mut entries {
                entry.number += 1;
            }
            entries.insert(0, Entry::streamed(1, WHOLE_INPUT, inspection));
        }
    }
    Ok(entries)
}
