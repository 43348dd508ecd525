//! A slot with a plugin that the test speaks for, in virtual time unless a real port is involved.

mod faults;
mod log;
mod ports;
mod puppet;
mod requests;
mod swap;
