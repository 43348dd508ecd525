//! One modem, and the plugin that drives it.

mod alarm;
mod allowance;
mod backoff;
mod health;
mod ledger;
mod outputs;
mod supervisor;
mod swap;

use std::time::Duration;

pub use health::{Health, PluginHealth, PortHealth};
use ril_wit::print::Privacy;
use supervisor::Supervisor;
use tokio::sync::{mpsc, oneshot, watch};

use crate::log::RadioLog;
use crate::{Backend, Fault, Notices, Radio};

/// Why a backend did not start.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum StartError {
    /// The plugin refused its settings, or failed.
    #[error(transparent)]
    Plugin(#[from] Fault),
    /// A port would not open.
    #[error("its port `{}` ({}) does not open: {}", .0.name, .0.address, .0.error.as_deref().unwrap_or("no answer"))]
    Port(PortHealth),
    /// The ports opened, and the radio stayed unavailable.
    #[error("it got no answer from the modem in {} s; check that the port speaks its protocol", .0.as_secs())]
    Silent(Duration),
    /// The old backend was not disturbed.
    #[error("a text is still being sent after {} s, so try again later", .0.as_secs())]
    Busy(Duration),
    /// The slot was stopped first.
    #[error("the slot has stopped")]
    Stopped,
}

/// The operator's handle on a running slot. The slot stops when the last one is dropped.
#[derive(Clone)]
pub struct Slot {
    controls: mpsc::Sender<Control>,
    health: watch::Receiver<Health>,
}

enum Control {
    Swap(Backend, oneshot::Sender<Result<(), StartError>>),
    Stop,
}

impl Slot {
    /// Starts a slot; `index` is its number in the log.
    ///
    /// Only a plugin that refuses its settings is an error. One that fails is restarted, and a
    /// port that is missing is opened when it appears.
    pub async fn start(
        index: usize,
        backend: Backend,
        privacy: Privacy,
    ) -> Result<(Self, Radio, Notices), StartError> {
        let (mut supervisor, radio, notices) =
            Supervisor::new(backend, RadioLog { slot: index, privacy });
        match supervisor.boot().await {
            Ok(()) => {}
            Err(refusal @ Fault::Refused(_)) => return Err(refusal.into()),
            Err(fault) => supervisor.crash(fault),
        }
        let (controls, receiver) = mpsc::channel(1);
        let health = supervisor.health.subscribe();
        tokio::task::spawn_local(supervise(supervisor, receiver));
        Ok((Self { controls, health }, radio, notices))
    }

    /// The plugin and its ports, to read or to wait on.
    pub fn health(&self) -> watch::Receiver<Health> {
        self.health.clone()
    }

    /// Replaces the backend under the same [`Radio`]. New requests wait meanwhile. If the new
    /// backend does not start, the old one returns.
    pub async fn swap(&self, backend: Backend) -> Result<(), StartError> {
        let (reply, result) = oneshot::channel();
        self.controls.send(Control::Swap(backend, reply)).await.map_err(|_| StartError::Stopped)?;
        result.await.map_err(|_| StartError::Stopped)?
    }

    /// Stops the plugin and closes its ports. The modem keeps its calls.
    pub async fn stop(&self) {
        if self.controls.send(Control::Stop).await.is_ok() {
            self.controls.closed().await;
        }
    }
}

async fn supervise(mut supervisor: Supervisor, mut controls: mpsc::Receiver<Control>) {
    loop {
        tokio::select! {
            event = supervisor.next_event() => supervisor.handle(event).await,
            control = controls.recv() => match control {
                Some(Control::Swap(backend, reply)) => {
                    let _ = reply.send(supervisor.swap(backend).await);
                }
                Some(Control::Stop) | None => break,
            },
        }
    }
    supervisor.retire().await;
    // The ports must be closed by the time that `Slot::stop` sees the channel close.
    drop(supervisor);
}
