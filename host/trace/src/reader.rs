//! Reads a trace one record at a time, believing none of it.

use std::collections::BTreeMap;
use std::fmt;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::rc::Rc;

use jiff::Timestamp;
use ril_wit::CONTRACT;
use ril_wit::common::Milliseconds;
use ril_wit::native::decode;
use rilhost_runtime::printable;
use serde::Serialize;

use crate::format::{
    self, HEADER_BYTES, MAGIC, PREFIX_BYTES, Prefix, RECORD_BYTES, Record, VERSION,
};
use crate::{Event, Origin};

/// Instances alive at once. A daemon has one for each slot, and a second during a reload.
const LIVE_INSTANCES: usize = 128;
/// The calls in progress at once, which replay holds until their answers come.
const OPEN_CALL_BYTES: u32 = 2 * RECORD_BYTES;

/// Why a trace cannot be read, or read further.
#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    /// The file is something else.
    #[error("it is not a trace; name a file that `rilhost serve --record` wrote")]
    NotATrace,
    /// A later release wrote it.
    #[error("it is in trace format {0}, and this rilhost reads format {VERSION}; upgrade rilhost")]
    LaterFormat(u32),
    /// Its messages are those of a contract that this release does not have.
    #[error("it holds {0}, and this rilhost has {CONTRACT}; use the release that recorded it")]
    OtherContract(String),
    /// No recorder wrote this. What came before it is sound.
    #[error("it is damaged at byte {offset}: {problem}")]
    Damaged {
        /// Where the record starts.
        offset: u64,
        /// What is wrong with it.
        problem: &'static str,
    },
    /// The system refused.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// An event, and whose it is.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    /// The wall clock.
    pub time: Timestamp,
    /// The instance's number, from 1, across all slots.
    pub instance: u64,
    /// Its slot and plugin, with text that is safe to print.
    pub origin: Rc<Origin>,
    /// The number of its latest call. `init` is 1.
    pub call: u64,
    /// The plugin's clock at that call.
    pub now: Milliseconds,
    /// What happened.
    pub event: Event,
}

/// Why a trace has no more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    /// The daemon stopped in good order.
    Complete,
    /// The recorder reached its cap.
    Full,
    /// The file just stops.
    Cut,
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Complete => "the trace is complete",
            Self::Full => "the trace reached its size cap; what followed was not recorded",
            Self::Cut => {
                "the trace is cut short: the daemon died or is still running, \
                 its disk filled, or this is a partial copy"
            }
        })
    }
}

/// What a [`Reader`] gives.
#[derive(Debug, Clone, PartialEq, Eq)]
#[allow(clippy::large_enum_variant, reason = "a trace ends only once")]
pub enum Next {
    /// One more event.
    Entry(Entry),
    /// There are no more.
    End(Ending),
}

/// A trace being read. Its memory does not grow with the file, and the entries that it gives are in
/// an order that a host could have made.
pub struct Reader<R> {
    source: R,
    offset: u64,
    live: BTreeMap<u64, Life>,
    ending: Option<Ending>,
}

struct Life {
    origin: Rc<Origin>,
    calls: u64,
    now: Milliseconds,
    phase: Phase,
}

#[derive(Clone, Copy)]
enum Phase {
    New,
    InCall { bytes: u32 },
    Idle,
    Over,
}

impl Reader<BufReader<File>> {
    /// Opens a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Self::new(BufReader::new(File::open(path)?))
    }
}

impl<R: BufRead> Reader<R> {
    /// Checks the header. A byte slice will do as `source`.
    pub fn new(mut source: R) -> Result<Self, ReadError> {
        let mut line = Vec::new();
        source.by_ref().take(HEADER_BYTES).read_until(b'\n', &mut line)?;
        // Part of our header is a trace that was cut there.
        if !format::header().as_bytes().starts_with(&line) {
            return Err(foreign_header(&line).unwrap_or(ReadError::NotATrace));
        }
        let ending = (!line.ends_with(b"\n")).then_some(Ending::Cut);
        Ok(Self { source, offset: line.len() as u64, live: BTreeMap::new(), ending })
    }

