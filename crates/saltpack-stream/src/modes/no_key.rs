//! The text of the error for a message that no key fits.

use saltpack_crypto::PublicKey;
use saltpack_format::Header;

use crate::info::shown_recipients;
use crate::xwing_identifier;

/// Keys past this many are counted and not listed.
const MAX_LISTED: usize = 4;

pub fn describe(header: &Header<'_>, keys: &[PublicKey], wrong_shared_keys: usize) -> String {
    let shown = shown_recipients(header);
    let shown = match (shown.len(), xwing_identifier::count_in(header)) {
        (0, 0) => "none shown".to_owned(),
        (0, count) => format!("{count} post-quantum"),
        (count, _) => format!("{count} shown: {}", list(&shown)),
    };
    // A post-quantum key is too long to list.
    let (long, short): (Vec<_>, Vec<_>) = keys.iter().partition(|key| key.is_post_quantum());
    let mut tried = Vec::new();
    if !short.is_empty() {
        tried.push(list(&short));
    }
    if !long.is_empty() {
        tried.push(counted(long.len(), "post-quantum key"));
    }
    if wrong_shared_keys > 0 {
        tried.push(format!("{wrong_shared_keys} wrong shared key or passphrase"));
    }
    let tried = if tried.is_empty() { "none".to_owned() } else { tried.join(", and ") };
    let recipients = counted(header.recipients().len(), "recipient");
    format!("no key fits: the message has {recipients} ({shown}); tried {tried}")
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn list(keys: &[impl ToString]) -> String {
    let listed: Vec<_> = keys.iter().take(MAX_LISTED).map(ToString::to_string).collect();
    match keys.len() - listed.len() {
        0 => listed.join(", "),
        more => format!("{} and {more} more", listed.join(", ")),
    }
}
