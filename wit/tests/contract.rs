//! The contract covers ril.h, and its generated forms are the ones that plugins and logs rely on.

use std::collections::BTreeSet;

use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::print::{Message, Privacy};
use ril_wit::{Errno, FailureDetail, RadioState, Request, RequestKind, Response, Unsolicited};
use ril_wit::{call, native, requests, sim, sms};
use serde_json::json;

fn dial() -> Request {
    let dial = call::Dial { number: "+15550100".into(), clir: None, emergency: false, uus: None };
    requests::Dial(dial).into()
}

#[test]
fn has_each_message_of_ril_h_once() {
    let additions = RequestKind::ALL.iter().filter(|kind| kind.duty().contains("Not in ril.h"));
    let requests: BTreeSet<_> = RequestKind::ALL.iter().map(|kind| kind.ril_name()).collect();
    assert_eq!(requests.len() - additions.count(), 145);

    let additions = ["_REMOTE_SIM_", "_VENDOR_EXTENSION"];
    let classic = |name: &&&str| !additions.iter().any(|addition| name.contains(addition));
    assert_eq!(Unsolicited::RIL_NAMES.iter().filter(classic).collect::<BTreeSet<_>>().len(), 51);
}

#[test]
fn finds_a_request_by_either_name() {
    for kind in RequestKind::ALL {
        assert_eq!(RequestKind::from_name(kind.ril_name()), Some(kind));
        assert_eq!(RequestKind::from_name(kind.name()), Some(kind));
    }
    assert_eq!(RequestKind::from_name("GET_IMSI"), Some(RequestKind::GetImsi));
    assert_eq!(RequestKind::from_name("get-imsy"), None);
}

#[test]
fn every_listed_error_exists() {
    for kind in RequestKind::ALL {
        let (_, errors) = kind.duty().rsplit_once("Errors:").unwrap();
        for name in errors.split('`').skip(1).step_by(2) {
            assert!(Errno::ALL.iter().any(|errno| errno.name() == name), "{kind}: {name}");
        }
    }
}

#[test]
fn a_comment_on_a_request_or_its_interface_exempts_it_from_needing_the_radio() {
    use RequestKind::{Dial, GetImsi, LastCallFailCause, Operator};
    let exempt =
        [LastCallFailCause, GetImsi, Dial, Operator].map(RequestKind::works_with_radio_off);
    assert_eq!(exempt, [true, true, false, false]);
}

#[test]
fn a_request_takes_only_its_own_response() {
    let imsi = Response::from(sim::Response::GetImsi("001010123456789".into()));
    assert!(RequestKind::GetImsi.is_answered_by(&imsi));
    assert!(!RequestKind::GetImsi.is_answered_by(&Response::Done));
    assert!(!RequestKind::GetImei.is_answered_by(&imsi));
    assert!(RequestKind::Dial.is_answered_by(&Response::Done));
    assert!(!RequestKind::Dial.is_answered_by(&imsi));
}

#[test]
fn masks_private_values_unless_asked() {
    let printed = |message: &Request, privacy| message.payload(privacy).to_string();
    assert_eq!(printed(&dial(), Privacy::Masked), " {number=***, emergency=false}");
    assert_eq!(printed(&dial(), Privacy::Revealed), r#" {number="+15550100", emergency=false}"#);

    let text = requests::SendSms(sms::SmsPdu { smsc: None, tpdu: vec![1, 0xab] }).into();
    assert_eq!(printed(&text, Privacy::Masked), " {tpdu=***}");
    assert_eq!(printed(&text, Privacy::Revealed), " {tpdu=<01ab>}");

    let code = requests::EnterNetworkDepersonalization("1234\x1b[2J".into()).into();
    assert_eq!(printed(&code, Privacy::Masked), " ***");
    assert_eq!(printed(&code, Privacy::Revealed), r#" "1234\u{1b}[2J""#);
    assert_eq!(printed(&requests::Answer.into(), Privacy::Masked), "");
}

#[test]
fn json_has_the_contracts_names_and_hexadecimal_bytes() {
    let request: Request =
        requests::SendSms(sms::SmsPdu { smsc: None, tpdu: vec![1, 0xab] }).into();
    let json = json!({"sms": {"send-sms": {"smsc": null, "tpdu": "01ab"}}});
    assert_eq!(serde_json::to_value(&request).unwrap(), json);
    let short = json!({"sms": {"send-sms": {"tpdu": "01AB"}}});
    assert_eq!(serde_json::from_value::<Request>(short).unwrap(), request);
    let misspelt = json!({"sms": {"send-sms": {"tpdu": "", "smcs": "1"}}});
    assert!(serde_json::from_value::<Request>(misspelt).is_err());
}

/// These bytes follow from `ril_plugin.h` and the WIT alone.
#[test]
fn the_native_encoding_is_the_documented_one() {
    let input = Input::Request { token: 300, request: dial() };
    assert_eq!(native::encode(&input), b"\x05\xac\x02\x00\x01\x09+15550100\x00\x00\x00");
    let data = Input::PortData { port: "at".into(), data: b"OK".into() };
    assert_eq!(native::encode(&data), b"\x09\x02at\x02OK");
    assert_eq!(native::encode(&Input::Stop), [11]);

    let outcome = Err(Errno::GenericFailure.with(FailureDetail::TriesLeft(2)));
    let failure = Output::Complete { token: 1, outcome };
    assert_eq!(native::decode(&[0, 1, 1, 1, 1, 0, 2]), Some(failure));
    let state = Output::Return(Returned::CurrentState(RadioState::On));
    assert_eq!(native::decode(&[7, 4, 2]), Some(state));
    assert_eq!(native::decode::<Output>(&[7, 4, 2, 0]), None);
}
