use ril_codec::bcd::{self, Error};

use crate::octets;

#[test]
fn dialling_digits() {
    assert_eq!(bcd::encode("*10#abc"), Ok(octets("1A B0 DC FE")));
    assert_eq!(bcd::decode(&octets("1A B0 DC FE FF")), "*10#abc");
    assert_eq!(bcd::encode("+1"), Err(Error::Digit('+')));
}

#[test]
fn imsi_of_odd_even_and_short_length() {
    for (imsi, file) in [
        ("001010123456789", "08 09 10 10 10 32 54 76 98"),
        ("00101012345678", "08 01 10 10 10 32 54 76 F8"),
        ("0010112", "04 09 10 10 21 FF FF FF FF"),
    ] {
        assert_eq!(bcd::encode_imsi(imsi).unwrap()[..], octets(file));
        assert_eq!(bcd::decode_imsi(&octets(file)).unwrap(), imsi);
    }
}

#[test]
fn refuses_a_bad_imsi() {
    assert_eq!(bcd::decode_imsi(&[0xFF; 9]), Err(Error::Length(0)));
    assert_eq!(bcd::decode_imsi(&octets("08 09 10 10 10")), Err(Error::Length(7)));
    assert_eq!(bcd::decode_imsi(&octets("04 09 10 1A 21")), Err(Error::Digit('A')));
    assert_eq!(bcd::encode_imsi("0010101234567890"), Err(Error::Length(16)));
}

#[test]
fn iccid_keeps_its_letters() {
    for (iccid, file) in [
        ("8900101234567890123", "98 00 01 21 43 65 87 09 21 F3"),
        ("890010F2A45678901234", "98 00 01 2F 4A 65 87 09 21 43"),
    ] {
        assert_eq!(bcd::encode_iccid(iccid).unwrap()[..], octets(file));
        assert_eq!(bcd::decode_iccid(&octets(file)).unwrap(), iccid);
    }
    assert_eq!(bcd::decode_iccid(&[0xFF; 10]), Err(Error::Length(0)));
}

#[test]
fn plmn_puts_the_third_network_digit_beside_the_country() {
    for (mcc, mnc, plmn) in [("001", "01", [0x00, 0xF1, 0x10]), ("001", "234", [0x00, 0x41, 0x32])]
    {
        assert_eq!(bcd::encode_plmn(mcc, mnc), Ok(plmn));
        assert_eq!(bcd::decode_plmn(plmn), Ok((mcc.into(), mnc.into())));
    }
    assert_eq!(bcd::decode_plmn([0xFF; 3]), Err(Error::Length(0)));
    assert_eq!(bcd::encode_plmn("001", "1"), Err(Error::Length(1)));
}
