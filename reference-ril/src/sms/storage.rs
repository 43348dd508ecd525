//! Messages in the modem's memories: +CPMS, +CMGL, +CMGR and +CMGD.
//!
//! An index means nothing without the memory that is selected, so one task does all of this.

use std::time::Duration;

use ril_sdk::at::{Command, Error, Field, Fields, Line, cms};
use ril_sdk::wit::sms::Unsolicited;

use super::pdu;
use super::routing::optional;
use crate::modem::Modem;
use crate::text::Charset;

/// The modem's own memory is larger and faster than the card's. `MT` is both together.
const PREFERRED: [&str; 3] = ["ME", "SM", "MT"];

/// A full card is slow to read.
const LIST_TIMEOUT: Duration = Duration::from_secs(30);

/// Where a message is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Place {
    /// `None` on a modem that names no memories.
    memory: Option<String>,
    index: u32,
}

impl Place {
    /// `+CMTI: <mem>,<index>`, and +CDSI likewise.
    pub fn parse(line: &Line) -> Option<Self> {
        let fields = line.fields();
        Some(Self { memory: Some(name(fields.at(0))?), index: fields.at(1).number()? })
    }
}

#[derive(Default)]
pub struct Storage {
    /// The memories that may hold received messages.
    readable: Vec<String>,
    selected: Option<String>,
}

impl Storage {
    /// Chooses where the modem puts messages, among the memories that it lists (clause 3.2.2).
    pub async fn set_up(modem: &Modem) -> Result<Self, Error> {
        let reply = optional(modem, "AT+CPMS=?").await?.unwrap_or_default();
        let Ok(line) = reply.line() else { return Ok(Self::default()) };
        let [for_reading, for_writing, for_receiving] = parse_memories(line);

        let best = |offered: &[String]| {
            let preferred = PREFERRED.into_iter().find(|&name| offered.iter().any(|m| m == name));
            preferred.unwrap_or_default()
        };
        let receiving = best(&for_receiving);
        let reading = match for_reading.iter().find(|memory| *memory == receiving) {
            Some(_) => receiving,
            None => best(&for_reading),
        };
        let command = [reading, best(&for_writing), receiving]
            .into_iter()
            .fold(Command::new("AT+CPMS"), Command::optional_string);
        let is_selected = !reading.is_empty() && optional(modem, command).await?.is_some();

        // `SR` holds status reports.
        let may_hold_messages = |memory: &String| ["ME", "SM", "SR", reading].contains(&&**memory);
        let readable = for_reading.into_iter().filter(may_hold_messages).collect();
        Ok(Self { readable, selected: is_selected.then(|| reading.to_owned()) })
    }

    /// Every received message, read or not: listing one marks it as read (clause 4.1).
    pub async fn search(&mut self, modem: &Modem) -> Result<Vec<Place>, Error> {
        let mut memories: Vec<_> = self.readable.iter().cloned().map(Some).collect();
        if memories.is_empty() {
            memories.push(None);
        }
        let mut places = Vec::new();
        for memory in memories {
            if !self.select(modem, memory.as_deref()).await? {
                continue;
            }
            let command = Command::new("AT+CMGL=4").timeout(LIST_TIMEOUT);
            let reply = optional(modem, command).await?.unwrap_or_default();
            let entries = reply.lines().iter().map(Line::fields);
            let received = entries.filter(|entry| !is_outgoing(entry.at(1)));
            let indices = received.filter_map(|entry| entry.at(0).number());
            places.extend(indices.map(|index| Place { memory: memory.clone(), index }));
        }
        Ok(places)
    }

    /// The message at `place`. Modems show an empty one as an error or as no lines.
    pub async fn read(
        &mut self,
        modem: &Modem,
        place: &Place,
    ) -> Result<Option<Unsolicited>, Error> {
        if !self.select(modem, place.memory.as_deref()).await? {
            return Ok(None);
        }
        let reply = match modem.send(Command::new("AT+CMGR").number(place.index)).await {
            Err(Error::Cms(cms::INVALID_INDEX)) => return Ok(None),
            reply => reply?,
        };
        Ok(reply.line().ok().and_then(pdu::parse))
    }

    pub async fn delete(&mut self, modem: &Modem, place: &Place) -> Result<(), Error> {
        if !self.select(modem, place.memory.as_deref()).await? {
            return Err(Error::Refused);
        }
        modem.send(Command::new("AT+CMGD").number(place.index)).await.map(drop)
    }

    /// Says whether reading and deleting now act on `memory`.
    async fn select(&mut self, modem: &Modem, memory: Option<&str>) -> Result<bool, Error> {
        let Some(memory) = memory.filter(|&memory| self.selected.as_deref() != Some(memory)) else {
            return Ok(true);
        };
        self.selected = None;
        if optional(modem, Command::new("AT+CPMS").string(memory)).await?.is_some() {
            self.selected = Some(memory.to_owned());
        }
        // A modem without +CPMS has only the one memory.
        Ok(self.selected.is_some() || self.readable.is_empty())
    }
}

/// `+CPMS: ("ME","SM"),("ME","SM"),("SM")`, perhaps inside one more pair of parentheses.
fn parse_memories(line: &Line) -> [Vec<String>; 3] {
    let lists: Fields =
        if line.value().starts_with("((") { line.fields().at(0).list() } else { line.fields() };
    [0, 1, 2].map(|index| lists.at(index).list().iter().filter_map(name).collect())
}

/// No memory's plain name can be read as UCS2.
fn name(memory: Field) -> Option<String> {
    Charset::Ucs2.decode(memory)
}

/// `<stat>` 2 and 3 are the user's drafts and sent messages.
fn is_outgoing(stat: Field) -> bool {
    matches!(stat.number(), Some(2_u8 | 3))
}
