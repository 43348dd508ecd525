//! `rilhost serve`, and the folder that it works in.

use std::fs::{self, DirBuilder, File};
use std::os::unix::fs::{DirBuilderExt, symlink};
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::{Finished, Modem, Rpc, Running, eventually, rilhost, run, target_dir};

/// A folder for one daemon's files and its modems' ports.
pub struct Site(TempDir);

impl Site {
    /// One whose daemon starts with no compiled code.
    pub fn cold() -> Self {
        Self(tempfile::tempdir().expect("a folder"))
    }

    /// One that shares compiled code with the other tests.
    pub fn warm() -> Self {
        let (site, shared) = (Self::cold(), target_dir().join("tmp/compiled-plugins"));
        for folder in [&shared, &site.path("state")] {
            DirBuilder::new().recursive(true).mode(0o700).create(folder).expect("a folder");
        }
        symlink(shared, site.path("state/cache")).expect("a link");
        site
    }

    /// A file in it.
    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Starts a modem whose ports a configuration can name as `NAME/at` and `NAME/qmi`.
    pub fn modem(&self, name: &str, options: &[&str]) -> Modem {
        Modem::start(&self.path(name), options)
    }

    /// Writes the configuration: the socket and the state folder, then `rest`.
    pub fn configure(&self, rest: &str) {
        let text = format!("socket = 'control.sock'\nstate_dir = 'state'\n{rest}\n");
        fs::write(self.path("rilhost.toml"), text).expect("a file");
    }

    /// The command that runs the daemon.
    pub fn serve_command(&self) -> Command {
        let mut command = rilhost();
        command.args(["serve", "--config"]).arg(self.path("rilhost.toml"));
        command
    }

    /// Configures and starts the daemon, and waits until it listens.
    pub fn serve(&self, configuration: &str) -> Daemon {
        self.serve_with(configuration, &[])
    }

    /// The same, with more options.
    pub fn serve_with(&self, configuration: &str, options: &[&str]) -> Daemon {
        self.configure(configuration);
        let (socket, log) = (self.path("control.sock"), self.path("log"));
        let stderr = File::create(&log).expect("a file");
        let process = Running::start(self.serve_command().args(options).stderr(stderr));
        let mut daemon = Daemon { process, socket, log };
        let look = || (daemon.process.is_alive(), daemon.log().contains("listening on"));
        assert!(eventually(look, |&(alive, listening)| !alive || listening).0, "it has exited");
        daemon
    }
}

/// A running daemon. A test that fails shows its log.
pub struct Daemon {
    /// Its process.
    pub process: Running,
    /// Its control socket.
    pub socket: PathBuf,
    log: PathBuf,
}

impl Daemon {
    /// A client command, not yet started.
    pub fn client(&self, words: &[&str]) -> Command {
        let mut command = rilhost();
        command.arg("--socket").arg(&self.socket).args(words);
        command
    }

    /// Runs a client command.
    pub fn cli(&self, words: &[&str]) -> Finished {
        run(&mut self.client(words))
    }

    /// What a client command prints with `--json`.
    #[track_caller]
    pub fn json(&self, words: &[&str]) -> Value {
        self.cli(&[&["--json"], words].concat()).json()
    }

    /// Repeats a client command until what it prints is `wanted`.
    #[track_caller]
    pub fn until(&self, words: &[&str], wanted: impl Fn(&Value) -> bool) -> Value {
        eventually(|| self.json(words), wanted)
    }

    /// The first status of a slot that is `wanted`.
    #[track_caller]
    pub fn slot_until(&self, slot: usize, wanted: impl Fn(&Value) -> bool) -> Value {
        eventually(|| self.json(&["status"])["slots"][slot].take(), wanted)
    }

    /// The status of a slot, once all of it is known.
    #[track_caller]
    pub fn in_service(&self, slot: usize) -> Value {
        self.slot_until(slot, |now| {
            now["service"]["state"] == "in-service"
                && now["sim"]["imsi"].is_string()
                && now["imei"].is_string()
        })
    }

    /// Makes a call on a slot, and gives the list once the far side has answered.
    #[track_caller]
    pub fn talk(&self, slot: &str) -> Value {
        self.cli(&["--slot", slot, "call", "dial", "+15550123"]).ok();
        self.until(&["--slot", slot, "call", "list"], |calls| calls[0]["state"] == "active")
    }

    /// A connection of the test's own.
    pub fn connect(&self) -> Rpc {
        Rpc::connect(&self.socket).expect("the daemon listens")
    }

    /// A figure of its memory, by the kernel's name for it: `VmRSS` now, or `VmHWM` at its peak.
    pub fn memory_mb(&self, figure: &str) -> f64 {
        let status =
            fs::read_to_string(format!("/proc/{}/status", self.process.id())).expect("a process");
        let line = status.lines().find(|line| line.starts_with(figure));
        let kib = line.and_then(|line| line.split_whitespace().nth(1)?.parse::<f64>().ok());
        kib.expect("that figure") * 1024.0 / 1e6
    }

    /// What it has logged.
    pub fn log(&self) -> String {
        fs::read_to_string(&self.log).unwrap_or_default()
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let log = self.log();
            let lines: Vec<_> = log.lines().collect();
            eprintln!(
                "the daemon's log ends:\n{}",
                lines[lines.len().saturating_sub(80)..].join("\n")
            );
        }
    }
}
