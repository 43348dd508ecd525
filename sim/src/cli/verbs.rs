//! The verbs of `rilhost sim ctl`, as they are typed and as they travel on the control socket.

use std::num::ParseIntError;

use clap::{ArgGroup, Subcommand, ValueEnum};
use serde::{Deserialize, Serialize};

use crate::{CallId, Cause, FarSideError, Service, Simulator, Technology};

#[derive(Debug, Subcommand, Serialize, Deserialize)]
#[serde(tag = "verb", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Verb {
    /// Call the phone
    Ring {
        /// The caller's number
        number: String,
        /// Keep the number from the phone
        #[arg(long)]
        #[serde(default)]
        withheld: bool,
    },
    /// Answer the call that the phone is making
    Answer,
    /// End a call from the far side
    Hangup {
        /// The call's id [default: every call]
        call: Option<CallId>,
        /// A cause of TS 24.008 [default: 16, or 17 for a call that the far side has not answered]
        #[arg(long, value_parser = clap::value_parser!(u8).range(1..=127))]
        cause: Option<u8>,
    },
    /// Send the phone a text
    Sms {
        /// The sender's number, or a name of up to 11 characters
        number: String,
        /// The text; a long one goes in several parts
        #[arg(allow_hyphen_values = true)]
        text: String,
    },
    /// Change what the network offers; what is not named stays
    #[command(group(
        ArgGroup::new("change").required(true).multiple(true)
            .args(["state", "technology", "signal", "area", "cell"])
    ))]
    Coverage {
        /// What a phone that tries to register gets
        state: Option<Service>,
        /// The cell's technology
        #[arg(long, ignore_case = true)]
        technology: Option<Technology>,
        /// Signal strength, from -113 to -51
        #[arg(long, value_name = "DBM", allow_negative_numbers = true)]
        signal: Option<i16>,
        /// The location or tracking area code, in decimal or with 0x
        #[arg(long, value_parser = |text: &str| integer(text, u32::from_str_radix))]
        area: Option<u32>,
        /// The cell identity, in decimal or with 0x
        #[arg(long, value_parser = |text: &str| integer(text, u64::from_str_radix))]
        cell: Option<u64>,
    },
    /// Pull the SIM out or put it back
    Card { action: CardAction },
    /// Restart the modem
    Reboot,
    /// Choose whether the far side answers by itself
    AutoAnswer { switch: Switch },
    /// Show the true state of the modem, the SIM and the network
    State,
}

#[derive(Clone, Copy, Debug, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum CardAction {
    Remove,
    Insert,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Switch {
    On,
    Off,
}

fn integer<T>(
    text: &str,
    parse: fn(&str, u32) -> Result<T, ParseIntError>,
) -> Result<T, ParseIntError> {
    text.strip_prefix("0x").map_or_else(|| parse(text, 10), |digits| parse(digits, 16))
}

impl Verb {
    pub fn apply(self, simulator: &Simulator) -> Result<(), FarSideError> {
        match self {
            Self::Ring { number, withheld: false } => _ = simulator.ring(&number)?,
            Self::Ring { number, withheld: true } => _ = simulator.ring_withheld(&number)?,
            Self::Answer => simulator.answer()?,
            Self::Hangup { call, cause } => simulator.release(call, cause.map(Cause))?,
            Self::Sms { number, text } => simulator.send_sms(&number, &text)?,
            Self::Coverage { state, technology, signal, area, cell } => {
                simulator.change_coverage(|coverage| {
                    coverage.state = state.unwrap_or(coverage.state);
                    coverage.technology = technology.unwrap_or(coverage.technology);
                    coverage.signal_dbm = signal.unwrap_or(coverage.signal_dbm);
                    coverage.area = area.unwrap_or(coverage.area);
                    coverage.cell = cell.unwrap_or(coverage.cell);
                })?;
            }
            Self::Card { action: CardAction::Remove } => simulator.remove_card(),
            Self::Card { action: CardAction::Insert } => simulator.insert_card(),
            Self::Reboot => simulator.reboot(),
            Self::AutoAnswer { switch } => simulator.set_auto_answer(switch == Switch::On),
            Self::State => {}
        }
        Ok(())
    }
}
