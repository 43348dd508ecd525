//! What +CPIN and error codes say of the card (TS 27.007 clauses 8.3 and 9.2).

use ril_sdk::at::{Error, Line, cme, cms};
use ril_sdk::wit::Errno;
use ril_sdk::wit::card::PersonalizationCategory as Category;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Card {
    Absent,
    Broken,
    Starting,
    NeedsPin,
    NeedsPuk,
    /// The modem is locked to other cards.
    Personalized {
        category: Category,
        blocked: bool,
    },
    /// It waits for a code that has no name here.
    Unknown,
    Ready,
}

impl Card {
    pub fn parse(line: &Line) -> Self {
        let code = line.fields().at(0).text().to_ascii_uppercase();
        let lock = |category| Self::Personalized { category, blocked: code.ends_with("PUK") };
        match code.as_str() {
            // PIN2 guards only a few files, and is asked for only after a command that needed it.
            "READY" | "SIM PIN2" | "SIM PUK2" => Self::Ready,
            "SIM PIN" => Self::NeedsPin,
            "SIM PUK" | "BLOCKED" => Self::NeedsPuk,
            "NOT INSERTED" | "SIM REMOVED" => Self::Absent,
            "NOT READY" => Self::Starting,
            "PH-SIM PIN" | "PH-FSIM PIN" | "PH-FSIM PUK" => lock(Category::Sim),
            "PH-NET PIN" | "PH-NET PUK" => lock(Category::Network),
            "PH-NETSUB PIN" | "PH-NETSUB PUK" => lock(Category::NetworkSubset),
            "PH-SP PIN" | "PH-SP PUK" => lock(Category::ServiceProvider),
            "PH-CORP PIN" | "PH-CORP PUK" => lock(Category::Corporate),
            _ => Self::Unknown,
        }
    }

    pub fn implied_by(error: &Error) -> Option<Self> {
        use Error::{Cme, Cms};
        let lock = |category, blocked| Self::Personalized { category, blocked };
        Some(match error {
            Cme(cme::SIM_NOT_INSERTED) | Cms(cms::SIM_NOT_INSERTED) => Self::Absent,
            Cme(cme::SIM_FAILURE | cme::SIM_WRONG) | Cms(cms::SIM_FAILURE | cms::SIM_WRONG) => {
                Self::Broken
            }
            Cme(cme::SIM_BUSY) | Cms(cms::SIM_BUSY) => Self::Starting,
            Cme(cme::SIM_PIN_REQUIRED) | Cms(cms::SIM_PIN_REQUIRED) => Self::NeedsPin,
            Cme(cme::SIM_PUK_REQUIRED) | Cms(cms::SIM_PUK_REQUIRED) => Self::NeedsPuk,
            Cme(cme::PH_SIM_PIN_REQUIRED) | Cms(cms::PH_SIM_PIN_REQUIRED) => {
                lock(Category::Sim, false)
            }
            Cme(cme::NETWORK_PIN_REQUIRED) => lock(Category::Network, false),
            Cme(cme::NETWORK_PUK_REQUIRED) => lock(Category::Network, true),
            _ => return None,
        })
    }

    /// The error of a request that needs the card in some other state.
    pub fn errno(self) -> Errno {
        match self {
            Self::Absent => Errno::SimAbsent,
            Self::Broken => Errno::SimErr,
            Self::Starting => Errno::SimBusy,
            Self::Ready => Errno::OperationNotAllowed,
            Self::NeedsPin | Self::NeedsPuk | Self::Personalized { .. } | Self::Unknown => {
                Errno::InvalidSimState
            }
        }
    }
}
