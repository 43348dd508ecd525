//! The host's side of a plugin: what a case can ask and hear, whatever the modem.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::rc::Rc;
use std::time::Duration;

use futures_util::future::LocalBoxFuture;
use ril_wit::print::{Message, Privacy};
use ril_wit::switches::Power;
use ril_wit::{
    Errno, Failure, Outcome, RadioState, Request, RequestKind, Response, TypedRequest, Unsolicited,
    requests,
};
use rilhost_runtime::{Backend, Plugin, Radio, Slot};
use tokio::time::{sleep, timeout};

use crate::finding::{Check, same};
use crate::watch::{Ending, Journal, name_of};
use crate::{Breach, contract};

/// How long a plugin has for anything that the modem does at once.
pub const PATIENCE: Duration = Duration::from_secs(60);
/// How long it has to complete a request that nobody waits for: the runtime's longest deadline.
const LAST_COMPLETION: Duration = Duration::from_secs(300);
/// A device that was closed a moment ago may need this long to open again.
const REOPENING_TIME: Duration = Duration::from_secs(2);

pub struct Host {
    /// The plugin as it was loaded, with nothing around it.
    pub plugin: Plugin,
    pub(super) journal: Rc<Journal>,
    slot: Slot,
    radio: Radio,
    planned_restarts: Cell<u32>,
    /// Indexes in what the journal has heard: hints before the first are stale, and messages
    /// before the second have been taken.
    first_hint: Cell<usize>,
    first_untaken: Cell<usize>,
}

impl Host {
    pub async fn start(backend: Backend, plugin: Plugin, journal: Rc<Journal>) -> Check<Self> {
        let started = Slot::start(0, backend, Privacy::Masked).await;
        let (slot, radio, _) = started.map_err(Breach::fault)?;
        let (planned_restarts, first_hint, first_untaken) = Default::default();
        Ok(Self { plugin, journal, slot, radio, planned_restarts, first_hint, first_untaken })
    }

    /// Waits for the radio, runs a case's steps until the first breach, and stops the plugin.
    pub async fn conduct(&self, steps: LocalBoxFuture<'_, Check>) -> Check {
        let case = async {
            self.comes_up().await?;
            steps.await?;
            self.completes_everything().await
        };
        let mut health = self.slot.health();
        let checked = tokio::select! {
            biased;
            breach = self.journal.until(|record| record.breach.clone()) => Err(breach),
            Ok(health) = health.wait_for(|it| it.plugin.restarts > self.planned_restarts.get()) => {
                Err(Breach::fault(health.plugin.last_fault.as_deref().unwrap_or_default()))
            }
            checked = case => checked,
        };
        self.journal.judge(checked.clone());
        self.slot.stop().await;
        checked
    }

    async fn comes_up(&self) -> Check {
        let port_trouble = async {
            loop {
                sleep(REOPENING_TIME).await;
                let ports = self.slot.health().borrow().ports.clone();
                if let Some((name, error)) =
                    ports.into_iter().find_map(|it| Some((it.name, it.error?)))
                {
                    return Breach::new(format_args!("the port {name}"), "it opens", error);
                }
            }
        };
        tokio::select! {
            biased;
            available = self.radio_is_available() => available,
            breach = port_trouble => Err(breach),
        }
    }

    pub async fn completes_everything(&self) -> Check {
        let none_open = self.journal.until(|record| record.rules.open().is_empty().then_some(()));
        let _ = timeout(LAST_COMPLETION, none_open).await;
        self.journal.read(|record| match record.rules.open().first_key_value() {
            None => Ok(()),
            Some((token, kind)) => Err(Breach::new(
                "each token is completed, even if nobody waits for it",
                format_args!("a completion of [{token:04}] {kind}"),
                format_args!("none in {} s", LAST_COMPLETION.as_secs()),
            )),
        })
    }

    /// Whether this is a real modem, on which only requests that read are allowed.
    pub fn is_real(&self) -> bool {
        self.journal.is_private()
    }

    pub fn supported(&self) -> &BTreeSet<RequestKind> {
        self.plugin.supported()
    }

    /// Sends a request that may fail.
    pub async fn attempt(&self, request: impl Into<Request>) -> Outcome {
        self.radio.request(request.into()).await
    }

    /// Sends a request that must succeed.
    pub async fn send<R: TypedRequest>(&self, request: R) -> Check<R::Reply> {
        let response = self.succeeds(request.into()).await?;
        Ok(R::reply(response).expect("the runtime passes only the request's own response"))
    }

    pub async fn succeeds(&self, request: Request) -> Check<Response> {
        let kind = request.kind();
        self.attempt(request).await.map_err(|failure| Breach::new(kind, "success", failure))
    }

