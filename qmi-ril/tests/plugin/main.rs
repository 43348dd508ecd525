//! The plugin against a scripted modem, in virtual time.

mod calls;
mod card;
mod data;
mod decode;
mod libqmi;
mod link;
mod network;
mod proxy;
mod quirks;
mod rig;
mod session;
mod sms;
