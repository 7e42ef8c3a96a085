//! A reader of version 2 that does only what is required, and leaves out the step that its fault names.

use std::io::{self, Write};

use integration::Format;
use integration::data::Parameters;
use integration::data::nacl::{auth, be, box_beforenm, hash, secretbox, secretbox_open, verify};
use rmpv::Value;
use saltpack::armor::Dearmor;

type Outcome<T> = Result<T, &'static str>;

struct Keys {
    sender: Option<Vec<u8>>,
    /// For encryption: the reader's index, the payload key and the MAC key.
    secrets: Option<(usize, Vec<u8>, Vec<u8>)>,
}

pub fn read(fault: &str, parameters: &Parameters, message: &[u8]) -> Outcome<()> {
    let binary = match parameters.armor {
        true => Dearmor::strict().decode(message).map_err(|_| "bad armor")?.1,
        false => message.to_vec(),
    };
    let input = &mut &binary[..];
    let header_bytes = bin(&next(input)?)?;
    let (header, header_hash) = (next(&mut &header_bytes[..])?, hash(&[&header_bytes]));
    let is_signed = parameters.format == Format::Sign;
    let start = (header[0].as_str(), header[1][0].as_u64(), header[2].as_u64());
    if start != (Some("saltpack"), Some(2), Some(is_signed.into())) && fault != "unchecked-header" {
        return Err("another format");
    }
    if fault == "wants-32-byte-nonces" && bin(&header[4])?.len() != 32 {
        return Err("a short nonce");
    }
    let keys = match is_signed {
        true => Keys { sender: Some(key(&header[3])?), secrets: None },
        false => open_header(parameters, &header, &header_hash)?,
    };

    for number in 0.. {
        if input.is_empty() && fault == "accepted-truncation" {
            break;
        }
        let packet = next(input)?;
        let is_final = packet[0].as_bool().ok_or("no flag")?;
        let (chunk, is_authentic) = open_packet(&keys, &header_hash, number, is_final, &packet)?;
        let is_accepted =
            is_authentic || matches!(fault, "unchecked-authenticator" | "unchecked-signature");
        if is_accepted || fault == "early-release" {
            let skipped = usize::from(fault == "lost-byte").min(chunk.len());
            io::stdout().write_all(&chunk[skipped..]).unwrap();
        }
        if !is_accepted {
            return Err("forged");
        }
        if is_final {
            break;
        }
    }
    match (fault, keys.sender) {
        ("silent-about-sender", _) => {}
        ("wrong-sender", _) | ("names-the-ephemeral-key", None) => {
            eprintln!("sender {}", hex::encode(key(&header[3])?))
        }
        (_, sender) => eprintln!("sender {}", sender.map_or("anonymous".into(), hex::encode)),
    }
    Ok(())
}

fn open_header(parameters: &Parameters, header: &Value, header_hash: &[u8]) -> Outcome<Keys> {
    let (ephemeral, secret) = (key(&header[3])?, &parameters.keys.secret_keys.last().unwrap().0);
    let with_ephemeral = box_beforenm(&ephemeral, secret).ok_or("low order")?;
    for (index, entry) in header[5].as_array().ok_or("no recipients")?.iter().enumerate() {
        let nonce = [&b"saltpack_recipsb"[..], &be(index)].concat();
        let Some(payload_key) = secretbox_open(&with_ephemeral, &nonce, &bin(&entry[1])?) else {
            continue;
        };
        let sender = secretbox_open(&payload_key, b"saltpack_sender_key_sbox", &bin(&header[4])?)
            .ok_or("forged")?;
        let half = |key: &[u8], bit: u8| {
            let nonce = [&header_hash[..15], &[header_hash[15] & 0xfe | bit], &be(index)].concat();
            secretbox(key, &nonce, &[0; 32]).split_off(16)
        };
        let with_sender = box_beforenm(&sender, secret).ok_or("low order")?;
        let mac_key = hash(&[&half(&with_sender, 0), &half(&with_ephemeral, 1)])[..32].to_vec();
        return Ok(Keys {
            sender: (sender != ephemeral).then_some(sender),
            secrets: Some((index, payload_key, mac_key)),
        });
    }
    Err("no key")
}

/// The chunk, and whether it is authentic.
fn open_packet(
    keys: &Keys,
    header_hash: &[u8],
    number: usize,
    is_final: bool,
    packet: &Value,
) -> Outcome<(Vec<u8>, bool)> {
    // The Go reference writes nil for an empty chunk.
    let body = if packet[2].is_nil() { Vec::new() } else { bin(&packet[2])? };
    let flag = [u8::from(is_final)];
    let Some((index, payload_key, mac_key)) = &keys.secrets else {
        let digest = hash(&[header_hash, &be(number), &flag, &body]);
        let signed = [&b"saltpack attached signature\0"[..], &digest].concat();
        return Ok((body, verify(keys.sender.as_ref().unwrap(), &signed, &bin(&packet[1])?)));
    };
    let nonce = [&b"saltpack_ploadsb"[..], &be(number)].concat();
    let is_authentic =
        bin(&packet[1][*index])? == auth(mac_key, &hash(&[header_hash, &nonce, &flag, &body]));
    Ok((secretbox_open(payload_key, &nonce, &body).ok_or("forged")?, is_authentic))
}

fn next(input: &mut &[u8]) -> Outcome<Value> {
    rmpv::decode::read_value(input).map_err(|_| "truncated")
}

fn bin(value: &Value) -> Outcome<Vec<u8>> {
    value.as_slice().map(<[u8]>::to_vec).ok_or("not bytes")
}

fn key(value: &Value) -> Outcome<Vec<u8>> {
    Some(bin(value)?).filter(|key| key.len() == 32).ok_or("not a key")
}
