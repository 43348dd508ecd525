use ril_codec::sms::{self, Address, AddressError, DecodeError};

use crate::{octets, sent_by};

#[test]
fn parses_numbers_and_names() {
    for (text, type_of_address) in
        [("+15550100", 0x91), ("5550100", 0x81), ("*100#", 0x81), ("3 Alerts", 0xD0)]
    {
        let address: Address = text.parse().unwrap();
        assert_eq!(address.type_of_address(), type_of_address);
        assert_eq!(address.to_string(), text);
    }
    assert_eq!(Address::new("15550100", 145), "+15550100".parse());
    assert_eq!(Address::new("+15550100", 129), "+15550100".parse());
}

#[test]
fn says_what_is_wrong_with_an_address() {
    for (text, error) in [
        ("", AddressError::Empty),
        ("+", AddressError::Empty),
        ("555-0100", AddressError::Character('-')),
        ("+1555a", AddressError::Character('a')),
        ("Банк", AddressError::Character('Б')),
        ("123456789012345678901", AddressError::TooLong),
        ("TwelveLetter", AddressError::TooLong),
        ("ElevenWith€", AddressError::TooLong),
    ] {
        assert_eq!(text.parse::<Address>(), Err(error), "{text}");
    }
}

#[test]
fn the_length_decides_where_an_address_ends() {
    for (field, text) in [
        ("07 A1 550501F0", "5550100"),
        ("07 81 55050100", "5550100"),
        ("00 91", ""),
        ("0D D0 457CB80D679701", "Example"),
        ("0E D0 457CB80D679701", "Example"),
    ] {
        assert_eq!(sent_by(field).originator.to_string(), text);
    }
}

#[test]
fn the_service_centre_prefix_counts_octets() {
    let smsc: Address = "+155501001".parse().unwrap();
    let pdu = octets("06 91 51551000F1 ABCD");
    assert_eq!(sms::join_smsc(Some(&smsc), &[0xAB, 0xCD]), pdu);
    assert_eq!(sms::split_smsc(&pdu), Ok((Some(smsc), &[0xAB, 0xCD][..])));

    assert_eq!(sms::join_smsc(None, &[0xAB]), [0, 0xAB]);
    assert_eq!(sms::split_smsc(&[0, 0xAB]), Ok((None, &[0xAB][..])));

    assert!(matches!(sms::split_smsc(&pdu[..4]), Err(DecodeError::Truncated(_))));
    assert!(matches!(sms::split_smsc(&[12; 40]), Err(DecodeError::Invalid(_))));
}
