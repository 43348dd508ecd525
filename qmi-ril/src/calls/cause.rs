//! VOICE's reasons for the end of a call.

use ril_sdk::wit::call_cause::CallEndCause::{self, Local, Network, Other};
use ril_sdk::wit::call_cause::LocalCallEnd::*;

const FIRST_NETWORK_REASON: u16 = 141;

/// VOICE numbers the causes of TS 24.008 table 10.5.123 without gaps.
const NETWORK_CAUSES: [u8; 48] = [
    1, 3, 6, 8, 16, 17, 18, 19, 21, 22, 25, 27, 28, 29, 30, 31, 34, 38, 41, 42, 43, 44, 47, 49, 50,
    55, 57, 58, 63, 68, 65, 69, 70, 79, 81, 87, 88, 91, 95, 96, 97, 98, 99, 100, 101, 102, 111,
    127,
];

pub fn of(reason: u16) -> CallEndCause {
    let offset = reason.checked_sub(FIRST_NETWORK_REASON);
    if let Some(&cause) = offset.and_then(|offset| NETWORK_CAUSES.get(usize::from(offset))) {
        return Network(cause);
    }
    match reason {
        0 => Local(RadioOff),
        21 | 106..=108 | 223 => Local(OutOfService),
        22 | 225 => Local(RadioLinkLost),
        // Released by either end, with no more said: normal clearing.
        25 | 29 | 104 => Network(16),
        102 => Network(21),
        115 => Local(CallBarred),
        199 => Local(ImsiUnknownInVlr),
        200 => Local(ImeiNotAccepted),
        217 => Local(NoValidSim),
        219 => Local(AccessClassBlocked),
        222 | 226 => Local(NetworkResponseTimeout),
        229 => Local(RadioAccessFailure),
        _ => Other(reason.into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn network_reasons_are_their_24_008_causes() {
        let pairs = [(141, 1), (145, 16), (146, 17), (152, 27), (156, 31), (160, 42), (170, 68)];
        for (reason, cause) in pairs.into_iter().chain([(188, 127)]) {
            assert_eq!(of(reason), Network(cause));
        }
        assert_eq!([of(140), of(189)], [Other(140), Other(189)]);
    }
}
