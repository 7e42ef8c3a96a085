use std::fmt;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

/// The bytes of a document or of signed data, and whether they can be read twice.
pub struct Input<'a> {
    source: Source<'a>,
    position: u64,
}

enum Source<'a> {
    File { file: Box<dyn ReadSeek + 'a>, start: u64, len: u64 },
    Stream(Box<dyn Read + 'a>),
}

trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

impl<'a> Input<'a> {
    /// Bytes in memory.
    pub fn bytes(bytes: &'a [u8]) -> Self {
        Self::file(Cursor::new(bytes))
    }

    /// A file, from its present position. In a text of up to 64 MiB, all messages are known before any
    /// plaintext is written. If it cannot seek, it is read as a [stream](Self::stream).
    pub fn file(mut file: impl Read + Seek + 'a) -> Self {
        match extent(&mut file) {
            Ok((start, len)) => {
                Self { source: Source::File { file: Box::new(file), start, len }, position: 0 }
            }
            Err(_) => Self::stream(file),
        }
    }

    /// A pipe or a socket. If its text does not end within 256 KiB and 100 ms, the first message is
    /// streamed. What follows that message can then still cause an error, after plaintext was written.
    ///
    /// The time is checked between reads. A source that may block for long can return `Interrupted`
    /// periodically, so that a message which has arrived is not held back.
    pub fn stream(source: impl Read + 'a) -> Self {
        Self { source: Source::Stream(Box::new(source)), position: 0 }
    }

    /// Known only for a file.
    pub(super) fn len(&self) -> Option<u64> {
        match self.source {
            Source::File { len, .. } => Some(len),
            Source::Stream(_) => None,
        }
    }

    /// The number of bytes that have been read.
    pub(super) fn position(&self) -> u64 {
        self.position
    }

    pub(super) fn rewind(&mut self) -> io::Result<()> {
        let Source::File { file, start, .. } = &mut self.source else {
            return Err(io::ErrorKind::NotSeekable.into());
        };
        file.seek(SeekFrom::Start(*start))?;
        self.position = 0;
        Ok(())
    }
}

/// The position of `file`, and its length from there.
fn extent(file: &mut impl Seek) -> io::Result<(u64, u64)> {
    let start = file.stream_position()?;
    let end = file.seek(SeekFrom::End(0))?;
    file.seek(SeekFrom::Start(start))?;
    Ok((start, end.saturating_sub(start)))
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &mut self.source {
            Source::File { file, .. } => file.read(buffer)?,
            Source::Stream(stream) => stream.read(buffer)?,
        };
        self.position += count as u64;
        Ok(count)
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("len", &self.len()).finish_non_exhaustive()
    }
}
