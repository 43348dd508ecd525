//! The plugin against a scripted modem, in virtual time.

mod calls;
mod corpus;
mod inbox;
mod network;
mod rig;
mod sending;
mod session;
mod sim;
