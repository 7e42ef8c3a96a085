//! `PUT`: encrypts a body as it arrives.

use std::sync::Arc;

use axum::body::{Body, HttpBody};
use axum::extract::{Path, State};
use axum::http::StatusCode;
use futures_util::StreamExt;
use tempfile::NamedTempFile;
use tokio::fs::File;
use tokio::io::AsyncWriteExt;

use crate::store::{Store, internal};

const MAX_STORED_LEN: u64 = 1 << 30;

pub async fn upload(
    State(store): State<Arc<Store>>,
    Path(name): Path<String>,
    body: Body,
) -> Result<StatusCode, StatusCode> {
    let path = store.path(&name)?;
    let len = body.size_hint().exact().ok_or(StatusCode::LENGTH_REQUIRED)?;
    // An object store would take this as its `Content-Length`, before the first byte.
    if !store.encryptor.message_len(len).is_ok_and(|stored| stored <= MAX_STORED_LEN) {
        return Err(StatusCode::PAYLOAD_TOO_LARGE);
    }

    // If the client goes away, this file is removed, and any old one stays.
    let (file, temporary) = NamedTempFile::new_in(&store.folder).map_err(internal)?.into_parts();
    let mut writer = store.encryptor.async_writer(File::from_std(file)).map_err(internal)?;
    let mut pieces = body.into_data_stream();
    while let Some(piece) = pieces.next().await {
        let piece = piece.map_err(|_| StatusCode::BAD_REQUEST)?;
        writer.write_all(&piece).await.map_err(internal)?;
    }
    writer.finish().await.map_err(internal)?;
    writer.get_ref().sync_all().await.map_err(internal)?;
    temporary.persist(path).map_err(internal)?;
    Ok(StatusCode::CREATED)
}
