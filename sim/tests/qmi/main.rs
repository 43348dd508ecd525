//! The QMI face, byte for byte and in virtual time.

mod calls;
mod captures;
mod card;
mod data;
mod device;
mod framing;
mod host;
mod network;
mod sms;
mod two_ports;
