use std::io::{self, Read, Write};

use saltpack::box_stream::{self, StreamKey};
use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::stream::OpenMode;
use saltpack::{
    BoxSecretKey, Decryptor, ErrorKind, Limits, MessageInfo, Mode, Opening, Sender, SharedKey,
    Verifier, XWingSecretKey, armor,
};

use crate::cheap_key::CheapKey;
use crate::drive::{Cancelling, read_all, retrying, shutdown};
use crate::{Driver, Format, Hex, Keys, Wire};

/// How to read a message.
#[derive(Debug, Clone)]
pub struct Reading<'a> {
    pub format: Format,
    pub keys: &'a Keys,
    pub driver: Driver,
    /// The most that one call asks for.
    pub piece: usize,
    pub limits: Limits,
    pub batch: Option<usize>,
    /// What a detached signature is checked against. If it is right, it counts as released.
    pub signed_data: &'a [u8],
}

impl<'a> Reading<'a> {
    pub fn new(format: Format, keys: &'a Keys, driver: Driver, signed_data: &'a [u8]) -> Self {
        let limits = Limits::default();
        Self { format, keys, driver, piece: usize::MAX, limits, batch: None, signed_data }
    }
}

/// Gives what was released, and then the sender's key or the error.
pub fn read(how: &Reading<'_>, source: &mut Wire) -> (Vec<u8>, io::Result<Option<Hex>>) {
    let mut released = Vec::new();
    let info = match how.format {
        Format::BoxStream => {
            let outcome = read_box_stream(how, source, &mut released);
            return (released, outcome.map(|()| None));
        }
        Format::Detached => {
            verify_detached(how, source).inspect(|_| released.extend(how.signed_data))
        }
        Format::Sign => open(Verifier::any_signer(), how, source, &mut released),
        _ => open(decryptor(how.keys), how, source, &mut released),
    };
    (released, info.and_then(|info| sender_of(&info, how.format)))
}

pub fn decryptor(keys: &Keys) -> Decryptor<'static> {
    let secrets = keys.secret_keys.iter().map(Hex::array);
    let decryptor = match cfg!(saltpack_cheap_keys) {
        true => Decryptor::new(secrets.map(CheapKey::of)),
        false => Decryptor::new(secrets.map(BoxSecretKey::from_bytes)),
    };
    let mut decryptor = decryptor.accept(Draft2016::default()).accept(Sillybox::default());
    for seed in &keys.post_quantum_keys {
        decryptor = decryptor.key_source(XWingSecretKey::from_seed(seed.array()));
    }
    keys.symmetric_keys.iter().fold(decryptor, |decryptor, shared| {
        decryptor.shared_key(shared.id.0.clone(), SharedKey::from_bytes(shared.key.array()))
    })
}

fn open<M: OpenMode + Clone>(
    builder: Opening<M>,
    how: &Reading<'_>,
    source: &mut Wire,
    released: &mut Vec<u8>,
) -> io::Result<MessageInfo> {
    let mut builder = builder.limits(how.limits);
    if let Some(chunks) = how.batch {
        builder = builder.batch(chunks);
    }
    let info = match how.driver {
        Driver::Copy(threads) => return Ok(builder.threads(threads).copy(source, released)?),
        Driver::Blocking => {
            let mut reader = builder.reader(source);
            read_all(&mut reader, how.piece, released).map(|()| reader.info().cloned())
        }
        Driver::Async => {
            let mut reader = Cancelling(builder.async_reader(source));
            read_all(&mut reader, how.piece, released).map(|()| reader.0.info().cloned())
        }
    };
    Ok(info?.expect("a message that has ended is known"))
}

