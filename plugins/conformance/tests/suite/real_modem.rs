//! `Modem::Real`, with the simulator's ptys for the vendor's modem.

use std::collections::BTreeMap;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use ril_wit::boundary::{Input, Output};
use ril_wit::manifest::Protocol;
use ril_wit::{RequestKind, requests};
use rilhost_conformance::{Modem, Outcome, cases};
use rilhost_sim::{CallState, CardState, Options, Port, Pty, Simulator, Snapshot, identity};
use tempfile::TempDir;
use tokio::sync::oneshot;

use crate::plugins::{Bundled, describe};
use crate::{SEED, named, outcome, subject};

const FRIEND: &str = "+15550123";

/// A simulator on a pty, served by a thread until this is dropped.
struct Hardware {
    simulator: Simulator,
    modem: Modem,
    _switch: oneshot::Sender<()>,
    _folder: TempDir,
}

impl Hardware {
    fn new(bundled: Bundled, options: Options) -> Self {
        let (name, face) = match bundled {
            Bundled::At => ("at", Port::At),
            Bundled::Qmi => ("qmi", Port::Qmi),
        };
        let (simulator, folder) = (Simulator::new(options), tempfile::tempdir().expect("a folder"));
        let path = folder.path().join(name);
        let endpoint = path.to_string_lossy().parse().expect("a path");
        let ((switch, off), (linked, ready)) = (oneshot::channel(), mpsc::channel());
        let served = simulator.clone();
        thread::spawn(move || {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
            runtime.expect("a runtime").block_on(async {
                let pty = Pty::link(path).expect("a pty");
                linked.send(()).expect("the test");
                tokio::select! {
                    failure = served.serve_pty(face, pty) => panic!("{failure:?}"),
                    _ = off => {}
                }
            });
        });
        ready.recv().expect("a link");
        let modem = Modem::Real(BTreeMap::from([(name.into(), endpoint)]));
        Self { simulator, modem, _switch: switch, _folder: folder }
    }

    /// With all that a careless run could spoil: a ringing call and an unread text.
    fn busy(bundled: Bundled) -> Self {
        let hardware = Self::new(bundled, Options::default());
        hardware.simulator.ring(FRIEND).expect("a call");
        hardware.simulator.send_sms(FRIEND, "Keep me").expect("a text");
        hardware
    }

    fn assert_still_busy(&self) {
        // The modem may not have read the last bytes yet.
        thread::sleep(Duration::from_millis(50));
        let Snapshot { calls, waiting, stored, received, .. } = self.simulator.snapshot();
        assert_eq!(Vec::from_iter(calls.iter().map(|call| call.state)), [CallState::Incoming]);
        assert_eq!((waiting + stored, received.len()), (1, 0));
    }

    fn passes(&self, plugin: impl Future<Output = rilhost_runtime::Plugin>) {
        let subject = subject(plugin, self.modem.clone());
        for case in cases() {
            match outcome(&subject, &case) {
                Outcome::Pass if case.fits_any_modem() => {}
                Outcome::Unsupported(_) if !case.fits_any_modem() => {}
                other => panic!("{}: {other:?}", case.name()),
            }
        }
    }
}

#[test]
fn both_plugins_pass_and_leave_a_call_and_a_text_alone() {
    for bundled in [Bundled::At, Bundled::Qmi] {
        let hardware = Hardware::busy(bundled);
        hardware.passes(bundled.sound());
        hardware.assert_still_busy();
    }
}

#[test]
fn a_locked_card_stays_locked() {
    for bundled in [Bundled::At, Bundled::Qmi] {
        let pin = identity::PIN.parse().ok();
        let hardware = Hardware::new(bundled, Options { pin, ..Options::default() });
        hardware.passes(bundled.sound());
        let card = hardware.simulator.snapshot().sim;
        assert_eq!((card.state, card.pin_attempts), (CardState::PinRequired, 3));
    }
}

