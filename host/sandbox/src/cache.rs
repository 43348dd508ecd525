//! Compiled components on disk.
//!
//! An entry is machine code that runs outside the sandbox's checks, so whoever can write the folder
//! owns the daemon. The folder is used only if it is the daemon's own, and is reached through one
//! descriptor, so that it cannot be exchanged after the check.
//!
//! An entry is named by the SHA-256 of its component, and holds wasmtime's serialised form and
//! then that form's CRC-32, little-endian.

use std::fs::{self, DirBuilder, File, Permissions};
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rustix::process::geteuid;
use sha2::{Digest, Sha256};
use tempfile::NamedTempFile;
use tracing::{debug, warn};
use wasmtime::component::Component;
use wasmtime::{Engine, Result, bail};

/// The entries that are kept; those written longest ago go first.
const ENTRIES: usize = 32;
const WRITABLE_BY_OTHERS: u32 = 0o022;

#[derive(Clone)]
pub struct Cache {
    folder: Arc<File>,
}

impl Cache {
    pub fn open(path: &Path) -> io::Result<Self> {
        DirBuilder::new().recursive(true).mode(0o700).create(path)?;
        let folder = File::open(path)?;
        if folder.metadata()?.uid() != geteuid().as_raw() {
            return Err(io::Error::other("it belongs to another user; remove it, or `chown` it"));
        }
        let exposed = folder.metadata()?.mode() & WRITABLE_BY_OTHERS != 0;
        let cache = Self { folder: Arc::new(folder) };
        if exposed {
            warn!("others could write to {}; emptying it and closing it to them", path.display());
            cache.folder.set_permissions(Permissions::from_mode(0o700))?;
            cache.keep_newest(0)?;
        }
        Ok(cache)
    }

    pub fn compile(&self, engine: &Engine, wasm: &[u8]) -> Result<Component> {
        let entry = self.path().join(format!("{}.cwasm", hex::encode(Sha256::digest(wasm))));
        if let Ok(file) = File::open(&entry) {
            match read(engine, file) {
                Ok(component) => return Ok(component),
                Err(cause) => warn!("compiling a plugin again, since its cached code {cause}"),
            }
        }
        let component = Component::from_binary(engine, wasm)?;
        match self.write(&entry, &component) {
            Ok(()) => debug!("compiled a plugin and cached its code"),
            Err(cause) => warn!("cannot cache a plugin's code: {cause}"),
        }
        Ok(component)
    }

    fn path(&self) -> PathBuf {
        format!("/proc/self/fd/{}", self.folder.as_raw_fd()).into()
    }

    /// There is no sync: the checksum catches an entry that a power cut has torn.
    fn write(&self, entry: &Path, component: &Component) -> Result<()> {
        let code = component.serialize()?;
        let mut file = NamedTempFile::new_in(self.path())?;
        file.write_all(&code)?;
        file.write_all(&crc32fast::hash(&code).to_le_bytes())?;
        file.persist(entry)?;
        Ok(self.keep_newest(ENTRIES)?)
    }

    fn keep_newest(&self, count: usize) -> io::Result<()> {
        let mut entries: Vec<(SystemTime, PathBuf)> = Vec::new();
        for entry in fs::read_dir(self.path())? {
            let entry = entry?;
            entries.push((entry.metadata()?.modified()?, entry.path()));
        }
        entries.sort();
        entries.iter().rev().skip(count).try_for_each(|(_, path)| fs::remove_file(path))
    }
}

/// An error completes the sentence "its cached code ...".
fn read(engine: &Engine, mut file: File) -> Result<Component> {
    let metadata = file.metadata()?;
    if metadata.uid() != geteuid().as_raw() || metadata.mode() & WRITABLE_BY_OTHERS != 0 {
        bail!("could have been written by another user");
    }
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    let Some((code, _)) = bytes
        .split_last_chunk()
        .filter(|(code, checksum)| crc32fast::hash(code).to_le_bytes() == **checksum)
    else {
        bail!("is damaged");
    };
    // SAFETY: only this user can have written these bytes, and they are as `write` left them.
    // Wasmtime itself refuses code from another version or configuration, or for another CPU.
    #[allow(unsafe_code)]
    match unsafe { Component::deserialize(engine, code) } {
        Ok(component) => Ok(component),
        Err(_) => bail!("is for another version of rilhost or another CPU"),
    }
}
