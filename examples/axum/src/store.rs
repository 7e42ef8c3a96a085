//! What every request shares.

use std::fmt::Display;
use std::path::PathBuf;

use axum::http::StatusCode;
use saltpack::{BoxSecretKey, Decryptor, Encryptor};

const CHUNK_SIZE: usize = 256 << 10;

pub struct Store {
    pub folder: PathBuf,
    pub encryptor: Encryptor<'static>,
    pub decryptor: Decryptor<'static>,
}

impl Store {
    pub fn new(key: BoxSecretKey, folder: PathBuf) -> Self {
        let own = key.public();
        let encryptor = Encryptor::new([own])
            .sender(key.clone())
            .chunk_size(CHUNK_SIZE)
            .whole_chunks()
            .batch(8);
        // The chunk size can be trusted because only this service is accepted as the sender, and it writes
        // whole chunks.
        let decryptor = Decryptor::new([key]).require_sender(own).assume_chunk_size(CHUNK_SIZE);
        Self { folder, encryptor, decryptor }
    }

    /// A name can never leave the folder.
    pub fn path(&self, name: &str) -> Result<PathBuf, StatusCode> {
        let is_plain =
            name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
        if !is_plain || name.len() > 100 {
            return Err(StatusCode::BAD_REQUEST);
        }
        Ok(self.folder.join(format!("{name}.saltpack")))
    }
}

/// The cause goes to the log, and not to the client.
pub fn internal(error: impl Display) -> StatusCode {
    eprintln!("{error}");
    StatusCode::INTERNAL_SERVER_ERROR
}
