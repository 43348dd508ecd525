//! The plugin's settings.

use std::str::FromStr;

use ril_sdk::wit::manifest::SettingOffer;
use ril_sdk::{InitError, Settings};

use crate::reports;

const SKIP_INIT: &str = "skip-init";
const SMS_DELIVERY: &str = "sms-delivery";

pub struct Options {
    pub skipped: Skipped,
    pub sms_delivery: SmsDelivery,
}

impl Options {
    pub fn offers() -> Vec<SettingOffer> {
        let offer = |name: &str, help: &str| SettingOffer { name: name.into(), help: help.into() };
        vec![
            offer(
                SKIP_INIT,
                "Set-up commands to leave out, such as \"+CMER, +COLP\". Default: none.",
            ),
            offer(SMS_DELIVERY, "\"store\" takes all messages through storage. Default: \"auto\"."),
        ]
    }

    pub fn read(settings: &Settings) -> Result<Self, InitError> {
        Ok(Self {
            skipped: settings.get(SKIP_INIT)?.unwrap_or_default(),
            sms_delivery: settings.get(SMS_DELIVERY)?.unwrap_or_default(),
        })
    }
}

/// The names of set-up commands that must not be sent.
#[derive(Default)]
pub struct Skipped(Vec<&'static str>);

impl Skipped {
    pub fn contains(&self, name: &str) -> bool {
        self.0.contains(&name)
    }
}

impl FromStr for Skipped {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let find = |given: &str| {
            let upper = given.to_ascii_uppercase();
            let bare = upper.trim_start_matches("AT").trim_start_matches('+');
            reports::names().find(|name| name.strip_prefix('+') == Some(bare)).ok_or_else(|| {
                let known: Vec<_> = reports::names().collect();
                format!("`{given}` is not one of {}", known.join(", "))
            })
        };
        let names = list.split([',', ' ']).filter(|name| !name.is_empty());
        names.map(find).collect::<Result<_, _>>().map(Self)
    }
}

/// How incoming messages reach the plugin.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
pub enum SmsDelivery {
    /// Directly if the modem lets the host acknowledge them, and otherwise through its storage.
    #[default]
    Auto,
    Store,
}

impl SmsDelivery {
    pub fn allows_direct(self) -> bool {
        self == Self::Auto
    }
}

impl FromStr for SmsDelivery {
    type Err = String;

    fn from_str(value: &str) -> Result<Self, String> {
        match value {
            "auto" => Ok(Self::Auto),
            "store" => Ok(Self::Store),
            _ => Err(format!("`{value}` is neither `auto` nor `store`")),
        }
    }
}
