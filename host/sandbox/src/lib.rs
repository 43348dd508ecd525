//! Runs vendor RILs as wasm components.
