//! A slot's event loop: feeds the plugin one event at a time, and replaces it when it fails.

use std::collections::BTreeMap;
use std::time::Duration;

use ril_wit::boundary::{Input, Returned};
use ril_wit::common::Milliseconds;
use ril_wit::{Errno, RadioState, Request, Token, Unsolicited, modem};
use tokio::sync::mpsc::error::TrySendError;
use tokio::sync::{mpsc, watch};
use tokio::time::{Instant, timeout};
use tracing::{error, info, warn};

use super::alarm::Alarm;
use super::allowance::Allowance;
use super::backoff::Backoff;
use super::ledger::Ledger;
use super::{Health, PluginHealth};
use crate::backend::started;
use crate::limits::{ABANDONED_REQUESTS, WAITING_NOTICES};
use crate::log::{LogLine, RadioLog};
use crate::port::{PortEvent, Ports};
use crate::radio::{Caller, Order};
use crate::{Backend, Code, Epoch, Fault, Instance, Notice, Notices, Outbox, Presence, Radio};

/// What `ril-connected` reports: the version that Android 7's own header defines.
const RIL_VERSION: u32 = 12;
/// How long a plugin's last writes may take to leave.
const FLUSH_TIME: Duration = Duration::from_millis(250);

pub struct Supervisor {
    pub(super) log: RadioLog,
    pub(super) backend: Backend,
    pub(super) memento: Vec<u8>,
    pub(super) running: Option<Running>,
    pub(super) ports: Ports,
    pub(super) ledger: Ledger,
    pub(super) health: watch::Sender<Health>,
    /// While set, requests wait in their queue and the owner is not told that the radio is away.
    pub(super) swapping: bool,
    restart_at: Option<Instant>,
    pub(super) backoff: Backoff,
    epoch: Epoch,
    clock_start: Instant,
    alarm: Alarm,
    orders: mpsc::UnboundedReceiver<Order>,
    notices: mpsc::Sender<Notice>,
    presence: watch::Sender<Presence>,
}

/// An instance, and what dies with it.
pub(super) struct Running {
    instance: Box<dyn Instance>,
    since: Instant,
    pub allowance: Allowance,
    pub timers: BTreeMap<u32, Instant>,
    pub radio: RadioState,
}

#[allow(clippy::large_enum_variant, reason = "it lives for one turn of the loop")]
pub enum Event {
    Order(Order),
    Port(String, PortEvent),
    Alarm,
}

impl Supervisor {
    pub fn new(backend: Backend, log: RadioLog) -> (Self, Radio, Notices) {
        let epoch = Epoch::default();
        let presence = watch::Sender::new(Presence { state: RadioState::Unavailable, epoch });
        let (radio, orders) = Radio::new(presence.subscribe());
        let (notices, receiver) = mpsc::channel(WAITING_NOTICES);
        let mut ports = Ports::default();
        ports.set(&backend.ports);
        let health = Health { plugin: PluginHealth::new(&backend.plugin), ports: ports.health() };
        let supervisor = Self {
            log,
            backend,
            memento: Vec::new(),
            running: None,
            ports,
            ledger: Ledger::new(log),
            health: watch::Sender::new(health),
            swapping: false,
            restart_at: None,
            backoff: Backoff::default(),
            epoch,
            clock_start: Instant::now(),
            alarm: Alarm::new(),
            orders,
            notices,
            presence,
        };
        (supervisor, radio, receiver)
    }

    /// Cancelling this loses nothing.
    pub async fn next_event(&mut self) -> Event {
        let timers = self.running.iter().flat_map(|running| running.timers.values().copied());
        let deadline = self.ledger.next_deadline().map(|(due, _)| due);
        let due = timers.chain(deadline).chain(self.restart_at).min();
        tokio::select! {
            Some(order) = self.orders.recv(), if !self.swapping => Event::Order(order),
            // While no instance runs, what the modem says waits in the kernel for the next.
            (port, event) = self.ports.next(), if self.running.is_some() => Event::Port(port, event),
            () = self.alarm.no_later_than(due) => Event::Alarm,
        }
    }

    pub async fn handle(&mut self, event: Event) {
        if let Err(fault) = self.try_handle(event).await {
            self.crash(fault);
        }
    }

