use std::io;

use saltpack::box_stream::StreamKey;
use saltpack::drafts::{Draft2016, Sillybox};
use saltpack::stream::{Encryption, FixedRandomness, SealMode, Writer};
use saltpack::{
    BoxPublicKey, BoxSecretKey, Limits, PublicKey, Sealing, SharedKey, Signcryptor, Signer,
    SigningSecretKey, Version, XWingPublicKey,
};

use crate::drive::{Cancelling, shutdown, write_all};
use crate::{Driver, Format, Hex, Inputs, Sample, Wire};

/// How to write a message.
#[derive(Debug, Clone, Copy)]
pub struct Writing {
    pub driver: Driver,
    pub is_armored: bool,
    pub chunk_size: usize,
    pub limits: Limits,
    /// The most that one call gives.
    pub piece: usize,
    /// Whether each piece is flushed. A copy does not.
    pub should_flush: bool,
    pub has_whole_chunks: bool,
    pub batch: Option<usize>,
    /// Whether to assert that `message_len` gives the length that is written.
    pub should_check_len: bool,
}

impl Writing {
    pub fn new(driver: Driver) -> Self {
        let limits = Limits::default();
        Self {
            driver,
            is_armored: false,
            chunk_size: limits.chunk(),
            limits,
            piece: usize::MAX,
            should_flush: false,
            has_whole_chunks: false,
            batch: None,
            should_check_len: false,
        }
    }
}

pub fn write(sample: &Sample, how: &Writing, plaintext: &[u8], sink: &mut Wire) -> io::Result<()> {
    let inputs = &sample.inputs;
    let job = Job { inputs, how, plaintext, sink };
    let recipients = inputs.recipients.iter().map(|key| BoxPublicKey::from_bytes(key.array()));
    let box_key = inputs.sender_secret.iter().map(|key| BoxSecretKey::from_bytes(key.array()));
    let mut signing_key =
        inputs.sender_secret.iter().map(|key| SigningSecretKey::from_seed(key.array()));
    let version = || {
        [Version::V1, Version::V2]
            .into_iter()
            .find(|version| Some(version.major()) == inputs.version)
            .ok_or_else(|| io::Error::other("the version is not 1 or 2"))
    };

    match sample.format {
        Format::Encrypt | Format::Draft2016 => {
            let mut mode = Encryption::new([] as [BoxPublicKey; 0]);
            for (index, key) in recipients.enumerate() {
                mode = match inputs.hidden.contains(&index) {
                    true => mode.hidden_recipients([key]),
                    false => mode.shown_recipients([key]),
                };
            }
            let mode = box_key.fold(mode, Encryption::sender);
            match sample.format {
                Format::Encrypt => job.run(mode.version(version()?).into()),
                _ => job.run(mode.version(Draft2016::default()).into()),
            }
        }
        Format::Sillybox => {
            let mode = box_key
                .fold(Sillybox::default().encryption(recipients), |mode, key| mode.sender(key));
            job.run(if inputs.hidden.is_empty() { mode.show_recipients() } else { mode }.into())
        }
        Format::Signcrypt => {
            let mut recipients: Vec<PublicKey> = recipients.map(Into::into).collect();
            for key in &inputs.post_quantum_recipients {
                recipients.push(XWingPublicKey::from_bytes(key.array()).into());
            }
            let builder = signing_key.fold(Signcryptor::new(recipients), Signcryptor::sender);
            job.run(inputs.symmetric_keys.iter().fold(builder, |builder, shared| {
                builder.shared_key(shared.id.0.clone(), SharedKey::from_bytes(shared.key.array()))
            }))
        }
        Format::Sign | Format::Detached => {
            let builder = Signer::new(
                signing_key.next().ok_or_else(|| io::Error::other("there is no signer"))?,
            );
            job.run(
                if sample.format == Format::Detached { builder.detached() } else { builder }
                    .version(version()?),
            )
        }
        Format::BoxStream => {
            let key = sample
                .keys
                .stream_key
                .as_ref()
                .ok_or_else(|| io::Error::other("there is no stream key"))?;
            let (key, pieces) = (StreamKey::from_bytes(key.array()), plaintext.chunks(how.piece));
            match how.driver {
                Driver::Async => write_all(
                    Cancelling(key.async_writer(job.sink)),
                    shutdown,
                    pieces,
                    how.should_flush,
                ),
                _ => write_all(key.writer(job.sink), Writer::try_finish, pieces, how.should_flush),
            }
        }
    }
}

struct Job<'a> {
    inputs: &'a Inputs,
    how: &'a Writing,
    plaintext: &'a [u8],
    sink: &'a mut Wire,
}

impl Job<'_> {
    fn run<'k, M: SealMode<'k>>(self, builder: Sealing<M>) -> io::Result<()> {
        let Self { inputs, how, plaintext, sink } = self;
        let mut builder =
            builder.armor(how.is_armored).chunk_size(how.chunk_size).limits(how.limits);
        if let Some(chunks) = how.batch {
            builder = builder.batch(chunks);
        }
        if how.has_whole_chunks {
            builder = builder.whole_chunks();
        }
        let fixed = [&inputs.ephemeral_secret, &inputs.payload_key, &inputs.nonce];
        if fixed.iter().any(|value| value.is_some()) {
            let [ephemeral, payload_key, nonce] =
                fixed.map(|value| value.as_ref().map_or(&[0; 32], Hex::array));
            builder = builder.fixed_randomness(FixedRandomness::new(ephemeral, payload_key, nonce));
        }
        let pieces = plaintext.chunks(how.piece);
        match how.driver {
            Driver::Blocking => {
                let writer = builder.writer(&mut *sink)?;
                write_all(writer, Writer::try_finish, pieces, how.should_flush)?;
            }
            Driver::Async => {
                let writer = Cancelling(builder.async_writer(&mut *sink)?);
                write_all(writer, shutdown, pieces, how.should_flush)?;
            }
            Driver::Copy(threads) => {
                let source =
                    Wire::new(plaintext).in_pieces(how.piece).stalling(how.driver.stalls());
                builder = builder.threads(threads);
                assert_eq!(builder.copy(source, &mut *sink)?, plaintext.len() as u64);
            }
        }
        if how.should_check_len {
            assert_eq!(builder.message_len(plaintext.len() as u64)?, sink.bytes.len() as u64);
        }
        Ok(())
    }
}
