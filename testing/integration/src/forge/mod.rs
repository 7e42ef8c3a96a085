//! A second writer, slow and plain, that follows the specifications word for word. It shares only
//! the primitives with the product, and lets a test change any field before or after sealing.

mod box_stream;
mod nacl;
pub mod post_quantum;
mod value;

pub use box_stream::{box_stream, box_stream_packet};
use nacl::{derive, public_box, sign};
pub use value::Value::{self, Bool, List, Nil, Small, Str};

use crate::data::nacl::{auth, be, box_public_key, hash, secretbox};
use crate::{Format, Hex, Sample};

/// The place of the key in every header but Sillybox's, and of the recipients in every one.
pub const KEY_FIELD: usize = 3;
pub const RECIPIENTS_FIELD: usize = 5;

#[derive(Debug, Clone)]
pub struct Forge {
    /// Packets follow this, and may so disagree with the header.
    pub sample: Sample,
    /// Packets are sealed under the header as it is at the time.
    pub header: Value,
}

fn bytes(value: &Option<Hex>) -> &[u8] {
    &value.as_ref().expect("the sample fixes all randomness").0
}

fn join(parts: &[&[u8]]) -> Vec<u8> {
    parts.concat()
}

fn marked(header_hash: &[u8], bit: bool, number: usize) -> Vec<u8> {
    join(&[&header_hash[..15], &[header_hash[15] & 0xfe | u8::from(bit)], &be(number)])
}

impl Forge {
    /// # Panics
    /// For box-stream, which has no header.
    pub fn new(sample: &Sample) -> Self {
        let mut forge = Self { sample: sample.clone(), header: Nil };
        let start = |mode| {
            vec![
                Str("saltpack"),
                List(vec![Small(sample.inputs.version.unwrap_or(1) as u8), Small(0)]),
                Small(mode),
            ]
        };
        let signer =
            || vec![Value::bin(bytes(&sample.sender())), Value::bin(bytes(&sample.inputs.nonce))];
        let fields = match sample.format {
            Format::Sign => [start(1), signer()],
            Format::Detached => [start(2), signer()],
            Format::Encrypt | Format::Draft2016 => [start(0), forge.encryption_fields()],
            Format::Signcrypt => [start(3), forge.signcryption_fields()],
            Format::Sillybox => {
                [vec![Str("sillybox"), Small(1), Small(0), Small(0)], forge.sillybox_fields()]
            }
            Format::BoxStream => panic!("box-stream has no header"),
        };
        forge.header = List(fields.concat());
        forge
    }

    /// The whole message of `plaintext` in any format, as the product should write it.
    pub fn message(sample: &Sample, plaintext: &[u8], chunk_size: usize) -> Vec<u8> {
        if let Some(key) = &sample.keys.stream_key {
            return box_stream(&key.0, plaintext.chunks(4096)).concat();
        }
        let forge = Self::new(sample);
        let chunks: Vec<_> = plaintext
            .chunks(if sample.format.is_chunked() { chunk_size } else { usize::MAX })
            .collect();
        forge.join(&forge.packets(&chunks))
    }

    pub fn header_packet(&self) -> Vec<u8> {
        let list = self.header.to_bytes();
        match (self.sample.format, list.len()) {
            (Format::Sillybox, _) => list,
            (Format::Draft2016, len @ ..=0xff) => join(&[&[0xcc, len as u8], &list]),
            (Format::Draft2016, len @ ..=0xffff) => join(&[&[0xcd], &be(len)[6..], &list]),
            (Format::Draft2016, len) => join(&[&[0xce], &be(len)[4..], &list]),
            _ => Value::Bin(list).to_bytes(),
        }
    }

    pub fn join(&self, packets: &[Value]) -> Vec<u8> {
        [self.header_packet()]
            .into_iter()
            .chain(packets.iter().map(Value::to_bytes))
            .collect::<Vec<_>>()
            .concat()
    }

    /// A packet for each chunk, and the end that the version has.
    pub fn packets(&self, chunks: &[&[u8]]) -> Vec<Value> {
        let mut chunks = chunks.to_vec();
        if chunks.is_empty() || (!self.sample.has_final_flag() && self.sample.format.is_chunked()) {
            chunks.push(&[]);
        }
        let seal = self.sealer();
        chunks
            .iter()
            .enumerate()
            .map(|(number, chunk)| seal(number, number + 1 == chunks.len(), chunk))
            .collect()
    }

