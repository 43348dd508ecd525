//! A simulated modem, SIM and network.
//!
//! A [`Simulator`] serves the modem's ports on streams or ptys, and plays the far side.
//!
//! ```
//! use rilhost_sim::{CallState, Port, Simulator};
//! use tokio::io::AsyncWriteExt;
//!
//! # #[tokio::main(flavor = "current_thread", start_paused = true)]
//! # async fn main() -> Result<(), Box<dyn std::error::Error>> {
//! let simulator = Simulator::default();
//! let mut port = simulator.connect(Port::At);
//! port.write_all(b"ATD+15550123;\r").await?;
//! simulator.wait_for(|now| now.calls.iter().any(|call| call.state == CallState::Active)).await;
//! simulator.hang_up()?;
//! # Ok(())
//! # }
//! ```

mod at;
mod board;
pub mod cli;
mod connection;
mod face;
mod modem;
mod pty;
mod qmi;
mod simulator;

pub use board::Port;
pub use connection::Connection;
pub use modem::calls::{Call, CallId, CallState, Cause, Direction};
pub use modem::card::{CardState, CardStatus, InvalidPin, Pin};
pub use modem::data::Session;
pub use modem::network::{Cell, Coverage, Registration, Service, Technology};
pub use modem::sms::Text;
pub use modem::snapshot::{QmiUsage, Snapshot};
pub use modem::{FarSideError, Number, Radio, identity};
pub use pty::{Pty, PtyError};
pub use simulator::{Options, Simulator};
