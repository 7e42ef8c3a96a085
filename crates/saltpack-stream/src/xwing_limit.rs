//! The limit on post-quantum recipients, which writers obey too.

use crate::{Error, ErrorKind};

/// A reader spends a decapsulation on each, for each of its keys.
const MAX_RECIPIENTS: usize = 1024;

pub fn check_count(count: usize) -> Result<(), Error> {
    if count > MAX_RECIPIENTS {
        let message = format!(
            "the message has {count} post-quantum recipients, past the limit of {MAX_RECIPIENTS}"
        );
        return Err(Error::new(ErrorKind::Limit, message));
    }
    Ok(())
}
