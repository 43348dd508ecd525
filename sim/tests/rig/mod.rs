//! An unmodified ModemManager on a private bus, cut off from this machine's mounts and network.

use std::fs::{self, File};
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use rilhost_testkit::{namespaces, peer};
use serde_json::Value;
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::{Child, Command};
use tokio::time::{sleep, timeout};

const PATIENCE: Duration = Duration::from_secs(60);
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Starts no other service, and lets anybody do anything.
const BUS_CONFIG: &str = r#"<busconfig>
  <listen>ADDRESS</listen>
  <policy context="default">
    <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
  </policy>
</busconfig>"#;

/// The daemon and its bus, which end when this is dropped. A failing test prints the daemon's log.
pub struct ModemManager {
    children: Vec<Child>,
    folder: TempDir,
}

impl ModemManager {
    /// Starts the daemon with `args` added, after the shell commands in `setup` have run in its
    /// namespaces. `None` skips the test.
    pub async fn start(setup: &str, args: &[&str]) -> Option<Self> {
        let daemon = peer("ModemManager")?;
        for program in ["mmcli", "dbus-daemon", "dbus-send"] {
            peer(program)?;
        }
        namespaces()?;

        let mut rig = Self { children: Vec::new(), folder: tempfile::tempdir().expect("a folder") };
        rig.start_bus().await;
        let log = File::create(rig.folder().join("log")).expect("a log file");
        let child = rig
            // Whatever the daemon starts, such as qmi-proxy, ends with it.
            .isolated("unshare")
            .args(["--pid", "--kill-child", "sh", "-ec", &format!("{setup}\nexec \"$@\""), "sh"])
            .arg(daemon)
            .args(["--debug", "--test-session", "--test-no-udev", "--test-no-qrtr"])
            .args(["--test-no-suspend-resume", "--no-auto-scan"])
            .args(args)
            .stdout(log.try_clone().expect("a second handle"))
            .stderr(log)
            .spawn();
        rig.children.push(child.expect("ModemManager starts"));
        rig.wait_for(&["--list-modems"], |_| true).await;
        Some(rig)
    }

    /// A temporary folder that the daemon can see.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Calls a method of the daemon's root object, with `args` as `dbus-send` takes them.
    pub async fn call(&self, method: &str, args: &[&str]) {
        let root = ["--dest=org.freedesktop.ModemManager1", "/org/freedesktop/ModemManager1"];
        let method = format!("org.freedesktop.ModemManager1.{method}");
        let args = [&["--print-reply"], &root[..], &[&method], args].concat();
        self.run("dbus-send", &args).await.expect("the method succeeds");
    }

    /// Runs `mmcli`, which must succeed, and returns what it printed.
    pub async fn mmcli(&self, args: &[&str]) -> String {
        self.run("mmcli", args).await.unwrap_or_else(|error| panic!("mmcli {args:?}: {error}"))
    }

    /// Repeats an `mmcli` query until its JSON meets `condition`, and returns that.
    pub async fn wait_for(&self, args: &[&str], condition: impl Fn(&Value) -> bool) -> Value {
        let args = [args, &["--output-json"]].concat();
        let mut last = Err(String::new());
        let found = timeout(PATIENCE, async {
            loop {
                last = self.run("mmcli", &args).await;
                match last.as_deref().map(serde_json::from_str) {
                    Ok(Ok(answer)) if condition(&answer) => return answer,
                    _ => sleep(POLL_INTERVAL).await,
                }
            }
        });
        found.await.unwrap_or_else(|_| panic!("mmcli {args:?} still gives {last:?}"))
    }

    /// Enables the modem once it is known, and returns its description once it has registered.
    pub async fn register(&self) -> Value {
        self.wait_for(&["--modem=any"], |now| now["modem"]["generic"]["state"] == "disabled").await;
        self.mmcli(&["--modem=any", "--enable"]).await;
        let registered = self.wait_for(&["--modem=any"], |now| {
            now["modem"]["generic"]["state"] == "registered"
                && now["modem"]["3gpp"]["operator-code"] != "--"
        });
        registered.await["modem"].take()
    }

    pub async fn send_text(&self, to: &str, text: &str) {
        let create = format!("--messaging-create-sms=number='{to}',text='{text}'");
        let created = self.mmcli(&["--modem=any", &create]).await;
        let path = created.split_whitespace().find(|word| word.contains("/SMS/")).expect("a path");
        self.mmcli(&["--sms", path, "--send"]).await;
    }

    /// Waits until a message has come whole, and returns its number and text. The daemon counts
    /// the messages that it sends and receives from 0.
    pub async fn received_text(&self, index: usize) -> [Value; 2] {
        let query = ["--sms", &index.to_string()];
        let whole = self.wait_for(&query, |now| now["sms"]["properties"]["state"] == "received");
        let mut content = whole.await["sms"]["content"].take();
        ["number", "text"].map(|field| content[field].take())
    }

    async fn start_bus(&mut self) {
        let config = self.folder().join("bus.conf");
        fs::write(&config, BUS_CONFIG.replace("ADDRESS", &self.address())).expect("a bus config");
        let mut bus = self.isolated("dbus-daemon");
        bus.args(["--nofork", "--print-address", "--config-file"]).arg(config);
        let mut bus = bus.stdout(Stdio::piped()).spawn().expect("dbus-daemon starts");
        let mut printed = BufReader::new(bus.stdout.take().expect("its output")).lines();
        printed.next_line().await.expect("its output").expect("the bus listens");
        self.children.push(bus);
    }

    async fn run(&self, program: &str, args: &[&str]) -> Result<String, String> {
        let output = self.isolated(program).args(args).output().await.expect("unshare runs");
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        if output.status.success() { Ok(text(&output.stdout)) } else { Err(text(&output.stderr)) }
    }

    fn isolated(&self, program: &str) -> Command {
        let mut command = Command::new("unshare");
        command
            .args(["--mount", "--net", program])
            .env("DBUS_SESSION_BUS_ADDRESS", self.address())
            .env("DBUS_SYSTEM_BUS_ADDRESS", self.address())
            .env("LC_ALL", "C.UTF-8")
            .kill_on_drop(true);
        command
    }

    fn address(&self) -> String {
        format!("unix:path={}", self.folder().join("bus").display())
    }
}

impl Drop for ModemManager {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let log = fs::read(self.folder().join("log")).unwrap_or_default();
            eprintln!("{}", String::from_utf8_lossy(&log));
        }
    }
}
