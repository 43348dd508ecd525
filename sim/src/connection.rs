//! A host's end of a port in the same process.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncRead, AsyncWrite, DuplexStream, ReadBuf};

use crate::{Port, Simulator};

/// An in-memory stream to a port. Unlike a pty, it shows the modem where each write ends.
pub struct Connection {
    stream: DuplexStream,
    simulator: Simulator,
    port: Port,
    /// The last write did not fit, so the next one is the rest of it.
    cut_short: bool,
}

impl Connection {
    pub(crate) fn new(stream: DuplexStream, simulator: Simulator, port: Port) -> Self {
        Self { stream, simulator, port, cut_short: false }
    }
}

impl AsyncRead for Connection {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_read(context, buffer)
    }
}

impl AsyncWrite for Connection {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let written = ready!(Pin::new(&mut self.stream).poll_write(context, bytes))?;
        if !std::mem::replace(&mut self.cut_short, written < bytes.len()) {
            self.simulator.inspect_write(self.port, bytes);
        }
        Poll::Ready(Ok(written))
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}
