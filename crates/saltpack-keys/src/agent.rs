//! Signing through ssh-agent, by the protocol of draft-ietf-sshm-ssh-agent.

use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Mutex;
use std::{env, fmt};

use saltpack_crypto::{KeyError, Sign, Signature, SigningPublicKey};

use crate::Error;
use crate::formats::ssh_blob::{self, ED25519, string, take_string};

const REQUEST_IDENTITIES: u8 = 11;
const IDENTITIES_ANSWER: u8 = 12;
const SIGN_REQUEST: u8 = 13;
const SIGN_RESPONSE: u8 = 14;
/// OpenSSH's own limit.
const MAX_ANSWER_LEN: u32 = 256 << 10;

trait Connection: Read + Write + Send {}
impl<C: Read + Write + Send> Connection for C {}

/// An Ed25519 key in an SSH agent. The agent is asked for one signature for each chunk. It cannot
/// decrypt.
///
/// ```no_run
/// use saltpack_crypto::Sign;
/// use saltpack_keys::{AgentKey, parse_signer};
///
/// let public = parse_signer(&std::fs::read_to_string("id_ed25519.pub")?)?;
/// let key = AgentKey::from_environment(public)?; // Give this to a `Signer`.
/// assert_eq!(key.signing_public_key(), public);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct AgentKey {
    key: SigningPublicKey,
    /// What the agent knows the key by, which may be a certificate.
    blob: Vec<u8>,
    /// After an error this holds the error, so that the user is not prompted again for each chunk.
    connection: Mutex<Result<Box<dyn Connection>, Error>>,
}

impl AgentKey {
    /// Finds `key` in the agent at `SSH_AUTH_SOCK`.
    ///
    /// # Errors
    /// If there is no agent, or it lacks the key.
    pub fn from_environment(key: SigningPublicKey) -> Result<Self, Error> {
        match env::var_os("SSH_AUTH_SOCK").filter(|socket| !socket.is_empty()) {
            Some(socket) => Self::connect(socket, key),
            None if cfg!(windows) => Self::connect(r"\\.\pipe\openssh-ssh-agent", key),
            None => Err(Error::agent("there is no SSH agent: SSH_AUTH_SOCK is not set")),
        }
    }

    /// Finds `key` in the agent at `socket`, which on Windows is a named pipe.
    ///
    /// # Errors
    /// If there is no agent, or it lacks the key.
    pub fn connect(socket: impl AsRef<Path>, key: SigningPublicKey) -> Result<Self, Error> {
        let mut connection = open(socket.as_ref()).map_err(|error| match error.kind() {
            io::ErrorKind::Unsupported => {
                Error::agent("on this system an SSH agent must be a named pipe")
            }
            other => Error::agent(format!("cannot reach the SSH agent: {other}")),
        })?;
        let answer = ask(&mut *connection, &[REQUEST_IDENTITIES])?;
        let Some((&[IDENTITIES_ANSWER, ..], mut rest)) = answer.split_first_chunk::<5>() else {
            return Err(Error::agent("the SSH agent refuses to list its keys"));
        };
        // Each key has a comment after it.
        let mut held = Vec::new();
        while let Some(blob) = take_string(&mut rest) {
            held.push(blob);
            if take_string(&mut rest).is_none() {
                break;
            }
        }
        let plain = held.iter().find(|blob| **blob == ssh_blob::encode(&key));
        let certificate = held.iter().find(|blob| ssh_blob::is_certificate_of(blob, &key));
        let Some(blob) = plain.or(certificate) else {
            return Err(Error::agent("the SSH agent does not hold this key, or is locked"));
        };
        Ok(Self { key, blob: blob.to_vec(), connection: Mutex::new(Ok(connection)) })
    }

    fn request_signature(
        &self,
        connection: &mut dyn Connection,
        message: &[u8],
    ) -> Result<Signature, Error> {
        let no_flags = [0; 4];
        let request =
            [&[SIGN_REQUEST][..], &string(&self.blob), &string(message), &no_flags].concat();
        let answer = ask(connection, &request)?;
        let Some(mut rest) = answer.strip_prefix(&[SIGN_RESPONSE]) else {
            return Err(Error::agent("the SSH agent refused to sign"));
        };
        let mut fields = take_string(&mut rest).unwrap_or_default();
        let signature = take_string(&mut fields)
            .filter(|name| *name == ED25519.as_bytes())
            .and(take_string(&mut fields));
        let signature = signature
            .and_then(|bytes| <&Signature>::try_from(bytes).ok())
            .filter(|signature| self.key.verify(message, signature).is_ok());
        signature
            .copied()
            .ok_or_else(|| Error::agent("the SSH agent gave a signature that is not valid"))
    }
}

impl Sign for AgentKey {
    fn signing_public_key(&self) -> SigningPublicKey {
        self.key
    }

    fn sign(&self, message: &[u8]) -> Result<Signature, KeyError> {
        let mut state = self.connection.lock().expect("nothing panics under this lock");
        let outcome = match &mut *state {
            Ok(connection) => self.request_signature(&mut **connection, message),
            Err(earlier) => Err(earlier.clone()),
        };
        outcome.map_err(|error| {
            *state = Err(error.clone());
            KeyError::Holder(error.into())
        })
    }
}

impl fmt::Debug for AgentKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AgentKey").field("key", &self.key).finish_non_exhaustive()
    }
}

#[cfg(unix)]
fn open(socket: &Path) -> io::Result<Box<dyn Connection>> {
    Ok(Box::new(std::os::unix::net::UnixStream::connect(socket)?))
}

/// Only a named pipe is opened, since a request would overwrite the start of a file.
#[cfg(not(unix))]
fn open(pipe: &Path) -> io::Result<Box<dyn Connection>> {
    if !pipe.to_string_lossy().replace('/', "\\").starts_with(r"\\.\pipe\") {
        return Err(io::ErrorKind::Unsupported.into());
    }
    Ok(Box::new(std::fs::File::options().read(true).write(true).open(pipe)?))
}

fn ask(connection: &mut dyn Connection, request: &[u8]) -> Result<Vec<u8>, Error> {
    connection.write_all(&string(request)).map_err(broken)?;
    let mut len = [0; 4];
    connection.read_exact(&mut len).map_err(broken)?;
    if u32::from_be_bytes(len) > MAX_ANSWER_LEN {
        return Err(Error::agent("the SSH agent's answer is past the limit of 256 KiB"));
    }
    let mut answer = vec![0; u32::from_be_bytes(len) as usize];
    connection.read_exact(&mut answer).map_err(broken)?;
    Ok(answer)
}

fn broken(error: io::Error) -> Error {
    Error::agent(format!("the connection to the SSH agent failed: {}", error.kind()))
}
