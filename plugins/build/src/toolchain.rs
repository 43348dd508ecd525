//! Finds a Rust compiler that can make wasm.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The target of a plugin: wasm with no system beneath it.
pub const WASM_TARGET: &str = "wasm32-unknown-unknown";

/// Where Debian's `rustc-web` puts its compiler.
const DISTRIBUTION_RUSTC: &str = "/usr/bin/rustc";

/// A way to compile for [`WASM_TARGET`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum WasmToolchain {
    /// The usual compiler has the target's standard library.
    Installed,
    /// A compiler has the standard library's source, and builds it first.
    FromSource {
        /// That compiler.
        rustc: PathBuf,
        /// An LLD.
        linker: PathBuf,
    },
}

impl WasmToolchain {
    /// The first that this machine has. `RILHOST_NO_WASM` in the environment hides them all.
    pub fn find() -> Option<Self> {
        if env::var_os("RILHOST_NO_WASM").is_some() {
            return None;
        }
        let usual = env::var_os("RUSTC").unwrap_or("rustc".into());
        if print(&usual, &["target-libdir", "--target", WASM_TARGET]).is_some_and(|d| d.is_dir()) {
            return Some(Self::Installed);
        }
        let rustc = Path::new(DISTRIBUTION_RUSTC);
        let source = print(rustc.as_os_str(), &["sysroot"])?.join("lib/rustlib/src/rust/library");
        // Debian's compiler brings no linker; rustup's does.
        let bundled = print(&usual, &["target-libdir"])?.with_file_name("bin/rust-lld");
        let linker = [bundled, "/usr/bin/wasm-ld".into()].into_iter().find(|lld| lld.is_file())?;
        source.is_dir().then(|| Self::FromSource { rustc: rustc.into(), linker })
    }

    pub(crate) fn configure(&self, cargo: &mut Command) {
        cargo.args(["--target", WASM_TARGET]);
        if let Self::FromSource { rustc, linker } = self {
            cargo.arg("-Zbuild-std=std,panic_abort").env("RUSTC_BOOTSTRAP", "1");
            cargo.env("RUSTC", rustc).env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
            // Cargo points this at the usual compiler's libraries for a build script.
            cargo.env_remove("LD_LIBRARY_PATH");
        }
    }
}

fn print(rustc: &OsStr, arguments: &[&str]) -> Option<PathBuf> {
    let output = Command::new(rustc).arg("--print").args(arguments).output().ok()?;
    let text = String::from_utf8(output.stdout).ok()?;
    output.status.success().then(|| text.trim().into())
}
