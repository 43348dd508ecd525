//! Generates the contract's Rust types from the WIT files beside this folder.
//!
//! wit-bindgen and wasmtime would each make a set of types tied to its own side of the boundary.
//! This makes one plain set that both accept, so the framework needs neither.

mod messages;
mod names;
mod types;

use std::error::Error;
use std::ffi::CString;
use std::path::PathBuf;
use std::{env, fs};

use proc_macro2::Literal;
use quote::quote;
use wit_parser::Resolve;

fn main() -> Result<(), Box<dyn Error>> {
    let mut resolve = Resolve::new();
    let (package, sources) = resolve.push_dir(".")?;
    for source in sources.paths() {
        println!("cargo::rerun-if-changed={}", source.display());
    }
    let package = &resolve.packages[package];

    let contract = package.name.to_string();
    let c_contract = Literal::c_string(&CString::new(contract.as_str())?);
    let modules = package
        .interfaces
        .values()
        .map(|&id| &resolve.interfaces[id])
        .filter(|interface| interface.functions.is_empty())
        .map(|interface| types::module(&resolve, interface));
    let messages = messages::generate(&resolve, package);
    let code = quote! {
        /// The package and version that these types were made from.
        pub const CONTRACT: &str = #contract;
        /// [`CONTRACT`] for a native plugin's table.
        pub const C_CONTRACT: &std::ffi::CStr = #c_contract;
        #(#modules)*
        #messages
    };
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("contract.rs"), code.to_string())?;
    Ok(())
}
