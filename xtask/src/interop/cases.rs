//! The messages that each implementation is asked to write.

use conformance::{Format, Sample};

const MIB: usize = 1 << 20;

pub struct Case {
    pub sample: Sample,
    variant: &'static str,
    pub length: usize,
    pub is_armored: bool,
}

impl Case {
    pub fn file_name(&self) -> String {
        let ending = if self.is_armored { "txt" } else { "bin" };
        format!("{}-{}-bytes{}.{ending}", self.sample.name(), self.length, self.variant)
    }

    /// Whether it is small enough to be kept in the repository.
    pub fn is_recorded(&self) -> bool {
        self.length <= 5000 && self.length != 1 && self.sample.inputs.recipients.len() < 10
    }
}

pub fn all() -> Vec<Case> {
    let mut cases = Vec::new();
    // No other implementation has the drafts.
    for sample in Sample::all("interop")
        .into_iter()
        .filter(|sample| !matches!(sample.format, Format::Draft2016 | Format::Sillybox))
    {
        let (format, sample) = (sample.format, sample.randomised());
        let mut add = |variant, sample, length, is_armored| {
            cases.push(Case { sample, variant, length, is_armored })
        };
        for length in [0, 1, 5000, MIB - 1, MIB, MIB + 1, 2 * MIB + 1] {
            add("", sample.clone(), length, false);
        }
        for length in [0, 300, MIB + 1].into_iter().filter(|_| format != Format::BoxStream) {
            add("", sample.clone(), length, true);
        }
        if format.has_recipients() {
            add("-anonymous", sample.clone().anonymous(), 300, false);
            add("-1-recipient", sample.clone().with_recipients(1), 300, false);
            add("-100-recipients", sample.clone().with_recipients(100), 300, false);
        }
        if format == Format::Encrypt {
            add("-hidden", sample.clone().with_all_hidden(), 300, false);
            let mut mixed = sample;
            mixed.inputs.hidden = vec![2];
            add("-one-hidden", mixed, 300, false);
        } else if format == Format::Signcrypt {
            add("-shared-key", sample.with_shared_key(&[7; 32]), 300, false);
        }
    }
    cases
}
