//! Files each incoming part: as a repeat, under a message that waits for it, or as a new message.

use ril_codec::sms::Deliver;
use ril_wit::sms::SmsPdu;
use rusqlite::{Connection, OptionalExtension, Result, params};

use super::messages::{COLUMNS, read};
use super::{Store, StoreError};
use crate::sms::parts::Content;
use crate::{Message, MessageId};

/// How long a message waits for its missing parts. Senders reuse their references.
const WAIT_FOR_PARTS_SECONDS: i64 = 7 * 24 * 60 * 60;

/// Where a part belongs.
struct Place {
    address: Option<String>,
    reference: Option<u16>,
    total: u8,
    sequence: u8,
}

impl Store {
    /// Gives the message that the part began or added to, or `None` if it had come before.
    pub(crate) async fn add_incoming(
        &self,
        slot: usize,
        pdu: SmsPdu,
    ) -> Result<Option<Message>, StoreError> {
        self.transact(move |db| add(db, slot, &pdu)).await
    }
}

fn add(db: &Connection, slot: usize, pdu: &SmsPdu) -> Result<Option<Message>> {
    let deliver = Deliver::decode(&pdu.tpdu).ok();
    let fingerprint = deliver.clone().and_then(fingerprint).unwrap_or_else(|| pdu.tpdu.clone());
    let seen =
        "SELECT 1 FROM parts JOIN messages ON id = message WHERE fingerprint = ? AND +slot = ?";
    if db.prepare(seen)?.exists(params![fingerprint, slot])? {
        return Ok(None);
    }

    let concat = deliver.as_ref().and_then(|deliver| deliver.user_data.header.concat());
    let place = Place {
        address: deliver.as_ref().map(|deliver| deliver.originator.to_string()),
        reference: concat.map(|concat| concat.reference),
        total: concat.map_or(1, |concat| concat.total),
        sequence: concat.map_or(1, |concat| concat.sequence),
    };
    let id = match waiting_message(db, slot, &place)? {
        Some(id) => id,
        None => db.query_one(
            "INSERT INTO messages (slot, direction, address, state, time, reference, total)
             VALUES (?, 'in', ?, 'partial', unixepoch(), ?, ?) RETURNING id",
            params![slot, place.address, place.reference, place.total],
            |row| row.get(0),
        )?,
    };
    db.execute(
        "INSERT INTO parts (message, sequence, smsc, tpdu, fingerprint) VALUES (?, ?, ?, ?, ?)",
        params![id, place.sequence, pdu.smsc, pdu.tpdu, fingerprint],
    )?;

    let Content { text, data, state } = match deliver {
        Some(_) => Content::of(&parts(db, id, place.total)?),
        None => Content::undecodable(&pdu.tpdu),
    };
    let update = format!(
        "UPDATE messages SET text = ?, data = ?, state = ? WHERE id = ? RETURNING {COLUMNS}"
    );
    db.query_one(&update, params![text, data, state.to_string(), id], read).map(Some)
}

/// A service centre gives no two messages for one phone the same time (TS 23.040 clause 9.2.3.11),
/// so only a repeat has the same bytes. It may differ in TP-MMS, and in the padding of a modem's
/// storage, which encoding it again drops.
fn fingerprint(deliver: Deliver) -> Option<Vec<u8>> {
    // Encoding cannot keep a time that makes no sense, yet that too tells messages apart.
    deliver.timestamp?;
    Deliver { more_messages: false, ..deliver }.encode().ok()
}

fn waiting_message(db: &Connection, slot: usize, place: &Place) -> Result<Option<MessageId>> {
    let Place { address, reference, total, sequence } = place;
    db.query_row(
        "SELECT id FROM messages
         WHERE state = 'partial' AND address = ? AND +slot = ? AND reference = ? AND total = ?
           AND time > unixepoch() - ?
           AND NOT EXISTS (SELECT 1 FROM parts WHERE message = id AND sequence = ?)
         ORDER BY +id DESC",
        params![address, slot, reference, total, WAIT_FOR_PARTS_SECONDS, sequence],
        |row| row.get(0),
    )
    .optional()
}

fn parts(db: &Connection, id: MessageId, total: u8) -> Result<Vec<Option<Deliver>>> {
    let mut query = db.prepare("SELECT tpdu FROM parts WHERE message = ? AND sequence = ?")?;
    (1..=total)
        .map(|sequence| {
            let tpdu = query.query_one(params![id, sequence], |row| row.get::<_, Vec<u8>>(0));
            Ok(tpdu.optional()?.and_then(|tpdu| Deliver::decode(&tpdu).ok()))
        })
        .collect()
}
