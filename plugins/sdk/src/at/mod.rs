//! A channel for AT commands (V.250, TS 27.007, TS 27.005) that copes with what modems do.
//!
//! [`Channel::open`] starts a task that owns the port and runs one command at a time. Whatever is
//! not an answer comes out as an [`Event`].
//!
//! ```
//! use ril_sdk::at::{Channel, Command, Error};
//!
//! async fn unlock(at: &Channel, pin: &str) -> Result<String, Error> {
//!     at.send(Command::new("AT+CPIN").string(pin)).await?;
//!     let reply = at.send("AT+CIMI").await?;
//!     Ok(reply.line()?.value().to_owned())
//! }
//! ```
//!
//! Send `ATE0` after each [`Event::Ready`]: echo does no harm, but its return is how the channel
//! sees a restart that has no banner.

mod answer;
mod channel;
mod command;
mod error;
mod exchange;
mod fields;
mod framer;
mod line;
mod probe;
mod task;

pub use channel::{Channel, Event, Events, Loss};
pub use command::Command;
pub use error::{CallResult, Error, cme, cms};
pub use exchange::{MAX_LINES, Reply};
pub use fields::{Field, Fields};
pub use framer::{Frame, Framer, MAX_LINE_BYTES};
pub use line::Line;
