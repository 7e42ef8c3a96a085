//! Finds a second key on a line. It would otherwise be read as a comment, and its owner would be left
//! out.

use saltpack_crypto::{BoxPublicKey, PublicKey, SigningPublicKey};

use crate::spelling::{AGE, KBX, KEX, KEYBASE_ENCRYPTION, KEYBASE_SIGNING, KEYBASE_SUFFIX};
use crate::token::{self, Token};
use crate::{Error, public, text};

/// The base64 of every SSH key starts with the length of its type, and none is shorter than this.
const SSH_START: &str = "AAAA";
const SSH_ED25519_LEN: usize = 68;
const BECH32_DATA_LEN: usize = 58;
const HEX_LEN: usize = 64;
const KEYBASE_ID_LEN: usize = 70;
/// Each takes curve arithmetic to check, and no real comment has more.
const MAX_CANDIDATES: usize = 32;

pub(crate) fn error() -> Error {
    Error::malformed(
        "this line has more than one key: give each key its own line, and keep keys out of comments",
    )
}

/// Whether `line` has a key other than `own`, in any public spelling. A missing line end joins two
/// keys without a space, so a key counts even in the middle of a word.
pub(crate) fn is_on(line: &str, own: &[PublicKey]) -> bool {
    is_on_after(line, own, 0)
}

/// Whether a line that is left out would take another key with it.
pub(crate) fn is_beside_unusable(line: &str) -> bool {
    // The start of an age plugin's key looks like a key of its own.
    is_on_after(line.trim_start().strip_prefix(AGE).unwrap_or(line), &[], 1)
}

/// Whether a block, such as a certificate, has swallowed a key or the start of another block.
pub(crate) fn is_in_block(first: &str, continued: &[&str]) -> bool {
    let has_key = |line: &str| line.contains("ssh-ed25519 ") || is_on_after(line, &[], usize::MAX);
    let starts = |line: &str| line.matches("-BEGIN ").count();
    has_key(first)
        || starts(first) > 1
        || continued.iter().any(|line| has_key(line) || starts(line) > 0)
}

/// Ignores the first `skipped` SSH keys.
fn is_on_after(line: &str, own: &[PublicKey], skipped: usize) -> bool {
    let line = without_quoted_options(line);
    let is_own = |key: PublicKey| own.iter().any(|own| own.is_same_identity(&key));
    let is_other = |candidate: &str| match token::parse(candidate) {
        Ok(Token::Signing(key) | Token::KeybaseSigning(key)) => !is_own(key.into()),
        Ok(Token::Box(key)) => !is_own(key.into()),
        // Hex may be a hash, but few hashes are also keys.
        Ok(Token::Raw(bytes)) => {
            let (signing, box_key) =
                (SigningPublicKey::from_bytes(&bytes), BoxPublicKey::from_bytes(&bytes));
            !is_own(box_key.into())
                && !is_own(signing.into())
                && (signing.to_box_key().is_ok() || public::has_secret_key(&box_key))
        }
        _ => true,
    };
    let lower = text::collect(line.len(), line.chars().map(|c| c.to_ascii_lowercase()));
    let ssh =
        ssh_keys(&line).skip(skipped).map(|base64| is_other(&format!("ssh-ed25519 {base64}")));
    let others = bech32_keys(&lower).chain(hex_keys(&lower)).map(is_other);
    ssh.chain(others).enumerate().any(|(index, is_other)| is_other || index >= MAX_CANDIDATES)
}

/// The options of an `authorized_keys` line come before its key, and may quote anything.
fn without_quoted_options(line: &str) -> text::SecretText {
    let mut kept = text::collect(line.len(), [].into_iter());
    let (mut is_quoted, mut is_first_field, mut previous) = (false, true, ' ');
    for character in line.chars().filter(|c| !text::is_invisible(*c)) {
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
    let words = line.split(|c: char| !c.is_ascii_alphanumeric() && !"+/".contains(c));
    let keys = words.filter(|word| word.starts_with(SSH_START) && word.len() >= SSH_ED25519_LEN);
    // Hex in capitals can start the same way.
    keys.filter(|word| !word.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

fn bech32_keys(line: &str) -> impl Iterator<Item = &str> {
    let starts = [KEX, KBX, AGE].into_iter().flat_map(|prefix| line.match_indices(prefix));
    starts.filter_map(|(start, prefix)| {
        let key = line.get(start..start + prefix.len() + 1 + BECH32_DATA_LEN)?;
        let data = key[prefix.len()..].strip_prefix('1')?;
        data.bytes().all(|byte| byte.is_ascii_alphanumeric()).then_some(key)
    })
}

/// A key that was joined to the end of a comment ends its run of hex digits.
fn hex_keys(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| !c.is_ascii_hexdigit()).filter_map(|run| {
        let last = |len: usize| run.get(run.len().checked_sub(len)?..);
        let is_key_id = |id: &&str| {
            [KEYBASE_SIGNING, KEYBASE_ENCRYPTION].contains(&&id[..4])
                && id.ends_with(KEYBASE_SUFFIX)
        };
        last(KEYBASE_ID_LEN).filter(is_key_id).or(last(HEX_LEN))
    })
}

/// Whether the comment on a line of a shared-key file holds another `IDENTIFIER:KEY`.
pub(crate) fn is_in_shared_key_comment(line: &str) -> bool {
    let comment = text::squeeze(line.split_once('#').map_or("", |(_, comment)| comment));
    comment.match_indices(':').any(|(colon, _)| {
        let is_hash = comment[..colon].ends_with("sha256");
        !is_hash && comment[colon + 1..].get(..HEX_LEN).and_then(token::key_from_hex).is_some()
    })
}
