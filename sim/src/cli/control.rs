//! The control socket. A connection carries one line of JSON each way: a verb, then its outcome.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{FileTypeExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rustix::process::geteuid;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{UnixListener, UnixStream};
use tokio::task::JoinSet;
use tokio::time::timeout;

use super::Error;
use super::verbs::Verb;
use crate::{Simulator, Snapshot};

/// Room for the longest text, 255 parts, in any script.
const REQUEST_LIMIT: u64 = 128 * 1024;
/// Room for a snapshot that is full of such texts.
const REPLY_LIMIT: u64 = 256 * 1024 * 1024;
const MAX_CLIENTS: usize = 64;
const PATIENCE: Duration = Duration::from_secs(10);

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Reply {
    State(Snapshot),
    Error(String),
}

/// A listening socket, which is removed when this is dropped.
pub struct ControlSocket {
    listener: UnixListener,
    path: PathBuf,
}

impl ControlSocket {
    /// Listens at `path`, in place of a socket that nobody listens on.
    pub fn bind(path: PathBuf) -> Result<Self, Error> {
        let failed = |error| Error::Listen(path.clone(), error);
        if let Ok(found) = path.symlink_metadata() {
            if !found.file_type().is_socket() {
                return Err(failed(io::Error::other("it exists and is not a socket")));
            }
            match std::os::unix::net::UnixStream::connect(&path) {
                Ok(_) => return Err(Error::AlreadyRunning(path)),
                Err(error) if error.kind() == io::ErrorKind::ConnectionRefused => {
                    fs::remove_file(&path).map_err(failed)?;
                }
                Err(error) => return Err(failed(error)),
            }
        }
        let listener = UnixListener::bind(&path).map_err(failed)?;
        fs::set_permissions(&path, Permissions::from_mode(0o600)).map_err(failed)?;
        Ok(Self { listener, path })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub async fn serve(&self, simulator: &Simulator) -> io::Result<()> {
        let mut clients = JoinSet::new();
        loop {
            tokio::select! {
                accepted = self.listener.accept(), if clients.len() < MAX_CLIENTS => {
                    clients.spawn(timeout(PATIENCE, serve_client(accepted?.0, simulator.clone())));
                }
                Some(_) = clients.join_next() => {}
            }
        }
    }
}

impl Drop for ControlSocket {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

async fn serve_client(mut stream: UnixStream, simulator: Simulator) -> io::Result<()> {
    // The mode alone would let in whoever connected between the bind and the chmod.
    if ![0, geteuid().as_raw()].contains(&stream.peer_cred()?.uid()) {
        return Ok(());
    }
    let reply = match receive::<Verb>(&mut stream, REQUEST_LIMIT).await {
        Ok(verb) => match verb.apply(&simulator) {
            Ok(()) => Reply::State(simulator.snapshot()),
            Err(refusal) => Reply::Error(refusal.to_string()),
        },
        Err(error) => Reply::Error(format!("invalid request: {error}")),
    };
    send(&mut stream, &reply).await
}

/// Has the simulator at `path` apply `verb`, and returns its state afterwards.
pub async fn request(path: &Path, verb: &Verb) -> Result<Snapshot, Error> {
    let exchange = async {
        let mut stream = UnixStream::connect(path).await?;
        // A request that is too long is cut off, and the reply says so.
        let sent = send(&mut stream, verb).await;
        receive(&mut stream, REPLY_LIMIT).await.map_err(|error| sent.err().unwrap_or(error))
    };
    match timeout(PATIENCE, exchange).await.unwrap_or_else(|elapsed| Err(elapsed.into())) {
        Ok(Reply::State(snapshot)) => Ok(snapshot),
        Ok(Reply::Error(reason)) => Err(Error::Refused(reason)),
        Err(error) => Err(Error::Unreachable(path.into(), error)),
    }
}

async fn send(stream: &mut UnixStream, message: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(message)?;
    line.push(b'\n');
    stream.write_all(&line).await
}

async fn receive<T: DeserializeOwned>(stream: &mut UnixStream, limit: u64) -> io::Result<T> {
    let mut line = Vec::new();
    BufReader::new(stream.take(limit + 1)).read_until(b'\n', &mut line).await?;
    if line.len() as u64 > limit {
        return Err(io::Error::other(format!("the line is longer than {limit} bytes")));
    }
    Ok(serde_json::from_slice(&line)?)
}
