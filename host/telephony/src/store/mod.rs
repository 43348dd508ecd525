//! What outlives the daemon, in SQLite. Its work runs off the event loop.

mod incoming;
mod messages;
mod schema;

use std::fs::OpenOptions;
use std::io;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

pub use messages::Page;
use rusqlite::{Connection, Transaction};

/// Why the store failed.
#[derive(Debug, thiserror::Error)]
pub enum StoreError {
    /// The file cannot be made, or the work cannot be run.
    #[error("the store failed: {0}")]
    Io(#[from] io::Error),
    /// SQLite refused.
    #[error("the store failed: {0}")]
    Database(#[from] rusqlite::Error),
    /// A later release has migrated the file.
    #[error("the store has format {0}, from a later release of rilhost; run that release")]
    TooNew(usize),
}

/// The database. Cheap to clone.
#[derive(Clone)]
pub struct Store(Arc<Mutex<Connection>>);

impl Store {
    /// Opens the file, or makes it for its owner alone, and brings it to the current format.
    ///
    /// Only one daemon may have it open.
    pub fn open(path: &Path) -> Result<Self, StoreError> {
        OpenOptions::new().append(true).create(true).mode(0o600).open(path)?;
        let connection = Connection::open(path)?;
        // A commit must be on the disk before the network is told that the message has arrived.
        connection.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL")?;
        Self::prepare(connection)
    }

    /// A store that is forgotten when it is dropped.
    pub fn in_memory() -> Result<Self, StoreError> {
        Self::prepare(Connection::open_in_memory()?)
    }

    fn prepare(mut connection: Connection) -> Result<Self, StoreError> {
        schema::migrate(&mut connection)?;
        messages::mark_interrupted(&connection)?;
        Ok(Self(Arc::new(Mutex::new(connection))))
    }

    /// Does `work` whole or not at all.
    async fn transact<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Transaction) -> rusqlite::Result<T> + Send + 'static,
    ) -> Result<T, StoreError> {
        let connection = Arc::clone(&self.0);
        let task = tokio::task::spawn_blocking(move || {
            // A panic rolls its transaction back, so what it leaves is sound.
            let mut connection = connection.lock().unwrap_or_else(PoisonError::into_inner);
            let transaction = connection.transaction()?;
            let value = work(&transaction)?;
            transaction.commit()?;
            Ok(value)
        });
        task.await.map_err(io::Error::from)?
    }
}

#[cfg(test)]
mod tests;
