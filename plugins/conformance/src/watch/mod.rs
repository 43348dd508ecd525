//! What stands between a plugin and its slot during a case.
//!
//! The runtime forgives much: it drops a second completion and times out a lost one. So the suite
//! looks at the plugin's own boundary, and not at what the slot's owner is told.

mod claims;
mod guard;
mod harm;
mod journal;
mod qmux;
mod rules;
mod tap;

pub use claims::ClaimsEverything;
pub use guard::Guard;
pub use harm::only_reads;
pub use journal::{Journal, name_of};
pub use tap::{Ending, Tap};
