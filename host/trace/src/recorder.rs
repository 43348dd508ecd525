//! Stands between a slot and its plugin, and writes down what crosses.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use futures_util::future::LocalBoxFuture;
use jiff::Timestamp;
use ril_wit::boundary::Input;
use ril_wit::common::Milliseconds;
use rilhost_runtime::{Code, Fault, Instance, Limits, Outbox, Plugin, RuntimeKind};
use rustix::process::{Resource, getrlimit};
use tracing::warn;

use crate::format::{self, PREFIX_BYTES, Record};
use crate::{Answer, CreateError, Event, Origin, file};

/// A cap for a daemon that has no reason to choose another.
pub const DEFAULT_SIZE_CAP: u64 = 64 << 20;

/// Always kept free, so that a file can say why it ends.
const LAST_RECORD_BYTES: u64 = PREFIX_BYTES as u64 + 1;

/// One trace, shared by every slot. Cheap to clone.
///
/// The trace is marked complete when the last clone, tap and instance is dropped.
#[derive(Clone)]
pub struct Recorder(Rc<RefCell<Writer>>);

impl Recorder {
    /// Starts a trace that only its owner can read. A file at `path` moves to `path.1`.
    ///
    /// Recording stops for good, with one warning, at `size_cap` bytes or when a write fails.
    /// Replay needs an instance from its `init`, so it is the start that a full trace keeps.
    pub fn create(path: impl AsRef<Path>, size_cap: u64) -> Result<Self, CreateError> {
        let path = path.as_ref();
        // A write past the process's own limit would kill it with SIGXFSZ.
        let size_cap = size_cap.min(getrlimit(Resource::Fsize).current.unwrap_or(u64::MAX));
        let writer = Writer::new(Box::new(file::create(path)?), path, size_cap);
        Ok(Self(Rc::new(RefCell::new(writer))))
    }

    /// `plugin`, with each of its instances recorded as being on `slot`. Give it to
    /// [`Backend::through`](rilhost_runtime::Backend::through).
    pub fn tap(&self, slot: usize, plugin: &Plugin) -> impl Code + use<> {
        Tap { recorder: self.clone(), slot, plugin: plugin.clone() }
    }
}

/// It has no buffer: what the kernel has been given outlives a plugin that kills the process.
struct Writer {
    /// Gone once recording has stopped.
    file: Option<Box<dyn Write>>,
    path: PathBuf,
    room: u64,
    instances: u64,
}

impl Writer {
    fn new(file: Box<dyn Write>, path: &Path, size_cap: u64) -> Self {
        let header = format::header();
        let room = size_cap.checked_sub(header.len() as u64 + LAST_RECORD_BYTES);
        let mut writer =
            Self { file: Some(file), path: path.into(), room: room.unwrap_or(0), instances: 0 };
        match room {
            Some(_) => writer.write(header.as_bytes()),
            None => writer.give_up("its size cap has no room for a trace"),
        }
        writer
    }

    fn append(&mut self, instance: u64, event: impl FnOnce() -> Event) {
        if self.file.is_none() {
            return;
        }
        let unix_microseconds = Timestamp::now().as_microsecond();
        match (Record::Event { unix_microseconds, instance, event: event() }).framed() {
            Some(bytes) if bytes.len() as u64 <= self.room => {
                self.room -= bytes.len() as u64;
                self.write(&bytes);
            }
            too_long => {
                self.finish(&Record::Full);
                self.give_up(match too_long {
                    Some(_) => "it has reached its size cap",
                    None => "one call is too large to record",
                });
            }
        }
    }

    fn write(&mut self, bytes: &[u8]) {
        if let Some(file) = &mut self.file
            && let Err(error) = file.write_all(bytes)
        {
            self.give_up(error);
        }
    }

    /// If this write fails, the file reads as cut short, which loses nothing.
    fn finish(&mut self, last: &Record) {
        if let Some((mut file, bytes)) = self.file.take().zip(last.framed()) {
            let _ = file.write_all(&bytes);
        }
    }

