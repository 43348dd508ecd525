//! The store's format. Its version is SQLite's `user_version`: the number of migrations applied.

use rusqlite::Connection;

use super::StoreError;

/// Append only: a released migration has run on somebody's messages.
const MIGRATIONS: [&str; 1] = ["
    CREATE TABLE messages (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        slot INTEGER NOT NULL,
        direction TEXT NOT NULL,
        address TEXT,
        text TEXT,
        data BLOB,
        state TEXT NOT NULL,
        time INTEGER NOT NULL, -- seconds since 1970, UTC
        reference INTEGER,     -- the sender's, for a message in several parts
        total INTEGER NOT NULL DEFAULT 1
    ) STRICT;
    CREATE INDEX messages_by_slot ON messages (slot, id);
    CREATE INDEX unfinished_messages ON messages (state, address)
        WHERE state = 'partial' OR state = 'sending';

    -- Incoming messages as they came.
    CREATE TABLE parts (
        message INTEGER NOT NULL REFERENCES messages ON DELETE CASCADE,
        sequence INTEGER NOT NULL,
        smsc TEXT,
        tpdu BLOB NOT NULL,
        fingerprint BLOB NOT NULL, -- the same for a part that is delivered again
        PRIMARY KEY (message, sequence)
    ) STRICT;
    CREATE INDEX parts_by_fingerprint ON parts (fingerprint);
"];

pub fn migrate(connection: &mut Connection) -> Result<(), StoreError> {
    let version: u16 = connection.pragma_query_value(None, "user_version", |row| row.get(0))?;
    let missing = MIGRATIONS.get(version.into()..).ok_or(StoreError::TooNew(version.into()))?;
    for (migration, version) in missing.iter().zip(version + 1..) {
        let transaction = connection.transaction()?;
        transaction.execute_batch(migration)?;
        transaction.pragma_update(None, "user_version", version)?;
        transaction.commit()?;
    }
    Ok(())
}
