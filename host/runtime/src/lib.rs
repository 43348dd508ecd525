//! Runs vendor RILs: the work of rild and libril.
//!
//! A [`Plugin`] and the [`Endpoint`]s of its ports make a [`Backend`]. [`Slot::start`] runs one,
//! and gives its owner a [`Radio`] for requests and a stream of [`Notices`]. Nothing in those two
//! tells which plugin or runtime is beneath them.
//!
//! Everything runs on one thread, so that a request crosses no other on its way: call this crate
//! from a [`tokio::runtime::LocalRuntime`].

mod backend;
mod deadline;
pub mod limits;
mod log;
mod plugin;
mod port;
mod radio;
mod slot;

pub use backend::{Backend, Mismatch};
pub use deadline::deadline;
pub use limits::Limits;
pub use log::{LogLine, RADIO_LOG, printable, text_or_hex};
pub use plugin::native::NativeCode;
pub use plugin::{Code, Fault, Instance, LoadError, Outbox, Plugin, RuntimeKind};
pub use port::{AddressError, Connector, Endpoint, FlowControl, Line, Stream};
pub use radio::{Epoch, Notice, Notices, Presence, Radio};
pub use slot::{Health, PluginHealth, PortHealth, Slot, StartError};
