//! Finds a second key on a line. It would otherwise be read as a comment, and its owner would be left
//! out.

use saltpack_crypto::PublicKey;

use super::entries::Entry;
use crate::formats::bech32;
use crate::formats::hex::{self, KEYBASE_ENCRYPTION, KEYBASE_SIGNING};
use crate::formats::key::{self, Key};
use crate::formats::ssh_blob::BASE64_START;
use crate::{Error, text};

/// No SSH key is shorter in base64.
const SSH_ED25519_LEN: usize = 68;
const HEX_LEN: usize = 64;
const KEYBASE_ID_LEN: usize = 70;
/// Each takes curve arithmetic to check, and no real comment has more.
const MAX_CANDIDATES: usize = 32;
const POST_QUANTUM_START: &str = "age1pq1";

/// Fails if `entry` has a key besides `own`, which is empty if the entry is left out.
pub fn check(entry: &Entry<'_>, own: &[PublicKey]) -> Result<(), Error> {
    let blocks: usize = entry.lines.iter().map(|line| line.saved.matches("-BEGIN ").count()).sum();
    let has_second = match &entry.key {
        Ok(Key::Shared(..)) => is_in_shared_key_comment(entry.first().saved),
        _ if blocks > 1 || has_second_post_quantum(entry) => true,
        _ => entry.lines.iter().any(|line| is_on(line.saved, own)),
    };
    if !has_second {
        return Ok(());
    }
    Err(Error::malformed(if blocks > 0 {
        "another key is inside this block, or on its last line: give it a line of its own"
    } else {
        "this line has more than one key: give each key its own line, and keep keys out of comments"
    }))
}

/// Whether the line of `entry` has a post-quantum key that is not its own.
fn has_second_post_quantum(entry: &Entry<'_>) -> bool {
    let count = text::lowercase(entry.first().saved).matches(POST_QUANTUM_START).count();
    count > usize::from(entry.is_post_quantum())
}

/// A missing line end joins two keys without a space, so a key counts even in the middle of a word.
fn is_on(line: &str, own: &[PublicKey]) -> bool {
    let line = without_quoted_options(line);
    let lower = text::lowercase(&line);
    // Without the name of its type, base64 in a block is the block's own.
    let has_ssh =
        !own.is_empty() || lower.split_whitespace().any(|word| word.ends_with("ssh-ed25519"));
    let ssh =
        ssh_keys(&line).filter(|_| has_ssh).map(|blob| key::parse(&format!("ssh-ed25519 {blob}")));
    let others = bech32_keys(&lower).chain(hex_keys(&lower)).map(key::parse);
    for (index, candidate) in ssh.chain(others).enumerate() {
        let is_second = match candidate {
            // This spares the curve arithmetic below for a line's own key.
            Ok(Key::Hex(bytes)) if own.iter().any(|own| own.as_bytes() == **bytes) => false,
            // Hex may be a hash, but few hashes are also keys.
            Ok(key @ Key::Hex(_)) if !key.meanings().iter().any(hex::can_be_real) => false,
            Ok(key) => {
                !key.meanings().iter().any(|key| own.iter().any(|own| own.is_same_identity(key)))
            }
            // The base64 of a long foreign key may look like a mistyped key by chance.
            Err(_) => !own.is_empty(),
        };
        if is_second || index >= MAX_CANDIDATES {
            return true;
        }
    }
    false
}

/// The options of an `authorized_keys` line come before its key, and may quote anything.
fn without_quoted_options(line: &str) -> text::SecretText {
    let mut kept = text::SecretText::new(String::with_capacity(line.len()));
    let mut is_quoted = false;
    let mut is_first_field = true;
    let mut previous = ' ';
    for character in text::visible(line).chars() {
        if is_quoted {
            is_quoted = character != '"' || previous == '\\';
        } else if character == '"' && previous == '=' && is_first_field {
            is_quoted = true;
        } else {
            is_first_field &= !matches!(character, ' ' | '\t');
            kept.push(character);
        }
        previous = character;
    }
    kept
}

fn ssh_keys(line: &str) -> impl Iterator<Item = &str> {
    // Hex in capitals can start the same way.
    text::base64_runs(line).filter(|run| {
        run.starts_with(BASE64_START) && run.len() >= SSH_ED25519_LEN && !hex::is_hex(run)
    })
}

fn bech32_keys(line: &str) -> impl Iterator<Item = &str> {
    let starts = ["kex1", "kbx1", "age1"].into_iter().flat_map(|start| line.match_indices(start));
    let keys =
        starts.filter_map(|(index, start)| line.get(index..index + start.len() + bech32::DATA_LEN));
    keys.filter(|key| key.bytes().all(|byte| byte.is_ascii_alphanumeric()))
        .filter(|key| !key.starts_with(POST_QUANTUM_START))
}

/// A key that was joined to the end of a comment ends its run of hex digits.
fn hex_keys(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_ascii_hexdigit()).filter_map(|run| match last(run, KEYBASE_ID_LEN) {
        Some(id) if is_keybase_id(id) => Some(id),
        _ => last(run, HEX_LEN),
    })
}

fn last(digits: &str, len: usize) -> Option<&str> {
    digits.get(digits.len().checked_sub(len)?..)
}

fn is_keybase_id(digits: &str) -> bool {
    hex::keybase_id(digits, KEYBASE_SIGNING).is_some()
        || hex::keybase_id(digits, KEYBASE_ENCRYPTION).is_some()
}

/// Whether the comment on a line of a shared-key file holds another `IDENTIFIER:KEY`.
fn is_in_shared_key_comment(line: &str) -> bool {
    let comment = text::squeeze(line.split_once('#').map_or("", |(_, comment)| comment));
    comment.match_indices(':').any(|(colon, _)| {
        let is_hash = comment[..colon].ends_with("sha256");
        !is_hash && comment[colon + 1..].get(..HEX_LEN).and_then(hex::decode).is_some()
    })
}
