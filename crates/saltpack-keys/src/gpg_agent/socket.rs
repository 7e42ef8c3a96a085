//! Finds gpg-agent, and the terminal for its prompt.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Error;

#[cfg(unix)]
pub type Socket = std::os::unix::net::UnixStream;
#[cfg(not(unix))]
pub type Socket = std::net::TcpStream;

/// Starts the agent unless it runs, and returns the name of its socket.
pub fn find() -> Result<PathBuf, Error> {
    gpgconf(["--launch", "gpg-agent"])?;
    Ok(gpgconf(["--list-dirs", "agent-socket"])?.trim_end().into())
}

fn gpgconf(arguments: [&str; 2]) -> Result<String, Error> {
    let output = Command::new("gpgconf").args(arguments).stdin(Stdio::null()).output();
    let output = output.map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => {
            Error::agent("GnuPG is not installed: there is no program gpgconf")
        }
        other => Error::agent(format!("cannot run GnuPG's gpgconf: {other}")),
    })?;
    if !output.status.success() {
        let command = arguments.join(" ");
        return Err(Error::agent(format!(
            "cannot start gpg-agent: `gpgconf {command}` has failed"
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(unix)]
pub fn connect(socket: &Path) -> io::Result<Socket> {
    Socket::connect(socket)
}

/// The file has a port of this computer on its first line, and then 16 bytes that admit a client.
#[cfg(not(unix))]
pub fn connect(socket: &Path) -> io::Result<Socket> {
    let file = zeroize::Zeroizing::new(std::fs::read(socket)?);
    let (line, nonce) = file.split_last_chunk::<16>().ok_or(io::ErrorKind::InvalidData)?;
    let port = String::from_utf8_lossy(line).trim().parse().or(Err(io::ErrorKind::InvalidData))?;
    let mut stream = Socket::connect((std::net::Ipv4Addr::LOCALHOST, port))?;
    io::Write::write_all(&mut stream, nonce)?;
    Ok(stream)
}

/// The name of the terminal that a standard stream is on.
pub fn terminal() -> Option<String> {
    #[cfg(unix)]
    for stream in [rustix::stdio::stdin(), rustix::stdio::stderr(), rustix::stdio::stdout()] {
        if let Ok(name) = rustix::termios::ttyname(stream, []) {
            return name.into_string().ok();
        }
    }
    None
}
