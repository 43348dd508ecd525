use ril_sdk::wit::card::{ApplicationState as App, CardState, PersonalizationCategory, PinState};
use ril_sdk::wit::sim::Unsolicited::SimStatusChanged;
use ril_sdk::wit::sim::{ApplicationSelector, PinChange, PinEntry, PukEntry};
use ril_sdk::wit::{Errno, FailureDetail, requests as ask};

use crate::rig::{DIRECT, Rig, SILENCE};

pub const READ_ICCID: &str = "AT+CRSM=176,12258,0,0,10";
pub const GET_IMSI: ask::GetImsi = ask::GetImsi(ApplicationSelector { aid: None });

const READY: &str = "+CPIN: READY|OK";
const LOCKED: &str = "+CPIN: SIM PIN|OK";

fn enter_pin(pin: &str) -> ask::EnterSimPin {
    ask::EnterSimPin(PinEntry { pin: pin.into(), aid: None })
}

#[test]
fn every_state_of_a_card_is_an_answer() {
    for (answer, card, application) in [
        (READY, CardState::Present, Some(App::Ready)),
        ("+CPIN: SIM PIN2|OK", CardState::Present, Some(App::Ready)),
        ("+CPIN: \"SIM PIN\"|OK", CardState::Present, Some(App::PinRequired)),
        ("+CPIN: SIM PUK|OK", CardState::Present, Some(App::PukRequired)),
        ("+CPIN: PH-NET PIN|OK", CardState::Present, Some(App::Personalization)),
        ("+CPIN: WHAT|OK", CardState::Present, Some(App::Unknown)),
        ("+CME ERROR: 14", CardState::Present, Some(App::Detected)),
        ("+CME ERROR: 13", CardState::Error, None),
        ("+CME ERROR: SIM not inserted", CardState::Absent, None),
        ("+CPIN: NOT INSERTED|OK", CardState::Absent, None),
    ] {
        let status = Rig::ready(&[("AT+CPIN?", answer)]).ask(ask::GetSimStatus).unwrap();
        let in_use = status.gsm_umts_application.map(|at| &status.applications[usize::from(at)]);
        assert_eq!((status.state, in_use.map(|app| app.state)), (card, application), "{answer}");
    }
}

#[test]
fn the_status_has_the_iccid_the_lock_and_the_tries() {
    let mut rig = Rig::ready(&[
        (READ_ICCID, "+CRSM: 144,0,\"980010214365870921F3\"|OK"),
        ("AT+CPINR", "+CPINR: SIM PIN2,1,3|+CPINR: SIM PIN,2,3|+CPINR: SIM PUK,9,10|OK"),
        ("AT+CLCK=\"SC\",2", "+CLCK: 1|OK"),
    ]);
    let status = rig.ask(ask::GetSimStatus).unwrap();
    assert_eq!(status.iccid.unwrap(), "8900011234567890123");
    let pin = status.applications[0].pin1;
    assert_eq!(
        (pin.state, pin.tries_left, pin.puk_tries_left),
        (PinState::Verified, Some(2), Some(9))
    );

    rig.on("AT+CPIN?", "+CPIN: PH-SP PUK|OK");
    let lock = rig.ask(ask::GetSimStatus).unwrap().applications[0].personalization.unwrap();
    assert_eq!((lock.category, lock.blocked), (PersonalizationCategory::ServiceProvider, true));
}

#[test]
fn vendors_commands_stand_in_for_refused_ones() {
    let mut rig = Rig::ready(&[
        ("AT+CPIN?", "+CPIN: SIM PUK|OK"),
        (READ_ICCID, "+CME ERROR: 3"),
        ("AT+QCCID", "+QCCID: 8900011234567890123F|OK"),
        ("AT+QPINC=\"SC\"", "+QPINC: \"SC\",0,0|OK"),
    ]);
    let status = rig.ask(ask::GetSimStatus).unwrap();
    assert_eq!(status.iccid.unwrap(), "8900011234567890123");
    assert_eq!(status.applications[0].pin1.state, PinState::PermanentlyBlocked);
}

#[test]
fn a_busy_card_is_watched_with_back_off_until_it_is_ready() {
    let mut rig = Rig::ready(&[("AT+CPIN?", "+CME ERROR: 14")]);
    rig.wait(60);
    assert_eq!(rig.commands(), ["AT+CPIN?"; 8]);
    assert_eq!(rig.unsolicited(), []);
    rig.on("AT+CPIN?", READY);
    rig.wait(16);
    assert!(rig.was_raised(SimStatusChanged));
    let commands = rig.commands();
    assert!([DIRECT, "AT+CLIP=1"].iter().all(|sent| commands.contains(&sent.to_string())));
}

