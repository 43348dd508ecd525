//! Wraps a core wasm module, from any compiler, as a component.

use wasmparser::Parser;
use wit_component::{ComponentEncoder, metadata};

const PLUGIN_EXPORT: &str = "ril:radio/radio-functions@";

/// Why a module cannot become a plugin's component.
#[derive(Debug, thiserror::Error)]
pub enum ModuleError {
    /// It is some other kind of file.
    #[error("it is not a wasm module")]
    NotWasm,
    /// It starts as a module, but is not a valid one.
    #[error("it is damaged: {0}")]
    Damaged(String),
    /// There is nothing to do.
    #[error("it is a component already")]
    Component,
    /// It lacks the section in which wit-bindgen describes the world.
    #[error("it does not export the contract; use `ril_sdk::export!` or wit-bindgen's bindings")]
    NoContract,
    /// It uses a C library's files, clocks or standard streams.
    #[error("it calls WASI 0.1, as `printf` and `assert` do; use only the contract's imports")]
    OldWasi,
    /// Its code does not match the world.
    #[error("{0}")]
    Mismatch(String),
}

/// The component of a module that was made with wit-bindgen's bindings for the contract.
pub fn componentize(module: &[u8]) -> Result<Vec<u8>, ModuleError> {
    if Parser::is_component(module) {
        return Err(ModuleError::Component);
    } else if !Parser::is_core_wasm(module) {
        return Err(ModuleError::NotWasm);
    }
    // What follows panics on a module that was cut short.
    wasmparser::validate(module).map_err(|error| ModuleError::Damaged(error.to_string()))?;
    // Without this check the encoder would make a component that exports nothing.
    let (_, bindings) = metadata::decode(module).map_err(mismatch)?;
    let mut exports = bindings.resolve.worlds[bindings.world].exports.keys();
    if !exports.any(|key| bindings.resolve.name_world_key(key).starts_with(PLUGIN_EXPORT)) {
        return Err(ModuleError::NoContract);
    }
    let mut encoder = ComponentEncoder::default();
    encoder.validate(true).module(module).and_then(|encoder| encoder.encode()).map_err(mismatch)
}

fn mismatch(error: impl std::fmt::Display) -> ModuleError {
    match format!("{error:#}") {
        causes if causes.contains("wasi_snapshot_preview1") => ModuleError::OldWasi,
        causes => ModuleError::Mismatch(causes),
    }
}
