//! The keys and the primitives, through their public interface.

mod key_text;
#[cfg(feature = "post-quantum")]
mod post_quantum;
mod primitives;
#[cfg(target_os = "linux")]
mod stack;
