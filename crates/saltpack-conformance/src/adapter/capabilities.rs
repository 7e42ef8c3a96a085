//! What an adapter says that it can do.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Adapter, Reply};
use crate::cases::{BASEX, Case, Request, Task};
use crate::data::{Action, Format, Vector};
use crate::escape::printable;

/// A misspelt name is an error, since it would leave cases out in silence.
#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Capabilities {
    formats: Vec<String>,
    versions: Vec<u64>,
    options: Vec<Feature>,
    /// The items that the adapter has listed itself, from all three lists.
    #[serde(skip)]
    named: Vec<Value>,
}

#[derive(Clone, Copy, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Feature {
    Armor,
    SymmetricKeys,
    ShownRecipients,
    HiddenRecipients,
    AnonymousSender,
    FixedRandomness,
    PostQuantum,
}

/// All but BaseX, fixed randomness and post-quantum keys. An adapter that does not know of those would not exit with 3.
impl Default for Capabilities {
    fn default() -> Self {
        Self {
            formats: Format::ALL.map(|(format, _)| format.name().into()).to_vec(),
            versions: vec![1, 2],
            options: vec![
                Feature::Armor,
                Feature::SymmetricKeys,
                Feature::ShownRecipients,
                Feature::HiddenRecipients,
                Feature::AnonymousSender,
            ],
            named: Vec::new(),
        }
    }
}

impl Capabilities {
    /// An adapter that does not know the question takes it for a message in an unknown format, and may
    /// answer in any way.
    pub fn ask(adapter: &Adapter, folder: &Path) -> Result<Self> {
        let parameters = json!({"format": "capabilities", "armor": false});
        let why = match adapter.call(Action::Capabilities, &parameters, &[], folder)? {
            Reply::Done { output, .. } => {
                let text = String::from_utf8_lossy(&output);
                let text = text.trim_start_matches('\u{feff}').trim();
                if text.starts_with('{') {
                    return Self::parse(text).context("the adapter's capabilities are not valid");
                }
                "it printed no JSON object".into()
            }
            Reply::NotImplemented => "it exited with 3".into(),
            Reply::Refused { why, .. } | Reply::Broken(why) => why,
        };
        eprintln!(
            "warning: the adapter declares no capabilities, so BaseX and known answers are left out: {}",
            printable(&why)
        );
        Ok(Self::default())
    }

    fn parse(text: &str) -> Result<Self> {
        let mut declared: Self = serde_json::from_str(text)?;
        let mut known = Self::default().formats;
        known.dedup();
        known.push(BASEX.into());
        for format in &declared.formats {
            ensure!(known.contains(format), "{format:?} is none of {}", known.join(", "));
        }
        for version in &declared.versions {
            ensure!((1..=2).contains(version), "there is no version {version}");
        }
        let lists: HashMap<String, Vec<Value>> = serde_json::from_str(text)?;
        declared.named = lists.into_values().flatten().collect();
        // A writer does one or the other, and with neither it would not be tested at all.
        if !declared.options.contains(&Feature::HiddenRecipients) {
            declared.options.push(Feature::ShownRecipients);
        }
        Ok(declared)
    }

    pub fn cover(&self, case: &Case) -> bool {
        let (format, version) = case.format();
        self.formats.iter().any(|declared| declared == format)
            && version.is_none_or(|version| self.versions.contains(&version))
            && self.features_for(case).iter().all(|feature| self.options.contains(feature))
    }

    /// The items of the adapter's own lists that `case` puts to the test.
    pub fn tested_by(&self, case: &Case) -> Vec<Value> {
        if !self.cover(case) {
            return Vec::new();
        }
        let (format, version) = case.format();
        let mut items = vec![json!(format), json!(version)];
        items.extend(self.features_for(case).iter().map(|feature| json!(feature)));
        items.retain(|item| self.named.contains(item));
        items
    }

    fn features_for(&self, case: &Case) -> Vec<Feature> {
        match &case.task {
            Task::Read(vector) => needed_to_read(vector),
            Task::Write(request) => needed_to_write(&self.adapt(request)),
            Task::KnownAnswer(request, _) => {
                [needed_to_write(request), vec![Feature::FixedRandomness]].concat()
            }
            Task::Basex(_) => Vec::new(),
        }
    }

    /// Most requests show their recipients. A writer that cannot is asked to hide them.
    pub fn adapt(&self, request: &Request) -> Request {
        let mut request = request.clone();
        if request.sample.format == Format::Encrypt
            && request.sample.inputs.hidden.is_empty()
            && !self.options.contains(&Feature::ShownRecipients)
        {
            request.sample = request.sample.with_all_hidden();
        }
        request
    }
}

fn needed_to_read(Vector { entry, .. }: &Vector) -> Vec<Feature> {
    needed(&[
        (Feature::Armor, entry.is_armored()),
        (Feature::SymmetricKeys, !entry.keys.symmetric_keys.is_empty()),
        (Feature::PostQuantum, !entry.keys.post_quantum_keys.is_empty()),
    ])
}

fn needed_to_write(request: &Request) -> Vec<Feature> {
    let format = request.sample.format;
    let inputs = &request.sample.inputs;
    let can_show = format.has_authenticators();
    needed(&[
        (Feature::Armor, request.is_armored),
        (Feature::SymmetricKeys, !inputs.symmetric_keys.is_empty()),
        (Feature::PostQuantum, request.sample.is_post_quantum()),
        (Feature::ShownRecipients, can_show && inputs.hidden.len() < inputs.recipients.len()),
        (Feature::HiddenRecipients, can_show && !inputs.hidden.is_empty()),
        (Feature::AnonymousSender, format.has_recipients() && inputs.sender_secret.is_none()),
    ])
}

fn needed(features: &[(Feature, bool)]) -> Vec<Feature> {
    features.iter().filter(|(_, is_needed)| *is_needed).map(|(feature, _)| *feature).collect()
}
