//! The control API: JSON-RPC 2.0 on a Unix socket, one message a line.
//!
//! [`methods`] defines it, [`Server`] serves it and [`Client`] calls it.

mod client;
mod error;
pub mod methods;
mod server;

pub use client::{Client, ClientError, Notification};
pub use error::{ErrorKind, RpcError};
pub use server::{Access, BindError, Daemon, Group, NoSuchName, Principal, Server};

/// The longest line that the server reads. A longer one closes its connection.
pub const REQUEST_BYTES: usize = 256 << 10;
/// Clients at one time.
pub const CONNECTIONS: usize = 128;
/// Calls in progress on one connection, and calls in one batch.
pub const CALLS_IN_FLIGHT: usize = 64;
/// Messages in one answer to `sms.list`.
pub const PAGE_MESSAGES: u32 = 1000;
