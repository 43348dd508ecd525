//! The handles that a plugin holds.

use futures_channel::{mpsc, oneshot};
use futures_util::StreamExt;

use super::task::{Job, Task};
use super::{Command, Error, Line, Reply};
use crate::{Env, Port};

/// Sends commands to a modem, in the order in which they are first awaited. Cheap to clone.
#[derive(Clone)]
pub struct Channel {
    jobs: mpsc::UnboundedSender<Job>,
}

/// What a modem does besides answering.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Event {
    /// The modem answers, for the first time or after a loss. Its settings are unknown.
    Ready,
    /// Commands fail with [`Error::Unavailable`] for now. [`Event::Ready`] follows when it is back.
    Lost(Loss),
    /// A line that answers no pending command, which includes those of a late answer. These may
    /// come at any time, even before `Ready`.
    Unsolicited(Line),
}

/// How a modem was lost.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Loss {
    /// The port closed.
    Closed,
    /// It has answered no probe for several seconds.
    Silent,
    /// It printed a boot banner, or started to echo again.
    Restarted,
}

/// A channel's events. They queue until they are read, so read them promptly or drop this.
pub struct Events(mpsc::UnboundedReceiver<Event>);

impl Channel {
    /// Starts the task that owns `port`. Nothing else may read from it or write to it.
    pub fn open(env: &Env, port: Port) -> (Self, Events) {
        let (jobs, queue) = mpsc::unbounded();
        let (publisher, events) = mpsc::unbounded();
        env.spawn(Task::new(env.clone(), port, queue, publisher).run());
        (Self { jobs }, Events(events))
    }

    /// Runs a command when its turn comes.
    ///
    /// Dropping the future is safe: a command that is still queued is dropped too, and one that
    /// was sent runs to its end unseen.
    pub async fn send(&self, command: impl Into<Command>) -> Result<Reply, Error> {
        let (caller, outcome) = oneshot::channel();
        let job = Job { command: command.into().check()?, caller };
        self.jobs.unbounded_send(job).map_err(|_| Error::Unavailable)?;
        outcome.await.unwrap_or(Err(Error::Unavailable))
    }
}

impl Events {
    /// The next event. Dropping the future loses none.
    pub async fn next(&mut self) -> Event {
        match self.0.next().await {
            Some(event) => event,
            // The task ends only with the instance.
            None => std::future::pending().await,
        }
    }
}
