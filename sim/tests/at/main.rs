//! The AT face, byte for byte and in virtual time.

mod calls;
mod card;
mod command_line;
mod host;
mod network;
mod sms;
