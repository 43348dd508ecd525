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
    Conform(#[from] rilhost_conformance::cli::Error),
    #[error("cases that failed: {0}")]
    Nonconforming(usize),
    #[error(transparent)]
    Scaffold(#[from] rilhost_scaffold::Error),
    #[error(transparent)]
    Record(#[from] rilhost_trace::CreateError),
    #[error(transparent)]
    Trace(#[from] rilhost_trace::cli::Error),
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

impl Error {
    /// Whether the reader of the output has all that it wants, as `head` does.
    pub fn is_closed_output(&self) -> bool {
        let (Self::Io(cause) | Self::Trace(rilhost_trace::cli::Error::Output(cause))) = self else {
            return false;
        };
        cause.kind() == io::ErrorKind::BrokenPipe
    }

    /// Whether the command line is at fault.
    pub fn is_usage(&self) -> bool {
        matches!(self, Self::Usage(_)) || matches!(self, Self::Conform(error) if error.is_usage())
    }
}
