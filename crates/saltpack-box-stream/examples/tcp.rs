//! A client, and a server that echoes, over TCP on loopback.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;

use saltpack_box_stream::{Duplex, StreamKey, random_bytes};

fn main() -> io::Result<()> {
    // Both ends are in this process. Between two, a handshake must make these for each connection.
    let to_server = random_bytes();
    let to_client = random_bytes();
    let key = StreamKey::from_bytes;
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let socket = TcpStream::connect(listener.local_addr()?)?;

    let server = thread::spawn(move || {
        let (socket, _) = listener.accept()?;
        let (mut reader, mut writer) =
            Duplex::new(&socket, key(&to_server), &socket, key(&to_client))?.split();
        io::copy(&mut reader, &mut writer)?;
        writer.finish().map(drop)
    });

    let mut client = Duplex::new(&socket, key(&to_client), &socket, key(&to_server))?;
    client.write_all(b"hello over TCP")?;
    client.finish()?;
    let mut echo = String::new();
    client.read_to_string(&mut echo)?;
    println!("the server echoed: {echo}");
    server.join().expect("the server does not panic")
}
