//! Finds modem ports, and suggests a configuration for them.
//!
//! Listing reads sysfs and nothing else. A port is opened only by [`ask`], since bytes sent to the
//! wrong one can upset whatever is there.

mod ask;
mod suggest;
mod sysfs;

use std::path::PathBuf;

pub use ask::{AskError, ask};
use serde::Serialize;
pub use suggest::configuration;
pub use sysfs::list;

/// A port that may lead to a modem.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
pub struct Port {
    /// The device.
    pub path: PathBuf,
    /// Its kernel driver.
    pub driver: Option<String>,
    /// The hardware that it is part of.
    pub device: Option<Device>,
    /// What it speaks, by its driver's word or by its own answer.
    pub protocol: Option<Protocol>,
    /// Whether it was asked, and answered.
    pub answered: bool,
}

/// A piece of hardware with one or more ports.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
pub struct Device {
    /// Its place on its bus, such as `1-2`.
    pub address: String,
    /// Its ids and names, as it gives them.
    pub name: String,
}

/// What a port speaks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Protocol {
    /// Qualcomm's.
    Qmi,
    /// TS 27.007.
    At,
    /// The USB Forum's, for which no plugin is bundled.
    Mbim,
}
