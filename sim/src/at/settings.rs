//! What the host has set on the AT port. The defaults are the state at power-on.

use super::outcome::{Code, Failure};
use crate::modem::sms::Memory;

pub struct Settings {
    /// `E`
    pub echo: bool,
    /// `V`
    pub verbose: bool,
    /// `Q`
    pub quiet: bool,
    /// `+CMEE`
    pub errors: ErrorStyle,
    /// `+CSCS`
    pub charset: Charset,
    pub network: NetworkSettings,
    pub indicators: IndicatorSettings,
    pub calls: CallSettings,
    pub sms: SmsSettings,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            echo: true,
            verbose: true,
            quiet: false,
            errors: ErrorStyle::Plain,
            charset: Charset::Ira,
            network: NetworkSettings::default(),
            indicators: IndicatorSettings::default(),
            calls: CallSettings::default(),
            sms: SmsSettings::default(),
        }
    }
}

/// The framing of V.250 table 3.
impl Settings {
    pub fn frame_text(&self, text: &str) -> String {
        if self.verbose { format!("\r\n{text}\r\n") } else { format!("{text}\r\n") }
    }

    pub fn frame_result(&self, code: &Code) -> String {
        match code.forms() {
            _ if self.quiet => String::new(),
            (_, Some(number)) if !self.verbose => format!("{number}\r"),
            (text, _) => self.frame_text(text),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorStyle {
    Plain = 0,
    Numeric = 1,
    Verbose = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    Ira,
    Gsm,
    Ucs2,
}

impl Charset {
    pub const ALL: [Self; 3] = [Self::Ira, Self::Gsm, Self::Ucs2];

    pub fn name(self) -> &'static str {
        match self {
            Self::Ira => "IRA",
            Self::Gsm => "GSM",
            Self::Ucs2 => "UCS2",
        }
    }

    /// The modem's strings use only characters that IRA and GSM have in common.
    pub fn encode(self, text: &str) -> String {
        match self {
            Self::Ira | Self::Gsm => text.to_owned(),
            Self::Ucs2 => text.encode_utf16().map(|unit| format!("{unit:04X}")).collect(),
        }
    }

    pub fn decode(self, text: &str) -> Result<String, Failure> {
        if self != Self::Ucs2 {
            return Ok(text.to_owned());
        }
        let octets = hex::decode(text).map_err(|_| Failure::Syntax)?;
        let (pairs, []) = octets.as_chunks() else { return Err(Failure::Syntax) };
        let units: Vec<_> = pairs.iter().copied().map(u16::from_be_bytes).collect();
        String::from_utf16(&units).map_err(|_| Failure::Syntax)
    }
}

#[derive(Default)]
pub struct NetworkSettings {
    /// `<n>` of each registration command, indexed by `Domain`.
    pub reporting: [u8; 4],
    /// `<format>` of `+COPS`.
    pub operator_format: u8,
}

/// `+CMER`
#[derive(Default)]
pub struct IndicatorSettings {
    pub mode: u8,
    pub indicators: u8,
}

#[derive(Default)]
pub struct CallSettings {
    /// `+CLIP`
    pub show_caller: bool,
    /// `+CRC`
    pub extended_ring: bool,
    /// `+CCWA`
    pub show_waiting: bool,
    /// `+CVHU`
    pub hang_up_mode: u8,
}

#[derive(Default)]
pub struct SmsSettings {
    /// `+CSMS=1`
    pub host_acknowledges: bool,
    /// `+CMMS`
    pub keep_link: u8,
    /// `<mem1>` of `+CPMS`
    pub read_memory: Memory,
    /// `<mem2>` of `+CPMS`
    pub write_memory: Memory,
    pub indications: NewMessageIndications,
}

/// `+CNMI`, under the names of TS 27.005 3.4.1.
#[derive(Clone, Copy, Default)]
pub struct NewMessageIndications {
    pub mode: u8,
    pub mt: u8,
    pub bm: u8,
    pub ds: u8,
    pub bfr: u8,
}
