//! What a protocol must provide to stand in front of the modem.

use crate::modem::{Event, Modem};

/// What a port holds for a host that does not read. Beyond it, output is dropped.
const OUTPUT_LIMIT: usize = 64 * 1024;

/// One protocol on one port. Like the modem, a face does no I/O and outlives its hosts.
pub trait Face: Send {
    /// Takes bytes from the front of `input`, and returns `true` as soon as they complete a
    /// command, so that its events go out before the next one runs. `false` means all were taken.
    fn receive(&mut self, input: &mut &[u8], modem: &mut Modem, output: &mut Output) -> bool;

    /// Tells the host about `event`, if it has asked to know.
    fn report(&mut self, event: &Event, modem: &mut Modem, output: &mut Output);
}

/// Bytes on their way to the host.
#[derive(Default)]
pub struct Output {
    bytes: Vec<u8>,
    open: bool,
}

impl Output {
    /// Queues bytes that the host asked for.
    pub fn answer(&mut self, bytes: &[u8]) {
        if self.bytes.len() < OUTPUT_LIMIT {
            self.bytes.extend_from_slice(bytes);
        }
    }

    /// Queues unsolicited bytes, unless nobody would read them.
    pub fn announce(&mut self, bytes: &[u8]) {
        if self.has_reader() {
            self.answer(bytes);
        }
    }

    /// Whether a host has the port open and keeps up with it.
    pub fn has_reader(&self) -> bool {
        self.open && self.bytes.len() < OUTPUT_LIMIT
    }

    pub fn set_open(&mut self, open: bool) {
        self.open = open;
        if !open {
            self.bytes.clear();
        }
    }

    pub fn take(&mut self) -> Option<Vec<u8>> {
        (!self.bytes.is_empty()).then(|| std::mem::take(&mut self.bytes))
    }
}
