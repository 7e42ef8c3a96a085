const MIB: usize = 1 << 20;

/// Limits on the memory that a message can make a reader use.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[must_use]
pub struct Limits {
    pub(crate) chunk: usize,
    pub(crate) recipients: usize,
    pub(crate) header: usize,
    pub(crate) extra_bytes: usize,
    pub(crate) extra_depth: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { chunk: MIB, recipients: 65_536, header: 8 * MIB, extra_bytes: MIB, extra_depth: 32 }
    }
}

impl Limits {
    /// Sets the maximum bytes of plaintext in one packet. The default is 1 MiB, as in the
    /// specification.
    pub fn with_chunk(self, bytes: usize) -> Self {
        Self { chunk: bytes, ..self }
    }

    /// Sets the maximum number of recipients. The default is 65,536.
    pub fn with_recipients(self, count: usize) -> Self {
        Self { recipients: count, ..self }
    }

    /// Sets the maximum bytes in the header. The default is 8 MiB.
    pub fn with_header(self, bytes: usize) -> Self {
        Self { header: bytes, ..self }
    }

    /// Sets the maximum bytes of unknown fields in one payload packet. The default is 1 MiB.
    pub fn with_extra_bytes(self, bytes: usize) -> Self {
        Self { extra_bytes: bytes, ..self }
    }

    /// Sets how deep lists and maps may nest in an unknown field. The default is 32.
    pub fn with_extra_depth(self, levels: usize) -> Self {
        Self { extra_depth: levels, ..self }
    }

    /// The maximum bytes of plaintext in one packet.
    pub fn chunk(&self) -> usize {
        self.chunk
    }

    /// The maximum number of recipients.
    pub fn recipients(&self) -> usize {
        self.recipients
    }

    /// The maximum bytes in the header.
    pub fn header(&self) -> usize {
        self.header
    }
}
