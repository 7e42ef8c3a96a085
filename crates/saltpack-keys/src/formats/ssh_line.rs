//! A line of `authorized_keys`, of `allowed_signers` or of a `.pub` file:
//! `[PRINCIPALS] [OPTIONS] TYPE BASE64 [COMMENT]`.

use base64ct::{Base64, Encoding};
use saltpack_crypto::SigningPublicKey;
use zeroize::Zeroizing;

use super::kinds;
use super::restriction::{self, Restriction, split_outside_quotes};
use super::ssh_blob::{self, ED25519};
use crate::{Error, ErrorKind, text};

/// A line with more fields than this before its key is not taken for an SSH line.
const MAX_FIELDS: usize = 64;
/// For the principals and the options together.
const MAX_OPTIONS_LEN: usize = 64 << 10;

pub struct SshLine {
    pub key: SigningPublicKey,
    /// The principals, or else the comment.
    pub name: String,
    pub restrictions: Vec<Restriction>,
}

/// `None` if the line has no SSH key. It is tidied only if it has none as it was `saved`, since
/// principals and options may hold quotation marks and `#`.
pub fn parse(saved: &str, tidy: &str) -> Option<Result<SshLine, Error>> {
    let visible = text::visible(saved);
    for line in [visible.trim(), tidy] {
        let fields: Vec<&str> = split_outside_quotes(line, char::is_whitespace)
            .take_while(|field| !field.starts_with('#'))
            .take(MAX_FIELDS)
            .collect();
        // A principal may have the name of a type, so a type that its blob confirms comes first.
        let confirmed = fields.windows(2).position(|pair| is_type_of(pair[0], pair[1]));
        let claimed = fields.windows(2).position(|pair| pair[0].eq_ignore_ascii_case(ED25519));
        if let Some(index) = confirmed.or(claimed) {
            return Some(read(saved, &fields[..index], fields[index], fields[index + 1]));
        }
    }
    None
}

/// The blob of every SSH key starts with the length and the name of its type.
fn is_type_of(name: &str, base64: &str) -> bool {
    // Any line is tried, so these may be the words or digits of a secret key.
    let expected = Zeroizing::new(ssh_blob::string(name.as_bytes()));
    let len = (expected.len().div_ceil(3) * 4).min(base64.len() / 4 * 4);
    let Some(text) = base64.get(..len) else { return false };
    let mut buffer = Zeroizing::new(vec![0; len]);
    let Ok(start) = Base64::decode(text, &mut buffer) else { return false };
    start.starts_with(&expected) || (known_foreign(name).is_some() && start.starts_with(&[0; 3]))
}

fn known_foreign(name: &str) -> Option<&'static str> {
    match kinds::of(name)?.format {
        kinds::Format::Foreign(what) => Some(what),
        _ => None,
    }
}

fn read(saved: &str, before: &[&str], key_type: &str, base64: &str) -> Result<SshLine, Error> {
    if !key_type.eq_ignore_ascii_case(ED25519) {
        let what = known_foreign(key_type).unwrap_or("an SSH key of another algorithm");
        return Err(Error::unsupported(what));
    }
    if before.iter().any(|marker| marker.eq_ignore_ascii_case("@revoked")) {
        return Err(Error::wrong_use("this SSH key is marked as revoked"));
    }
    if before.concat().len() > MAX_OPTIONS_LEN {
        return Err(Error::new(
            ErrorKind::Limit,
            "the SSH key's options are past the limit of 64 KiB",
        ));
    }
    let base64 = text::tidy(base64);
    let key = ssh_blob::from_base64(&base64).ok_or_else(|| {
        Error::malformed("the SSH key is mistyped, or its letter case was changed")
    })?;
    let Some((principals, options)) =
        before.split_first().filter(|(first, _)| !restriction::is_options(first))
    else {
        let after = saved.split_once(base64.as_str()).map_or("", |(_, after)| after);
        let comment =
            after.trim_start_matches(['"', '\'', ',']).trim().trim_start_matches('#').trim();
        let restrictions = restriction::of_authorized_key(before);
        return Ok(SshLine { key, name: comment.to_owned(), restrictions });
    };
    let mut restrictions = restriction::of_allowed_signer(principals, options);
    // Only OpenSSH reads principals, and it forgives no slip in what separates the fields.
    let expected = [before, &[ED25519, &base64]].concat();
    let exact = split_outside_quotes(saved, |c| c == ' ' || c == '\t').take(expected.len());
    if !exact.eq(expected) {
        restrictions.push(Restriction::UNREADABLE);
    }
    Ok(SshLine { key, name: principals.trim_matches('"').to_owned(), restrictions })
}
