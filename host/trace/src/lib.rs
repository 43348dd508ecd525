//! Records what crosses a plugin's boundary, and replays it.
//!
//! A plugin reads no clock and opens nothing, so its inputs decide all that it does. A [`Recorder`]
//! keeps them with the plugin's answers, a [`Reader`] gives them back, and [`replay`] checks that
//! another build answers alike.
//!
//! ```no_run
//! # use rilhost_runtime::{Backend, Plugin};
//! use rilhost_trace::{DEFAULT_SIZE_CAP, Options, Reader, Recorder, replay};
//!
//! # async fn example(backend: Backend, plugin: Plugin) -> Result<(), Box<dyn std::error::Error>> {
//! let recorder = Recorder::create("field.trace", DEFAULT_SIZE_CAP)?;
//! let tap = recorder.tap(0, backend.plugin());
//! let backend = backend.through(tap);
//! // Later, and elsewhere:
//! replay(&plugin, Reader::open("field.trace")?, Options::default()).await?;
//! # Ok(()) }
//! ```

pub mod cli;
mod event;
mod file;
mod format;
mod reader;
mod recorder;
mod replay;
mod show;
mod text;

pub use event::{Answer, Event, FaultKind, Origin, RecordedFault};
pub use file::CreateError;
pub use reader::{Ending, Entry, Next, ReadError, Reader};
pub use recorder::{DEFAULT_SIZE_CAP, Recorder};
pub use replay::{Difference, Place, ReplayError, Summary, replay};

use ril_wit::print::Privacy;

/// Which part of a trace to show or replay, and how much of it to reveal.
#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    /// Only this slot.
    pub slot: Option<usize>,
    /// Whether private values and port bytes appear in what is reported.
    pub privacy: Privacy,
}

impl Options {
    fn selects(self, origin: &Origin) -> bool {
        self.slot.is_none_or(|slot| slot == origin.slot)
    }
}
