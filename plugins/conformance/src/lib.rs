//! Checks a vendor RIL against the contract, on the simulator.
//!
//! [`cases`] lists the suite, and a [`Subject`] runs one [`Case`] at a time, each on a new instance
//! of the plugin and a new modem. [`cli`] is `rilhost conform`, which does so in a worker process.
//!
//! A case drives the plugin from a `bench` and compares what it says with the simulator's `truth`.
//! Meanwhile `watch` holds every call across its boundary to the contract's general rules.

mod bench;
mod case;
mod cases;
pub mod cli;
mod contract;
mod finding;
mod report;
mod subject;
mod traffic;
mod truth;
mod watch;

pub use case::Case;
pub use cases::cases;
pub use contract::CORE_REQUESTS;
pub use finding::{Breach, Finding, Outcome};
pub use subject::{Facts, Modem, SetupError, Subject};
pub use traffic::{Event, Flow};
