//! Keeps a slot's ports open, and moves their bytes.

use std::collections::{BTreeMap, VecDeque};
use std::future::poll_fn;
use std::io::{self, ErrorKind};
use std::mem::MaybeUninit;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use futures_util::future::LocalBoxFuture;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::time::{Instant, sleep_until};

use super::{Endpoint, Stream};
use crate::PortHealth;
use crate::limits::PORT_BACKLOG_BYTES;

const FIRST_RETRY: Duration = Duration::from_millis(25);
const LONGEST_RETRY: Duration = Duration::from_secs(1);
const READ_BYTES: usize = 4096;

pub enum PortEvent {
    Opened,
    Data(Vec<u8>),
    Closed(io::Error),
    /// An attempt to open failed, for a reason other than the last one's.
    Missing(io::Error),
}

/// The ports of one slot. They outlive the plugin's instances, since closing one may reset a modem.
#[derive(Default)]
pub struct Ports {
    links: Vec<Link>,
}

impl Ports {
    /// Closes the ports that are not in `wanted`, keeps those that are, and opens the rest.
    pub fn set(&mut self, wanted: &BTreeMap<String, Endpoint>) {
        self.links.retain(|link| wanted.get(&link.name) == Some(&link.endpoint));
        for (name, endpoint) in wanted {
            if !self.links.iter().any(|link| link.name == *name) {
                self.links.push(Link::new(name.clone(), endpoint.clone()));
            }
        }
    }

    pub fn all_open(&self) -> bool {
        self.links.iter().all(Link::is_open)
    }

    pub fn health(&self) -> Vec<PortHealth> {
        let mut health: Vec<_> = self.links.iter().map(Link::health).collect();
        health.sort_by(|a, b| a.name.cmp(&b.name));
        health
    }

    pub fn get(&mut self, port: &str) -> Option<&mut Link> {
        self.links.iter_mut().find(|link| link.name == port)
    }

    /// Sends what is queued, and waits for something to happen. Cancelling it loses nothing.
    pub async fn next(&mut self) -> (String, PortEvent) {
        poll_fn(|context| {
            for index in 0..self.links.len() {
                if let Poll::Ready(event) = self.links[index].poll(context) {
                    let name = self.links[index].name.clone();
                    // A port that always has data must not starve the others.
                    self.links.rotate_left(index + 1);
                    return Poll::Ready((name, event));
                }
            }
            Poll::Pending
        })
        .await
    }

    /// Waits until each port has sent what is queued, or has failed.
    pub async fn flush(&mut self) {
        for link in &mut self.links {
            if let State::Open(connection) = &mut link.state {
                let _ = poll_fn(|context| connection.poll_send(context)).await;
            }
        }
    }
}

pub struct Link {
    name: String,
    endpoint: Endpoint,
    state: State,
    retry: Duration,
    trouble: Option<String>,
}

enum State {
    Opening(LocalBoxFuture<'static, io::Result<Box<dyn Stream>>>),
    Open(Connection),
}

impl State {
    fn opening(endpoint: Endpoint, at: Option<Instant>) -> Self {
        Self::Opening(Box::pin(async move {
            if let Some(at) = at {
                sleep_until(at).await;
            }
            endpoint.open().await
        }))
    }
}

impl Link {
    fn new(name: String, endpoint: Endpoint) -> Self {
        let state = State::opening(endpoint.clone(), None);
        Self { name, endpoint, state, retry: FIRST_RETRY, trouble: None }
    }

    fn is_open(&self) -> bool {
        matches!(self.state, State::Open(_))
    }

    fn health(&self) -> PortHealth {
        PortHealth {
            name: self.name.clone(),
            address: self.endpoint.to_string(),
            open: self.is_open(),
            error: self.trouble.clone(),
        }
    }

    /// Queues a write, which [`Ports::next`] or [`Ports::flush`] sends.
    pub fn queue(&mut self, data: Vec<u8>) {
        if let State::Open(connection) = &mut self.state
            && !data.is_empty()
        {
            connection.backlog += data.len();
            connection.writes.push_back(data);
        }
    }

    fn poll(&mut self, context: &mut Context<'_>) -> Poll<PortEvent> {
        loop {
            let was_open = self.is_open();
            let error = match &mut self.state {
                State::Opening(opening) => match ready!(opening.as_mut().poll(context)) {
                    Ok(stream) => {
                        let writes = VecDeque::new();
                        self.state = State::Open(Connection { stream, writes, backlog: 0 });
                        self.trouble = None;
                        return Poll::Ready(PortEvent::Opened);
                    }
                    Err(error) => error,
                },
                State::Open(connection) => match ready!(connection.poll_exchange(context)) {
                    Ok(data) => {
                        // Only data proves the port: a server may accept and hang up at once.
                        self.retry = FIRST_RETRY;
                        return Poll::Ready(PortEvent::Data(data));
                    }
                    Err(error) => error,
                },
            };
            self.state = State::opening(self.endpoint.clone(), Some(Instant::now() + self.retry));
            self.retry = LONGEST_RETRY.min(self.retry * 2);
            let earlier = self.trouble.replace(error.to_string());
            if was_open {
                return Poll::Ready(PortEvent::Closed(error));
            } else if earlier != self.trouble {
                return Poll::Ready(PortEvent::Missing(error));
            }
        }
    }
}

struct Connection {
    stream: Box<dyn Stream>,
    writes: VecDeque<Vec<u8>>,
    backlog: usize,
}

impl Connection {
    fn poll_exchange(&mut self, context: &mut Context<'_>) -> Poll<io::Result<Vec<u8>>> {
        if self.poll_send(context)?.is_pending() && self.backlog > PORT_BACKLOG_BYTES {
            return Poll::Ready(Err(io::Error::other("it does not take what is written")));
        }
        let mut space = [MaybeUninit::uninit(); READ_BYTES];
        let mut buffer = ReadBuf::uninit(&mut space);
        ready!(Pin::new(&mut self.stream).poll_read(context, &mut buffer))?;
        Poll::Ready(match buffer.filled() {
            [] => Err(io::Error::new(ErrorKind::UnexpectedEof, "the other end hung up")),
            data => Ok(data.to_vec()),
        })
    }

    /// Writes are never merged: cdc-wdm takes each as one USB command. Nor is the stream flushed,
    /// which on a serial port blocks the thread until the bytes have left.
    fn poll_send(&mut self, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        while let Some(data) = self.writes.front_mut() {
            let written = ready!(Pin::new(&mut self.stream).poll_write(context, data))?;
            if written == 0 {
                return Poll::Ready(Err(ErrorKind::WriteZero.into()));
            }
            self.backlog -= written;
            data.drain(..written);
            if data.is_empty() {
                self.writes.pop_front();
            }
        }
        Poll::Ready(Ok(()))
    }
}
