//! The `settings` of a slot's configuration.

use std::fmt::Display;
use std::str::FromStr;

use ril_wit::manifest::Setting;

/// The values given for the settings that [`Ril::describe`](crate::Ril::describe) offers.
#[derive(Debug, Default)]
pub struct Settings(pub(crate) Vec<Setting>);

impl Settings {
    /// A setting's value, or `None` if the configuration leaves it out.
    pub fn get<T: FromStr<Err: Display>>(&self, name: &str) -> Result<Option<T>, InitError> {
        let setting = self.0.iter().find(|setting| setting.name == name);
        setting
            .map(|setting| setting.value.parse())
            .transpose()
            .map_err(|error| InitError(format!("the setting `{name}` is wrong: {error}")))
    }
}

/// Why a plugin cannot start, in words for the operator.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InitError(pub String);
