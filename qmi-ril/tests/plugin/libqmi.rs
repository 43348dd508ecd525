//! libqmi, which real modems understand, must read every request as it was meant.

use std::collections::BTreeSet;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};

use libloading::Library;
use ril_sdk::wit::apn::PdpType;
use ril_sdk::wit::call::{CallSelector, ClirOverride};
use ril_sdk::wit::switches::Power;

use crate::rig::*;
use crate::{calls, card, data, sms};

/// What libqmi makes of each request: its name, and each TLV's name and value.
const INTENDED: &str = include_str!("libqmi.txt");

/// libqmi's own print of a frame. The few objects made are left to the end of the process.
#[allow(unsafe_code)]
fn print(library: &Library, frame: &[u8]) -> String {
    type Object = *mut c_void;
    const THERE: &str = "a function of libqmi or GLib";
    // SAFETY: the signatures are those of GLib's and libqmi's headers. Each pointer that is passed
    // is null where they allow it, or comes from the call before and has been checked.
    unsafe {
        let show_private = library.get::<extern "C" fn(i32)>("qmi_utils_set_show_personal_info");
        let new = library.get::<extern "C" fn() -> Object>("g_byte_array_new");
        let append =
            library.get::<extern "C" fn(Object, *const u8, u32) -> Object>("g_byte_array_append");
        let parse =
            library.get::<extern "C" fn(Object, Object) -> Object>("qmi_message_new_from_raw");
        let print = library
            .get::<extern "C" fn(Object, *const c_void, *const c_char) -> *const c_char>(
                "qmi_message_get_printable_full",
            );

        show_private.expect(THERE)(1);
        let length = frame.len().try_into().expect("a short frame");
        let array = append.expect(THERE)(new.expect(THERE)(), frame.as_ptr(), length);
        let message = parse.expect(THERE)(array, null_mut());
        assert!(!message.is_null(), "libqmi rejects {}", hex::encode(frame));
        CStr::from_ptr(print.expect(THERE)(message, null(), c"".as_ptr())).to_string_lossy().into()
    }
}

/// One line from libqmi's print. What it does not know stays as numbers.
fn summarise(printed: &str) -> String {
    let mut words: Vec<String> = Vec::new();
    let fields = printed.lines().filter_map(|line| line.split_once(" = "));
    for (key, value) in fields.map(|(key, value)| (key.trim(), value.trim())) {
        let name = value.split('"').nth(1).unwrap_or(value.trim_matches(['(', ')']));
        match key {
            "service" | "message" => words.push(name.into()),
            "type" => words.push(format!("| {name}:")),
            "value" => words.push(value.into()),
            "translated" => *words.last_mut().expect("a raw value") = value.into(),
            _ => {}
        }
    }
    let line = words.join(" ").replace('\'', "").replace(" = ", "=");
    let words = line.split_whitespace().map(|word| word.rsplit("]=").next().unwrap_or(word));
    words.collect::<Vec<_>>().join(" ")
}

/// Takes the plugin down every path that sends a request, on a new modem and on an old one.
fn every_request() -> Vec<Sent> {
    let mut rig = Rig::after(|rig| sms::store(rig, 5, 1));
    rig.on(calls::CALLS, calls::calls(&[3, 7]));
    rig.in_turn((WDA, 0x21), &["11=01000000", "11=02000000"]);
    rig.on((NAS, 0x24), "01=01010102.010c 12=0100.0100.00 27=0100.0100.01");
    let mut emergency = calls::dial(Some(ClirOverride::Hide));
    (emergency.0.emergency, emergency.0.number) = (true, "112".into());
    sms::hand_over(&mut rig, 0, &sms::deliver(2));
    rig.indicate(sms::ARRIVAL, "11=00.07000000.06.0100.04 16=01");
    for request in [
        requests::DeviceIdentity.into(),
        requests::BasebandVersion.into(),
        requests::GetSimStatus.into(),
        card::IMSI.into(),
        card::pin("1234").into(),
        card::puk().into(),
        card::change().into(),
        requests::DataRegistrationState.into(),
        requests::Operator.into(),
        requests::QueryNetworkSelectionMode.into(),
        requests::SignalStrength.into(),
        calls::dial(None).into(),
        emergency.into(),
        requests::Answer.into(),
        requests::Hangup(CallSelector { index: 1 }).into(),
        requests::Udub.into(),
        requests::HangupForegroundResumeBackground.into(),
        requests::SwitchWaitingOrHoldingAndActive.into(),
        requests::SendSms(sms::submit()).into(),
        requests::SendSmsExpectMore(sms::submit()).into(),
        sms::ACCEPT.into(),
        sms::REFUSE.into(),
        sms::ACCEPT.into(),
        sms::ROOM.into(),
        requests::GetSmscAddress.into(),
        data::setup(PdpType::Ipv4v6).into(),
        data::DEACTIVATE.into(),
        ril_sdk::wit::Request::from(requests::RadioPower(Power { on: false })),
    ] {
        rig.begin(request);
    }
    rig.on(card::STATUS, usim(1, "000000").replace("10=0000", "10=ffff"));
    rig.on((UIM, 0x20), error(48));
    rig.begin(requests::GetSimStatus);
    rig.host.stop();
    rig.settle();

    let mut old = Rig::new(PROXY);
    old.modem.services.retain(|it| ![UIM, WDA].contains(it));
    for message in [(NAS, 0x03), (NAS, 0x4F), (NAS, 0x6C), (WMS, 0x32), (CTL, 0x26)] {
        old.on(message, error(UNKNOWN_COMMAND));
    }
    old.on((DMS, 0x44), "01=00");
    old.on((DMS, 0x2B), "11=02030a");
    old.on(data::START, error(26));
    old.open();
    for request in [
        card::IMSI.into(),
        card::pin("1234").into(),
        card::puk().into(),
        card::change().into(),
        requests::SignalStrength.into(),
        data::setup(PdpType::Ipv4).into(),
        ril_sdk::wit::Request::from(data::DEACTIVATE),
    ] {
        old.begin(request);
    }
    old.modem.mode = 1;
    old.on((DMS, 0x2E), error(60));
    old.begin(requests::RadioPower(Power { on: true }));
    [rig.sent, old.sent].concat()
}

#[test]
fn the_tour_sends_every_declared_request() {
    let identify = |sent: &Sent| {
        let decoded = qmi_ril::decode::decode(&sent.raw, None).unwrap();
        (decoded["service"].as_str().unwrap().to_owned(), sent.message.1)
    };
    let declared = qmi_ril::decode::requests().map(|(service, id, _)| (service, id));
    assert_eq!(every_request().iter().map(identify).collect::<BTreeSet<_>>(), declared.collect());
}

#[test]
#[allow(unsafe_code)]
fn libqmi_reads_each_request_as_intended() {
    let Some(_) = rilhost_testkit::peer("qmicli") else { return };
    // SAFETY: the library's initialisers only set up GLib. It is never unloaded, as GLib requires.
    let library = Box::leak(Box::new(unsafe { Library::new("libqmi-glib.so.5") }.unwrap()));
    let read: BTreeSet<_> =
        every_request().iter().map(|it| summarise(&print(library, &it.raw))).collect();
    let intended: BTreeSet<_> =
        INTENDED.lines().filter(|line| !line.starts_with('#')).map(String::from).collect();
    let differences: Vec<_> = read.symmetric_difference(&intended).map(String::as_str).collect();
    assert!(differences.is_empty(), "read or intended, but not both:\n{}", differences.join("\n"));
}
