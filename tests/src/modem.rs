//! `rilhost sim` in a process of its own.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::{Running, eventually, rilhost, run};

/// A simulated modem with both its ports.
pub struct Modem {
    folder: PathBuf,
    /// Its process.
    pub process: Running,
}

impl Modem {
    /// Links its ports in `folder`, as `at` and `qmi`.
    pub fn start(folder: &Path, options: &[&str]) -> Self {
        std::fs::create_dir_all(folder).expect("a folder");
        let mut command = rilhost();
        command.arg("sim").args(options);
        for name in ["at", "qmi", "control"] {
            command.arg(format!("--{name}")).arg(folder.join(name));
        }
        let process = Running::start(&mut command);
        assert!(process.line().contains("ready"));
        Self { folder: folder.into(), process }
    }

    /// Plays the network, and gives the true state afterwards.
    #[track_caller]
    pub fn ctl(&self, verb: &[&str]) -> Value {
        let control = self.folder.join("control");
        run(rilhost().args(["--json", "sim", "ctl", "--control"]).arg(control).args(verb)).json()
    }

    /// The first true state that is `wanted`.
    #[track_caller]
    pub fn until(&self, wanted: impl Fn(&Value) -> bool) -> Value {
        eventually(|| self.ctl(&["state"]), wanted)
    }
}