    pub(super) async fn try_handle(&mut self, event: Event) -> Result<(), Fault> {
        match event {
            Event::Order(Order::Submit { token, request, only_in, caller }) => {
                self.submit(token, request, only_in, caller).await
            }
            Event::Order(Order::Cancel(token)) => self.abandon(token, Errno::Cancelled).await,
            Event::Port(port, event) => self.on_port(port, event).await,
            Event::Alarm => self.on_alarm().await,
        }
    }

    async fn submit(
        &mut self,
        token: Token,
        request: Request,
        only_in: Option<Epoch>,
        caller: Caller,
    ) -> Result<(), Fault> {
        self.log.write(LogLine::Request(token, &request));
        let kind = request.kind();
        let stale = only_in.is_some_and(|epoch| epoch != self.epoch);
        let refusal = if caller.reply.is_closed() {
            Errno::Cancelled
        } else if !self.backend.plugin.supported().contains(&kind) {
            Errno::RequestNotSupported
        } else if stale || self.radio_state() == RadioState::Unavailable {
            Errno::RadioNotAvailable
        } else {
            self.ledger.enter(token, kind, caller);
            return self.tell(Input::Request { token, request }).await;
        };
        self.ledger.refuse(token, kind, caller, refusal);
        Ok(())
    }

    async fn abandon(&mut self, token: Token, errno: Errno) -> Result<(), Fault> {
        if self.ledger.abandon(token, errno) {
            self.tell(Input::Cancel { token }).await?;
        }
        if self.ledger.abandoned() > ABANDONED_REQUESTS {
            let what = "requests that it never completes";
            return Err(Fault::Flood { what, limit: ABANDONED_REQUESTS });
        }
        Ok(())
    }

    async fn on_port(&mut self, port: String, event: PortEvent) -> Result<(), Fault> {
        let slot = self.log.slot;
        if !matches!(event, PortEvent::Data(_)) {
            self.health.send_modify(|health| health.ports = self.ports.health());
        }
        match event {
            PortEvent::Data(data) => {
                self.log.traffic(&port, '<', &data);
                self.tell(Input::PortData { port, data }).await
            }
            PortEvent::Opened => {
                info!(slot, "opened the port `{port}` ({})", self.backend.ports[&port]);
                self.tell(Input::PortOpened { port }).await?;
                self.publish();
                Ok(())
            }
            PortEvent::Closed(cause) => {
                warn!(slot, "lost the port `{port}` ({}): {cause}", self.backend.ports[&port]);
                self.ledger.interrupt();
                self.end_epoch();
                self.tell(Input::PortClosed { port }).await
            }
            PortEvent::Missing(cause) => {
                let endpoint = &self.backend.ports[&port];
                warn!(
                    slot,
                    "cannot open the port `{port}` ({endpoint}): {cause}; will keep trying"
                );
                Ok(())
            }
        }
    }

    /// Does one thing that is due; the alarm rings again at once if there is another.
    async fn on_alarm(&mut self) -> Result<(), Fault> {
        let now = Instant::now();
        if self.restart_at.is_some_and(|due| due <= now) {
            return self.boot().await;
        }
        if let Some((_, token)) = self.ledger.next_deadline().filter(|&(due, _)| due <= now) {
            return self.abandon(token, Errno::TimedOut).await;
        }
        if let Some(Running { timers, .. }) = &mut self.running
            && let Some((&timer, &due)) = timers.iter().min_by_key(|&(_, due)| due)
            && due <= now
        {
            timers.remove(&timer);
            return self.tell(Input::TimedCallback { timer }).await;
        }
        Ok(())
    }

    /// Starts an instance of the backend's plugin.
    pub async fn boot(&mut self) -> Result<(), Fault> {
        self.restart_at = None;
        let instance = self.backend.plugin.instantiate(self.backend.limits).await?;
        self.running = Some(Running {
            instance,
            since: Instant::now(),
            allowance: Allowance::new(self.backend.limits),
            timers: BTreeMap::new(),
            radio: RadioState::Unavailable,
        });

        started(self.call(self.backend.init(self.memento.clone())).await?)?;
        self.health.send_modify(|health| health.plugin.running = true);
        let greeting = modem::RilGreeting { version: RIL_VERSION };
        self.notify(modem::Unsolicited::RilConnected(greeting).into())?;
        match self.call(Input::CurrentState).await? {
            Some(Returned::CurrentState(state)) => self.set_radio_state(state),
            _ => return Err(Fault::Malformed),
        }
        for port in self.ports.health().into_iter().filter(|port| port.open) {
            self.tell(Input::PortOpened { port: port.name }).await?;
        }
        Ok(())
    }

