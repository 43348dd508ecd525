//! A pseudo-terminal that stands in for a modem's serial device.

use std::mem::MaybeUninit;
use std::os::fd::OwnedFd;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::{fs, io};

use rustix::fs::inotify::{self, CreateFlags, ReadFlags, WatchFlags};
use rustix::fs::{Mode, OFlags};
use rustix::io::Errno;
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{self, OptionalActions, QueueSelector};
// These are tokio's safe wrappers for any non-blocking descriptor, pipe or not.
use tokio::net::unix::pipe::{Receiver, Sender};

const PTY_FOLDER: &str = "/dev/pts";
/// The most that one read of a terminal gives.
const INPUT_BUFFER: usize = 4096;

/// Why a pty could not be linked.
#[derive(Debug, thiserror::Error)]
pub enum PtyError {
    /// The system gave no pty.
    #[error("cannot make a pty: {0}")]
    Open(io::Error),
    /// The path holds something that is not the simulator's to replace.
    #[error("{0} exists and is not a link to a pty: remove it, or name another path")]
    Occupied(PathBuf),
    /// The link could not be made.
    #[error("cannot make the link {0}: {1}")]
    Link(PathBuf, io::Error),
}

/// A raw pty and a symbolic link to it, which goes when this is dropped.
#[derive(Debug)]
pub struct Pty {
    link: PathBuf,
    device: PathBuf,
    pub(crate) reader: Receiver,
    pub(crate) writer: Sender,
    pub(crate) clients: Clients,
}

impl Pty {
    /// Makes a pty and links it at `path`, in place of a dangling link or a link to another pty.
    ///
    /// Must be called on a tokio runtime.
    pub fn link(path: impl AsRef<Path>) -> Result<Self, PtyError> {
        let path = path.as_ref();
        if fs::read_link(path).is_ok_and(|old| old.starts_with(PTY_FOLDER) || !path.exists()) {
            fs::remove_file(path).map_err(|error| PtyError::Link(path.into(), error))?;
        }
        let pty = Self::open(path.into()).map_err(PtyError::Open)?;
        symlink(&pty.device, path).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => PtyError::Occupied(path.into()),
            _ => PtyError::Link(path.into(), error),
        })?;
        Ok(pty)
    }

    /// The device that the link points to.
    pub fn device(&self) -> &Path {
        &self.device
    }

    /// What clients have written and nobody has read yet.
    pub(crate) fn unread_input(&self) -> Vec<u8> {
        let mut input = vec![0; INPUT_BUFFER];
        // Straight from the kernel: tokio may not have heard yet that there is any.
        let length = rustix::io::read(&self.reader, &mut input).unwrap_or(0);
        input.truncate(length);
        input
    }

    fn open(link: PathBuf) -> io::Result<Self> {
        let master = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC)?;
        grantpt(&master)?;
        unlockpt(&master)?;
        rustix::io::ioctl_fionbio(&master, true)?;
        let device = PathBuf::from(&*ptsname(&master, Vec::new())?.to_string_lossy());
        Ok(Self {
            clients: Clients::watch(&device)?,
            reader: Receiver::from_owned_fd_unchecked(master.try_clone()?)?,
            writer: Sender::from_owned_fd_unchecked(master)?,
            device,
            link,
        })
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        // Another simulator may have taken the path over.
        if fs::read_link(&self.link).is_ok_and(|target| target == self.device) {
            let _ = fs::remove_file(&self.link);
        }
    }
}

/// Keeps count of who has the pty open.
#[derive(Debug)]
pub(crate) struct Clients {
    /// Held open so that the master never hangs up, and to undo what a client leaves behind.
    slave: OwnedFd,
    inotify: Receiver,
    slave_watch: i32,
    count: u32,
}

impl Clients {
    fn watch(device: &Path) -> io::Result<Self> {
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let slave = rustix::fs::open(device, flags, Mode::empty())?;

        let inotify = inotify::init(CreateFlags::NONBLOCK | CreateFlags::CLOEXEC)?;
        let open_or_close = WatchFlags::OPEN | WatchFlags::CLOSE;
        let slave_watch = inotify::add_watch(&inotify, device, open_or_close)?;
        // inotify merges equal events that follow each other. The folder's copies keep them apart.
        inotify::add_watch(&inotify, PTY_FOLDER, open_or_close)?;

        let inotify = Receiver::from_owned_fd_unchecked(inotify)?;
        let clients = Self { slave, inotify, slave_watch, count: 0 };
        clients.reset()?;
        Ok(clients)
    }

    /// Waits until the first client comes or the last one goes, and returns whether any is there.
    pub async fn changed(&mut self) -> io::Result<bool> {
        loop {
            self.inotify.readable().await?;
            let was_empty = self.count == 0;
            let visited = self.count_visits()?;
            if visited && self.count == 0 {
                self.reset()?;
                return Ok(false);
            } else if visited && was_empty {
                return Ok(true);
            }
        }
    }

    /// Reads every pending event, and returns whether any was about this pty.
    fn count_visits(&mut self) -> io::Result<bool> {
        let mut buffer = [MaybeUninit::uninit(); 1024];
        let mut events = inotify::Reader::new(&self.inotify, &mut buffer);
        let mut visited = false;
        let drained = self.inotify.try_io::<()>(|| {
            loop {
                let event = events.next()?;
                if event.wd() == self.slave_watch {
                    let opened = event.events().contains(ReadFlags::OPEN);
                    self.count = self.count.saturating_add_signed(if opened { 1 } else { -1 });
                    visited = true;
                }
            }
        });
        match drained {
            Err(error) if error.kind() != io::ErrorKind::WouldBlock => Err(error),
            _ => Ok(visited),
        }
    }

    /// Does what the last close does to a serial device, but not to a pty whose master lives on.
    fn reset(&self) -> Result<(), Errno> {
        let mut settings = termios::tcgetattr(&self.slave)?;
        settings.make_raw();
        termios::tcsetattr(&self.slave, OptionalActions::Now, &settings)?;
        termios::tcflush(&self.slave, QueueSelector::IFlush)?;
        termios::ioctl_tiocnxcl(&self.slave)
    }
}