#[test]
fn a_lock_is_doubted_for_a_while_and_then_believed() {
    let mut rig = Rig::ready(&[("AT+CPIN?", LOCKED)]);
    rig.wait(2);
    rig.on("AT+CPIN?", READY);
    rig.wait(2);
    assert!(rig.was_raised(SimStatusChanged));

    let mut rig = Rig::ready(&[("AT+CPIN?", LOCKED)]);
    rig.wait(30);
    assert!(rig.host.is_idle());
}

#[test]
fn removal_and_insertion_are_noticed_from_reports() {
    let mut rig = Rig::ready(&[]);
    rig.on("AT+CPIN?", "+CME ERROR: 10");
    rig.say("+CPIN: NOT READY");
    assert!(rig.was_raised(SimStatusChanged));
    rig.wait(30);
    rig.on("AT+CPIN?", READY);
    rig.say("+CPIN: READY");
    assert!(rig.was_raised(SimStatusChanged) && rig.was_sent(DIRECT));
}

#[test]
fn removal_and_insertion_are_noticed_without_reports() {
    let mut rig = Rig::ready(&[("AT+CIMI", "001010123456789|OK")]);
    assert_eq!(rig.ask(GET_IMSI).unwrap(), "001010123456789");
    rig.on("AT+CIMI", "+CME ERROR: 10");
    rig.on("AT+CPIN?", "+CME ERROR: 10");
    assert_eq!(rig.ask(GET_IMSI).unwrap_err().code, Errno::SimAbsent);
    assert!(rig.was_raised(SimStatusChanged));
    rig.wait(30);
    rig.on("AT+CPIN?", READY);
    rig.say("+CREG: 2");
    assert!(rig.was_raised(SimStatusChanged));
}

#[test]
fn a_wrong_pin_is_sent_once_and_gives_the_tries_left() {
    let mut rig = Rig::ready(&[
        ("AT+CPIN?", LOCKED),
        ("AT+CPIN=\"0000\"", "+CME ERROR: incorrect password"),
        ("AT+CPINR", "+CPINR: SIM PIN,2,3|OK"),
    ]);
    let wrong = Errno::PasswordIncorrect.with(FailureDetail::TriesLeft(2));
    assert_eq!(rig.ask(enter_pin("0000")), Err(wrong));
    rig.wait(30);
    assert_eq!(rig.commands().iter().filter(|sent| sent.contains("0000")).count(), 1);
}

#[test]
fn an_unlock_is_noticed_even_if_the_request_is_cancelled() {
    let mut rig = Rig::ready(&[("AT+CPIN?", LOCKED), ("AT+CPIN=\"1234\"", SILENCE)]);
    rig.wait(30);
    let token = rig.start(enter_pin("1234"));
    rig.host.cancel(token);
    rig.on("AT+CPIN?", READY);
    rig.say("OK");
    assert!(rig.was_raised(SimStatusChanged) && rig.was_sent(DIRECT));
}

#[test]
fn a_code_is_sent_only_if_it_is_well_formed_and_the_one_awaited() {
    let mut rig = Rig::ready(&[("AT+CPIN?", "+CPIN: PH-NET PIN|OK")]);
    for pin in ["123", "123456789", "1234\";+X"] {
        assert_eq!(rig.ask(enter_pin(pin)), Err(Errno::InvalidArguments.into()));
    }
    assert_eq!(rig.ask(enter_pin("1234")), Err(Errno::InvalidSimState.into()));
    assert_eq!(rig.commands(), ["AT+CPIN?"]);
}

#[test]
fn the_puk_unblocks_and_the_pin_changes() {
    let mut rig = Rig::ready(&[
        ("AT+CPIN?", "+CPIN: SIM PUK|OK"),
        ("AT+CPIN=\"12345678\",\"1234\"", "OK"),
        ("AT+CPWD=\"SC\",\"1234\",\"4321\"", "OK"),
    ]);
    let entry = PukEntry { puk: "12345678".into(), new_pin: "1234".into(), aid: None };
    assert_eq!(rig.ask(ask::EnterSimPuk(entry)), Ok(()));
    rig.on("AT+CPIN?", READY);
    let change = PinChange { old_pin: "1234".into(), new_pin: "4321".into(), aid: None };
    assert_eq!(rig.ask(ask::ChangeSimPin(change)), Ok(()));
}
