//! Terminal input and output. Untrusted text must not be interpreted as control sequences, or be left
//! for the shell to run.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod device;
mod escaping;
mod keyboard;
mod line_editor;
mod messages;
pub mod progress;
pub mod prompt;
mod screen;
mod secret_buffer;
mod session;
pub mod turn;

pub use escaping::escape;
pub use messages::{hide_notes, note, say};
pub use screen::Screen;
pub use secret_buffer::SecretBuffer;
pub use session::discard_before_exit;

/// The most that is read from a terminal, all of which is held in memory.
const MAX_INPUT_LEN: usize = 64 << 20;