    /// Makes a packet from its number, its final flag and its chunk.
    pub fn sealer(&self) -> impl Fn(usize, bool, &[u8]) -> Value {
        let header_hash = hash(&[&self.header.to_bytes()]);
        let recipients = self
            .sample
            .inputs
            .recipients
            .iter()
            .enumerate()
            .filter(|_| self.sample.format.has_authenticators());
        let mac_keys: Vec<_> =
            recipients.map(|(index, key)| self.mac_key(&header_hash, index, &key.0)).collect();
        move |number, is_final, chunk| self.packet(&header_hash, &mac_keys, number, is_final, chunk)
    }

    fn packet(
        &self,
        header_hash: &[u8],
        mac_keys: &[Vec<u8>],
        number: usize,
        is_final: bool,
        chunk: &[u8],
    ) -> Value {
        let inputs = &self.sample.inputs;
        let flag = if self.sample.has_final_flag() { vec![u8::from(is_final)] } else { Vec::new() };
        let with_flag =
            |fields: [Value; 2]| List(flag.iter().map(|_| Bool(is_final)).chain(fields).collect());
        match self.sample.format {
            Format::Sign => {
                let digest = hash(&[header_hash, &be(number), &flag, chunk]);
                let signature = sign(
                    bytes(&inputs.sender_secret),
                    &[b"saltpack attached signature\0", &digest],
                );
                with_flag([Value::Bin(signature), Value::bin(chunk)])
            }
            Format::Detached => Value::Bin(sign(
                bytes(&inputs.sender_secret),
                &[b"saltpack detached signature\0", &hash(&[header_hash, chunk])],
            )),
            Format::Signcrypt => {
                let nonce = marked(header_hash, is_final, number);
                let signed = join(&[
                    b"saltpack encrypted signature\0",
                    header_hash,
                    &nonce,
                    &flag,
                    &hash(&[chunk]),
                ]);
                let signature = inputs
                    .sender_secret
                    .as_ref()
                    .map_or(vec![0; 64], |seed| sign(&seed.0, &[&signed]));
                List(vec![
                    Value::Bin(secretbox(
                        bytes(&inputs.payload_key),
                        &nonce,
                        &join(&[&signature, chunk]),
                    )),
                    Bool(is_final),
                ])
            }
            format => {
                let nonce = match format {
                    Format::Encrypt => join(&[b"saltpack_ploadsb", &be(number)]),
                    Format::Draft2016 => join(&[&[0; 16], &be(number + 1)]),
                    _ => join(&[&[0; 16], &be(number)]),
                };
                let boxed = secretbox(bytes(&inputs.payload_key), &nonce, chunk);
                let covered = match format {
                    Format::Sillybox => join(&[&boxed[..16], &nonce]),
                    _ => hash(&[header_hash, &nonce, &flag, &boxed]),
                };
                with_flag([
                    List(mac_keys.iter().map(|key| Value::Bin(auth(key, &covered))).collect()),
                    Value::Bin(boxed),
                ])
            }
        }
    }

    fn ephemeral(&self) -> &[u8] {
        bytes(&self.sample.inputs.ephemeral_secret)
    }

    fn sender(&self) -> &[u8] {
        self.sample.inputs.sender_secret.as_ref().map_or(self.ephemeral(), |secret| &secret.0)
    }

    fn shown_key(&self, index: usize) -> Value {
        let inputs = &self.sample.inputs;
        if inputs.hidden.contains(&index) { Nil } else { Value::bin(&inputs.recipients[index].0) }
    }

    fn nonce_of_2016(&self, last_byte: u8) -> Vec<u8> {
        join(&[
            &hash(&[b"saltpack\0encryption nonce prefix\0", &box_public_key(self.ephemeral())])
                [..23],
            &[last_byte],
        ])
    }

    fn mac_key(&self, header_hash: &[u8], index: usize, recipient: &[u8]) -> Vec<u8> {
        match (self.sample.format, self.sample.inputs.version) {
            (Format::Sillybox, _) => bytes(&self.sample.inputs.nonce).to_vec(),
            (Format::Draft2016, _) => derive(recipient, self.sender(), &self.nonce_of_2016(1)),
            (_, Some(1)) => derive(recipient, self.sender(), &header_hash[..24]),
            _ => {
                let long_term =
                    derive(recipient, self.sender(), &marked(header_hash, false, index));
                hash(&[
                    &long_term,
                    &derive(recipient, self.ephemeral(), &marked(header_hash, true, index)),
                ])[..32]
                    .to_vec()
            }
        }
    }

