//! Lists the messages of a document, without a key.

use super::choice::Rules;
use super::entry::Entry;
use super::error::DocumentError;
use super::input::Input;
use super::key_file::is_key_file;
use super::listing::Listing;
use super::way::Way;
use crate::Inspector;

pub(super) fn list(
    mut input: Input<'_>,
    rules: Rules,
    inspector: &Inspector,
) -> Result<Vec<Entry>, DocumentError> {
    if let Way::Stream = Way::of(&mut input, rules)? {
        rules.picked(1)?;
        return Ok(vec![Entry::streamed(inspector.inspect(input)?)]);
    }
    let text = input.into_text()?;
    let mut listing = Listing::search(&text, inspector)?;
    if rules.refuses_key_file && is_key_file(&text) {
        return Err(DocumentError::KeyFile);
    }
    let count = listing.entries.len();
    match rules.picked(count)?.or((count == 1).then_some(0)) {
        Some(index) if listing.entries[index].inspection.is_err() => Err(listing.damage(index)),
        Some(index) => Ok(vec![listing.entries.swap_remove(index)]),
        None => Ok(listing.entries),
    }
}