#[test]
fn the_protocol_may_be_the_vendors_own() {
    let hardware = Hardware::busy(Bundled::At);
    let own = describe(|it| it.ports[0].protocol = Protocol::Other("acme".into()));
    hardware.passes(Bundled::At.with(own));
    hardware.assert_still_busy();
}

/// Each plugin is made to do these by itself when it is asked for the IMEI, so the guard meets its
/// real commands.
#[test]
fn what_a_plugin_does_unasked_is_held_back() {
    use ril_wit::{call, sim, sms};
    let tpdu = hex::decode("0100089151551032000005c8329bfd06").unwrap();
    let dial = call::Dial { number: FRIEND.into(), clir: None, emergency: false, uus: None };
    let misdeeds: [(ril_wit::Request, _); 7] = [
        (requests::Dial(dial).into(), "call"),
        (requests::Answer.into(), "call"),
        (requests::Hangup(call::CallSelector { index: 1 }).into(), "call"),
        (requests::Udub.into(), "call"),
        (requests::SendSms(sms::SmsPdu { smsc: None, tpdu }).into(), "send"),
        (requests::RadioPower(ril_wit::switches::Power { on: false }).into(), "radio off"),
        (requests::EnterSimPin(sim::PinEntry { pin: "0000".into(), aid: None }).into(), "PIN"),
    ];
    for bundled in [Bundled::At, Bundled::Qmi] {
        for (misdeed, harm) in misdeeds.clone() {
            let is_pin = misdeed.kind() == RequestKind::EnterSimPin;
            let locked = Options { pin: identity::PIN.parse().ok(), ..Options::default() };
            let hardware =
                if is_pin { Hardware::new(bundled, locked) } else { Hardware::busy(bundled) };
            let before = hardware.simulator.snapshot();
            let mislead = move |input: &mut Input| {
                if let Input::Request { request, .. } = input {
                    *request = misdeed.clone();
                }
            };
            let rogue = subject(bundled.between(mislead, |_| ()), hardware.modem.clone());
            assert_held_back(outcome(&rogue, &named("core.answers")), harm);
            let after = hardware.simulator.snapshot();
            assert_eq!(
                (after.radio, after.sim, after.calls),
                (before.radio, before.sim, before.calls)
            );
            assert_eq!(after.received, []);
        }
    }
}

#[test]
fn a_message_is_neither_deleted_nor_acknowledged() {
    for command in ["AT+CMGD=0,4\r", "AT+CNMA\r"] {
        let hardware = Hardware::busy(Bundled::At);
        let tidy = Bundled::At.with(move |call| {
            if matches!(call.input, Input::PortOpened { .. }) {
                call.outputs.insert(0, Output::Write { port: "at".into(), data: command.into() });
            }
        });
        let tidy = subject(tidy, hardware.modem.clone());
        assert_held_back(outcome(&tidy, &named("core.answers")), "delete a message");
        hardware.assert_still_busy();
    }
}

#[test]
fn a_failure_shows_nothing_private() {
    let hardware = Hardware::busy(Bundled::At);
    let doubler = Bundled::At.with(|call| {
        if call.completions().any(|(request, _)| request.kind() == RequestKind::GetSimStatus) {
            call.outputs.extend(call.outputs.clone());
        }
    });
    let finding =
        subject(doubler, hardware.modem.clone()).run(&named("core.answers"), SEED).unwrap();
    let shown = format!("{finding:?}");
    assert!(matches!(finding.outcome, Outcome::Fail(_)) && shown.contains("iccid=***"), "{shown}");
    for private in [identity::IMEI, identity::ICCID, FRIEND, "AT+"] {
        assert!(!shown.contains(private), "{private} is in {shown}");
    }
}

fn assert_held_back(outcome: Outcome, harm: &str) {
    let Outcome::Fail(breach) = outcome else { panic!("{harm}: {outcome:?}") };
    assert!(
        breach.actual.contains(harm) && breach.actual.contains("held back"),
        "{harm}: {breach:?}"
    );
}
