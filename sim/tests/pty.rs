//! The AT port on a real pty.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::time::Duration;

use rilhost_sim::{Port, Pty, PtyError, Simulator};
use rustix::fs::{Mode, OFlags};
use rustix::termios::{self, LocalModes, OptionalActions};
use tempfile::TempDir;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::unix::pipe::{Receiver, Sender};
use tokio::time::{sleep, timeout};

const PATIENCE: Duration = Duration::from_secs(20);

struct Client(Receiver, Sender);

impl Client {
    fn open(path: &Path) -> Self {
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::NONBLOCK;
        let port = File::from(rustix::fs::open(path, flags, Mode::empty()).expect("the pty opens"));
        let reader = Receiver::from_file_unchecked(port.try_clone().expect("a second handle"));
        Self(reader.expect("a reader"), Sender::from_file_unchecked(port).expect("a writer"))
    }

    async fn exchange(&mut self, command: &str, expected: &str) {
        self.1.write_all(command.as_bytes()).await.expect("a write");
        let mut answer = vec![0; expected.len()];
        timeout(PATIENCE, self.0.read_exact(&mut answer)).await.expect("in time").expect("a read");
        assert_eq!(String::from_utf8_lossy(&answer), expected);
    }
}

fn serve() -> (Simulator, PathBuf, TempDir) {
    let folder = tempfile::tempdir().expect("a folder");
    let path = folder.path().join("at");
    let (simulator, pty) = (Simulator::default(), Pty::link(&path).expect("a pty"));
    let server = simulator.clone();
    tokio::spawn(async move { server.serve_pty(Port::At, pty).await });
    (simulator, path, folder)
}

/// Lets the simulator, which shares this thread, see what the kernel already has for it.
async fn settle() {
    sleep(Duration::from_millis(20)).await;
}

#[tokio::test]
async fn a_new_client_finds_a_clean_raw_port_and_the_old_settings() {
    let (simulator, path, _folder) = serve();
    let mut first = Client::open(&path);
    first.exchange("ATE0+CNMI=2,2\r", "ATE0+CNMI=2,2\r\r\nOK\r\n").await;
    termios::ioctl_tiocexcl(&first.0).unwrap();
    let mut cooked = termios::tcgetattr(&first.0).unwrap();
    cooked.local_modes |= LocalModes::ECHO | LocalModes::ICANON;
    simulator.ring("5550123").unwrap();
    simulator.hang_up().unwrap();
    settle().await;
    termios::tcsetattr(&first.0, OptionalActions::Now, &cooked).unwrap();
    drop(first);
    settle().await;

    simulator.send_sms("5550123", "while closed").unwrap();
    assert_eq!(simulator.snapshot().stored, 1);
    // Exclusive mode does not bind root, so this thread gives up that privilege.
    let mut capabilities = rustix::thread::capabilities(None).unwrap();
    capabilities.effective.remove(rustix::thread::CapabilitySet::SYS_ADMIN);
    rustix::thread::set_capabilities(None, capabilities).unwrap();
    Client::open(&path).exchange("AT\r", "\r\nOK\r\n").await;
}

#[tokio::test]
async fn the_port_stays_open_until_the_last_client_leaves() {
    let (simulator, path, _folder) = serve();
    let (mut stays, leaves) = (Client::open(&path), Client::open(&path));
    drop(leaves);
    settle().await;
    simulator.ring("5550123").unwrap();
    stays.exchange("", "\r\nRING\r\n").await;
}

#[tokio::test]
async fn an_acknowledgement_just_before_closing_counts() {
    let (simulator, path, _folder) = serve();
    let mut client = Client::open(&path);
    let answer = "ATE0+CSMS=1;+CNMI=2,2\r\r\n+CSMS: 1,1,1\r\n\r\nOK\r\n";
    client.exchange("ATE0+CSMS=1;+CNMI=2,2\r", answer).await;
    simulator.send_sms("5550123", "hi").unwrap();
    client.exchange("", "\r\n+CMT:").await;
    rustix::io::write(&client.1, b"AT+CNMA\r").unwrap();
    drop(client);
    let settled = timeout(PATIENCE, simulator.wait_for(|now| now.waiting == 0)).await.unwrap();
    assert_eq!(settled.stored, 0);
}

#[tokio::test]
async fn a_client_that_never_reads_stalls_nothing() {
    let (simulator, path, _folder) = serve();
    let mut deaf = Client::open(&path);
    let flood = "AT+CIND=?\r".repeat(5000) + "AT+CFUN=4\r";
    timeout(PATIENCE, deaf.1.write_all(flood.as_bytes())).await.unwrap().unwrap();
    timeout(PATIENCE, simulator.wait_for(|now| now.registration.cell.is_none())).await.unwrap();
    drop(deaf);
    settle().await;
    Client::open(&path).exchange("AT\r", "AT\r\r\nOK\r\n").await;
}

#[tokio::test]
async fn replaces_only_a_stale_link_and_removes_only_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let [file, link] = ["file", "link"].map(|name| folder.path().join(name));
    fs::write(&file, "precious").unwrap();
    symlink(&file, &link).unwrap();
    for path in [&file, &link] {
        assert!(matches!(Pty::link(path), Err(PtyError::Occupied(_))));
        assert_eq!(fs::read_to_string(path).unwrap(), "precious");
    }

    fs::remove_file(&file).unwrap();
    let (first, second) = (Pty::link(&link).unwrap(), Pty::link(&link).unwrap());
    drop(first);
    assert_eq!(fs::read_link(&link).unwrap(), second.device());
    drop(second);
    assert!(!link.is_symlink());
}
