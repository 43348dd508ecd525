//! One modem, its SIM and the network around it, in no protocol's terms.
//!
//! [`Modem`] does no I/O and reads no clock. Its owner calls [`Modem::poll`] until it returns
//! `None`: before each command, after each command, and at [`Modem::next_deadline`].

pub mod calls;
pub mod card;
pub mod data;
mod errors;
pub mod files;
pub mod identity;
pub mod network;
mod number;
pub mod sms;
pub mod snapshot;

use std::collections::VecDeque;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use calls::{Call, Calls, Release};
use card::{Card, CardState, Pin};
use data::{Data, Session};
pub use errors::{FarSideError, Refusal};
use network::Network;
pub use number::Number;
use sms::{Location, Messaging};

/// Time since the simulation began.
pub type Uptime = Duration;

/// Tells the faces of one modem apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FaceId(pub usize);

/// What is switched on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Radio {
    /// The radio and the SIM.
    On,
    /// The SIM only, as in flight mode.
    Off,
    /// Neither. The SIM asks for its PIN again afterwards.
    Minimum,
}

/// Something that the faces may have to tell their hosts.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    /// The modem has started afresh, and so must each face.
    Rebooted,
    RadioChanged,
    CardChanged(CardState),
    /// The registration or the signal changed.
    NetworkChanged,
    CallsChanged,
    /// One ring of an incoming call.
    Ringing(Call),
    CallWaiting(Call),
    CallEnded(Call, Release),
    /// The face must answer with [`Modem::settle_offer`], at once or when its host has.
    SmsOffered(FaceId, sms::Kind, sms::Pdu),
    /// An offer went unanswered, and the service centre will try again.
    SmsOfferExpired(FaceId),
    /// A message that the face asked to hear of has been stored.
    SmsStored(FaceId, sms::Kind, Location),
    StorageChanged,
    /// The phone is no longer attached, and this has ended.
    SessionLost(Session),
}

#[derive(Clone, Copy)]
enum Timer {
    Search,
    Call,
    Sms,
}

pub struct Modem {
    began: SystemTime,
    now: Uptime,
    events: VecDeque<Event>,
    radio: Radio,
    card: Card,
    network: Network,
    calls: Calls,
    sms: Messaging,
    data: Data,
}

impl Modem {
    /// A modem that was switched on well before `began`. With a `pin`, its SIM is locked.
    pub fn new(began: SystemTime, pin: Option<Pin>) -> Self {
        Self {
            began,
            now: Uptime::ZERO,
            events: VecDeque::new(),
            radio: Radio::On,
            card: Card::new(pin),
            network: Network::default(),
            calls: Calls::default(),
            sms: Messaging::default(),
            data: Data::default(),
        }
    }

    /// Runs the clock towards `now`, and stops at the first event on the way.
    pub fn poll(&mut self, now: Uptime) -> Option<Event> {
        while self.events.is_empty() {
            let Some((due, timer)) = self.next_timer().filter(|(due, _)| *due <= now) else {
                self.now = self.now.max(now);
                break;
            };
            self.now = self.now.max(due);
            match timer {
                Timer::Search => self.finish_search(),
                Timer::Call => self.advance_call_setup(),
                Timer::Sms => self.advance_delivery(),
            }
        }
        self.events.pop_front()
    }

    /// When something next happens by itself.
    pub fn next_deadline(&self) -> Option<Uptime> {
        self.next_timer().map(|(due, _)| due)
    }

    fn next_timer(&self) -> Option<(Uptime, Timer)> {
        [
            (self.network.deadline(), Timer::Search),
            (self.calls.deadline(), Timer::Call),
            (self.delivery_deadline(), Timer::Sms),
        ]
        .into_iter()
        .filter_map(|(due, timer)| Some((due?, timer)))
        .min_by_key(|(due, _)| *due)
    }

    pub fn radio(&self) -> Radio {
        self.radio
    }

    pub fn set_radio(&mut self, radio: Radio) {
        if radio == self.radio {
            return;
        }
        self.events.push_back(Event::RadioChanged);
        self.reconfigure(|modem| {
            modem.radio = radio;
            if radio == Radio::Minimum {
                modem.card.lose_power();
            }
        });
    }

    /// Restarts the modem. Stored messages and what is on the SIM survive.
    pub fn reboot(&mut self) {
        self.events.push_back(Event::Rebooted);
        self.radio = Radio::On;
        self.card.lose_power();
        self.network.restart(self.now);
        self.calls.restart();
        self.sms.restart(self.now);
        self.data.restart();
        self.events.push_back(Event::CardChanged(self.card_state()));
    }

    /// Changes the radio, SIM or network, and lets everything that depends on them follow.
    fn reconfigure<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        let could_register = self.may_register();
        let card = self.card_state();
        let network = (self.registration(), self.signal());

        let outcome = change(self);

        if self.may_register() && !could_register {
            self.network.start_search(self.now);
        }
        if self.card_state() != card {
            self.events.push_back(Event::CardChanged(self.card_state()));
        }
        self.drop_calls_without_service();
        self.drop_sessions_without_service();
        if (self.registration(), self.signal()) != network {
            self.events.push_back(Event::NetworkChanged);
        }
        outcome
    }
}
