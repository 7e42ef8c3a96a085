use saltpack::keys::GpgAgentKey;

use crate::diagnostics::{Failure, Outcome};

/// The key with this `keygrip`, or else all of them.
pub fn gpg_agent_keys(keygrip: Option<&str>) -> Outcome<Vec<GpgAgentKey>> {
    let mut keys = GpgAgentKey::all().map_err(Failure::new)?;
    keys.retain(|key| keygrip.is_none_or(|wanted| key.keygrip().eq_ignore_ascii_case(wanted)));
    if keys.is_empty() {
        return Err(Failure::new(
            "gpg-agent has no encryption key on Curve25519 with this keygrip",
        )
        .hint("`saltpack pubkey --gpg-agent` lists those that it has"));
    }
    Ok(keys)
}
