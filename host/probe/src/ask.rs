//! Asks a port what it speaks, with questions that change nothing in a modem.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use rilhost_runtime::{Endpoint, Line, Stream};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::time::timeout;

use crate::{Port, Protocol};

const PATIENCE: Duration = Duration::from_millis(700);
/// The first may be lost on a modem that is waking, or has half a line from somebody else.
const TRIES: usize = 2;
const ANSWER_BYTES: usize = 8192;
/// CTL's "get version info", transaction 1, which needs no client.
const QMI_VERSIONS: &[u8] = &[0x01, 0x0b, 0, 0, 0, 0, 0, 0x01, 0x21, 0, 0, 0];
/// The same header, from its QMUX flags on, as a modem's response.
const QMI_ANSWER: &[u8] = &[0x80, 0, 0, 0x01, 0x01, 0x21, 0];

/// A port that was named told nothing.
#[derive(Debug, thiserror::Error)]
pub enum AskError {
    /// It cannot be opened, or failed.
    #[error("{}: {}; check the path, its mode, and that no other program has it", .0.display(), .1)]
    Io(PathBuf, io::Error),
    /// It answered neither AT nor QMI.
    #[error("{}: it answers neither AT nor QMI; try the modem's other ports", .0.display())]
    Silent(PathBuf),
}

/// Asks the port at `path`, and records its answer in `ports`, adding it if it is not there.
pub async fn ask(path: &Path, ports: &mut Vec<Port>) -> Result<(), AskError> {
    let failed = |cause| AskError::Io(path.into(), cause);
    let device = fs::canonicalize(path).map_err(failed)?;
    let listed = ports.iter().position(|port| port.path == device);
    let candidates: &[Protocol] = match listed.map(|index| ports[index].protocol) {
        Some(Some(Protocol::Qmi)) => &[Protocol::Qmi],
        Some(Some(Protocol::Mbim)) => &[],
        Some(Some(Protocol::At) | None) => &[Protocol::At],
        None => &[Protocol::At, Protocol::Qmi],
    };
    let mut stream = Endpoint::Path(device, Line::default()).open().await.map_err(failed)?;
    for &protocol in candidates.iter().flat_map(|protocol| [protocol; TRIES]) {
        if timeout(PATIENCE, speaks(&mut stream, protocol))
            .await
            .unwrap_or(Ok(false))
            .map_err(failed)?
        {
            let known = listed.map(|index| ports.remove(index)).unwrap_or_default();
            // The user's name for it may be a link that stays the same from boot to boot.
            let path = std::path::absolute(path).map_err(failed)?;
            let port = Port { path, protocol: Some(protocol), answered: true, ..known };
            ports.insert(listed.unwrap_or(ports.len()), port);
            return Ok(());
        }
    }
    Err(AskError::Silent(path.into()))
}

async fn speaks(stream: &mut impl Stream, protocol: Protocol) -> io::Result<bool> {
    let (question, answer) = match protocol {
        Protocol::Qmi => (QMI_VERSIONS, QMI_ANSWER),
        _ => (&b"AT\r"[..], &b"\nOK\r"[..]),
    };
    stream.write_all(question).await?;
    let mut heard = Vec::with_capacity(ANSWER_BYTES);
    while heard.len() < ANSWER_BYTES && stream.read_buf(&mut heard).await? > 0 {
        if heard.windows(answer.len()).any(|window| window == answer) {
            return Ok(true);
        }
    }
    Ok(false)
}
