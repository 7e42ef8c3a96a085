//! The encoders and decoders without a driver, as `Encode` and `Decode` describe them.

use std::io::{self, Write};

use integration::forge::box_stream;
use saltpack::box_stream::{Boxer, StreamKey, Unboxer};
use saltpack::stream::{Decode, Encode};
use saltpack::{
    Decryptor, EncodeBytes, Inspector, Signcryptor, Signer, SigningSecretKey, Verifier,
};
use testkit::pattern;

const SECRET: [u8; 56] = [7; 56];
const FULL_PACKET_LEN: usize = 34 + 4096;

fn take_bytewise(encoder: &mut impl Encode) -> Vec<u8> {
    let take = || encoder.output().first().copied().inspect(|_| encoder.consume(1));
    std::iter::from_fn(take).collect()
}

/// A buffer that grew would leave a copy of the plaintext behind.
#[test]
fn a_boxer_holds_sixteen_packets_and_the_goodbye_at_most() {
    let text = pattern(100_000);
    for (flushed, full_packets) in [(&[][..], 16), (&[&text[..2040]; 2][..], 14)] {
        let mut boxer = Boxer::new(StreamKey::from_bytes(&SECRET));
        for body in flushed {
            boxer.push(body).and_then(|_| boxer.flush()).unwrap();
        }
        assert_eq!(boxer.push(&text).unwrap(), full_packets * 4096);
        boxer.finish().unwrap();
        assert!(boxer.output().len() <= 16 * FULL_PACKET_LEN + 34);

        let bodies = flushed.iter().copied().chain(text.chunks(4096).take(full_packets));
        assert!(take_bytewise(&mut boxer) == box_stream(&SECRET, bodies).concat());
        assert_eq!(boxer.push(b"late").unwrap_err().packet(), 16);
    }
    assert_eq!(Unboxer::new(StreamKey::from_bytes(&SECRET)).info(), Some(&()));
}

#[test]
fn a_sealer_takes_no_input_until_its_output_is_taken() {
    let signer = Signer::new(SigningSecretKey::generate());
    let (mut sealer, text) = (signer.armor(true).sealer().unwrap(), pattern(500));
    assert_eq!(sealer.push(&text).unwrap(), 0);
    let mut message = take_bytewise(&mut sealer);
    assert_eq!(sealer.push(&text).unwrap(), text.len());
    sealer.finish().unwrap();
    message.extend(take_bytewise(&mut sealer));
    assert_eq!(Verifier::any_signer().to_vec(message).unwrap().0, text);
}

#[test]
fn a_flush_to_bytes_gives_the_pending_packet() {
    let mut sealer = Signer::new(SigningSecretKey::generate()).sealer().unwrap();
    let sent = [sealer.encode_buf(&b"hello"[..]), sealer.encode_flush()].map(Result::unwrap);
    assert_eq!(Inspector::new().inspect(&sent.concat()[..]).unwrap().packets(), 1);
}

/// Signcryption's final flag comes after the chunk, in the same buffer.
#[test]
fn a_chunk_may_fill_its_buffer() {
    let key = SigningSecretKey::generate();
    for text in (4090..4170).map(pattern) {
        let mut writer = Signcryptor::new([key.public()]).writer(Vec::new()).unwrap();
        writer.write_all(&text).unwrap();
        assert!(Decryptor::new([&key]).to_vec(writer.finish().unwrap()).unwrap().0 == text);
    }
}

#[test]
fn a_writer_goes_on_when_an_encoder_gives_output_before_it_takes_input() {
    #[derive(Default)]
    struct Greets(Option<Vec<u8>>);
    impl Encode for Greets {
        type Error = io::Error;

        fn push(&mut self, input: &[u8]) -> io::Result<usize> {
            let (output, taken) =
                if self.0.is_none() { (&b"> "[..], 0) } else { (input, input.len()) };
            self.0.get_or_insert_default().extend(output);
            Ok(taken)
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }

        fn finish(&mut self) -> io::Result<()> {
            Ok(())
        }

        fn output(&self) -> &[u8] {
            self.0.as_deref().unwrap_or_default()
        }

        fn consume(&mut self, count: usize) {
            self.0.get_or_insert_default().drain(..count);
        }
    }
    let mut writer = saltpack_io::Writer::new(Greets::default(), Vec::new());
    writer.write_all(b"hello").unwrap();
    assert_eq!(writer.finish().unwrap(), b"> hello");
}
