//! A host that types at the AT port and checks what comes back.

use std::time::Duration;

use rilhost_sim::{Connection, Options, Port, Simulator};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::{sleep, timeout};

pub struct Host {
    pub sim: Simulator,
    pub port: Connection,
}

impl Host {
    /// With the port as it is at power-on.
    pub fn fresh(sim: Simulator) -> Self {
        Self { port: sim.connect(Port::At), sim }
    }

    /// Without echo, and with numeric errors.
    pub async fn new() -> Self {
        Self::on(Simulator::default()).await
    }

    pub async fn locked(pin: &str) -> Self {
        let pin = Some(pin.parse().expect("a PIN"));
        Self::on(Simulator::new(Options { pin, ..Options::default() })).await
    }

    async fn on(sim: Simulator) -> Self {
        let mut host = Self::fresh(sim);
        assert_eq!(host.raw("ATE0+CMEE=1\r").await, "ATE0+CMEE=1\r\r\nOK\r\n");
        host
    }

    /// Sends `bytes`, and returns all that comes before the port falls silent.
    pub async fn raw(&mut self, bytes: impl AsRef<[u8]>) -> String {
        self.port.write_all(bytes.as_ref()).await.expect("the port is open");
        let mut received = Vec::new();
        let _ = timeout(Duration::from_millis(1), self.port.read_to_end(&mut received)).await;
        String::from_utf8_lossy(&received).into_owned()
    }

    pub async fn lines(&mut self, bytes: &str) -> Vec<String> {
        let received = self.raw(bytes).await;
        received.split("\r\n").filter(|line| !line.is_empty()).map(str::to_owned).collect()
    }

    pub async fn expect(&mut self, command: &str, lines: &[&str]) {
        assert_eq!(self.lines(&format!("{command}\r")).await, lines, "after {command}");
    }

    pub async fn ok(&mut self, command: &str) {
        self.expect(command, &["OK"]).await;
    }

    pub async fn query(&mut self, command: &str, answer: &str) {
        self.expect(command, &[answer, "OK"]).await;
    }

    pub async fn refused(&mut self, command: &str, error: &str) {
        self.expect(command, &[error]).await;
    }

    pub async fn hears(&mut self, lines: &[&str]) {
        assert_eq!(self.lines("").await, lines);
    }

    pub async fn hears_after(&mut self, millis: u64, lines: &[&str]) {
        sleep(Duration::from_millis(millis)).await;
        self.hears(lines).await;
    }
}
