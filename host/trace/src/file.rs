//! Makes a trace's file, and keeps those of earlier runs.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufReader, ErrorKind};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::{Mode, OFlags};

use crate::{Next, Reader};

/// More than one, since a daemon that has crashed may crash again before anybody looks.
const EARLIER_RUNS: usize = 4;

/// Why recording cannot start. Each message ends with the remedy.
#[derive(Debug, thiserror::Error)]
pub enum CreateError {
    /// A symbolic link, a folder or a device is in the way.
    #[error("cannot record to {0}: it is not a regular file; remove it, or name another")]
    NotAFile(PathBuf),
    /// Another recorder has the file.
    #[error("cannot record to {0}: another daemon is recording there; name another file")]
    InUse(PathBuf),
    /// The system refused.
    #[error("cannot record to {0}: {1}; name a file in a folder that the daemon can write to")]
    Io(PathBuf, io::Error),
}

/// A new, locked file. It is never one that existed: someone may have that one open.
pub fn create(path: &Path) -> Result<File, CreateError> {
    let failed = |error| CreateError::Io(path.into(), error);
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_file() => vacate(path)?,
        Ok(_) => return Err(CreateError::NotAFile(path.into())),
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => return Err(failed(error)),
    }
    // `create_new` also refuses a link that was planted since the check.
    let file = File::options().write(true).create_new(true).mode(0o600).open(path);
    let file = file.map_err(failed)?;
    lock(&file, path)?;
    Ok(file)
}

fn vacate(path: &Path) -> Result<(), CreateError> {
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let earlier = rustix::fs::open(path, flags, Mode::empty()).ok().map(File::from);
    if let Some(earlier) = &earlier {
        lock(earlier, path)?;
    }
    // Starts that fail before any plugin runs must not push out the traces that matter.
    let moved =
        if earlier.is_some_and(has_no_events) { fs::remove_file(path) } else { rotate(path) };
    moved.map_err(|error| CreateError::Io(path.into(), error))
}

fn lock(file: &File, path: &Path) -> Result<(), CreateError> {
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => Err(CreateError::InUse(path.into())),
        // A file system without locks can still hold a trace.
        Ok(()) | Err(TryLockError::Error(_)) => Ok(()),
    }
}

fn has_no_events(file: File) -> bool {
    matches!(Reader::new(BufReader::new(file)).and_then(|mut trace| trace.read()), Ok(Next::End(_)))
}

fn rotate(path: &Path) -> io::Result<()> {
    let numbered = |age: usize| path.with_added_extension(age.to_string());
    for age in (1..EARLIER_RUNS).rev() {
        match fs::rename(numbered(age), numbered(age + 1)) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => {}
        }
    }
    fs::rename(path, numbered(1))
}
