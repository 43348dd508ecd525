//! The formats against octets worked out from the specifications, and against arbitrary input.

mod address;
mod bcd;
mod field_faults;
mod gsm7;
mod properties;
mod text;
mod tpdu;
mod user_data;

use ril_codec::sms::{DecodeError, Deliver};

/// +1 555 0100 as an address field.
const NUMBER: &str = "08 91 51551000";
/// 2024-02-29T13:45:07-05:00.
const TIME: &str = "42 20 92 31 54 70 0A";

fn octets(spaced_hex: &str) -> Vec<u8> {
    hex::decode(spaced_hex.replace(' ', "")).expect("hexadecimal")
}

/// Decodes a deliver whose user data, given with its length, has no header.
fn plain(coding: u8, user_data: &str) -> Result<Deliver, DecodeError> {
    Deliver::decode(&octets(&format!("04 {NUMBER} 00 {coding:02X} {TIME} {user_data}")))
}

/// Decodes a deliver whose user data, given with its length, starts with a header.
fn with_header(coding: u8, user_data: &str) -> Result<Deliver, DecodeError> {
    Deliver::decode(&octets(&format!("44 {NUMBER} 00 {coding:02X} {TIME} {user_data}")))
}

/// Decodes a deliver of one space from the given address field.
fn sent_by(address: &str) -> Deliver {
    Deliver::decode(&octets(&format!("04 {address} 00 00 {TIME} 01 20"))).expect("a deliver")
}
