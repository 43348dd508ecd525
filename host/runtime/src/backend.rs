//! A plugin together with what the configuration gives it.

use std::collections::BTreeMap;
use std::path::Path;

use ril_wit::boundary::{Input, Returned};
use ril_wit::manifest::Setting;

use crate::{Code, Endpoint, Fault, Limits, Outbox, Plugin, printable};

/// What a slot runs. Its ports and settings are known to be the ones that the plugin declares.
#[derive(Clone, PartialEq)]
pub struct Backend {
    pub(crate) plugin: Plugin,
    pub(crate) ports: BTreeMap<String, Endpoint>,
    settings: Vec<Setting>,
    pub(crate) limits: Limits,
}

/// How a configuration and its plugin disagree. Each message ends with the remedy.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Mismatch {
    /// The plugin needs a port that the configuration lacks.
    #[error(
        "it asks for the port `{0}`, which it was not given; add `{0} = \"/dev/...\"` to `ports`"
    )]
    MissingPort(String),
    /// The configuration grants a port that the plugin does not ask for.
    #[error("it has no use for the port `{0}`; remove that from `ports`")]
    SurplusPort(String),
    /// The configuration has a setting that the plugin does not read.
    #[error("it has no setting `{name}`; {}", offer(.known))]
    UnknownSetting {
        /// The setting in the configuration.
        name: String,
        /// The plugin's settings.
        known: Vec<String>,
    },
}

fn offer(known: &[String]) -> String {
    match known {
        [] => "it takes none, so remove `settings`".into(),
        _ => format!("use one of `{}`", known.join("`, `")),
    }
}

impl Backend {
    /// Checks the grant against the plugin's declaration: a port takes both.
    pub fn new(
        plugin: Plugin,
        ports: BTreeMap<String, Endpoint>,
        settings: BTreeMap<String, String>,
        limits: Limits,
    ) -> Result<Self, Mismatch> {
        let description = plugin.description();
        let needed: Vec<_> = description.ports.iter().map(|port| &port.name).collect();
        if let Some(&name) = needed.iter().find(|&&name| !ports.contains_key(name)) {
            return Err(Mismatch::MissingPort(name.clone()));
        }
        if let Some(name) = ports.keys().find(|name| !needed.contains(name)) {
            return Err(Mismatch::SurplusPort(name.clone()));
        }
        let known: Vec<_> = description.settings.iter().map(|offer| offer.name.clone()).collect();
        if let Some(name) = settings.keys().find(|name| !known.contains(name)) {
            return Err(Mismatch::UnknownSetting { name: name.clone(), known });
        }
        let settings = settings.into_iter().map(|(name, value)| Setting { name, value }).collect();
        Ok(Self { plugin, ports, settings, limits })
    }

    /// The plugin.
    pub fn plugin(&self) -> &Plugin {
        &self.plugin
    }

    /// A device that this and `other` cannot both have open.
    pub fn contested_device(&self, other: &Self) -> Option<&Path> {
        let theirs = |path| other.ports.values().any(|port| port.exclusive_path() == Some(path));
        self.ports.values().filter_map(Endpoint::exclusive_path).find(|&path| theirs(path))
    }

    /// The same backend, with its plugin reached through `code`, which wraps it.
    pub fn through(self, code: impl Code + 'static) -> Self {
        Self { plugin: self.plugin.through(code), ..self }
    }

    /// Lets an instance with no ports read the settings, to learn whether the plugin would start.
    pub async fn rehearse(&self) -> Result<(), Fault> {
        let mut instance = self.plugin.instantiate(self.limits).await?;
        let mut outbox = Outbox::default();
        instance.call(0, self.init(Vec::new()), &mut outbox).await?;
        started(outbox.returned())
    }

    pub(crate) fn init(&self, memento: Vec<u8>) -> Input {
        Input::Init { settings: self.settings.clone(), memento }
    }

    /// Whether a memento left by an instance of `other` means anything to this.
    pub(crate) fn succeeds(&self, other: &Self) -> bool {
        self.plugin.description().name == other.plugin.description().name
            && self.ports == other.ports
    }
}

/// Reads what `init` returned.
pub(crate) fn started(returned: Option<Returned>) -> Result<(), Fault> {
    match returned {
        Some(Returned::Init(result)) => result.map_err(|why| Fault::Refused(printable(&why))),
        _ => Err(Fault::Malformed),
    }
}
