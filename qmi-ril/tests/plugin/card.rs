//! The card, through UIM and through DMS.

use ril_sdk::wit::card::{
    Application, ApplicationState, CardState, PersonalizationCategory, PinState, PinStatus,
};
use ril_sdk::wit::sim::{self, ApplicationSelector, PinChange, PinEntry, PukEntry};

use crate::rig::*;

pub const STATUS: Message = (UIM, 0x2F);
pub const IMSI: requests::GetImsi = requests::GetImsi(ApplicationSelector { aid: None });

pub fn pin(pin: &str) -> requests::EnterSimPin {
    requests::EnterSimPin(PinEntry { pin: pin.into(), aid: None })
}

pub fn puk() -> requests::EnterSimPuk {
    requests::EnterSimPuk(PukEntry { puk: "12345678".into(), new_pin: "4321".into(), aid: None })
}

pub fn change() -> requests::ChangeSimPin {
    requests::ChangeSimPin(PinChange { old_pin: "1234".into(), new_pin: "5678".into(), aid: None })
}

pub fn application(rig: &mut Rig) -> Application {
    let mut status = rig.ask(requests::GetSimStatus).expect("a status");
    status.applications.remove(status.gsm_umts_application.expect("an application").into())
}

fn wrong(tries: u8) -> Result<(), Failure> {
    Err(Errno::PasswordIncorrect.with(FailureDetail::TriesLeft(tries)))
}

#[test]
fn a_ready_card_gives_its_identities() {
    for status in samples("uim_card_status_ready_resp", &usim(7, "03030a")) {
        let mut rig = Rig::after(|rig| rig.on(STATUS, status));
        let status = rig.ask(requests::GetSimStatus).unwrap();
        assert_eq!(status.iccid.as_deref(), Some("89001012345678901234"));
        let pin1 =
            PinStatus { state: PinState::Disabled, tries_left: Some(3), puk_tries_left: Some(10) };
        assert_eq!(status.applications[0].pin1, pin1);
        assert_eq!(rig.ask(IMSI).as_deref(), Ok("001010123456789"));
        assert_eq!(rig.last((UIM, 0x20)).spec(), "01=0000 02=076f04003fff7f 03=00000000");
    }
}

#[test]
fn a_2g_sim_has_its_imsi_in_the_gsm_folder() {
    let mut rig = Rig::ready();
    rig.on(STATUS, usim(7, "03030a").replace(".01.0207", ".01.0107"));
    assert!(rig.ask(IMSI).is_ok());
    assert_eq!(rig.last((UIM, 0x20)).tlvs[&2], bytes("076f.04.003f.207f"));
}

#[test]
fn a_wrong_code_tells_its_tries_and_is_sent_once() {
    let mut rig = Rig::ready();
    rig.on(STATUS, usim(2, "01030a"));
    assert_eq!(rig.errno(IMSI), Some(Errno::InvalidSimState));
    assert_eq!(rig.errno(pin("12")), Some(Errno::InvalidArguments));
    rig.in_turn((UIM, 0x26), &[&(error(12) + " 10=020a"), &error(35)]);
    assert_eq!([rig.ask(pin("0000")), rig.ask(pin("0000"))], [wrong(2), wrong(0)]);
    assert!(rig.raised(sim::Unsolicited::SimStatusChanged));

    rig.on(STATUS, usim(3, "04000a"));
    assert_eq!(application(&mut rig).state, ApplicationState::PukRequired);
    assert_eq!(rig.errno(pin("1234")), Some(Errno::InvalidSimState));
    assert_eq!(rig.all((UIM, 0x26)).len(), 2);
    rig.on((UIM, 0x27), error(12) + " 10=0009");
    assert_eq!(rig.ask(puk()), wrong(9));
}

#[test]
fn the_universal_pin_is_used_where_it_stands_in() {
    let mut rig = Rig::ready();
    rig.on(STATUS, usim(2, "03030a").replace(".00.03030a", ".01.03030a"));
    assert_eq!(rig.ask(pin("1234")), Ok(()));
    assert_eq!(rig.last((UIM, 0x26)).tlvs[&2], bytes("03.04'1234'"));
}

#[test]
fn a_network_lock_is_named() {
    let mut rig = Rig::ready();
    rig.on(STATUS, usim(4, "03030a").replace("020b0000", "0302050a"));
    let lock = application(&mut rig).personalization.unwrap();
    assert_eq!(
        (lock.category, lock.tries_left),
        (PersonalizationCategory::ServiceProvider, Some(5))
    );
}

#[test]
fn dms_stands_in_for_uim() {
    for pins in samples("dms_uim_get_pin_status_resp", "11=01030a 12=01020a") {
        let mut rig = Rig::after(|rig| rig.modem.services.retain(|&it| it != UIM));
        assert!(rig.all((DMS, 0x01)).contains(&"12=01 15=01".into()));
        rig.on((DMS, 0x44), "01=01");
        rig.on((DMS, 0x2B), pins);
        let locked = application(&mut rig);
        assert_eq!(
            (locked.state, locked.pin2.tries_left),
            (ApplicationState::PinRequired, Some(2))
        );
        rig.in_turn((DMS, 0x28), &[&(error(12) + " 10=020a"), ""]);
        assert_eq!([rig.ask(pin("0000")), rig.ask(pin("1234"))], [wrong(2), Ok(())]);

        rig.on((DMS, 0x44), "01=00");
        rig.on((DMS, 0x2B), "11=02030a");
        rig.on((DMS, 0x3C), "01='8900101234567890123F'");
        rig.on((DMS, 0x43), "01='001010123456789'");
        assert_eq!(rig.ask(requests::GetSimStatus).unwrap().iccid.unwrap(), "8900101234567890123");
        assert_eq!(rig.ask(IMSI).as_deref(), Ok("001010123456789"));

        rig.on((DMS, 0x44), "01=02");
        rig.host.take_unsolicited();
        rig.indicate((DMS, 0x01), "15=02");
        assert!(rig.raised(sim::Unsolicited::SimStatusChanged));
        assert_eq!(rig.ask(requests::GetSimStatus).unwrap().state, CardState::Absent);
    }
}
