//! A modem that keeps clients, a mode and stored texts, and otherwise answers from a script.

use std::collections::{BTreeMap, BTreeSet};

use super::*;

/// A response's TLVs, successful unless they have a result of their own; `None` for silence.
pub type Reply = Option<String>;
type Script = Box<dyn FnMut(&Sent) -> Reply>;

pub const UNKNOWN_COMMAND: u8 = 71;
pub const AID: &str = "a0000000871002";

pub fn error(code: u8) -> String {
    format!("02=0100.{code:02x}00")
}

/// A card with one USIM in `state`, whose PIN has this state and these tries, in hex.
pub fn usim(state: u8, pin: &str) -> String {
    format!(
        "10=0000.ffff.ffff.ffff.01.0100000000.01.02{state:02x}.020b0000.07{AID}.00.{pin}.01030a"
    )
}

pub struct Modem {
    pub services: Vec<u8>,
    pub clients: BTreeSet<(u8, u8)>,
    pub mode: u8,
    /// By storage and index: the tag, and the PDU in hex.
    pub texts: BTreeMap<(u8, u8), (u8, String)>,
    pub silent: bool,
    script: BTreeMap<Message, Script>,
}

impl Modem {
    pub fn new() -> Self {
        let services = vec![CTL, WDS, DMS, NAS, WMS, VOICE, UIM, WDA];
        let (clients, texts, script) = Default::default();
        Self { services, clients, mode: 0, texts, silent: false, script }
    }

    pub fn script(&mut self, message: Message, script: impl FnMut(&Sent) -> Reply + 'static) {
        self.script.insert(message, Box::new(script));
    }

    pub fn unscript(&mut self, message: Message) {
        self.script.remove(&message);
    }

    pub fn answer(&mut self, sent: &Sent) -> Reply {
        let service = sent.message.0;
        if self.silent {
            None
        } else if service != CTL && !self.clients.contains(&(service, sent.client)) {
            Some(error(7))
        } else if let Some(script) = self.script.get_mut(&sent.message) {
            script(sent)
        } else {
            Some(self.usual(sent))
        }
    }

    fn usual(&mut self, sent: &Sent) -> String {
        let byte = |tlv, at: usize| sent.tlvs[&tlv][at];
        match sent.message {
            (CTL, 0x21) => {
                let version = |service| format!("{service:02x}.0100.0500");
                let versions: String = self.services.iter().map(version).collect();
                format!("01={:02x}{versions}", self.services.len())
            }
            (CTL, 0x22) => match (1..=4).find(|&id| self.clients.insert((byte(1, 0), id))) {
                Some(id) => format!("01={:02x}{id:02x}", byte(1, 0)),
                None => error(5),
            },
            (CTL, 0x23) if self.clients.remove(&(byte(1, 0), byte(1, 1))) => sent.spec(),
            (CTL, 0x23) => error(7),
            (CTL, 0x27) => {
                self.clients.clear();
                String::new()
            }
            (DMS, 0x2D) => format!("01={:02x}", self.mode),
            (DMS, 0x2E) => {
                self.mode = byte(1, 0);
                String::new()
            }
            (WMS, 0x31) if !sent.tlvs.contains_key(&0x12) => error(17),
            (WMS, 0x31) => {
                let (storage, tag) = (byte(1, 0), byte(0x11, 0));
                let found = self.texts.iter().filter(|(at, text)| (at.0, text.0) == (storage, tag));
                let found: Vec<_> =
                    found.map(|(at, _)| format!("{:02x}000000{tag:02x}", at.1)).collect();
                format!("01={:02x}000000{}", found.len(), found.concat())
            }
            (WMS, 0x22) => match self.texts.get(&(byte(1, 0), byte(1, 1))) {
                Some((tag, pdu)) => format!("01={tag:02x}06.{:02x}00.{pdu}", pdu.len() / 2),
                None => error(49),
            },
            (WMS, 0x24) => match self.texts.remove(&(byte(1, 0), byte(0x10, 0))) {
                Some(_) => String::new(),
                None => error(49),
            },
            (UIM, 0x2F) => usim(7, "03030a"),
            (UIM, 0x20) if byte(2, 0) == 0xE2 => "11=0a00.98000121436587092143".into(),
            (UIM, 0x20) => "11=0900.080910101032547698".into(),
            (DMS, 0x25) => "11='001010123456789' 13='7'".into(),
            (DMS, 0x21..=0x23) => "01='Acme'".into(),
            (NAS, 0x24) => {
                "01=01010102.0108 10=01 12=0100.0100.04'Test' 1d=01020000 24=0700".into()
            }
            (NAS, 0x43 | 0x44 | 0x4D) | (DMS, 0x3C | 0x43) => error(UNKNOWN_COMMAND),
            (WDA, 0x21) => "11=02000000".into(),
            (WDS, 0x20) => format!("01={:02x}000000", 0x40 + sent.client),
            (WDS, 0x22) => "01=02".into(),
            _ => String::new(),
        }
    }
}
