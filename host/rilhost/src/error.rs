//! Why a command failed. Each message is whole: the file, the cause and the remedy.

use std::io;
use std::path::PathBuf;

use rilhost_api::{BindError, ClientError};
use rilhost_config::ConfigError;
use rilhost_telephony::StoreError;

use crate::demo::DemoError;
use crate::loader::PluginError;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Config(#[from] ConfigError),
    #[error(transparent)]
    Plugin(#[from] PluginError),
    #[error("{}: {}; choose a `state_dir` that this user can write", .0.display(), .1)]
    StateDir(PathBuf, io::Error),
    #[error("{}: another daemon is using it; stop that, or choose another `state_dir`", .0.display())]
    StateDirInUse(PathBuf),
    #[error("{}: {}", .0.display(), .1)]
    Store(PathBuf, StoreError),
    #[error("{}: {}", .0.display(), .1)]
    Socket(PathBuf, BindError),
    #[error(transparent)]
    Client(#[from] ClientError),
    #[error(transparent)]
    Simulator(#[from] rilhost_sim::cli::Error),
    #[error(transparent)]
    Demo(#[from] DemoError),
    #[error("that is not hexadecimal: {0}")]
    Hex(#[from] hex::FromHexError),
    #[error(transparent)]
    Qmi(#[from] qmi_ril::decode::DecodeError),
    #[error(transparent)]
    Probe(#[from] rilhost_probe::AskError),
    #[error(transparent)]
    Io(#[from] io::Error),
}
