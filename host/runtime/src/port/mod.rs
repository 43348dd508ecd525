//! The byte streams between plugins and modems.

mod endpoint;
mod link;
mod open;

pub use endpoint::{AddressError, Connector, Endpoint, FlowControl, Line};
pub use link::{PortEvent, Ports};
use tokio::io::{AsyncRead, AsyncWrite};

/// An open port.
pub trait Stream: AsyncRead + AsyncWrite + Unpin {}

impl<T: AsyncRead + AsyncWrite + Unpin> Stream for T {}
