//! The table of messages.

use jiff::Timestamp;
use rusqlite::types::FromSqlError;
use rusqlite::{Connection, Result, Row, params};
use serde::de::{DeserializeOwned, IntoDeserializer, value};

use super::{Store, StoreError};
use crate::{Message, MessageId, MessageState};

/// What [`read`] takes.
pub(super) const COLUMNS: &str = "id, slot, direction, address, text, data, state, time";

/// Which messages to list: the newest `limit` of those that match.
#[derive(Debug, Clone, Copy)]
pub struct Page {
    /// Only this slot's.
    pub slot: Option<usize>,
    /// Only those older than this one.
    pub before: Option<MessageId>,
    /// How many at most.
    pub limit: u32,
}

impl Store {
    pub(crate) async fn messages(&self, page: Page) -> Result<Vec<Message>, StoreError> {
        self.transact(move |db| {
            // Two texts, so that each is planned with its own index.
            let slot = if page.slot.is_some() { "slot = ?1" } else { "?1 IS NULL" };
            let mut query = db.prepare(&format!(
                "SELECT {COLUMNS} FROM messages WHERE {slot} AND id < ?2 ORDER BY id DESC LIMIT ?3"
            ))?;
            let before = page.before.unwrap_or(MessageId::MAX);
            let rows = query.query_map(params![page.slot, before, page.limit], read)?;
            let mut messages = rows.collect::<Result<Vec<_>>>()?;
            messages.reverse();
            Ok(messages)
        })
        .await
    }

    pub(crate) async fn add_outgoing(
        &self,
        slot: usize,
        address: String,
        text: String,
    ) -> Result<Message, StoreError> {
        let insert = format!(
            "INSERT INTO messages (slot, direction, address, text, state, time)
             VALUES (?, 'out', ?, ?, 'sending', unixepoch()) RETURNING {COLUMNS}"
        );
        self.transact(move |db| db.query_one(&insert, params![slot, address, text], read)).await
    }

    pub(crate) async fn set_state(
        &self,
        id: MessageId,
        state: MessageState,
    ) -> Result<(), StoreError> {
        let update = "UPDATE messages SET state = ? WHERE id = ?";
        self.transact(move |db| db.execute(update, params![state.to_string(), id]).map(drop)).await
    }
}

/// Nobody can tell any more whether the messages that the last daemon was sending have left.
pub(super) fn mark_interrupted(db: &Connection) -> Result<usize> {
    db.execute("UPDATE messages SET state = 'unknown' WHERE state = 'sending'", [])
}

pub(super) fn read(row: &Row) -> Result<Message> {
    Ok(Message {
        id: row.get("id")?,
        slot: row.get("slot")?,
        direction: named(row, "direction")?,
        address: row.get("address")?,
        text: row.get("text")?,
        data: row.get::<_, Option<Vec<u8>>>("data")?.map(hex::encode),
        state: named(row, "state")?,
        time: Timestamp::from_second(row.get("time")?).map_err(FromSqlError::other)?,
    })
}

/// Enums are stored under their names in the API.
fn named<T: DeserializeOwned>(row: &Row, column: &str) -> Result<T> {
    let name: String = row.get(column)?;
    Ok(T::deserialize(name.into_deserializer()).map_err(FromSqlError::other::<value::Error>)?)
}
