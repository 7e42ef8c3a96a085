//! Reads text and secrets from the Windows console, with the console's own line editing.

use std::fs::File;
use std::io::{self, Read};

use zeroize::Zeroizing;

use super::{MAX_INPUT_LEN, escape, too_long};
use crate::secret_buffer::SecretBuffer;

pub fn discard_before_exit(_: bool) {}

pub struct Session(File);

impl Session {
    pub fn controlling() -> io::Result<Self> {
        File::open("CONIN$").map(Self)
    }

    pub fn on(console: &File) -> io::Result<Self> {
        console.try_clone().map(Self)
    }

    pub fn read_to_end(mut self) -> io::Result<(SecretBuffer, bool)> {
        let (mut text, mut buffer) = (SecretBuffer::default(), Zeroizing::new([0; 4096]));
        while let count @ 1.. = self.0.read(&mut *buffer)? {
            text.extend(&buffer[..count]);
            if text.len() > MAX_INPUT_LEN {
                return Err(too_long());
            }
        }
        Ok((text, false))
    }

    pub fn read_secret(
        self,
        prompt: &str,
        mut is_complete: impl FnMut(&[u8], &mut dyn FnMut() -> bool) -> bool,
    ) -> io::Result<SecretBuffer> {
        let (mut text, mut prompt) = (SecretBuffer::default(), escape(prompt));
        loop {
            let line = Zeroizing::new(rpassword::prompt_password(std::mem::take(&mut prompt))?);
            text.extend(line.as_bytes());
            text.extend(b"\n");
            if is_complete(&text, &mut || false) {
                return Ok(text);
            }
        }
    }
}
