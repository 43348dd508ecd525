//! One slot's phone: hands the modem's news to the trackers, and publishes what they learn.

use std::rc::Rc;

use ril_wit::{Errno, Failure, Outcome, RadioState, Request, Unsolicited, call, network, sim, sms};
use rilhost_runtime::limits::OPEN_REQUESTS;
use rilhost_runtime::{Notice, Notices, Radio};
use serde::{Deserialize, Serialize};
use tokio::sync::{Semaphore, watch};

use crate::calls::CallTracker;
use crate::modem::ModemTracker;
use crate::signal::SignalTracker;
use crate::sms::{Inbox, Outbox};
use crate::tracker::Stale;
use crate::{Call, Change, Error, Event, Service, ServiceState, Signal, Sim, SimState, Telephony};

/// The rest of the slot's queue is the framework's, so that no client can starve a hang-up or the
/// acknowledgement of a text.
const RAW_REQUESTS: usize = OPEN_REQUESTS - 32;

/// A snapshot of a phone, as Android's TelephonyManager gives.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct PhoneState {
    /// The modem's identity.
    pub imei: Option<String>,
    /// Its firmware.
    pub baseband: Option<String>,
    /// Whether it answers, and whether its radio is on.
    pub radio: RadioState,
    /// The card.
    pub sim: Sim,
    /// Registration.
    pub service: Service,
    /// The signal.
    pub signal: Signal,
    /// The calls that have not ended.
    pub calls: Vec<Call>,
}

/// The owner of one slot. Cheap to clone; it works until the slot stops.
#[derive(Clone)]
pub struct Phone(pub(crate) Rc<Parts>);

pub(crate) struct Parts {
    pub slot: usize,
    pub radio: Radio,
    pub telephony: Telephony,
    pub state: watch::Sender<PhoneState>,
    pub modem: ModemTracker,
    pub sim: Stale,
    pub service: Stale,
    pub signal: SignalTracker,
    pub calls: CallTracker,
    pub inbox: Inbox,
    pub outbox: Outbox,
    raw_requests: Semaphore,
}

impl Phone {
    /// Takes over a slot, and switches its radio on.
    pub fn start(telephony: &Telephony, slot: usize, radio: Radio, notices: Notices) -> Self {
        let state = PhoneState {
            imei: None,
            baseband: None,
            radio: RadioState::Unavailable,
            sim: Sim::default(),
            service: Service::default(),
            signal: Signal::default(),
            calls: Vec::new(),
        };
        let phone = Self(Rc::new(Parts {
            slot,
            radio,
            telephony: telephony.clone(),
            state: watch::Sender::new(state),
            modem: ModemTracker::default(),
            sim: Stale::default(),
            service: Stale::default(),
            signal: SignalTracker::default(),
            calls: CallTracker::default(),
            inbox: Inbox::default(),
            outbox: Outbox::default(),
            raw_requests: Semaphore::new(RAW_REQUESTS),
        }));
        tokio::task::spawn_local(phone.clone().run(notices));
        phone
    }

    /// The phone's state, to read or to wait on.
    pub fn state(&self) -> watch::Receiver<PhoneState> {
        self.0.state.subscribe()
    }

    /// Sends any request. The trackers then look again at whatever it may have changed.
    pub async fn request(&self, request: Request) -> Outcome {
        let _room = self.0.raw_requests.try_acquire().map_err(|_| Errno::NoResources)?;
        let earlier_wish = self.0.modem.note_wish(&request);
        let affected = match &request {
            Request::Call(call::Request::GetCurrentCalls) => None,
            Request::Call(_) => Some(&self.0.calls.stale),
            Request::Sim(sim::Request::GetSimStatus | sim::Request::GetImsi(_)) => None,
            Request::Sim(_) => Some(&self.0.sim),
            _ => None,
        };
        let outcome = self.0.radio.request(request).await;
        // A client that was told "no" must not have its way later.
        if let (Some(wish), Err(_)) = (earlier_wish, &outcome) {
            self.0.modem.wanted_off.set(wish);
        }
        affected.map(Stale::mark);
        outcome
    }

