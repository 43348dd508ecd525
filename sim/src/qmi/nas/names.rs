//! What networks are called.

use ril_codec::gsm7;

use super::network_id;
use crate::modem::network::{HOME, VISITED};
use crate::modem::{Modem, identity};
use crate::qmi::outcome::{Error, Outcome};
use crate::qmi::tlv::{List8, Tlvs};

const NO_COUNTRY_INITIALS: u8 = 0;

pub fn home_network(modem: &Modem) -> Outcome {
    modem.require_unlocked_card()?;
    let (is_3gpp, three_digit_mnc) = (true, false);
    Ok(Tlvs::one(0x01, (network_id(HOME), List8::text(HOME.short_name)))
        .with(0x12, (is_3gpp, three_digit_mnc)))
}

/// The SIM's provider name, and the names that the network sent at registration.
pub fn operator(modem: &Modem) -> Outcome {
    const PACKED_GSM: u8 = 0;
    const SHOW_NETWORK_TOO: u8 = 1;
    modem.require_unlocked_card()?;
    let from_network = modem.operator().map(|operator| {
        let (long_spare, long) = packed(operator.long_name);
        let (short_spare, short) = packed(operator.short_name);
        (PACKED_GSM, NO_COUNTRY_INITIALS, (long_spare, short_spare), long, short)
    });
    Ok(Tlvs::one(0x10, (SHOW_NETWORK_TOO, List8::text(identity::PROVIDER)))
        .with_some(0x14, from_network))
}

/// Unlike the names from the network, these are not packed.
pub fn of_network(id: (u16, u16)) -> Outcome {
    const PLAIN: u8 = 0;
    const NO_SPARE_BITS: u8 = 0;
    let known = [HOME, VISITED].into_iter().find(|operator| network_id(*operator) == id);
    let operator = known.ok_or(Error::NoInformation)?;
    let no_provider = (PLAIN, List8::text(""));
    let name = |text| (PLAIN, NO_COUNTRY_INITIALS, NO_SPARE_BITS, List8::text(text));
    Ok(Tlvs::one(0x10, (no_provider, name(operator.short_name), name(operator.long_name))))
}

/// The number of spare bits in the last octet, and the octets (TS 24.008 10.5.3.5a).
fn packed(name: &str) -> (u8, List8<u8>) {
    let septets = gsm7::encode(name).expect("the networks are fixed and valid");
    (septets.len().to_le_bytes()[0] % 8, List8(gsm7::pack(&septets, 0)))
}
