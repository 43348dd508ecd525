//! Frames as JSON.

use proptest::prelude::*;
use qmi_ril::decode::{self, DecodeError, decode};
use serde_json::json;

use crate::rig::*;

/// Datagrams whose id and TLVs fit a message of another service just as well.
const AMBIGUOUS: [&str; 2] = ["dms_set_online_resp", "nas_signal_strength_no_service_resp"];

#[test]
fn the_corpus_decodes_to_its_expected_values() {
    let used: Vec<_> = decode::requests().map(|(service, _, name)| (service, name)).collect();
    for record in corpus() {
        let (name, mut expected) = (&record["name"], record["expected"].clone());
        let bytes = hex::decode(record["hex"].as_str().unwrap()).unwrap();
        let service = expected["service"].as_str().unwrap().to_owned();
        let decoded = decode(&bytes, Some(&service));
        if record["origin"] == "captured-prefix" {
            assert!(matches!(decoded, Err(DecodeError::Length { .. })), "{name}");
            continue;
        }
        let decoded = decoded.unwrap();
        expected["framing"] = record["framing"].clone();
        if decoded["message"].is_null() {
            assert!(
                !used.iter().any(|it| it.0 == service && expected["message"] == it.1),
                "{name}"
            );
            expected["message"].take();
            let is_response = expected["kind"] == "response";
            for (tlv, it) in expected["tlvs"].as_object_mut().unwrap() {
                if !(is_response && tlv == "0x02") {
                    *it = json!({ "raw": it["raw"] });
                }
            }
            if record["framing"] == "message" && !is_response {
                expected["kind"].take();
            }
        }
        assert_eq!(decoded, expected, "{name}");

        // Without the hint, it may know less but must not be wrong.
        let unaided = decode(&bytes, None).unwrap();
        assert!(unaided["service"].is_null() || unaided == decoded, "{name}");
        let ambiguous = AMBIGUOUS.iter().any(|it| name == it);
        assert_eq!(unaided == decoded || decoded["message"].is_null(), !ambiguous, "{name}");
    }
}

#[test]
fn each_framing_is_recognised() {
    let tlvs = tlvs("02=00000000 01=01010102.0108 12=0100.0100.02.41ff 77=00");
    let qmux = frame((NAS, 0x24), 3, Some(258), &tlvs);
    let mut expected = json!({
        "framing": "qmux", "qmux_flags": 128, "client": 3, "transaction": 258,
        "service": "nas", "kind": "response",
        "message_id": "0x0024", "message": "Get Serving System",
        "tlvs": {
            "0x01": { "raw": "010101020108", "name": "Serving System", "value": {
                "registration_state": 1, "cs_attach_state": 1, "ps_attach_state": 1,
                "selected_network": 2, "radio_interfaces": [8],
            }},
            "0x02": { "raw": "00000000", "name": "Result", "value": {
                "error_status": 0, "error_code": 0,
            }},
            "0x12": { "raw": "010001000241ff", "name": "Current PLMN", "value": {
                "mcc": 1, "mnc": 1, "description": { "hex": "41ff" },
            }},
            "0x77": { "raw": "00" },
        },
    });
    for (start, framing, gone) in [
        (0, "qmux", &[][..]),
        (6, "qrtr", &["qmux_flags", "client"]),
        (9, "message", &["transaction"]),
    ] {
        expected["framing"] = framing.into();
        expected.as_object_mut().unwrap().retain(|key, _| !gone.contains(&key.as_str()));
        assert_eq!(decode(&qmux[start..], None).unwrap(), expected);
    }
}

#[test]
fn a_hint_settles_what_is_ambiguous() {
    let datagram = bytes("02.0500.2e00.0700.02040000000000");
    assert!(decode(&datagram, None).unwrap()["service"].is_null());
    assert_eq!(decode(&datagram, Some("dms")).unwrap()["message"], "Set Operating Mode");
    assert_eq!(decode(&datagram, Some("x")), Err(DecodeError::UnknownService("x".into())));
}

#[test]
fn bad_input_has_typed_errors() {
    let whole = frame((DMS, 0x23), 1, Some(1), &tlvs("01='v'"));
    assert_eq!(decode(&whole[..15], None), Err(DecodeError::Length { expected: 17, actual: 15 }));
    assert_eq!(
        decode(&frame((DMS, 0x23), 1, Some(1), &[1, 9, 0]), None),
        Err(DecodeError::Overrun)
    );
    assert_eq!(decode(b"AT\r", None), Err(DecodeError::NotQmi));
}

proptest! {
    #[test]
    fn any_value_keeps_its_raw_bytes(
        service in 0..12_u8, id in 0..0x52_u16, tlv in 0..0x30_u8, value in any::<Vec<u8>>(),
    ) {
        let raw = hex::encode(value);
        let frame = frame((service, id), 1, Some(1), &tlvs(&format!("{tlv:02x}={raw}")));
        prop_assert_eq!(&decode(&frame, None).unwrap()["tlvs"][format!("{tlv:#04x}")]["raw"], &raw);
    }
}
