//! What an operator wants to know about a slot.

use serde::{Deserialize, Serialize};

use crate::{Code, Plugin, RuntimeKind};

/// A slot's plugin and ports.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Health {
    /// The plugin.
    pub plugin: PluginHealth,
    /// Its ports, by name.
    pub ports: Vec<PortHealth>,
}

/// The plugin in a slot. The counts start again when it is swapped.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct PluginHealth {
    /// Its name, as it gives it.
    pub name: String,
    /// Its vendor.
    pub vendor: String,
    /// Its own version.
    pub version: String,
    /// What runs it.
    pub runtime: RuntimeKind,
    /// False while it waits to be restarted.
    pub running: bool,
    /// How often it has failed.
    pub restarts: u32,
    /// Why it last did.
    pub last_fault: Option<String>,
    /// How often it broke the contract in a way that the host could ignore.
    pub violations: u64,
}

impl PluginHealth {
    pub(super) fn new(plugin: &Plugin) -> Self {
        Self {
            name: plugin.description().name.clone(),
            vendor: plugin.description().vendor.clone(),
            version: plugin.version().into(),
            runtime: plugin.runtime(),
            running: false,
            restarts: 0,
            last_fault: None,
            violations: 0,
        }
    }
}

/// One port of a slot.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct PortHealth {
    /// The plugin's name for it.
    pub name: String,
    /// Where it leads.
    pub address: String,
    /// Whether it is open.
    pub open: bool,
    /// Why not.
    pub error: Option<String>,
}
