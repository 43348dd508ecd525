//! A `[[slot]]` table.

use std::collections::BTreeMap;
use std::fmt;
use std::num::{NonZeroU16, NonZeroU32};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rilhost_runtime::{Endpoint, FlowControl, Limits, Line, RuntimeKind};
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// One modem and its plugin.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SlotConfig {
    /// The plugin.
    pub plugin: PluginSource,
    /// What must run it. If absent: wasm for a bundled plugin, and whatever a file is.
    pub runtime: Option<RuntimeKind>,
    /// Reserved for handing the slot to an outside client.
    pub(crate) rild_socket: Option<PathBuf>,
    /// The ports that it is granted, by its names for them.
    #[serde(default)]
    pub ports: BTreeMap<String, Port>,
    /// Its own settings.
    #[serde(default, deserialize_with = "scalars")]
    pub settings: BTreeMap<String, String>,
    /// What bounds it in the sandbox.
    #[serde(default)]
    pub limits: SlotLimits,
}

impl SlotConfig {
    /// Makes relative paths start from `folder`.
    pub(crate) fn anchor(&mut self, folder: &Path) {
        if let PluginSource::File(path) = &mut self.plugin {
            *path = folder.join(&path);
        }
        for port in self.ports.values_mut() {
            if let Endpoint::Path(path, _) = &mut port.0 {
                *path = folder.join(&path);
            }
        }
    }
}

/// Where a plugin comes from. Text with a `/` or a `.` in it is a path.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
pub enum PluginSource {
    /// The binary itself.
    Bundled(String),
    /// A component or a native library.
    File(PathBuf),
}

impl From<String> for PluginSource {
    fn from(text: String) -> Self {
        if text.contains(['/', '.']) { Self::File(text.into()) } else { Self::Bundled(text) }
    }
}

impl From<PluginSource> for String {
    fn from(source: PluginSource) -> Self {
        source.to_string()
    }
}

impl fmt::Display for PluginSource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bundled(name) => name.fmt(f),
            Self::File(path) => path.display().fmt(f),
        }
    }
}

/// A slot's `limits` table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SlotLimits {
    memory_mib: NonZeroU16,
    call_ms: NonZeroU32,
}

impl Default for SlotLimits {
    fn default() -> Self {
        let Limits { memory_bytes, call_time } = Limits::default();
        let memory_mib = u16::try_from(memory_bytes >> 20).ok().and_then(NonZeroU16::new);
        let call_ms = u32::try_from(call_time.as_millis()).ok().and_then(NonZeroU32::new);
        Self {
            memory_mib: memory_mib.unwrap_or(NonZeroU16::MAX),
            call_ms: call_ms.unwrap_or(NonZeroU32::MAX),
        }
    }
}

impl From<SlotLimits> for Limits {
    fn from(limits: SlotLimits) -> Self {
        Self {
            memory_bytes: usize::from(limits.memory_mib.get()).saturating_mul(1 << 20),
            call_time: Duration::from_millis(limits.call_ms.get().into()),
        }
    }
}

/// A port: its address alone, or a table that also sets up a serial line.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(into = "PortTable")]
pub struct Port(pub Endpoint);

impl Port {
    pub(crate) fn exclusive_path(&self) -> Option<&Path> {
        match &self.0 {
            Endpoint::Path(path, line) if line.exclusive => Some(path),
            _ => None,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PortTable {
    address: String,
    baud: Option<NonZeroU32>,
    flow_control: Option<FlowControl>,
    exclusive: Option<bool>,
}

impl From<Port> for PortTable {
    fn from(Port(endpoint): Port) -> Self {
        let line = if let Endpoint::Path(_, line) = endpoint { Some(line) } else { None };
        Self {
            address: endpoint.to_string(),
            baud: line.and_then(|line| NonZeroU32::new(line.baud)),
            flow_control: line.map(|line| line.flow_control),
            exclusive: line.map(|line| line.exclusive),
        }
    }
}

impl PortTable {
    fn into_port<E: Error>(self) -> Result<Port, E> {
        let Self { address, baud, flow_control, exclusive } = self;
        Ok(Port(match address.parse().map_err(E::custom)? {
            Endpoint::Path(path, usual) => {
                let line = Line {
                    baud: baud.map_or(usual.baud, NonZeroU32::get),
                    flow_control: flow_control.unwrap_or(usual.flow_control),
                    exclusive: exclusive.unwrap_or(usual.exclusive),
                };
                Endpoint::Path(path, line)
            }
            socket if (baud, flow_control, exclusive) == (None, None, None) => socket,
            _ => return Err(E::custom(format!("{address} is no device; keep only its `address`"))),
        }))
    }
}

// By hand, since an untagged enum would lose the name and line of a misspelt key.
impl<'de> Deserialize<'de> for Port {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct AddressOrTable;

        impl<'de> Visitor<'de> for AddressOrTable {
            type Value = Port;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an address, or a table with `address`")
            }

            fn visit_str<E: Error>(self, address: &str) -> Result<Port, E> {
                PortTable { address: address.into(), ..PortTable::default() }.into_port()
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Port, A::Error> {
                PortTable::deserialize(MapAccessDeserializer::new(map))?.into_port()
            }
        }

        deserializer.deserialize_any(AddressOrTable)
    }
}

/// Settings reach a plugin as text, but `true` and `5` need no quotes.
fn scalars<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<BTreeMap<String, String>, D::Error> {
    let text = |(name, value)| match value {
        toml::Value::String(text) => Ok((name, text)),
        toml::Value::Array(_) | toml::Value::Table(_) => Err(D::Error::custom(format!(
            "the setting `{name}` is not one value; write it as a string"
        ))),
        scalar => Ok((name, scalar.to_string())),
    };
    BTreeMap::<String, toml::Value>::deserialize(deserializer)?.into_iter().map(text).collect()
}
