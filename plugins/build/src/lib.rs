//! Builds a vendor RIL as a wasm component and as a native library.
//!
//! The plugin is a library crate that names its type in `ril_sdk::export!`, behind a feature called
//! `export`. Nothing here installs anything.

mod module;
mod toolchain;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

pub use module::{ModuleError, componentize};
pub use toolchain::{WASM_TARGET, WasmToolchain};

/// Why a plugin was not built.
#[derive(Debug, thiserror::Error)]
pub enum BuildError {
    /// Cargo would not start, or its output cannot be read.
    #[error("cannot build {0}: {1}")]
    Io(String, io::Error),
    /// Cargo has said why.
    #[error("cargo failed to build {0}")]
    Cargo(String),
    /// The module is not what wit-bindgen makes.
    #[error("cannot make a component of {0}: {1}")]
    Encode(String, ModuleError),
}

/// Cargo, to be run in `folder`.
pub fn cargo(folder: &Path) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(folder);
    cargo
}

/// A plugin's crate.
#[derive(Debug, Clone, Copy)]
pub struct Source<'a> {
    /// The folder of the crate, or of its workspace.
    pub workspace: &'a Path,
    /// The crate's name.
    pub package: &'a str,
    /// Cargo's target folder.
    pub target_dir: &'a Path,
}

impl Source<'_> {
    /// Builds the component, in a target folder of its own, since its compiler may not be the
    /// host's.
    pub fn component(&self, toolchain: &WasmToolchain) -> Result<Vec<u8>, BuildError> {
        let target_dir = self.target_dir.join("guest");
        let mut cargo = self.cargo(&target_dir);
        // Small code is what makes a plugin quick to compile and light to keep.
        cargo.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "s").env("CARGO_PROFILE_RELEASE_LTO", "true");
        // These were meant for the host's build, if that is where this runs.
        for inherited in ["CARGO_ENCODED_RUSTFLAGS", "RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER"] {
            cargo.env_remove(inherited);
        }
        toolchain.configure(&mut cargo);
        self.run(cargo)?;

        let module = target_dir.join(WASM_TARGET).join(format!("release/{}.wasm", self.library()));
        let module = fs::read(module).map_err(|e| BuildError::Io(self.package.into(), e))?;
        componentize(&module).map_err(|cause| BuildError::Encode(self.package.into(), cause))
    }

    /// Builds the native library, and gives its path.
    pub fn native_library(&self) -> Result<PathBuf, BuildError> {
        self.run(self.cargo(self.target_dir))?;
        Ok(self.target_dir.join(format!("release/lib{}.so", self.library())))
    }

    fn library(&self) -> String {
        self.package.replace('-', "_")
    }

    fn cargo(&self, target_dir: &Path) -> Command {
        let mut cargo = cargo(self.workspace);
        cargo.args(["rustc", "--release", "--lib"]);
        cargo.args(["--crate-type", "cdylib", "--features", "export", "--package", self.package]);
        cargo.arg("--target-dir").arg(target_dir).env("CARGO_BUILD_BUILD_DIR", target_dir);
        cargo
    }

    fn run(&self, mut cargo: Command) -> Result<(), BuildError> {
        let status = cargo.status().map_err(|e| BuildError::Io(self.package.into(), e))?;
        status.success().then_some(()).ok_or_else(|| BuildError::Cargo(self.package.into()))
    }
}
