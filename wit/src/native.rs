//! The C ABI of a native plugin. `ril_plugin.h` declares the same, and gives the rules.

use std::ffi::{CStr, c_char, c_void};

use serde::Serialize;
use serde::de::DeserializeOwned;

/// The one symbol that a native plugin exports: an [`EntryPoint`].
pub const ENTRY_POINT: &CStr = c"ril_plugin_v1";

/// Returns the plugin's table, which lives as long as the library.
pub type EntryPoint = unsafe extern "C" fn() -> *const Table;

/// Hands the host one encoded [`Output`](crate::boundary::Output).
pub type Emit = unsafe extern "C" fn(host: *mut c_void, output: *const u8, length: usize);

/// Runs one encoded [`Input`](crate::boundary::Input). False means that the instance has failed.
pub type Call = unsafe extern "C" fn(
    instance: *mut c_void,
    now: u64,
    input: *const u8,
    length: usize,
    emit: Emit,
    host: *mut c_void,
) -> bool;

/// `struct ril_plugin`. A library may leave any member null, so the host checks.
#[repr(C)]
#[derive(Debug, Clone, Copy)]
pub struct Table {
    /// [`C_CONTRACT`](crate::C_CONTRACT).
    pub contract: *const c_char,
    /// Makes an instance, or returns null.
    pub create: Option<unsafe extern "C" fn() -> *mut c_void>,
    /// Calls an export.
    pub call: Option<Call>,
    /// Frees an instance, whether or not it has failed.
    pub destroy: Option<unsafe extern "C" fn(instance: *mut c_void)>,
}

/// Encodes an input or an output.
pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("postcard can encode every type of the contract")
}

/// Decodes an input or an output, which must fill `bytes` exactly.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    match postcard::take_from_bytes(bytes) {
        Ok((value, [])) => Some(value),
        _ => None,
    }
}
