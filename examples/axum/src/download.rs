//! `GET`: decrypts a file, or one range of it.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::Response;
use saltpack::SeekableReader;
use tokio::task::spawn_blocking;

use crate::range::{self, Wanted};
use crate::store::{Store, internal};

const PIECE_LEN: u64 = 256 << 10;

type Plaintext = SeekableReader<File>;

pub async fn download(
    State(store): State<Arc<Store>>,
    Path(name): Path<String>,
    headers: HeaderMap,
) -> Result<Response, StatusCode> {
    let path = store.path(&name)?;
    let opening = spawn_blocking(move || open(&store, &path));
    let (mut plaintext, len) = match opening.await.map_err(internal)? {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Err(StatusCode::NOT_FOUND),
        outcome => outcome.map_err(internal)?,
    };

    let mut response = Response::builder().header(header::ACCEPT_RANGES, "bytes");
    let range = match range::wanted(&headers, len) {
        Wanted::All => 0..len,
        Wanted::Part(range) => {
            let content_range = format!("bytes {}-{}/{len}", range.start, range.end - 1);
            response = response.status(StatusCode::PARTIAL_CONTENT);
            response = response.header(header::CONTENT_RANGE, content_range);
            range
        }
        Wanted::PastTheEnd => {
            response = response.status(StatusCode::RANGE_NOT_SATISFIABLE);
            response = response.header(header::CONTENT_RANGE, format!("bytes */{len}"));
            0..0
        }
    };
    plaintext.seek(SeekFrom::Start(range.start)).map_err(internal)?;
    let body_len = range.end - range.start;
    // A damaged chunk ends the body short of this length, so the client sees a failure.
    response = response.header(header::CONTENT_LENGTH, body_len);
    let pieces = futures_util::stream::try_unfold(plaintext.take(body_len), next_piece);
    response.body(Body::from_stream(pieces)).map_err(internal)
}

/// Authenticates the first packet and the final one, and so the sender and the length.
fn open(store: &Store, path: &std::path::Path) -> io::Result<(Plaintext, u64)> {
    let mut plaintext = store.decryptor.seekable_reader(File::open(path)?)?;
    let len = plaintext.seek(SeekFrom::End(0))?;
    Ok((plaintext, len))
}

/// It holds a thread only while it decrypts, and not while a slow client reads.
async fn next_piece(
    mut rest: io::Take<Plaintext>,
) -> io::Result<Option<(Vec<u8>, io::Take<Plaintext>)>> {
    if rest.limit() == 0 {
        return Ok(None);
    }
    spawn_blocking(move || {
        let mut piece = vec![0; rest.limit().min(PIECE_LEN) as usize];
        rest.read_exact(&mut piece)?;
        Ok(Some((piece, rest)))
    })
    .await?
}