fn verify_detached(how: &Reading<'_>, source: &mut Wire) -> io::Result<MessageInfo> {
    let mut verifier = Verifier::any_signer().limits(how.limits).detached(Patient(source))?;
    let mut pieces = how.signed_data.chunks(how.piece);
    match how.driver {
        Driver::Copy(_) => return Ok(verifier.copy(how.signed_data)?),
        Driver::Blocking => pieces.try_for_each(|piece| verifier.write_all(piece))?,
        Driver::Async => {
            let mut writer = Cancelling(verifier);
            for mut piece in pieces {
                while !piece.is_empty() {
                    piece = &piece[retrying(|| writer.write(piece))?..];
                }
            }
            let is_shut_down = shutdown(&mut writer).is_ok();
            let outcome = writer.0.finish();
            assert_eq!(is_shut_down, outcome.is_ok());
            return Ok(outcome?);
        }
    }
    Ok(verifier.finish()?)
}

/// A signature is read in one call, which takes a source that blocks.
struct Patient<'w>(&'w mut Wire);

impl Read for Patient<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let is_stall = |error: &io::Error| error.kind() == io::ErrorKind::WouldBlock;
        self.0.read(buffer).map_err(|error| {
            if is_stall(&error) { io::ErrorKind::Interrupted.into() } else { error }
        })
    }
}

fn read_box_stream(how: &Reading<'_>, source: &mut Wire, released: &mut Vec<u8>) -> io::Result<()> {
    let key =
        how.keys.stream_key.as_ref().ok_or_else(|| io::Error::other("there is no stream key"))?;
    let key = StreamKey::from_bytes(key.array());
    match how.driver {
        Driver::Async => read_all(&mut Cancelling(key.async_reader(source)), how.piece, released),
        _ => read_all(&mut key.reader(source), how.piece, released),
    }
}

/// Also checks that the mode, and how well the sender is known, are those of `format`.
fn sender_of(info: &MessageInfo, format: Format) -> io::Result<Option<Hex>> {
    let key = match (format, info.mode(), info.sender()) {
        (Format::Encrypt, Mode::Encryption, Sender::Anonymous)
        | (Format::Signcrypt, Mode::Signcryption, Sender::Anonymous)
        | (Format::Draft2016, Mode::Draft2016, Sender::Anonymous)
        | (Format::Sillybox, Mode::Sillybox, Sender::Anonymous) => return Ok(None),
        (Format::Encrypt, Mode::Encryption, Sender::Deniable(key))
        | (Format::Draft2016, Mode::Draft2016, Sender::Deniable(key))
        | (Format::Sillybox, Mode::Sillybox, Sender::Unproved(key)) => *key.as_bytes(),
        (Format::Signcrypt, Mode::Signcryption, Sender::Signed(key))
        | (Format::Sign, Mode::AttachedSignature, Sender::Signed(key))
        | (Format::Detached, Mode::DetachedSignature, Sender::Signed(key)) => *key.as_bytes(),
        _ => return Err(io::Error::other(format!("this is not {}, but {info:?}", format.name()))),
    };
    Ok(Some(Hex(key.to_vec())))
}

/// The class of an error, as the vector index names it.
pub fn class_of(error: &io::Error) -> &'static str {
    let Some(inner) = error.get_ref() else { return "io" };
    if let Some(error) = inner.downcast_ref::<box_stream::Error>() {
        return match error.kind() {
            box_stream::ErrorKind::Forged => "forged",
            box_stream::ErrorKind::HungUp => "truncated",
            box_stream::ErrorKind::Limit => "limit",
            _ => "other",
        };
    }
    if let Some(error) = inner.downcast_ref::<armor::Error>() {
        return if error.kind() == armor::ErrorKind::Truncated { "truncated" } else { "other" };
    }
    match inner.downcast_ref::<saltpack::Error>().map(saltpack::Error::kind) {
        Some(ErrorKind::Malformed | ErrorKind::OtherContent) => "malformed",
        Some(ErrorKind::Unsupported) => "unsupported",
        Some(ErrorKind::NoKey) => "no-key",
        Some(ErrorKind::Forged) => "forged",
        Some(ErrorKind::Truncated) => "truncated",
        Some(ErrorKind::TrailingData) => "trailing-data",
        Some(ErrorKind::Limit) => "limit",
        Some(ErrorKind::Io) | None => "io",
        Some(_) => "other",
    }
}
