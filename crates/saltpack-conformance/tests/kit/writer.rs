//! A writer that makes the mistake that its fault names.

use integration::data::{MIB, Parameters};
use integration::forge::{Forge, Small, Value};
use integration::{Format, Hex, Sample, derived};
use saltpack::armor::{Armor, MessageType};
use saltpack::crypto::random_bytes;

pub fn write(fault: &str, parameters: Parameters, text: &[u8]) -> Vec<u8> {
    let Parameters { format, armor, keys, writer, .. } = parameters;
    let mut sample = Sample { format, inputs: writer.unwrap(), keys };
    let inputs = &mut sample.inputs;
    for value in [&mut inputs.ephemeral_secret, &mut inputs.payload_key, &mut inputs.nonce] {
        value.get_or_insert_with(|| Hex(random_bytes::<32>().to_vec()));
    }
    change_inputs(fault, &mut sample);
    let message = seal(fault, &sample, text);

    let message_type = match (fault, format) {
        ("wrong-armor-type", _) => MessageType::Detached,
        (_, Format::Sign) => MessageType::Signed,
        _ => MessageType::Encrypted,
    };
    match (fault, armor) {
        ("unwanted-armor", _) => Armor::new(message_type).encode(&message).into(),
        ("no-armor", _) | (_, false) => message,
        ("other-layout", _) => Armor::new(message_type).wrap(80).unwrap().encode(&message).into(),
        _ => Armor::new(message_type).encode(&message).into(),
    }
}

fn change_inputs(fault: &str, Sample { format, inputs, .. }: &mut Sample) {
    let constant = Some(derived("a constant", 32));
    match fault {
        "shown-recipients" => inputs.hidden.clear(),
        "hides-all" | "hides-and-says-so" => inputs.hidden = (0..inputs.recipients.len()).collect(),
        "wrong-version" => inputs.version = Some(1),
        "wrong-mode" => *format = Format::Signcrypt,
        "reused-ephemeral-key" => inputs.ephemeral_secret = constant,
        "reused-payload-key" => inputs.payload_key = constant,
        "reused-nonce" => inputs.nonce = constant,
        "short-nonce" => inputs.nonce.as_mut().unwrap().0.truncate(16),
        "dropped-sender" => inputs.sender_secret = None,
        "named-sender" => inputs.sender_secret = constant,
        "added-recipient" => inputs.recipients.push(inputs.recipients[0].clone()),
        "dropped-recipient" => drop(inputs.recipients.remove(0)),
        "reversed-recipients" if inputs.hidden.is_empty() => inputs.recipients.reverse(),
        _ => {}
    }
}

fn seal(fault: &str, sample: &Sample, text: &[u8]) -> Vec<u8> {
    let mut forge = Forge::new(sample);
    match fault {
        "wide-header" => forge.header = Value::Raw(forge.header.to_wide_bytes()),
        "str-for-bin" => forge.header = forge.header.with_str_for_bin(),
        "minor-version" => forge.header.items()[1].items()[1] = Small(1),
        _ => {}
    }
    let chunk_size = match fault {
        "long-chunks" => 2 * MIB,
        "short-chunks" => 1000,
        _ => MIB,
    };
    let mut chunks: Vec<_> = text.chunks(chunk_size).collect();
    if fault == "empty-final-chunk" {
        chunks.push(&[]);
    }
    let mut packets = forge.packets(&chunks);
    match fault {
        "wide-packet" => packets[0] = Value::Raw(packets[0].to_wide_bytes()),
        "bad-first-authenticator" => packets[0].items()[1].items()[0].bytes()[0] ^= 1,
        "no-final-flag" => packets = vec![forge.sealer()(0, false, text)],
        "trailing-newline" => packets.push(Value::Raw(b"\n".to_vec())),
        _ => {}
    }
    forge.join(&packets)
}
