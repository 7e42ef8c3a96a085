//! A reader whose source fails.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};

use basex::{BASE62, Reader};

struct Script(VecDeque<io::Result<&'static [u8]>>);

impl Read for Script {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.pop_front().unwrap_or(Ok(&[]))?.read(buffer)
    }
}

#[test]
fn a_broken_source_never_ends_cleanly() {
    // What came before the error is also a valid short block.
    let broken = io::Error::new(ErrorKind::ConnectionReset, "the wire broke");
    let mut reader = Reader::new(&BASE62, Script([Ok(&b"00"[..]), Err(broken)].into()));
    for _ in 0..3 {
        let error = reader.read(&mut [0; 8]).unwrap_err();
        assert_eq!(
            (error.kind(), &*error.to_string()),
            (ErrorKind::ConnectionReset, "the wire broke")
        );
    }
}

#[test]
fn a_source_that_only_waits_is_tried_again() {
    for kind in [ErrorKind::Interrupted, ErrorKind::WouldBlock, ErrorKind::TimedOut] {
        let mut reader =
            Reader::new(&BASE62, Script([Ok(&b"6x"[..]), Err(kind.into()), Ok(b"7")].into()));
        assert_eq!(reader.read(&mut [0; 8]).unwrap_err().kind(), kind);
        assert_eq!(io::read_to_string(reader).unwrap(), "hi");
    }
}

#[test]
fn a_connection_that_times_out_and_then_ends_is_broken() {
    let mut reader =
        Reader::new(&BASE62, Script([Ok(&b"00"[..]), Err(ErrorKind::TimedOut.into())].into()));
    let kinds = [(); 3].map(|()| reader.read(&mut [0; 8]).unwrap_err().kind());
    assert_eq!(kinds, [ErrorKind::TimedOut, ErrorKind::UnexpectedEof, ErrorKind::UnexpectedEof]);
}
