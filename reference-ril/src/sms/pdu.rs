//! An incoming PDU, as the contract wants it. The TPDU is the host's to decode.

use ril_codec::sms::split_smsc;
use ril_sdk::at::Line;
use ril_sdk::wit::sms::{SmsPdu, Unsolicited};

/// TP-MTI, TS 23.040 clause 9.2.3.1.
const MESSAGE_TYPE: u8 = 0b11;
const STATUS_REPORT: u8 = 0b10;

/// The message after a header that ends in the TPDU's length; `None` if there are no octets.
pub fn parse(line: &Line) -> Option<Unsolicited> {
    let pdu = hex::decode(line.pdu()?).ok()?;
    let length = line.fields().iter().next_back().and_then(|length| length.number());
    let (smsc, tpdu) = match split_smsc(&pdu) {
        // Some modems leave the service centre out.
        _ if length == Some(pdu.len()) => (None, &pdu[..]),
        Ok((smsc, tpdu)) if !tpdu.is_empty() => (smsc, tpdu),
        _ => (None, &pdu[length.map_or(0, |length| pdu.len().saturating_sub(length))..]),
    };
    let is_report = tpdu.first()? & MESSAGE_TYPE == STATUS_REPORT;
    let smsc = smsc.map(|smsc| smsc.to_string()).filter(|smsc| !smsc.is_empty());
    let message = SmsPdu { smsc, tpdu: tpdu.to_vec() };
    Some(if is_report {
        Unsolicited::NewSmsStatusReport(message)
    } else {
        Unsolicited::NewSms(message)
    })
}
