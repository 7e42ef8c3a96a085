//! The rules on the order of packets. Every chunk that is sealed or released passes through here.

use crate::Error;

/// A packet's number and final flag, from which its nonce is made.
/// Only a [`Numbering`] makes one, and it is not `Clone`.
pub(crate) struct Position {
    number: u64,
    is_final: bool,
}

impl Position {
    pub fn number(&self) -> u64 {
        self.number
    }

    pub fn is_final(&self) -> bool {
        self.is_final
    }
}

/// Issues each packet number once, in order, and none after the final one. A writer has one of
/// these for each payload key, so no nonce is used twice.
#[derive(Default)]
pub(crate) struct Numbering {
    next: u64,
    has_ended: bool,
}

impl Numbering {
    pub fn issue(&mut self, is_final: bool) -> Position {
        assert!(!self.has_ended, "no packet follows the final one");
        let number = self.next;
        self.next = number.checked_add(1).expect("no message has 2^64 packets");
        self.has_ended = is_final;
        Position { number, is_final }
    }
}

/// Numbers packets as they arrive, and requires the input to end exactly at the final one. Here the
/// final flag is not yet authenticated; [`ReleaseSequence`] checks it after authentication.
#[derive(Default)]
pub(crate) struct ReadSequence(Numbering);

impl ReadSequence {
    pub fn starting_at(number: u64) -> Self {
        Self(Numbering { next: number, has_ended: false })
    }

    pub fn admit(&mut self, is_final: bool) -> Position {
        self.0.issue(is_final)
    }

    pub fn has_final_packet(&self) -> bool {
        self.0.has_ended
    }

    /// Records that `error` is in the packet that comes next.
    pub fn locate(&self, error: Error) -> Error {
        error.in_packet(self.0.next)
    }

    /// Refuses trailing data. `unread` is the bytes after the last whole packet.
    pub fn check_trailing(&self, unread: usize) -> Result<(), Error> {
        if self.has_final_packet() && unread > 0 {
            return Err(Error::trailing_data(unread));
        }
        Ok(())
    }

    /// Refuses truncation, at the end of the input.
    pub fn check_complete(&self, unread: usize) -> Result<(), Error> {
        if self.has_final_packet() {
            return Ok(());
        }
        let place = if unread == 0 { "before this packet" } else { "inside this packet" };
        Err(self.locate(Error::truncated(place)))
    }
}

/// Decides which plaintext may be released: a packet passes only if it and all packets before it are
/// authenticated.
#[derive(Default)]
pub(crate) struct ReleaseSequence(Numbering);

impl ReleaseSequence {
    /// For a reader that seeks. A packet authenticates its number, but not its offset in the plaintext.
    pub fn starting_at(number: u64) -> Self {
        Self(Numbering { next: number, has_ended: false })
    }

    /// The chunk at `position` may be released if this succeeds. After a failure, it panics.
    pub fn pass(&mut self, position: Position, verdict: Result<(), Error>) -> Result<(), Error> {
        assert_eq!(position.number, self.0.next, "packets are released in order, without a gap");
        verdict.map_err(|error| error.in_packet(position.number))?;
        self.0.issue(position.is_final);
        Ok(())
    }

    /// Whether a packet has authenticated what the header claims.
    pub fn has_begun(&self) -> bool {
        self.0.next > 0
    }

    /// To be called before success is reported.
    pub fn assert_complete(&self) {
        assert!(self.0.has_ended, "a message ends with an authenticated final packet");
    }
}
