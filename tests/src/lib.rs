//! Drives the built binary as its users do. `cargo xtask test` builds it first.

mod daemon;
mod modem;
mod process;
mod rpc;

use std::env;
use std::fmt::Debug;
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};

pub use daemon::{Daemon, Site};
pub use modem::Modem;
pub use process::{Finished, Running, rilhost, run};
pub use rpc::Rpc;

/// Long enough for a busy machine. No test waits it out unless it is failing.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// A file that `cargo xtask test` leaves in the target folder.
pub fn built(file: &str) -> PathBuf {
    let path = target_dir().join(file);
    assert!(path.exists(), "there is no {}; run `cargo xtask test`", path.display());
    path
}

fn target_dir() -> PathBuf {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("");
    workspace.join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// The first value from `look` that is `wanted`.
#[track_caller]
pub fn eventually<T: Debug>(mut look: impl FnMut() -> T, wanted: impl Fn(&T) -> bool) -> T {
    let start = Instant::now();
    loop {
        let value = look();
        if wanted(&value) {
            return value;
        }
        assert!(start.elapsed() < PATIENCE, "still {value:#?}");
        sleep(Duration::from_millis(20));
    }
}
