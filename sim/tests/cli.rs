//! `rilhost sim` and `rilhost sim ctl`, mounted as the binary mounts them.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::time::Duration;

use clap::Parser;
use rilhost_sim::cli::{self, Error};
use rustix::fs::{Mode, OFlags};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};
use tokio::net::UnixStream;
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

#[derive(Parser)]
struct Sim {
    #[command(flatten)]
    args: cli::Args,
}

fn parse(line: &str) -> Result<cli::Args, clap::Error> {
    Sim::try_parse_from(["sim"].into_iter().chain(line.split(' '))).map(|sim| sim.args)
}

async fn run(line: String) -> Result<(), Error> {
    cli::run(parse(&line).expect("valid usage"), false).await
}

struct Running {
    folder: TempDir,
    task: JoinHandle<Result<(), Error>>,
}

impl Running {
    async fn start(folder: TempDir) -> Self {
        let paths = format!("--at {0}/at --control {0}/ctl", folder.path().display());
        Self { folder, task: tokio::spawn(run(paths)) }.linked("at").await
    }

    async fn linked(self, port: &str) -> Self {
        while !self.path(port).exists() {
            assert!(!self.task.is_finished(), "{:?}", self.task.await);
            sleep(Duration::from_millis(5)).await;
        }
        self
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    async fn ctl(&self, verb: &str) -> Result<(), Error> {
        run(format!("ctl --control {} {verb}", self.path("ctl").display())).await
    }

    async fn raw(&self, line: &str) -> Value {
        let mut stream = UnixStream::connect(self.path("ctl")).await.expect("a connection");
        stream.write_all(format!("{line}\n").as_bytes()).await.expect("a write");
        let reply = BufReader::new(stream).lines().next_line().await.expect("a read");
        serde_json::from_str(&reply.expect("a reply")).expect("JSON")
    }

    async fn state(&self) -> Value {
        self.raw(r#"{"verb":"state"}"#).await["state"].take()
    }
}

#[tokio::test]
async fn each_verb_changes_the_state() {
    let sim = Running::start(tempfile::tempdir().unwrap()).await;
    let cell = json!({ "technology": "nr", "area": 255, "id": 7 });
    for (verb, field, expected) in [
        ("ring +15550123", "/calls/0/state", json!("incoming")),
        ("hangup 1 --cause 31", "/calls", json!([])),
        ("sms +15550123 -hello", "/stored", json!(1)),
        ("coverage roaming", "/registration/plmn", json!("00102")),
        ("coverage --technology nr --area 0xFF --cell 7", "/registration/cell", cell),
        ("coverage --signal -99", "/coverage/signal_dbm", json!(-99)),
        ("auto-answer off", "/auto_answer", json!(false)),
        ("ring 5550123 --withheld", "/calls/0/withheld", json!(true)),
        ("reboot", "/calls", json!([])),
        ("card remove", "/sim/state", json!("absent")),
        ("card insert", "/sim/state", json!("ready")),
    ] {
        sim.ctl(verb).await.unwrap();
        assert_eq!(sim.state().await.pointer(field), Some(&expected), "after {verb}");
    }
    run(format!("--control {} ctl reboot", sim.path("ctl").display())).await.unwrap();
}

#[tokio::test]
async fn serves_an_older_modem_on_the_qmi_port() {
    let folder = tempfile::tempdir().unwrap();
    let paths = format!("--legacy-qmi --qmi {0}/qmi --control {0}/ctl", folder.path().display());
    let sim = Running { folder, task: tokio::spawn(run(paths)) }.linked("qmi").await;
    let flags = OFlags::RDWR | OFlags::NOCTTY;
    let port = rustix::fs::open(sim.path("qmi"), flags, Mode::empty()).unwrap();
    // Asks for a client of UIM, which it lacks, and then for one of DMS.
    for service in ["0b", "02"] {
        let request = hex::decode(format!("010f00000000000122000400010100{service}")).unwrap();
        rustix::io::write(&port, &request).unwrap();
    }
    let allocated = async {
        while sim.state().await["qmi"]["clients"] == 0 {
            sleep(Duration::from_millis(5)).await;
        }
    };
    timeout(Duration::from_secs(20), allocated).await.unwrap();
    assert_eq!(sim.state().await["qmi"]["clients"], 1);
}

#[tokio::test]
async fn wrong_input_gets_a_clear_error() {
    for usage in ["--pin 12", "ctl", "ctl ring", "ctl coverage", "ctl card eat", "ctl hangup x"] {
        assert!(parse(usage).is_err(), "{usage}");
    }
    let sim = Running::start(tempfile::tempdir().unwrap()).await;
    for (verb, message) in [
        ("ring mum", "\"mum\" is not a phone number"),
        ("answer", "the phone is not calling anyone"),
        ("coverage --signal 5", "give -113 to -51"),
        (&format!("sms 5550123 {}", "x".repeat(1 << 20)), "longer than 131072 bytes"),
    ] {
        let error = sim.ctl(verb).await.unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
    for line in ["", "\u{0}", r#"{"verb":"dance"}"#] {
        assert!(sim.raw(line).await["error"].as_str().unwrap().starts_with("invalid request"));
    }
    assert_eq!(sim.state().await["radio"], "on");
}

#[tokio::test]
async fn owns_its_paths_only_while_it_runs() {
    let folder = tempfile::tempdir().unwrap();
    let [at, control, file] = ["at", "ctl", "file"].map(|name| folder.path().join(name));
    drop(std::os::unix::net::UnixListener::bind(&control).unwrap());
    let mut sim = Running::start(folder).await;
    assert_eq!(control.metadata().unwrap().permissions().mode() & 0o777, 0o600);

    let device = fs::read_link(&at).unwrap();
    let second =
        |control: &PathBuf| run(format!("--at {} --control {}", at.display(), control.display()));
    assert!(matches!(second(&control).await, Err(Error::AlreadyRunning(_))));
    fs::write(&file, "precious").unwrap();
    assert!(matches!(second(&file).await, Err(Error::Listen(..))));
    assert_eq!(fs::read_link(&at).unwrap(), device);

    sim.task.abort();
    assert!((&mut sim.task).await.unwrap_err().is_cancelled());
    assert!(!at.is_symlink() && !control.exists() && file.exists());
    assert!(matches!(sim.ctl("state").await, Err(Error::Unreachable(..))));
}
