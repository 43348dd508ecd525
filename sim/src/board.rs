//! The modem wired to its faces, still without I/O or a clock.

use crate::at::AtFace;
use crate::face::{Face, Output};
use crate::modem::snapshot::{QmiUsage, Snapshot};
use crate::modem::{FaceId, Modem, Uptime};
use crate::qmi::{self, QmiFace};

/// One of the modem's ports.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Port {
    /// AT commands.
    At,
    /// QMI, in QMUX frames.
    Qmi,
}

impl Port {
    pub(crate) const ALL: [Self; 2] = [Self::At, Self::Qmi];

    fn face_id(self) -> FaceId {
        FaceId(self as usize)
    }
}

pub struct Board {
    pub modem: Modem,
    pub commands_served: u64,
    misframed_writes: u64,
    at: AtFace,
    qmi: QmiFace,
    outputs: [Output; Port::ALL.len()],
}

impl Board {
    pub fn new(modem: Modem, legacy_qmi: bool) -> Self {
        Self {
            modem,
            commands_served: 0,
            misframed_writes: 0,
            at: AtFace::new(Port::At.face_id()),
            qmi: QmiFace::new(Port::Qmi.face_id(), legacy_qmi),
            outputs: Default::default(),
        }
    }

    /// Lets everything happen that is due by `now`, and shows each event to every face.
    pub fn run_until(&mut self, now: Uptime) {
        while let Some(event) = self.modem.poll(now) {
            for port in Port::ALL {
                let (face, modem, output) = self.wiring(port);
                face.report(&event, modem, output);
            }
        }
    }

    pub fn receive(&mut self, port: Port, mut input: &[u8], now: Uptime) {
        while !input.is_empty() {
            let (face, modem, output) = self.wiring(port);
            if face.receive(&mut input, modem, output) {
                self.commands_served += 1;
            }
            self.run_until(now);
        }
    }

    /// Counts a write that a cdc-wdm device would not take.
    pub fn inspect_write(&mut self, port: Port, bytes: &[u8]) {
        if port == Port::Qmi && !qmi::is_one_frame(bytes) {
            self.misframed_writes += 1;
        }
    }

    /// The host has gone. Its `last_input` may still acknowledge a message; if not, nothing will.
    pub fn close(&mut self, port: Port, last_input: &[u8], now: Uptime) {
        self.output(port).set_open(false);
        self.receive(port, last_input, now);
        self.modem.withdraw_offer(port.face_id());
        self.run_until(now);
    }

    pub fn output(&mut self, port: Port) -> &mut Output {
        &mut self.outputs[port as usize]
    }

    pub fn snapshot(&self) -> Snapshot {
        let (clients, misframed_writes) = (self.qmi.client_count(), self.misframed_writes);
        self.modem.snapshot(QmiUsage { clients, misframed_writes })
    }

    fn wiring(&mut self, port: Port) -> (&mut dyn Face, &mut Modem, &mut Output) {
        let face: &mut dyn Face = match port {
            Port::At => &mut self.at,
            Port::Qmi => &mut self.qmi,
        };
        (face, &mut self.modem, &mut self.outputs[port as usize])
    }
}
