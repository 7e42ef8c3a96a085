//! Our asynchronous box-stream against pull-box-stream, over TCP on loopback.

use std::process::Stdio;
use std::time::Duration;

use anyhow::{Result, ensure};
use integration::derived;
use saltpack::box_stream::{Duplex, StreamKey};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpListener;

use super::Peer;

pub fn check(npm: &Peer) -> Result<()> {
    let to_peer = derived("to npm", 56);
    let from_peer = derived("from npm", 56);
    let text = testkit::pattern(5 << 20);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0"))?;
    let arguments = [
        "echo".into(),
        listener.local_addr()?.port().to_string(),
        hex::encode(&to_peer.0),
        hex::encode(&from_peer.0),
    ];
    let mut child = npm.bare_command().args(arguments).stdin(Stdio::null()).spawn()?;

    let talk = async {
        let (source, sink) = listener.accept().await?.0.into_split();
        let duplex = Duplex::new_async(
            source,
            StreamKey::from_bytes(from_peer.array()),
            sink,
            StreamKey::from_bytes(to_peer.array()),
        )?;
        let (mut reader, mut writer) = duplex.split();
        let mut echo = vec![0; 5];
        // The peer can answer only if `flush` has sent at once.
        writer.write_all(&text[..5]).await?;
        writer.flush().await?;
        reader.read_exact(&mut echo).await?;
        let send = async { writer.write_all(&text[5..]).await.and(writer.shutdown().await) };
        tokio::try_join!(send, reader.read_to_end(&mut echo))?;
        anyhow::Ok(echo)
    };
    let echo =
        runtime.block_on(async { tokio::time::timeout(Duration::from_secs(60), talk).await });
    _ = child.kill();
    child.wait()?;
    ensure!(echo?? == text, "pull-box-stream echoed other bytes");
    println!("pull-box-stream echoes {} MiB over TCP, up to both goodbyes\n", text.len() >> 20);
    Ok(())
}
