//! The AT channel, with each test playing the modem.

mod answers;
mod commands;
mod framing;
mod recovery;
mod rig;
