//! A `[[slot]]` table.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rilhost_runtime::{Endpoint, Limits, RuntimeKind};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use crate::Port;

/// One modem and its plugin.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SlotConfig {
    /// The plugin.
    pub plugin: PluginSource,
    /// What must run it. If absent: wasm for a bundled plugin, and whatever a file is.
    pub runtime: Option<RuntimeKind>,
    /// The digest that the plugin's file must have.
    pub sha256: Option<Sha256>,
    /// Reserved for handing the slot to an outside client.
    pub(crate) rild_socket: Option<PathBuf>,
    /// The ports that it is granted, by its names for them.
    #[serde(default)]
    pub ports: BTreeMap<String, Port>,
    /// Its own settings.
    #[serde(default, deserialize_with = "scalars")]
    pub settings: BTreeMap<String, String>,
    /// What bounds it.
    #[serde(default)]
    pub limits: SlotLimits,
}

impl SlotConfig {
    /// A slot with no ports, and every default.
    pub fn new(plugin: PluginSource) -> Self {
        let (ports, settings, limits) = Default::default();
        Self { plugin, runtime: None, sha256: None, rild_socket: None, ports, settings, limits }
    }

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

/// A SHA-256 digest. As text, hexadecimal.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Sha256(pub [u8; 32]);

impl TryFrom<String> for Sha256 {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let digest = hex::FromHex::from_hex(text.trim());
        digest
            .map(Self)
            .map_err(|_| "that is not 64 hexadecimal digits; take them from `sha256sum`")
    }
}

impl From<Sha256> for String {
    fn from(digest: Sha256) -> Self {
        hex::encode(digest.0)
    }
}

/// A slot's `limits` table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct SlotLimits {
    #[serde(deserialize_with = "positive")]
    memory_mib: usize,
    #[serde(deserialize_with = "positive")]
    call_ms: usize,
    #[serde(deserialize_with = "positive")]
    outputs_per_second: usize,
}

impl Default for SlotLimits {
    fn default() -> Self {
        let Limits { memory_bytes, call_time, outputs_per_second } = Limits::default();
        let call_ms = call_time.as_millis().try_into().unwrap_or(usize::MAX);
        Self { memory_mib: memory_bytes >> 20, call_ms, outputs_per_second }
    }
}

impl From<SlotLimits> for Limits {
    fn from(SlotLimits { memory_mib, call_ms, outputs_per_second }: SlotLimits) -> Self {
        let call_time = Duration::from_millis(call_ms as u64);
        Self { memory_bytes: memory_mib.saturating_mul(1 << 20), call_time, outputs_per_second }
    }
}

fn positive<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    NonZeroUsize::deserialize(deserializer).map(NonZeroUsize::get)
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
