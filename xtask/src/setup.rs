//! Installs what a fresh machine lacks.

use std::process::Command;

use ril_plugin_build::{WASM_TARGET, WasmToolchain};

use crate::{Result, cargo, run};

/// Debian's Rust compiler, and the source from which it builds the standard library for wasm.
const WASM_PACKAGES: [&str; 2] = ["rustc-web", "rust-web-src"];
/// Real clients, which check the simulator and the QMI encoder; and the C example's toolchain.
const PEER_PACKAGES: [&str; 9] = [
    "dbus",
    "libqmi-proxy",
    "libqmi-utils",
    "modemmanager",
    "clang-19",
    "libclang-rt-19-dev-wasm32",
    "lld-19",
    "make",
    "wasi-libc",
];

/// Takes what is there; or else Debian's packages, for root; or else rustup's target.
pub fn wasm_toolchain() -> Result<WasmToolchain> {
    if let Some(toolchain) = WasmToolchain::find() {
        return Ok(toolchain);
    }
    if is_root() && apt_offers(&WASM_PACKAGES) {
        apt_install(&WASM_PACKAGES)?;
    } else {
        run(Command::new("rustup").args(["target", "add", WASM_TARGET]))?;
    }
    let advice = || format!("no Rust for {WASM_TARGET} and no LLD was found; install them both");
    Ok(WasmToolchain::find().ok_or_else(advice)?)
}

pub fn lint_tools() -> Result {
    if ["fmt", "clippy"].into_iter().all(|tool| succeeds(cargo().args([tool, "--version"]))) {
        return Ok(());
    }
    run(Command::new("rustup").args(["component", "add", "rustfmt", "clippy"]))
}

pub fn peers() -> Result {
    let installed = |package| {
        let query =
            Command::new("dpkg-query").args(["-Wf", "${db:Status-Status}", package]).output();
        query.is_ok_and(|query| query.stdout == b"installed")
    };
    if PEER_PACKAGES.into_iter().all(installed) {
        return Ok(());
    }
    if !is_root() || !apt_offers(&PEER_PACKAGES) {
        return Err(format!("install these packages as root: {}", PEER_PACKAGES.join(" ")).into());
    }
    apt_install(&PEER_PACKAGES)
}

fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

fn apt_offers(packages: &[&str]) -> bool {
    // One source that is out of reach fails the update, and the others may still have them.
    let _ = run(Command::new("apt-get").args(["update", "-qq"]));
    succeeds(Command::new("apt-get").args(["install", "--simulate"]).args(packages))
}

fn apt_install(packages: &[&str]) -> Result {
    let mut apt = Command::new("apt-get");
    apt.env("DEBIAN_FRONTEND", "noninteractive").args([
        "install",
        "-qqy",
        "--no-install-recommends",
    ]);
    run(apt.args(packages))
}

fn succeeds(command: &mut Command) -> bool {
    command.output().is_ok_and(|output| output.status.success())
}
