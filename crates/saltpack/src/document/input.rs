use std::fmt;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

use saltpack_extract::MAX_DOCUMENT_LEN;

/// The bytes of a document or of signed data.
pub struct Input<'a> {
    source: Source<'a>,
    /// What [`Input::peek`] has taken from the source.
    start: Cursor<Vec<u8>>,
    position: u64,
}

enum Source<'a> {
    File { file: Box<dyn ReadSeek + 'a>, start: u64 },
    Stream(Box<dyn Read + 'a>),
}

trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

impl<'a> Input<'a> {
    /// Bytes in memory.
    pub fn bytes(bytes: &'a [u8]) -> Self {
        Self::file(Cursor::new(bytes))
    }

    /// A file, from its present position. It gives the same result as a [stream](Self::stream), but data
    /// that does not match its signature is read again, to say whether only its line ends differ.
    pub fn file(mut file: impl Read + Seek + 'a) -> Self {
        match file.stream_position() {
            Ok(start) => Self::new(Source::File { file: Box::new(file), start }),
            Err(_) => Self::stream(file),
        }
    }

    /// A pipe or a socket.
    pub fn stream(source: impl Read + 'a) -> Self {
        Self::new(Source::Stream(Box::new(source)))
    }

    fn new(source: Source<'a>) -> Self {
        Self { source, start: Cursor::default(), position: 0 }
    }

    /// At least the first `len` bytes, or all if there are fewer. They are still to be read.
    pub(super) fn peek(&mut self, len: usize) -> io::Result<&[u8]> {
        let start = self.start.get_mut();
        let missing = len.saturating_sub(start.len());
        self.source.by_ref().take(missing as u64).read_to_end(start)?;
        Ok(start)
    }

    /// The result is longer than [`MAX_DOCUMENT_LEN`] if the input is, so that the search refuses it.
    pub(super) fn into_text(mut self) -> io::Result<Vec<u8>> {
        self.peek(MAX_DOCUMENT_LEN + 1)?;
        Ok(self.start.into_inner())
    }

    /// The number of bytes that have been read.
    pub(super) fn position(&self) -> u64 {
        self.position
    }

    pub(super) fn rewind(&mut self) -> io::Result<()> {
        let Source::File { file, start } = &mut self.source else {
            return Err(io::ErrorKind::NotSeekable.into());
        };
        file.seek(SeekFrom::Start(*start))?;
        self.start = Cursor::default();
        self.position = 0;
        Ok(())
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File { file, .. } => file.read(buffer),
            Self::Stream(stream) => stream.read(buffer),
        }
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.start.by_ref().chain(&mut self.source).read(buffer)?;
        self.position += count as u64;
        // The start of a long armor takes megabytes, which its batches need.
        if self.start.position() == self.start.get_ref().len() as u64 {
            self.start = Cursor::default();
        }
        Ok(count)
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").finish_non_exhaustive()
    }
}
