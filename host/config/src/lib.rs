//! The daemon's configuration file. Reading it opens no plugin and no port.

mod error;
mod port;
mod slot;
mod text;

use std::fs::File;
use std::io::Read;
use std::os::unix::net::SocketAddr;
use std::path::{Path, PathBuf};

pub use error::{ConfigError, nearest};
pub use port::Port;
use serde::{Deserialize, Serialize};
pub use slot::{PluginSource, Sha256, SlotConfig, SlotLimits};
use toml::Spanned;

/// The largest file that is read.
pub const CONFIG_BYTES: u64 = 1 << 20;
/// Where the daemon listens, and clients look, unless told otherwise.
pub const DEFAULT_SOCKET: &str = "/run/rilhost/control.sock";

/// A whole configuration. Its paths are absolute.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Config {
    /// The control socket.
    #[serde(default = "default_socket")]
    pub socket: PathBuf,
    /// The folder of the store and of compiled code.
    #[serde(default = "default_state_dir")]
    pub state_dir: PathBuf,
    /// Reserved for the bus on which to serve ModemManager's API.
    pub dbus: Option<String>,
    /// What is logged.
    #[serde(default)]
    pub log: Log,
    /// Who may use the socket.
    #[serde(default)]
    pub access: Access,
    /// The slots, from 0.
    #[serde(default, rename = "slot")]
    slots: Vec<Spanned<SlotConfig>>,
    #[serde(skip)]
    origin: Origin,
}

/// The file and its text, to say where a later error is.
#[derive(Debug, Clone, Default, PartialEq)]
struct Origin {
    file: PathBuf,
    text: String,
}

/// The `[log]` table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Log {
    /// The least that is logged.
    pub level: Level,
    /// Whether each request, response and unsolicited message is.
    pub radio: bool,
    /// Whether PINs, keys, text and numbers appear unmasked.
    pub private: bool,
}

impl Default for Log {
    fn default() -> Self {
        Self { level: Level::Info, radio: true, private: false }
    }
}

/// How much a line of the log matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[allow(missing_docs)]
pub enum Level {
    Error,
    Warn,
    Info,
    Debug,
    Trace,
}

/// The `[access]` table.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Access {
    /// The socket's group, whose members may read; the daemon's own if absent.
    pub group: Option<String>,
    /// The users and `@groups` that may do everything.
    pub full: Vec<String>,
}

fn default_socket() -> PathBuf {
    DEFAULT_SOCKET.into()
}

fn default_state_dir() -> PathBuf {
    "/var/lib/rilhost".into()
}

impl Config {
    /// Reads and checks a file. Relative paths in it start from its folder.
    pub fn load(file: &Path) -> Result<Self, ConfigError> {
        let unreadable = |cause| {
            ConfigError::new(
                file,
                None,
                format!("cannot read it: {cause}; check the path and its mode"),
            )
        };
        let mut bytes = Vec::new();
        let read = File::open(file).and_then(|f| f.take(CONFIG_BYTES + 1).read_to_end(&mut bytes));
        if read.map_err(unreadable)? as u64 > CONFIG_BYTES {
            let why = "it is over 1 MiB; check that it is the configuration";
            return Err(ConfigError::new(file, None, why));
        }
        let origin = Origin { file: file.into(), text: text::decode(file, &bytes)? };
        let config = toml::from_str(&origin.text).map_err(|error| origin.explain(&error))?;
        let mut config = Self { origin, ..config };

        let folder = std::path::absolute(file).map_err(unreadable)?.with_file_name("");
        for (key, path) in [("socket", &mut config.socket), ("state_dir", &mut config.state_dir)] {
            if path.as_os_str().is_empty() {
                return Err(ConfigError::new(
                    file,
                    None,
                    format!("`{key}` is empty; give it a path"),
                ));
            }
            *path = folder.join(&path);
        }
        if SocketAddr::from_pathname(&config.socket).is_err() {
            return Err(config.error("`socket` is too long; give it a path of at most 107 bytes"));
        }
        config.slots.iter_mut().for_each(|slot| slot.get_mut().anchor(&folder));
        config.check_slots()?;
        Ok(config)
    }

    /// The slots, from 0.
    pub fn slots(&self) -> impl ExactSizeIterator<Item = &SlotConfig> {
        self.slots.iter().map(Spanned::get_ref)
    }

    /// An error in the file as a whole.
    pub fn error(&self, problem: impl ToString) -> ConfigError {
        ConfigError::new(&self.origin.file, None, problem)
    }

    /// An error at a slot's `[[slot]]` line.
    pub fn slot_error(&self, slot: usize, problem: impl std::fmt::Display) -> ConfigError {
        self.origin
            .error(self.slots.get(slot).map(Spanned::span), format!("slot {slot}: {problem}"))
    }

    fn check_slots(&self) -> Result<(), ConfigError> {
        if self.slots.is_empty() {
            return Err(self.error("there is no slot; add a [[slot]] with `plugin` and `ports`"));
        }
        let mut taken = Vec::new();
        for (number, slot) in self.slots().enumerate() {
            if slot.rild_socket.is_some() {
                return Err(
                    self.slot_error(number, "this release serves no `rild_socket`; remove it")
                );
            }
            for path in slot.ports.values().filter_map(|port| port.0.exclusive_path()) {
                if let Some((_, owner)) = taken.iter().find(|(other, _)| *other == path) {
                    let why = format!(
                        "slot {owner} has {} already; give each port its own",
                        path.display()
                    );
                    return Err(self.slot_error(number, why));
                }
                taken.push((path, number));
            }
        }
        Ok(())
    }

    /// The configuration as a file, with every default spelt out.
    pub fn to_toml(&self) -> Result<String, ConfigError> {
        toml::to_string(self).map_err(|cause| self.error(cause))
    }
}
