//! The messages that an adapter is asked to write.

use super::request::SHORT;
use super::{Case, Request, Task};
use crate::data::{Format, Grounds, MIB, Sample, Vector};

pub fn with_own_randomness() -> Vec<Case> {
    let mut cases = Vec::new();
    for sample in Sample::all("interop") {
        // Nobody should write the drafts any more.
        if !matches!(sample.format, Format::Draft2016 | Format::Sillybox) {
            for request in requests(&sample.randomised()) {
                let name = format!("write-{}", request.file);
                let grounds = request.grounds();
                cases.push(Case { name, grounds, task: Task::Write(request) });
            }
        }
    }
    cases
}

fn requests(sample: &Sample) -> Vec<Request> {
    let lengths = [0, 1, 5000, MIB - 1, MIB, MIB + 1, 2 * MIB + 1];
    let mut all = lengths.map(|length| Request::new(sample, length, ".bin")).to_vec();
    if sample.format == Format::BoxStream {
        return all;
    }
    all.extend([0, SHORT, MIB + 1].map(|length| Request::new(sample, length, ".txt")));

    let variant =
        |name: &str, sample: Sample| Request::new(&sample, SHORT, &format!("-{name}.bin"));
    if !sample.format.has_recipients() {
        all.push(Request { checks_nonce_len: true, ..variant("nonce-size", sample.clone()) });
        return all;
    }
    all.push(variant("anonymous", sample.clone().anonymous()));
    all.push(variant("1-recipient", sample.clone().with_recipients(1)));
    all.push(variant("100-recipients", sample.clone().with_recipients(100)));
    if sample.format == Format::Signcrypt {
        all.push(variant("shared-key", sample.clone().with_shared_key(&[7; 32])));
        all.push(variant("post-quantum", sample.clone().with_post_quantum_recipients(3)));
        all.push(variant(
            "post-quantum-anonymous",
            sample.clone().with_post_quantum_recipients(1).anonymous(),
        ));
    } else {
        let mut mixed = sample.clone();
        mixed.inputs.hidden = vec![2];
        all.push(variant("hidden", sample.clone().with_all_hidden()));
        all.push(variant("one-hidden", mixed));
    }
    all
}

pub fn known_answer(Vector { entry, bytes }: Vector) -> Option<Case> {
    let request = Request {
        sample: Sample {
            format: entry.format,
            inputs: entry.writer.clone()?,
            keys: entry.keys.clone(),
        },
        length: entry.plaintext_len()?,
        is_armored: entry.is_armored(),
        file: entry.file,
        checks_nonce_len: false,
    };
    let reason =
        "The same inputs and randomness, in chunks of the full size, allow only one message."
            .into();
    Some(Case {
        name: format!("write-{}", request.file),
        grounds: Grounds { reason, ..entry.grounds },
        task: Task::KnownAnswer(request, bytes),
    })
}