    fn give_up(&mut self, reason: impl Display) {
        self.file = None;
        warn!("stopped recording to {}: {reason}", self.path.display());
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.finish(&Record::Closed);
        }
    }
}

struct Tap {
    recorder: Recorder,
    slot: usize,
    plugin: Plugin,
}

impl Code for Tap {
    fn runtime(&self) -> RuntimeKind {
        self.plugin.runtime()
    }

    fn instantiate(&self, limits: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>> {
        let origin = Origin {
            slot: self.slot,
            plugin: self.plugin.description().name.clone(),
            version: self.plugin.version().into(),
            runtime: self.runtime(),
            memory_bytes: limits.memory_bytes as u64,
            call_time: limits.call_time.as_millis().try_into().unwrap_or(Milliseconds::MAX),
        };
        Box::pin(async move {
            let track = Track::start(&self.recorder, origin);
            let made = self.plugin.instantiate(limits).await;
            let inner = made.inspect_err(|fault| track.add(|| Event::NotMade(fault.into())))?;
            Ok(Box::new(Tapped { inner, track }) as _)
        })
    }
}

/// One instance's part of the trace, from `Started` to `Ended`.
struct Track {
    recorder: Recorder,
    instance: u64,
}

impl Track {
    fn start(recorder: &Recorder, origin: Origin) -> Self {
        let mut writer = recorder.0.borrow_mut();
        writer.instances += 1;
        let instance = writer.instances;
        writer.append(instance, || Event::Started(origin));
        Self { recorder: recorder.clone(), instance }
    }

    fn add(&self, event: impl FnOnce() -> Event) {
        self.recorder.0.borrow_mut().append(self.instance, event);
    }
}

impl Drop for Track {
    fn drop(&mut self) {
        self.add(|| Event::Ended);
    }
}

struct Tapped {
    inner: Box<dyn Instance>,
    track: Track,
}

impl Instance for Tapped {
    fn call<'a>(
        &'a mut self,
        now: Milliseconds,
        input: Input,
        outbox: &'a mut Outbox,
    ) -> LocalBoxFuture<'a, Result<(), Fault>> {
        Box::pin(async move {
            // First, and by itself: a native plugin may never come back from the call.
            self.track.add(|| Event::Call { now, input: input.clone() });
            let result = self.inner.call(now, input, outbox).await;
            self.track.add(|| {
                let fault = result.as_ref().err().map(Into::into);
                Event::Answer(Answer { outputs: outbox.outputs().to_vec(), fault })
            });
            result
        })
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::{fs, io};

    use super::*;

    /// Refuses one write, and would take any after it.
    struct BrieflyFull(Rc<Cell<usize>>);

    impl Write for BrieflyFull {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0.update(|writes| writes + 1);
            if self.0.get() == 3 { Err(io::ErrorKind::StorageFull.into()) } else { Ok(bytes.len()) }
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn a_full_disk_or_a_reached_cap_stops_it_with_one_warning() {
        let log = tempfile::NamedTempFile::new().unwrap();
        let lines = tracing_subscriber::fmt().without_time().with_level(false).with_target(false);
        lines.with_writer(log.reopen().unwrap()).init();
        let writes = Rc::default();
        let disk = Box::new(BrieflyFull(Rc::clone(&writes)));

        for mut writer in [
            Writer::new(disk, "disk".as_ref(), DEFAULT_SIZE_CAP),
            Writer::new(Box::new(io::sink()), "cap".as_ref(), 200),
        ] {
            (0..100).for_each(|instance| writer.append(instance, || Event::Ended));
        }

        assert_eq!(writes.get(), 3, "nothing may follow a gap");
        assert_eq!(
            fs::read_to_string(log.path()).unwrap(),
            "stopped recording to disk: no storage space\n\
             stopped recording to cap: it has reached its size cap\n"
        );
    }
}
