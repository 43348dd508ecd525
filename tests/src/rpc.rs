//! A client of the control socket that shares no code with the daemon.

use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;

use serde_json::{Value, json};

use crate::PATIENCE;

/// One connection.
pub struct Rpc(BufReader<UnixStream>);

impl Rpc {
    /// Connects.
    pub fn connect(socket: &Path) -> io::Result<Self> {
        let stream = UnixStream::connect(socket)?;
        stream.set_read_timeout(Some(PATIENCE))?;
        Ok(Self(BufReader::new(stream)))
    }

    /// The socket, to send it anything.
    pub fn stream(&self) -> &UnixStream {
        self.0.get_ref()
    }

    /// Sends a line.
    pub fn write(&mut self, line: impl AsRef<[u8]>) {
        self.stream().write_all(&[line.as_ref(), b"\n"].concat()).expect("a write");
    }

    /// Sends a call, and does not wait.
    pub fn send(&mut self, method: &str, params: Value) {
        self.write(
            json!({"jsonrpc": "2.0", "id": 1, "method": method, "params": params}).to_string(),
        );
    }

    /// The next line, or `None` if the daemon has closed the connection.
    pub fn read(&mut self) -> Option<Value> {
        let mut line = String::new();
        match self.0.read_line(&mut line) {
            Err(error) if error.kind() == io::ErrorKind::ConnectionReset => None,
            length => {
                (length.expect("a line") > 0).then(|| serde_json::from_str(&line).expect("JSON"))
            }
        }
    }

    /// Sends a call, and gives the next line.
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.send(method, params);
        self.read().expect("an answer")
    }
}
