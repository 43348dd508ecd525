//! A client that makes one call at a time.

use std::collections::VecDeque;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rilhost_telephony::Event;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Lines};
use tokio::net::UnixStream;
use tokio::time::{Instant, sleep};

use crate::RpcError;
use crate::methods::Method;

/// How long a daemon that was started a moment ago is given to make its socket.
const START_TIME: Duration = Duration::from_millis(500);

/// What the server sends a subscriber.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", tag = "method", content = "params")]
pub enum Notification {
    /// Something changed.
    Event(Event),
    /// The subscriber read too slowly, and should ask for the state again.
    Lagged {
        /// How many events it has missed, on all slots.
        missed: u64,
    },
}

/// Why a call brought no result.
#[derive(Debug, thiserror::Error)]
pub enum ClientError {
    /// The daemon cannot be reached.
    #[error("cannot connect to {}: {cause}; {}", path.display(), remedy(cause))]
    Connect {
        /// The socket.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The connection broke.
    #[error("lost the daemon: {0}")]
    Io(#[from] io::Error),
    /// The daemon closed the connection.
    #[error("the daemon closed the connection")]
    Closed,
    /// The answer is not what this client expects.
    #[error("the daemon's answer makes no sense: {0}")]
    Protocol(#[from] serde_json::Error),
    /// The daemon refused.
    #[error(transparent)]
    Refused(#[from] RpcError),
}

fn remedy(cause: &io::Error) -> &'static str {
    match cause.kind() {
        ErrorKind::PermissionDenied => "join the socket's group",
        _ => "start `rilhost serve`, or name its socket with --socket",
    }
}

/// A connection to the daemon.
pub struct Client {
    lines: Lines<BufReader<UnixStream>>,
    last_id: u64,
    notifications: VecDeque<Notification>,
}

impl Client {
    /// Connects to the daemon's socket.
    pub async fn connect(path: &Path) -> Result<Self, ClientError> {
        let unreachable = |cause| ClientError::Connect { path: path.into(), cause };
        let give_up = Instant::now() + START_TIME;
        let stream = loop {
            match UnixStream::connect(path).await {
                Err(error)
                    if error.kind() != ErrorKind::PermissionDenied && Instant::now() < give_up =>
                {
                    sleep(START_TIME / 50).await;
                }
                result => break result.map_err(unreachable)?,
            }
        };
        Ok(Self {
            lines: BufReader::new(stream).lines(),
            last_id: 0,
            notifications: VecDeque::new(),
        })
    }

    /// Calls a method.
    pub async fn call<M: Method>(&mut self, params: M) -> Result<M::Result, ClientError> {
        self.last_id += 1;
        let call =
            json!({"jsonrpc": "2.0", "id": self.last_id, "method": M::NAME, "params": params});
        let socket = self.lines.get_mut();
        // A server that has closed the connection may have said why first.
        if let Err(error) = socket.write_all(format!("{call}\n").as_bytes()).await
            && !matches!(error.kind(), ErrorKind::BrokenPipe | ErrorKind::ConnectionReset)
        {
            return Err(error.into());
        }
        loop {
            if let Some(mut answer) = self.read().await?
                && (answer["id"] == self.last_id || answer["id"].is_null())
            {
                return match answer.get_mut("error").map(Value::take) {
                    Some(error) => Err(serde_json::from_value::<RpcError>(error)?.into()),
                    None => Ok(M::Result::deserialize(&answer["result"])?),
                };
            }
        }
    }

    /// The next notification, after [`Subscribe`](crate::methods::Subscribe).
    pub async fn notification(&mut self) -> Result<Notification, ClientError> {
        loop {
            if let Some(notification) = self.notifications.pop_front() {
                return Ok(notification);
            }
            self.read().await?;
        }
    }

    /// Reads a line: gives it if it is an answer, and keeps it if it is a notification.
    async fn read(&mut self) -> Result<Option<Value>, ClientError> {
        let line = self.lines.next_line().await?.ok_or(ClientError::Closed)?;
        let message: Value = serde_json::from_str(&line)?;
        if message.get("method").is_none() {
            return Ok(Some(message));
        }
        // A later daemon may have events that this client does not know.
        self.notifications.extend(serde_json::from_value(message).ok());
        Ok(None)
    }
}
