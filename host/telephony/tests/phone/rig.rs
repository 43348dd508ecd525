//! One phone on one simulated modem.

use std::collections::BTreeMap;
use std::time::Duration;

use ril_wit::print::Privacy;
use ril_wit::{Errno, modem, requests};
use rilhost_runtime::{Backend, Endpoint, Limits, NativeCode, Plugin, Slot};
use rilhost_sim::{Port, Simulator, Snapshot};
use rilhost_telephony::{
    Call, CallState, Change, Event, Message, Number, Page, Phone, PhoneState, ServiceState,
    SimState, Store, Telephony,
};
use tokio::sync::broadcast;
use tokio::time::{sleep, timeout};
use unruly_ril::UnrulyRil;

pub const FRIEND: &str = "+15550123";
const PATIENCE: Duration = Duration::from_secs(120);

pub fn number(text: &str) -> Number {
    text.parse().expect("a number")
}

pub async fn seconds(count: u64) {
    sleep(Duration::from_secs(count)).await;
}

pub struct Rig {
    pub sim: Simulator,
    pub slot: Slot,
    pub phone: Phone,
    pub telephony: Telephony,
    pub events: broadcast::Receiver<Event>,
}

/// The plugin for `face`, inside one that can be made to crash. Its other port leads nowhere.
pub async fn backend(sim: &Simulator, face: Port) -> Backend {
    // SAFETY: the entry point is the SDK's.
    #[allow(unsafe_code)]
    let code = unsafe { NativeCode::linked(ril_sdk::native::entry_point::<UnrulyRil>) };
    let plugin =
        Plugin::inspect(code.expect("a table"), Limits::default()).await.expect("a plugin");
    let (inner, used, unused) =
        if face == Port::At { ("reference-ril", "at", "qmi") } else { ("qmi-ril", "qmi", "at") };
    let (sim, nowhere) = (sim.clone(), std::cell::RefCell::new(Vec::new()));
    let dead_end = Endpoint::in_process(move || {
        let (near, far) = tokio::io::duplex(1);
        nowhere.borrow_mut().push(far);
        Ok(near)
    });
    let ports = [
        (used.into(), Endpoint::in_process(move || Ok(sim.connect(face)))),
        (unused.into(), dead_end),
    ];
    let settings = BTreeMap::from([("inner".into(), inner.into())]);
    Backend::new(plugin, ports.into(), settings, Limits::default()).expect("a backend")
}

impl Rig {
    pub async fn start_with(sim: Simulator, face: Port, store: Store) -> Self {
        // A test that fails shows its radio log.
        let _ = tracing_subscriber::fmt().with_test_writer().without_time().try_init();
        let started = Slot::start(0, backend(&sim, face).await, Privacy::Revealed).await;
        let (slot, radio, notices) = started.expect("a slot");
        let telephony = Telephony::new(store);
        let events = telephony.subscribe();
        Self { sim, slot, phone: Phone::start(&telephony, 0, radio, notices), telephony, events }
    }

    pub async fn start_on(sim: Simulator, face: Port) -> Self {
        Self::start_with(sim, face, Store::in_memory().expect("a store")).await
    }

    /// A phone that is in service.
    pub async fn start(face: Port) -> Self {
        let rig = Self::start_on(Simulator::default(), face).await;
        rig.in_service().await;
        rig
    }

    pub async fn until(&self, wanted: impl Fn(&PhoneState) -> bool) -> PhoneState {
        let mut state = self.phone.state();
        let reached = timeout(PATIENCE, state.wait_for(wanted)).await.is_ok();
        let state = self.phone.state().borrow().clone();
        assert!(reached, "still {state:#?}");
        state
    }

    pub async fn network_until(&self, wanted: impl Fn(&Snapshot) -> bool) -> Snapshot {
        let reached = timeout(PATIENCE, self.sim.wait_for(wanted)).await;
        reached.unwrap_or_else(|_| panic!("still {:#?}", self.sim.snapshot()))
    }

    pub async fn in_service(&self) -> PhoneState {
        self.until(|now| {
            now.sim.state == SimState::Ready && now.service.state == ServiceState::InService
        })
        .await
    }

    /// Waits until the calls, in order of their ids, are in these states.
    pub async fn calls_are(&self, states: &[CallState]) -> Vec<Call> {
        self.until(|now| now.calls.iter().map(|call| call.state).eq(states.iter().copied()))
            .await
            .calls
    }

    pub async fn talk(&self) -> Call {
        self.phone.dial(number(FRIEND)).await.expect("a call");
        self.calls_are(&[CallState::Active]).await.remove(0)
    }

    /// The last event of the next call to end.
    pub async fn next_ended(&mut self) -> Call {
        loop {
            let event =
                timeout(PATIENCE, self.events.recv()).await.expect("an end").expect("no lag");
            match event.change {
                Change::Call(call) if call.state == CallState::Disconnected => return call,
                _ => {}
            }
        }
    }

    /// The stored messages, once the network and the modem hold no more.
    pub async fn all_messages(&self) -> Vec<Message> {
        self.network_until(|now| now.waiting == 0 && now.stored == 0).await;
        let page = Page { slot: None, before: None, limit: 1000 };
        self.telephony.messages(page).await.expect("the messages")
    }

    pub async fn crash(&self) {
        let misdeed = modem::VendorMessage { name: "panic".into(), payload: vec![] };
        let outcome = self.phone.request(requests::VendorExtension(misdeed).into()).await;
        assert_eq!(outcome, Err(Errno::Interrupted.into()));
    }
}
