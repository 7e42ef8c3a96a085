use std::fmt;
use std::sync::Arc;

use crate::envelope::Envelope;
use crate::{Error, Limits};

/// The number of chunks that are hashed in parallel: the lanes of the widest vector unit.
pub(crate) const MAX_BATCH: usize = 8;
/// Even without vector lanes, a batch saves locks and system calls.
const MIN_DEFAULT_BATCH: usize = 4;
/// With more threads, reading and writing are the bottleneck, and each thread takes a batch of memory.
const DEFAULT_MAX_THREADS: usize = 8;
const MAX_THREADS: usize = 256;
/// Lengths in MessagePack have 32 bits, and a body is a little longer than its chunk.
const MAX_CHUNK_SIZE: usize = 1 << 30;

/// The settings that every mode shares.
///
/// ```
/// let options = saltpack_stream::Options::default().threads(2).chunk_size(64 << 10);
/// ```
#[derive(Clone)]
#[must_use]
pub struct Options {
    pub(crate) limits: Limits,
    threads: usize,
    pub(crate) batch: usize,
    pub(crate) waits_for_batch: bool,
    chunk_size: usize,
    pub(crate) has_whole_chunks: bool,
    pub(crate) stops_at_final_packet: bool,
    pub(crate) refuses_unknown_fields: bool,
    pub(crate) assumed_chunk_size: Option<usize>,
    pub(crate) envelope: Option<Arc<dyn Envelope>>,
    #[cfg(feature = "hazmat")]
    pub(crate) fixed: Option<FixedRandomness>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            limits: Limits::default(),
            threads: 0,
            // More than the lanes would only push chunks out of the cache.
            batch: saltpack_crypto::sha512_lanes().clamp(MIN_DEFAULT_BATCH, MAX_BATCH),
            waits_for_batch: false,
            chunk_size: Limits::default().chunk(),
            has_whole_chunks: false,
            stops_at_final_packet: false,
            refuses_unknown_fields: false,
            assumed_chunk_size: None,
            envelope: None,
            #[cfg(feature = "hazmat")]
            fixed: None,
        }
    }
}

impl Options {
    /// Sets the limits. A writer also stays within them, so that a reader with the same limits can read
    /// its output.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Sets the number of threads for `copy` and for a header with many recipients. The default, 0,
    /// means one for each core, up to 8. With 1, or on WebAssembly, no thread is started. Writing armor starts the same number again.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.min(MAX_THREADS), ..self }
    }

    /// Sets how many chunks are buffered and hashed in parallel, from 1 to 8. The default is 8 with
    /// AVX-512, and otherwise 4.
    pub fn batch(self, chunks: usize) -> Self {
        Self { batch: chunks.clamp(1, MAX_BATCH), ..self }
    }

    /// Makes a reader wait until a whole [batch](Self::batch) has arrived, or the final packet. By default
    /// it opens a packet at once, so from a socket it hashes only one chunk at a time. If the source of a
    /// reader fails, the packets that were waiting are not released.
    pub fn wait_for_batch(self) -> Self {
        Self { waits_for_batch: true, ..self }
    }

    /// Makes a writer's `flush` send only full chunks, and keep the rest for the next one.
    pub fn whole_chunks(self) -> Self {
        Self { has_whole_chunks: true, ..self }
    }

    /// Sets the bytes of plaintext that a writer puts in a packet, from 1 to the chunk limit. The
    /// default is 1 MiB.
    pub fn chunk_size(self, bytes: usize) -> Self {
        Self { chunk_size: bytes, ..self }
    }

    /// Makes a reader stop after the final packet, or after the period that ends the armor's footer,
    /// without reading any further. It then makes many small reads, so buffer the source. White space
    /// before the message is skipped.
    pub fn stop_at_final_packet(self) -> Self {
        Self { stops_at_final_packet: true, ..self }
    }

    /// Undoes [`stop_at_final_packet`](Self::stop_at_final_packet), so that trailing data is an error.
    pub fn read_to_end(self) -> Self {
        Self { stops_at_final_packet: false, ..self }
    }

    /// Makes a reader fail at a packet that has unknown fields, or more authenticators than recipients.
    /// By default it skips them, as the specification requires.
    pub fn refuse_unknown_fields(self) -> Self {
        Self { refuses_unknown_fields: true, ..self }
    }

    /// Lets a [`SeekableReader`](crate::SeekableReader) jump directly to any packet. This trusts the
    /// sender to have put exactly this many `bytes` in every chunk but the last.
    pub fn assume_chunk_size(self, bytes: usize) -> Self {
        Self { assumed_chunk_size: Some(bytes), ..self }
    }

    /// Makes a writer wrap the message in `envelope`, and a reader unwrap any input that is not binary.
    pub fn envelope(self, envelope: impl Envelope + 'static) -> Self {
        Self { envelope: Some(Arc::new(envelope)), ..self }
    }

    /// Makes a writer use `fixed` in place of randomness, and keep recipients in the order given.
    #[cfg(feature = "hazmat")]
    pub fn fixed_randomness(self, fixed: FixedRandomness) -> Self {
        Self { fixed: Some(fixed), ..self }
    }

    pub(crate) fn checked_chunk_size(&self) -> Result<usize, Error> {
        let size = self.chunk_size;
        let most = self.limits.chunk().min(MAX_CHUNK_SIZE);
        if !(1..=most).contains(&size) {
            return Err(Error::invalid(format!("the chunk size is {size}, not from 1 to {most}")));
        }
        Ok(size)
    }

    pub(crate) fn thread_count(&self) -> usize {
        if cfg!(target_family = "wasm") {
            return 1;
        }
        if self.threads > 0 {
            return self.threads;
        }
        std::thread::available_parallelism().map_or(1, usize::from).min(DEFAULT_MAX_THREADS)
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("limits", &self.limits)
            .field("threads", &self.threads)
            .field("batch", &self.batch)
            .field("chunk_size", &self.chunk_size)
            .finish_non_exhaustive()
    }
}

/// Fixed values for the keys and nonce that a writer would otherwise generate at random.
///
/// **Never use the same values for two messages: doing so reveals both plaintexts.** This is only for
/// known-answer test vectors.
#[cfg(feature = "hazmat")]
#[derive(Debug, Clone)]
pub struct FixedRandomness {
    pub(crate) ephemeral_key: saltpack_crypto::BoxSecretKey,
    pub(crate) payload_key: saltpack_crypto::SecretboxKey,
    pub(crate) nonce: saltpack_crypto::SharedKey,
}

#[cfg(feature = "hazmat")]
impl FixedRandomness {
    /// Signatures use only `nonce`. In Sillybox, it is every MAC key. The randomness of post-quantum
    /// recipient `i` is the SHA-512 of `nonce` and `i` in 8 big-endian bytes.
    pub fn new(ephemeral_secret: &[u8; 32], payload_key: &[u8; 32], nonce: &[u8; 32]) -> Self {
        Self {
            ephemeral_key: saltpack_crypto::BoxSecretKey::from_bytes(ephemeral_secret),
            payload_key: saltpack_crypto::SecretboxKey::from_bytes(payload_key),
            nonce: saltpack_crypto::SharedKey::from_bytes(nonce),
        }
    }
}