    /// The next entry, or the reason that there is none. Stop at an error.
    pub fn read(&mut self) -> Result<Next, ReadError> {
        if let Some(ending) = self.ending {
            return Ok(Next::End(ending));
        }
        let offset = self.offset;
        let damaged = |problem| ReadError::Damaged { offset, problem };
        let Some(prefix) = self.take(PREFIX_BYTES as u64)? else { return self.end(Ending::Cut) };
        let prefix = Prefix::parse(&prefix).ok_or(damaged("a record's length is wrong"))?;
        let Some(body) = self.take(prefix.length.into())? else { return self.end(Ending::Cut) };
        if crc32fast::hash(&body) != prefix.checksum {
            return Err(damaged("a record's checksum is wrong"));
        }
        match decode(&body).ok_or(damaged("a record cannot be decoded"))? {
            Record::Event { unix_microseconds, instance, event } => {
                let time = Timestamp::from_microsecond(unix_microseconds);
                let time = time.map_err(|_| damaged("a time is out of range"))?;
                self.follow(time, instance, event, prefix.length).map(Next::Entry).map_err(damaged)
            }
            _ if self.take(1)?.is_some() => Err(damaged("more follows its last record")),
            Record::Closed => self.end(Ending::Complete),
            Record::Full => self.end(Ending::Full),
        }
    }

    /// `None` if the file ends first.
    fn take(&mut self, count: u64) -> io::Result<Option<Vec<u8>>> {
        let mut bytes = Vec::new();
        let read = self.source.by_ref().take(count).read_to_end(&mut bytes)? as u64;
        self.offset += read;
        Ok((read == count).then_some(bytes))
    }

    fn end(&mut self, ending: Ending) -> Result<Next, ReadError> {
        self.ending = Some(ending);
        Ok(Next::End(ending))
    }

    /// Moves an instance on by one event, which took `bytes` in the file.
    fn follow(
        &mut self,
        time: Timestamp,
        instance: u64,
        event: Event,
        bytes: u32,
    ) -> Result<Entry, &'static str> {
        if let Event::Started(origin) = &event {
            self.admit(instance, origin)?;
        }
        let life = self.live.get_mut(&instance).ok_or("an instance was never started")?;
        life.phase = match (life.phase, &event) {
            (_, Event::Started(_)) => Phase::New,
            (Phase::New | Phase::Idle, Event::Call { .. }) => Phase::InCall { bytes },
            (Phase::InCall { .. }, Event::Answer(answer)) if answer.fault.is_none() => Phase::Idle,
            (Phase::InCall { .. }, Event::Answer(_))
            | (Phase::New, Event::NotMade(_))
            | (_, Event::Ended) => Phase::Over,
            _ => return Err("an instance's events are out of order"),
        };
        if let Event::Call { now, .. } = event {
            (life.calls, life.now) = (life.calls + 1, now);
        }
        let (origin, call, now) = (Rc::clone(&life.origin), life.calls, life.now);
        if event == Event::Ended {
            self.live.remove(&instance);
        }
        if self.open_call_bytes() > OPEN_CALL_BYTES {
            return Err("too many calls have no answer");
        }
        Ok(Entry { time, instance, origin, call, now, event })
    }

    fn admit(&mut self, instance: u64, origin: &Origin) -> Result<(), &'static str> {
        if self.live.len() == LIVE_INSTANCES {
            return Err("too many instances run at once");
        }
        let (plugin, version) = (printable(&origin.plugin), printable(&origin.version));
        let origin = Rc::new(Origin { plugin, version, ..*origin });
        match self.live.insert(instance, Life { origin, calls: 0, now: 0, phase: Phase::New }) {
            Some(_) => Err("an instance is started twice"),
            None => Ok(()),
        }
    }

    fn open_call_bytes(&self) -> u32 {
        let open = |life: &Life| if let Phase::InCall { bytes } = life.phase { bytes } else { 0 };
        self.live.values().map(open).sum()
    }
}

/// Explains a first line that another release wrote.
fn foreign_header(line: &[u8]) -> Option<ReadError> {
    let fields = str::from_utf8(line).ok()?.strip_prefix(MAGIC)?.strip_suffix('\n')?;
    let (version, contract) = fields.split_once(' ').unwrap_or((fields, ""));
    match version.parse().ok()? {
        0 => None,
        VERSION => Some(ReadError::OtherContract(printable(contract))),
        later => Some(ReadError::LaterFormat(later)),
    }
}
