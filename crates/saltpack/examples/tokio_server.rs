//! A client and a server on loopback, which exchange several messages over one connection.

use saltpack::{Decryptor, Encryptor, Error, PublicKey, SigningSecretKey};
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};

const REQUESTS: [&str; 2] = ["hello", "goodbye"];
const MAX_TEXT_LEN: u64 = 64 << 10;

/// One end of the connection.
struct Channel {
    /// It keeps the bytes that follow each message.
    stream: BufReader<TcpStream>,
    encryptor: Encryptor<'static>,
    decryptor: Decryptor<'static>,
}

impl Channel {
    fn new(stream: TcpStream, own: SigningSecretKey, peer: &str) -> Result<Self, Error> {
        let peer: PublicKey = peer.parse()?;
        Ok(Self {
            stream: BufReader::new(stream),
            encryptor: Encryptor::new([&peer]).sender(own.clone()).whole_chunks(),
            decryptor: Decryptor::new([own]).require_sender(peer).stop_at_final_packet(),
        })
    }

    async fn send(&mut self, text: &str) -> Result<(), Error> {
        let mut writer = self.encryptor.async_writer(&mut self.stream)?;
        writer.write_all(text.as_bytes()).await?;
        // Unlike `shutdown`, this leaves the connection open.
        Ok(writer.finish().await?)
    }

    /// Returns `None` if the peer has closed the connection after its last message.
    async fn receive(&mut self) -> Result<Option<String>, Error> {
        // A message may have any length, so a server sets its own limit.
        let mut reader = self.decryptor.async_reader(&mut self.stream).take(MAX_TEXT_LEN);
        let mut text = String::new();
        match reader.read_to_string(&mut text).await.map_err(Error::from) {
            Err(error) if error.is_between_messages() => return Ok(None),
            outcome => outcome?,
        };
        if reader.limit() == 0 {
            return Err(Error::new(saltpack::ErrorKind::Limit, "the message is too long"));
        }
        Ok(Some(text))
    }
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Error> {
    let client_key = SigningSecretKey::generate();
    let server_key = SigningSecretKey::generate();
    let client_id = client_key.public().to_bech32();
    let server_id = server_key.public().to_bech32();
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;

    let server = async {
        let mut channel = Channel::new(listener.accept().await?.0, server_key, &client_id)?;
        while let Some(request) = channel.receive().await? {
            channel.send(&request.to_uppercase()).await?;
        }
        Ok::<_, Error>(())
    };
    let client = async {
        let mut channel = Channel::new(TcpStream::connect(address).await?, client_key, &server_id)?;
        for request in REQUESTS {
            channel.send(request).await?;
            let reply = channel.receive().await?.expect("the server answers");
            assert_eq!(reply, request.to_uppercase());
            println!("{request} -> {reply}");
        }
        Ok(())
    };
    tokio::try_join!(server, client).map(drop)
}
