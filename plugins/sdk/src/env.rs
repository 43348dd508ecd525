//! `RIL_Env`: a plugin's handle on the host.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fmt::Display;
use std::pin::pin;
use std::rc::Rc;
use std::time::Duration;

use futures_channel::oneshot;
use futures_util::future::{Either, select};
use ril_wit::boundary::Output;
use ril_wit::common::LogLevel;
use ril_wit::{Errno, Failure, RadioState, Token, Unsolicited, modem};

use crate::executor::Spawner;
use crate::time::Clock;
use crate::{Elapsed, Port, Sleep};

/// Where an instance's outputs go.
pub(crate) type Sink = Rc<dyn Fn(Output)>;

/// Everything that a plugin can do besides answering a request. Cheap to clone.
#[derive(Clone)]
pub struct Env(Rc<Shared>);

struct Shared {
    host: Sink,
    spawner: Spawner,
    clock: Rc<Clock>,
    ports: RefCell<BTreeMap<String, Port>>,
    radio_state: Cell<RadioState>,
    memento: RefCell<Vec<u8>>,
}

impl Env {
    pub(crate) fn new(host: Sink, spawner: Spawner, clock: Rc<Clock>) -> Self {
        let radio_state = Cell::new(RadioState::Unavailable);
        let (ports, memento) = Default::default();
        Self(Rc::new(Shared { host, spawner, clock, ports, radio_state, memento }))
    }

    pub(crate) fn emit(&self, output: Output) {
        (self.0.host)(output);
    }

    pub(crate) fn inherit(&self, memento: Vec<u8>) {
        self.0.memento.replace(memento);
    }

    /// A port that [`Ril::describe`](crate::Ril::describe) lists.
    pub fn port(&self, name: &str) -> Port {
        let mut ports = self.0.ports.borrow_mut();
        if let Some(port) = ports.get(name) {
            return port.clone();
        }
        ports.entry(name.into()).or_insert(Port::new(name, Rc::clone(&self.0.host))).clone()
    }

    /// Runs `task` beside the others until it ends or the instance does.
    pub fn spawn(&self, task: impl Future<Output = ()> + 'static) {
        self.0.spawner.spawn(task);
    }

    /// Runs `work` to its end even if the request that awaits it is cancelled.
    pub async fn see_through<T: 'static>(
        &self,
        work: impl Future<Output = Result<T, Failure>> + 'static,
    ) -> Result<T, Failure> {
        let (done, outcome) = oneshot::channel();
        self.spawn(async move {
            let _ = done.send(work.await);
        });
        outcome.await.map_err(|_| Errno::Interrupted)?
    }

    /// Sends an unsolicited message. For the radio state, use [`Env::set_radio_state`].
    pub fn unsolicited(&self, message: impl Into<Unsolicited>) {
        self.emit(Output::Unsolicited { message: message.into() });
    }

    /// What [`Env::set_radio_state`] last set; at first, unavailable.
    pub fn radio_state(&self) -> RadioState {
        self.0.radio_state.get()
    }

    /// Sets the radio state, and tells the host if it changed.
    pub fn set_radio_state(&self, state: RadioState) {
        if self.0.radio_state.replace(state) != state {
            self.unsolicited(modem::Unsolicited::RadioStateChanged(state));
        }
    }

    /// Leaves a few bytes for the instance that follows a crash or an upgrade.
    pub fn remember(&self, memento: Vec<u8>) {
        self.inherit(memento.clone());
        self.emit(Output::Remember { memento });
    }

    /// What this instance, or one before it, last gave to [`Env::remember`].
    pub fn memento(&self) -> Vec<u8> {
        self.0.memento.borrow().clone()
    }

    /// Adds a line to the radio log. It is not masked: keep numbers, PINs and text out of it.
    pub fn log(&self, level: LogLevel, message: impl Display) {
        self.emit(Output::Log { level, message: message.to_string() });
    }

    /// A monotonic clock with an arbitrary start.
    pub fn now(&self) -> Duration {
        Duration::from_millis(self.0.clock.now.get())
    }

    /// Waits for `duration`, counted from this call.
    pub fn sleep(&self, duration: Duration) -> Sleep {
        self.0.clock.sleep(duration)
    }

    /// Waits for `future`, but no longer than `limit`.
    pub async fn timeout<F: Future>(
        &self,
        limit: Duration,
        future: F,
    ) -> Result<F::Output, Elapsed> {
        match select(pin!(future), self.sleep(limit)).await {
            Either::Left((output, _)) => Ok(output),
            Either::Right(_) => Err(Elapsed),
        }
    }
}

/// One open request.
pub struct Ticket {
    pub(crate) env: Env,
    pub(crate) token: Token,
}

impl Ticket {
    /// Tells the host that the modem has the request, and that the answer will be a while.
    pub fn ack(&self) {
        self.env.emit(Output::Ack { token: self.token });
    }
}
