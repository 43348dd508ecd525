//! Why a command failed. Each message is whole: the file, the cause and the remedy.

use std::io;
use std::path::{Path, PathBuf};

use ril_plugin_build::{BuildError, ModuleError, WASM_TARGET};

const RUST_VERSION: &str = env!("CARGO_PKG_RUST_VERSION");

/// Why a plugin was not started or built.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The folder's name cannot be a crate's.
    #[error(
        "{0:?} cannot name a plugin: start with a lower-case letter, and go on with at most 63 of \
         those, digits, `-` and `_`"
    )]
    BadName(String),
    /// The folder's name is some other crate's.
    #[error("{0:?} cannot name a plugin: Rust or rilhost uses that name; try `{0}-vendor`")]
    TakenName(String),
    /// Writing there could destroy something.
    #[error("{}: it exists already; name a new or empty folder", .0.display())]
    Occupied(PathBuf),
    /// A file cannot be read or written.
    #[error("{}: {}", .0.display(), .1)]
    File(PathBuf, io::Error),
    /// Cargo would not start.
    #[error("cannot run cargo: {0}; install Rust {RUST_VERSION} or later")]
    NoCargo(io::Error),
    /// The folder is in no crate.
    #[error("{}: no Cargo.toml is here or above; try `rilhost plugin new`", .0.display())]
    NoCrate(PathBuf),
    /// Cargo has said why.
    #[error("{}: cargo cannot read this crate", .0.display())]
    Unreadable(PathBuf),
    /// The folder is a workspace with no plugin, or with several.
    #[error("{}: this is a workspace; name the folder of the plugin's own crate", .0.display())]
    Workspace(PathBuf),
    /// The crate lacks what the build relies on.
    #[error(
        "{0} is not a plugin: it needs a library named after the package, and a feature `export` \
         that turns on `ril_sdk::export!`"
    )]
    NotAPlugin(String),
    /// No compiler here makes wasm.
    #[error(
        "no Rust toolchain for wasm was found; run `rustup target add {WASM_TARGET}`, or on Debian \
         `apt-get install rustc-web rust-web-src lld`, or build with --native"
    )]
    NoWasmToolchain,
    /// `--native` was given with a file.
    #[error("{}: --native builds a Rust crate; name its folder", .0.display())]
    NativeOfFile(PathBuf),
    /// The file is not a plugin's module.
    #[error("{}: {}", .0.display(), .1)]
    Module(PathBuf, ModuleError),
    /// The crate did not build.
    #[error(transparent)]
    Build(#[from] BuildError),
}

impl Error {
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File(path.into(), cause)
    }
}