    /// Sends a request that must fail with one of `errors`.
    pub async fn fails_with(
        &self,
        request: impl Into<Request>,
        errors: &[Errno],
    ) -> Check<Failure> {
        let request = request.into();
        let kind = request.kind();
        let actual = match self.attempt(request).await {
            Err(failure) if errors.contains(&failure.code) => return Ok(failure),
            Err(failure) => failure.to_string(),
            Ok(response) => format!("success{}", response.payload(Privacy::Masked)),
        };
        let names: Vec<_> = errors.iter().map(|errno| errno.name()).collect();
        Err(Breach::new(kind, names.join(" or "), actual))
    }

    /// Sends a request that the modem will refuse.
    pub async fn is_refused(&self, request: impl Into<Request>) -> Check {
        let request = request.into();
        let errors = contract::refusals(request.kind());
        self.fails_with(request, &errors).await.map(drop)
    }

    /// Sends a request, and cancels it as soon as the plugin has it.
    pub async fn cancel(&self, request: impl Into<Request>) {
        let before = self.journal.read(|record| record.requests_given);
        tokio::select! {
            biased;
            () = self.journal.until(|record| (record.requests_given > before).then_some(())) => {}
            _ = self.attempt(request) => {}
        }
    }

    /// The state that the plugin last reported, or unavailable while a port is closed.
    pub fn radio_state(&self) -> RadioState {
        self.radio.presence().borrow().state
    }

    pub async fn radio_becomes(&self, state: RadioState) -> Check {
        let _ = timeout(PATIENCE, self.radio.presence().wait_for(|now| now.state == state)).await;
        same("the state in the last radio-state-changed", self.radio_state(), state)
    }

    pub async fn radio_is_available(&self) -> Check {
        let mut presence = self.radio.presence();
        let available = presence.wait_for(|now| now.state != RadioState::Unavailable);
        timeout(PATIENCE, available).await.map(drop).map_err(|_| {
            let actual = format_args!("still unavailable after {} s", PATIENCE.as_secs());
            Breach::new("the radio's state", "radio-state-changed with on or off", actual)
        })
    }

    pub async fn power(&self, on: bool) -> Check {
        self.send(requests::RadioPower(Power { on })).await?;
        self.radio_becomes(if on { RadioState::On } else { RadioState::Off }).await
    }

    /// Makes the hints so far stale.
    pub fn forget_hints(&self) {
        self.first_hint.set(self.journal.read(|record| record.heard.len()));
    }

    /// What `pick` makes of the unsolicited messages that are not stale.
    pub fn hints<T>(&self, pick: impl Fn(&Unsolicited) -> Option<T>) -> Vec<T> {
        let first = self.first_hint.get();
        self.journal.read(|record| record.heard[first..].iter().filter_map(pick).collect())
    }

    /// Waits for an unsolicited message that is not stale, of the same kind as `hint`.
    pub async fn hears(&self, hint: impl Into<Unsolicited>) -> Check {
        let hint = hint.into();
        let is_it = |message: &Unsolicited| message.ril_name() == hint.ril_name();
        let heard = self
            .journal
            .until(|record| record.heard[self.first_hint.get()..].iter().any(is_it).then_some(()));
        timeout(PATIENCE, heard).await.map_err(|_| unheard(&name_of(&hint)))
    }

    /// Waits for the next unsolicited message that `pick` accepts. Each is taken only once.
    pub async fn take<T>(&self, name: &str, pick: impl Fn(&Unsolicited) -> Option<T>) -> Check<T> {
        let next = self.journal.until(|record| {
            let mut untaken = record.heard.iter().enumerate().skip(self.first_untaken.get());
            untaken.find_map(|(index, message)| Some((index, pick(message)?)))
        });
        let (index, picked) = timeout(PATIENCE, next).await.map_err(|_| unheard(name))?;
        self.first_untaken.set(index + 1);
        Ok(picked)
    }

    /// Ends the plugin's instance, and waits until the next has the modem.
    pub async fn restart_plugin(&self, ending: Ending) -> Check {
        self.end_instance(ending).await?;
        self.radio_is_available().await
    }

    /// Ends the plugin's instance, and waits until the next has been started.
    ///
    /// A swap would do, but it gives the new one less time to start than the contract does.
    pub async fn end_instance(&self, ending: Ending) -> Check {
        self.radio_is_available().await?;
        self.forget_hints();
        self.planned_restarts.update(|count| count + 1);
        self.journal.change(|record| record.ending = Some(ending));
        // The tap acts on the next call, whatever that is.
        let _ = self.attempt(requests::GetImei).await;
        let _ = self.slot.health().wait_for(|health| health.plugin.running).await;
        Ok(())
    }
}

fn unheard(name: &str) -> Breach {
    Breach::new("an unsolicited message", name, format_args!("none in {} s", PATIENCE.as_secs()))
}
