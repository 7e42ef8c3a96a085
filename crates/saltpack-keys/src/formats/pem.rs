//! PEM, whatever has happened to its line ends.

use base64ct::{Base64, Encoding};
use zeroize::Zeroizing;

use crate::{Error, text};

/// The bytes between the first line and the last.
pub fn decode(pem: &str) -> Result<Zeroizing<Vec<u8>>, Error> {
    let parts: Vec<_> = pem.trim().splitn(6, "-----").collect();
    let ["", _, body, end, ""] = parts[..] else {
        return Err(Error::malformed(
            "the PEM key is damaged: it is cut short, or has more on its last line",
        ));
    };
    if !text::squeeze(end).starts_with("end") {
        return Err(Error::malformed("the PEM key is damaged: its last line is missing"));
    }
    let base64 = text::collect(body.len(), body.chars().filter(|c| !c.is_whitespace()));
    let mut bytes = Zeroizing::new(vec![0; base64.len()]);
    let len = Base64::decode(&*base64, &mut bytes).map_err(|_| damaged())?.len();
    bytes.truncate(len);
    Ok(bytes)
}

pub fn damaged() -> Error {
    Error::malformed("the PEM key is damaged, or its letter case was changed")
}