    async fn run(self, notices: Notices) {
        tokio::select! {
            // In this order, so that after a break a ringing call is the first thing looked for.
            biased;
            () = self.dispatch(notices) => {}
            never = self.track_calls() => never,
            never = self.take_messages() => never,
            never = self.track_sim() => never,
            never = self.track_service() => never,
            never = self.track_modem() => never,
            never = self.track_signal() => never,
        }
    }

    /// Returns when the slot has stopped. It never waits for a tracker.
    async fn dispatch(&self, mut notices: Notices) {
        let mut presence = self.0.radio.presence();
        presence.mark_changed();
        loop {
            tokio::select! {
                biased;
                Ok(()) = presence.changed() => self.on_presence(),
                notice = notices.recv() => match notice {
                    Some(notice) => self.on_notice(notice),
                    None => return,
                },
            }
        }
    }

    fn on_presence(&self) {
        let Parts { modem, sim, service, signal, calls, .. } = &*self.0;
        self.publish(self.radio_state(), |state| &mut state.radio, Change::Radio);
        for stale in [&calls.stale, sim, service, &modem.stale, &signal.stale] {
            stale.mark();
        }
    }

    fn on_notice(&self, Notice { message, epoch }: Notice) {
        use network::Unsolicited::{
            SignalStrength, VoiceNetworkStateChanged, VoiceRadioTechChanged,
        };
        match message {
            Unsolicited::Call(call::Unsolicited::CallStateChanged) => self.0.calls.stale.mark(),
            Unsolicited::Sim(
                sim::Unsolicited::SimStatusChanged | sim::Unsolicited::SimRefresh(_),
            ) => {
                self.0.sim.mark();
                self.0.service.mark();
            }
            Unsolicited::Network(VoiceNetworkStateChanged | VoiceRadioTechChanged(_)) => {
                self.0.service.mark();
            }
            Unsolicited::Network(SignalStrength(strength)) => self.on_signal(strength, epoch),
            Unsolicited::Sms(sms::Unsolicited::NewSms(pdu)) => self.0.inbox.offer(Some(pdu), epoch),
            Unsolicited::Sms(sms::Unsolicited::NewSmsStatusReport(_)) => {
                self.0.inbox.offer(None, epoch)
            }
            _ => {}
        }
    }

    pub(crate) fn radio_state(&self) -> RadioState {
        self.0.radio.presence().borrow().state
    }

    /// Sets one part of the snapshot and, if that changes it, tells the subscribers.
    pub(crate) fn publish<T: Clone + PartialEq>(
        &self,
        value: T,
        part: fn(&mut PhoneState) -> &mut T,
        change: fn(T) -> Change,
    ) -> bool {
        let changed = self.0.state.send_if_modified(|state| {
            let old = std::mem::replace(part(state), value.clone());
            old != value
        });
        if changed {
            self.announce(change(value));
        }
        changed
    }

    pub(crate) fn announce(&self, change: Change) {
        // It is no error that nobody subscribes.
        let _ = self.0.telephony.events.send(Event { slot: self.0.slot, change });
    }

    /// Why the network could not be used, where the phone's state says more than `failure`.
    ///
    /// The modem is always asked first, since what is known here may lag behind it.
    pub(crate) fn explain(&self, failure: Failure) -> Error {
        let state = self.0.state.borrow();
        match (self.radio_state(), state.sim.state) {
            _ if matches!(failure.code, Errno::RequestNotSupported | Errno::InvalidArguments) => {
                Error::Radio(failure)
            }
            (RadioState::Unavailable, _) => Error::Radio(failure),
            (RadioState::Off, _) => Error::RadioOff,
            (_, SimState::Ready) if state.service.state != ServiceState::InService => {
                Error::NoService
            }
            (_, SimState::Ready | SimState::Unknown) => Error::Radio(failure),
            (_, sim) => Error::Sim(sim),
        }
    }

    /// Runs a procedure to its end, even if its caller stops waiting.
    pub(crate) async fn see_through<T: 'static>(
        &self,
        procedure: impl AsyncFnOnce(&Self) -> Result<T, Error> + 'static,
    ) -> Result<T, Error> {
        let phone = self.clone();
        let task = tokio::task::spawn_local(async move { procedure(&phone).await });
        task.await.unwrap_or(Err(Error::Radio(Errno::SystemErr.into())))
    }
}
