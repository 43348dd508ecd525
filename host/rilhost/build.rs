//! Builds the bundled plugins as components, for the binary to embed.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use ril_plugin_build::{Source, WasmToolchain};

const BUNDLED: [&str; 2] = ["reference-ril", "qmi-ril"];
/// What the plugins are made of, besides their own crates.
const SHARED: [&str; 4] = ["wit", "codec/src", "plugins/sdk/src", "Cargo.lock"];

fn main() -> Result<(), Box<dyn Error>> {
    let workspace = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("../..");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    // All profiles share one build of the guests, in the target folder if that can be told.
    let target_dir = out.ancestors().find(|dir| dir.join(".rustc_info.json").exists());
    let target_dir = target_dir.unwrap_or(&out);

    let toolchain = WasmToolchain::find();
    if toolchain.is_none() {
        println!(
            "cargo::warning=no Rust toolchain for wasm was found, so the bundled plugins will \
             have no sandbox; `cargo xtask setup` installs one"
        );
        // A file that never exists makes each later build look again.
        println!("cargo::rerun-if-changed={}", out.join("wasm-toolchain").display());
    }
    println!("cargo::rerun-if-env-changed=RILHOST_NO_WASM");
    for source in
        BUNDLED.map(|name| format!("{name}/src")).into_iter().chain(SHARED.map(Into::into))
    {
        println!("cargo::rerun-if-changed={}", workspace.join(source).display());
    }

    for package in BUNDLED {
        let source = Source { workspace: &workspace, package, target_dir };
        let component = toolchain.as_ref().map(|wasm| source.component(wasm)).transpose()?;
        fs::write(out.join(format!("{package}.wasm")), component.unwrap_or_default())?;
    }
    Ok(())
}
