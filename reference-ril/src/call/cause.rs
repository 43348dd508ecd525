//! Why the last call ended: +CEER, TS 27.007 clause 6.10, whose text is the manufacturer's own.

use ril_sdk::at::Error;
use ril_sdk::wit::call_cause::{CallEnd, CallEndCause};

use crate::modem::Modem;

/// Words that name a cause of TS 24.008 annex H, without spaces or punctuation. The first wins.
const WORDINGS: [(&str, u8); 25] = [
    ("unassigned", 1),
    ("unallocated", 1),
    ("noroutetodestination", 3),
    ("channelunacceptable", 6),
    ("operatordeterminedbarring", 8),
    ("normalcallclearing", 16),
    ("normalclearing", 16),
    ("clientendedcall", 16),
    ("userbusy", 17),
    ("nouserresponding", 18),
    ("noanswer", 19),
    ("callrejected", 21),
    ("numberchanged", 22),
    ("destinationoutoforder", 27),
    ("invalidnumberformat", 28),
    ("incompletenumber", 28),
    ("facilityrejected", 29),
    ("normalunspecified", 31),
    ("nocircuit", 34),
    ("networkoutoforder", 38),
    ("temporaryfailure", 41),
    ("congestion", 42),
    ("resourcesunavailable", 47),
    ("incompatibledestination", 88),
    ("recoveryontimer", 102),
];

pub async fn last_cause(modem: &Modem) -> Result<CallEnd, Error> {
    let reply = modem.try_send("AT+CEER").await?.unwrap_or_default();
    let report = reply.lines().first().map(|line| line.value());
    Ok(CallEnd {
        cause: report.map_or(CallEndCause::Unspecified, parse),
        vendor_text: report.map(str::to_owned),
    })
}

fn parse(report: &str) -> CallEndCause {
    let letters = report.replace(|c: char| !c.is_ascii_alphabetic(), "").to_ascii_lowercase();
    if let Some(&(_, cause)) = WORDINGS.iter().find(|(words, _)| letters.contains(words)) {
        return CallEndCause::Network(cause);
    }
    // Of several numbers, the first says where the cause arose: `+CEER: 8,21,0`.
    let numbers = report.split(|c: char| !c.is_ascii_digit()).flat_map(str::parse::<u32>);
    match numbers.take(2).last() {
        None | Some(0) => CallEndCause::Unspecified,
        Some(code) => match u8::try_from(code) {
            Ok(cause @ ..=127) => CallEndCause::Network(cause),
            _ => CallEndCause::Other(code),
        },
    }
}
