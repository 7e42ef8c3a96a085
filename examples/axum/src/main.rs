//! A service that encrypts uploads, and serves them back decrypted.
//!
//! ```sh
//! cargo run --package axum-example -- samples/bob.key FOLDER 127.0.0.1:3000
//! curl -T video.mp4 localhost:3000/files/video
//! curl -r 1000000-1999999 localhost:3000/files/video
//! ```
//!
//! It has no accounts and no timeouts. A message does not hold its name, so someone who can write to the
//! folder can swap two files, though not read or change one.

mod download;
mod range;
mod store;
mod upload;

use std::sync::Arc;

use axum::Router;
use axum::routing::get;
use saltpack::keys::KeyFile;
use tokio::net::TcpListener;

use crate::store::Store;

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [key_file, folder, address] = &arguments[..] else {
        return Err("usage: axum-example KEY_FILE FOLDER ADDRESS".into());
    };
    let key = KeyFile::open(key_file)?.secret_key(None)?;
    let store = Store::new(key.box_key()?.clone(), folder.into());
    let routes = Router::new()
        .route("/files/{name}", get(download::download).put(upload::upload))
        .with_state(Arc::new(store));

    let listener = TcpListener::bind(address).await?;
    println!("{}", listener.local_addr()?);
    Ok(axum::serve(listener, routes).await?)
}