    fn encryption_fields(&self) -> Vec<Value> {
        let (inputs, payload_key) = (&self.sample.inputs, bytes(&self.sample.inputs.payload_key));
        let pairs = inputs.recipients.iter().enumerate().map(|(index, key)| {
            let nonce = match inputs.version {
                None => self.nonce_of_2016(0),
                Some(1) => b"saltpack_payload_key_box".to_vec(),
                Some(_) => join(&[b"saltpack_recipsb", &be(index)]),
            };
            List(vec![
                self.shown_key(index),
                Value::Bin(public_box(&key.0, self.ephemeral(), &nonce, payload_key)),
            ])
        });
        let nonce = if inputs.version.is_none() { &[0; 24] } else { b"saltpack_sender_key_sbox" };
        let sender_box = secretbox(payload_key, nonce, &box_public_key(self.sender()));
        vec![
            Value::Bin(box_public_key(self.ephemeral())),
            Value::Bin(sender_box),
            List(pairs.collect()),
        ]
    }

    fn signcryption_fields(&self) -> Vec<Value> {
        let (inputs, payload_key) = (&self.sample.inputs, bytes(&self.sample.inputs.payload_key));
        let ephemeral_key = box_public_key(self.ephemeral());
        let by_box_key = inputs
            .recipients
            .iter()
            .map(|key| (None, derive(&key.0, self.ephemeral(), b"saltpack_derived_sboxkey")));
        let post_quantum = post_quantum::encapsulate_all(inputs);
        let by_shared_key = inputs.symmetric_keys.iter().chain(&post_quantum).map(|shared| {
            (
                Some(shared.id.0.clone()),
                auth(
                    b"saltpack signcryption derived symmetric key",
                    &join(&[&ephemeral_key, &shared.key.0]),
                ),
            )
        });
        let pairs =
            by_box_key.chain(by_shared_key).enumerate().map(|(index, (identifier, derived))| {
                let nonce = join(&[b"saltpack_recipsb", &be(index)]);
                let identifier = identifier.unwrap_or_else(|| {
                    auth(b"saltpack signcryption box key identifier", &join(&[&derived, &nonce]))
                });
                List(vec![
                    Value::Bin(identifier),
                    Value::Bin(secretbox(&derived, &nonce, payload_key)),
                ])
            });
        let sender_box = secretbox(
            payload_key,
            b"saltpack_sender_key_sbox",
            &self.sample.sender().map_or(vec![0; 32], |key| key.0),
        );
        vec![Value::bin(&ephemeral_key), Value::Bin(sender_box), List(pairs.collect())]
    }

    /// A box of the recipient `index`: the sender key box from the ephemeral key, or the message keys box.
    pub fn sillybox_box(&self, index: usize, is_message_keys: bool, contents: &[u8]) -> Value {
        let prefix = hash(&[b"sillybox\0NONCE\0", &box_public_key(self.ephemeral())]);
        let nonce = join(&[&prefix[..20], &be(2 * index + usize::from(is_message_keys))[4..]]);
        let secret = if is_message_keys { self.sender() } else { self.ephemeral() };
        Value::Bin(public_box(&self.sample.inputs.recipients[index].0, secret, &nonce, contents))
    }

    /// The message keys of a recipient in the MAC group `group`.
    pub fn sillybox_keys(&self, group: i32) -> Value {
        let inputs = &self.sample.inputs;
        List(vec![
            Value::bin(bytes(&inputs.payload_key)),
            Value::bin(group.to_be_bytes()),
            Value::bin(bytes(&inputs.nonce)),
        ])
    }

    fn sillybox_fields(&self) -> Vec<Value> {
        let sets = (0..self.sample.inputs.recipients.len()).map(|index| {
            let sender_box = self.sillybox_box(index, false, &box_public_key(self.sender()));
            List(vec![
                self.shown_key(index),
                sender_box,
                self.sillybox_box(index, true, &self.sillybox_keys(index as i32).to_bytes()),
            ])
        });
        vec![Value::Bin(box_public_key(self.ephemeral())), List(sets.collect())]
    }
}
