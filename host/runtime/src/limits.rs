//! What bounds a plugin and its queues.

use std::time::Duration;

/// Requests that one slot holds, queued or open. More fail with `no-resources`.
pub const OPEN_REQUESTS: usize = 256;
/// Requests that the host has ended and the plugin has still not completed.
pub const ABANDONED_REQUESTS: usize = 1024;
/// Unsolicited messages that wait for the slot's owner.
pub const WAITING_NOTICES: usize = 8192;
/// Calls that a plugin makes to the host during one call to it.
pub const OUTPUTS_PER_CALL: usize = 4096;
/// The bytes in those calls.
pub const OUTPUT_BYTES_PER_CALL: usize = 1 << 20;
/// The bytes in any one of them.
pub const OUTPUT_BYTES: usize = 64 << 10;
/// Lines that a plugin may log at once. Past this they are dropped.
pub const LOG_BURST: usize = 200;
/// How fast that allowance returns.
pub const LOG_LINES_PER_SECOND: usize = 20;
/// Timers that a plugin has waiting.
pub const TIMERS: usize = 64;
/// The size of what a plugin asks the host to remember.
pub const MEMENTO_BYTES: usize = 4096;
/// Characters of a plugin's text that reach the log or an error message.
pub const TEXT_CHARACTERS: usize = 1024;
/// Bytes that wait for a port. A port that falls further behind is closed and reopened.
pub const PORT_BACKLOG_BYTES: usize = 256 << 10;

/// The limits that each slot sets for itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Limits {
    /// The plugin's memory, in a sandbox.
    pub memory_bytes: usize,
    /// How long one call to the plugin may run, in a sandbox.
    pub call_time: Duration,
    /// How much it may do, in the long run, beyond answering requests and the modem.
    pub outputs_per_second: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { memory_bytes: 64 << 20, call_time: Duration::from_secs(1), outputs_per_second: 200 }
    }
}
