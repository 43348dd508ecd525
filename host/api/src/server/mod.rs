//! Listens, and admits clients.

mod access;
mod connection;
mod dispatch;
mod raw;
mod wire;

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{FileTypeExt, PermissionsExt, chown};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

pub use access::{Access, Group, NoSuchName, Principal};
use rilhost_runtime::Slot;
use rilhost_telephony::{Phone, Telephony};
use tokio::net::{UnixListener, UnixStream};
use tokio::sync::Semaphore;
use tracing::warn;

use crate::methods::{Reloaded, Role};
use crate::{CONNECTIONS, ErrorKind, RpcError};

/// What the API is a view of.
pub trait Daemon: 'static {
    /// The framework.
    fn telephony(&self) -> &Telephony;

    /// One slot, by its number. They count from 0, without gaps.
    fn slot(&self, number: usize) -> Option<(Slot, Phone)>;

    /// Applies the configuration again.
    fn reload(self: Rc<Self>) -> impl Future<Output = Result<Reloaded, RpcError>>;
}

/// Why the socket cannot be made. Each message ends with the remedy.
#[derive(Debug, thiserror::Error)]
pub enum BindError {
    /// A daemon answers there.
    #[error("another daemon is listening there; stop it, or choose another `socket`")]
    InUse,
    /// Something else has the name.
    #[error("it exists and is not a socket; move it, or choose another `socket`")]
    NotASocket,
    /// The system refused.
    #[error("{0}; choose a `socket` with a short path, in a folder that this user can write")]
    Io(#[from] io::Error),
    /// The socket cannot be given to `access.group`.
    #[error("cannot give it to its group: {0}; add this user to `access.group`")]
    Group(io::Error),
}

/// The listening socket. Dropping it removes the file.
pub struct Server {
    listener: UnixListener,
    path: PathBuf,
    access: Arc<Access>,
}

impl Server {
    /// Listens at `path`, with mode 0660, in place of any socket that a dead daemon left there.
    pub async fn bind(path: &Path, access: Access) -> Result<Self, BindError> {
        match fs::symlink_metadata(path) {
            Ok(old) if !old.file_type().is_socket() => return Err(BindError::NotASocket),
            Ok(_) => match UnixStream::connect(path).await {
                Err(e) if e.kind() == io::ErrorKind::ConnectionRefused => fs::remove_file(path)?,
                _ => return Err(BindError::InUse),
            },
            Err(_) => path.parent().map_or(Ok(()), fs::create_dir_all)?,
        }
        // Whoever slips in before the mode is set still has to pass the check of credentials.
        let server = Self {
            listener: UnixListener::bind(path)?,
            path: path.into(),
            access: Arc::new(access),
        };
        fs::set_permissions(path, Permissions::from_mode(0o660))?;
        chown(path, None, Some(server.access.group.id())).map_err(BindError::Group)?;
        Ok(server)
    }

    /// Serves clients until this future is dropped.
    pub async fn serve(&self, daemon: Rc<impl Daemon>) -> ! {
        let room = Arc::new(Semaphore::new(CONNECTIONS));
        loop {
            let stream = match self.listener.accept().await {
                Ok((stream, _)) => stream,
                Err(cause) => {
                    // Out of descriptors, most likely; at once again would spin.
                    warn!("cannot accept a client: {cause}");
                    tokio::time::sleep(Duration::from_millis(100)).await;
                    continue;
                }
            };
            let (place, access) = (Arc::clone(&room).try_acquire_owned(), Arc::clone(&self.access));
            let daemon = Rc::clone(&daemon);
            tokio::task::spawn_local(async move {
                let admission = match &place {
                    Ok(_) => admit(&stream, access).await,
                    Err(_) => {
                        Err(RpcError::new(ErrorKind::Busy, "the daemon has too many clients"))
                    }
                };
                // An error here is the client's going away.
                let _ = match admission {
                    Ok(role) => connection::serve(stream, daemon, role).await,
                    Err(refusal) => connection::refuse(stream, refusal).await,
                };
            });
        }
    }
}

async fn admit(stream: &UnixStream, access: Arc<Access>) -> Result<Role, RpcError> {
    let forbidden = |cause: &dyn ToString| RpcError::new(ErrorKind::Forbidden, cause.to_string());
    let peer = stream.peer_cred().map_err(|cause| forbidden(&cause))?;
    access.role(peer.uid(), peer.gid()).await.ok_or_else(|| {
        warn!("refused a client of user {}", peer.uid());
        forbidden(&"this user may not use the daemon; see `access` in its configuration")
    })
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}
