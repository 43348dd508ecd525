//! The modem wired to its faces, still without I/O or a clock.

use crate::at::AtFace;
use crate::face::{Face, Output};
use crate::modem::{FaceId, Modem, Uptime};

/// One of the modem's ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Port {
    /// AT commands.
    At,
}

impl Port {
    pub(crate) const ALL: [Self; 1] = [Self::At];

    fn face(self) -> Box<dyn Face> {
        let id = FaceId(self as usize);
        match self {
            Self::At => Box::new(AtFace::new(id)),
        }
    }
}

pub struct Board {
    pub modem: Modem,
    pub commands_served: u64,
    ports: [(Box<dyn Face>, Output); Port::ALL.len()],
}

impl Board {
    pub fn new(modem: Modem) -> Self {
        let ports = Port::ALL.map(|port| (port.face(), Output::default()));
        Self { modem, commands_served: 0, ports }
    }

    /// Lets everything happen that is due by `now`, and shows each event to every face.
    pub fn run_until(&mut self, now: Uptime) {
        while let Some(event) = self.modem.poll(now) {
            for (face, output) in &mut self.ports {
                face.report(&event, &mut self.modem, output);
            }
        }
    }

    pub fn receive(&mut self, port: Port, mut input: &[u8], now: Uptime) {
        while !input.is_empty() {
            let (face, output) = &mut self.ports[port as usize];
            if face.receive(&mut input, &mut self.modem, output) {
                self.commands_served += 1;
            }
            self.run_until(now);
        }
    }

    pub fn output(&mut self, port: Port) -> &mut Output {
        &mut self.ports[port as usize].1
    }
}