    /// Ends the instance without another call to it, and plans the next.
    pub fn crash(&mut self, fault: Fault) {
        let life = self.running.as_ref().map(|running| running.since.elapsed());
        let wait = self.backoff.after_life_of(life.unwrap_or_default());
        let (slot, name) = (self.log.slot, &self.backend.plugin.description().name);
        error!(slot, "{name} failed: {fault}; restarting it in {} ms", wait.as_millis());
        self.health.send_modify(|health| {
            health.plugin.restarts = health.plugin.restarts.saturating_add(1);
            health.plugin.last_fault = Some(fault.to_string());
        });
        self.discard();
        self.restart_at = Some(Instant::now() + wait);
    }

    /// Ends the instance in good order.
    pub async fn retire(&mut self) {
        if let Err(fault) = self.tell(Input::Stop).await {
            warn!(slot = self.log.slot, "the plugin failed while stopping: {fault}");
        }
        let _ = timeout(FLUSH_TIME, self.ports.flush()).await;
        self.discard();
    }

    pub(super) fn discard(&mut self) {
        self.running = None;
        self.health.send_modify(|health| health.plugin.running = false);
        self.ledger.close();
        self.end_epoch();
    }

    async fn tell(&mut self, input: Input) -> Result<(), Fault> {
        self.call(input).await.map(drop)
    }

    async fn call(&mut self, input: Input) -> Result<Option<Returned>, Fault> {
        let Some(running) = &mut self.running else { return Ok(None) };
        let start = Instant::now();
        let now = (start - self.clock_start).as_millis().try_into().unwrap_or(Milliseconds::MAX);
        let mut outbox = Outbox::default();
        running.allowance.earn(&input);
        let result = running.instance.call(now, input, &mut outbox).await;
        let result = result.and(running.allowance.spend(&outbox, start.elapsed()));
        // What it did before a fault stands, and its last log line may say why it failed.
        let applied = self.apply(outbox.into_outputs());
        result.and(applied)
    }

    /// The plugin's word counts only while it has all its ports.
    pub(super) fn radio_state(&self) -> RadioState {
        match &self.running {
            Some(running) if self.ports.all_open() => running.radio,
            _ => RadioState::Unavailable,
        }
    }

    pub(super) fn set_radio_state(&mut self, state: RadioState) {
        let was_available = self.radio_state() != RadioState::Unavailable;
        if let Some(running) = &mut self.running {
            running.radio = state;
        }
        if was_available && state == RadioState::Unavailable {
            self.end_epoch();
        } else {
            self.publish();
        }
    }

    fn end_epoch(&mut self) {
        self.epoch.0 += 1;
        self.publish();
    }

    /// Tells the owner the radio's state, if that is news.
    pub(super) fn publish(&mut self) {
        let presence = Presence { state: self.radio_state(), epoch: self.epoch };
        let known = *self.presence.borrow();
        let away = presence.state == RadioState::Unavailable;
        if presence == known || away && (self.swapping || known.state == presence.state) {
            return;
        }
        self.presence.send_replace(presence);
        // An owner too far behind for this notice still has `presence`.
        let _ = self.notify(modem::Unsolicited::RadioStateChanged(presence.state).into());
    }

    pub(super) fn notify(&self, message: Unsolicited) -> Result<(), Fault> {
        self.log.write(LogLine::Unsolicited(&message));
        match self.notices.try_send(Notice { message, epoch: self.epoch }) {
            Ok(()) | Err(TrySendError::Closed(_)) => Ok(()),
            Err(TrySendError::Full(_)) => {
                Err(Fault::Flood { what: "unread unsolicited messages", limit: WAITING_NOTICES })
            }
        }
    }
}
