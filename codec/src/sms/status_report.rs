//! SMS-STATUS-REPORT (TS 23.040 9.2.2.3).

use super::first_octet::{
    ANSWERS_COMMAND, LOOP_PREVENTION, NO_MORE_MESSAGES, STATUS_REPORT, TYPE, flag,
};
use super::reader::Reader;
use super::{Address, DataCoding, DecodeError, EncodeError, Timestamp, UserData};

/// The bits of TP-PI (9.2.3.27).
const HAS_PROTOCOL: u8 = 1 << 0;
const HAS_CODING: u8 = 1 << 1;
const HAS_USER_DATA: u8 = 1 << 2;
const EXTENDED: u8 = 1 << 7;

/// The service centre's news of a message that this mobile sent.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct StatusReport {
    /// TP-MR of the message.
    pub reference: u8,
    /// TP-RA: whom the message was for.
    pub recipient: Address,
    /// TP-SCTS: when the service centre received the message.
    pub timestamp: Option<Timestamp>,
    /// TP-DT: when the status came about.
    pub discharge_time: Option<Timestamp>,
    /// TP-ST, which [`outcome`](Self::outcome) interprets.
    pub status: u8,
    /// TP-PID, which few reports have.
    pub protocol: Option<u8>,
    /// TP-DCS and TP-UD, which few reports have.
    pub user_data: Option<UserData>,
    /// TP-MMS: the service centre has more for this mobile.
    pub more_messages: bool,
    /// TP-LP: the report was forwarded or spawned, and must not be again.
    pub loop_prevention: bool,
    /// TP-SRQ: the report is about an SMS-COMMAND, not an SMS-SUBMIT.
    pub answers_command: bool,
}

/// What became of a message.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// The service centre delivered, forwarded or replaced it.
    Delivered,
    /// The service centre is still trying.
    Pending,
    /// The service centre has given up.
    Failed,
}

impl StatusReport {
    /// A report with no optional fields, whose status came about as soon as the message arrived.
    pub fn new(reference: u8, recipient: Address, timestamp: Timestamp, status: u8) -> Self {
        Self {
            reference,
            recipient,
            timestamp: Some(timestamp),
            discharge_time: Some(timestamp),
            status,
            protocol: None,
            user_data: None,
            more_messages: false,
            loop_prevention: false,
            answers_command: false,
        }
    }

    /// What the status means. A reserved value counts as "service rejected" (9.2.3.15).
    pub fn outcome(&self) -> Outcome {
        match self.status {
            0x00..=0x02 | 0x10..=0x1F => Outcome::Delivered,
            0x20..=0x25 | 0x30..=0x3F => Outcome::Pending,
            _ => Outcome::Failed,
        }
    }

    /// Decodes a TPDU, ignoring any octets after it.
    pub fn decode(tpdu: &[u8]) -> Result<Self, DecodeError> {
        let mut reader = Reader::new(tpdu);
        let first = reader.octet("first octet")?;
        if first & TYPE != STATUS_REPORT {
            return Err(DecodeError::MessageType(first & TYPE));
        }
        let reference = reader.octet("message reference")?;
        let recipient = Address::read(&mut reader)?;
        let timestamp = Timestamp::decode(reader.array("time stamp")?);
        let discharge_time = Timestamp::decode(reader.array("discharge time")?);
        let status = reader.octet("status")?;
        // What follows may be nothing, or a stored record's padding, and is not worth the report.
        let (protocol, user_data) = read_optional(&mut reader, first).unwrap_or_default();
        Ok(Self {
            reference,
            recipient,
            timestamp,
            discharge_time,
            status,
            protocol,
            user_data,
            more_messages: first & NO_MORE_MESSAGES == 0,
            loop_prevention: first & LOOP_PREVENTION != 0,
            answers_command: first & ANSWERS_COMMAND != 0,
        })
    }

    /// Encodes the TPDU.
    pub fn encode(&self) -> Result<Vec<u8>, EncodeError> {
        let first = STATUS_REPORT
            | flag(NO_MORE_MESSAGES, !self.more_messages)
            | flag(LOOP_PREVENTION, self.loop_prevention)
            | flag(ANSWERS_COMMAND, self.answers_command)
            | self.user_data.as_ref().map_or(0, UserData::header_flag);
        let mut tpdu = vec![first, self.reference];
        self.recipient.write(&mut tpdu);
        tpdu.extend(Timestamp::encode_optional(self.timestamp)?);
        tpdu.extend(Timestamp::encode_optional(self.discharge_time)?);
        tpdu.push(self.status);

        let present = flag(HAS_PROTOCOL, self.protocol.is_some())
            | flag(HAS_CODING | HAS_USER_DATA, self.user_data.is_some());
        if present != 0 {
            tpdu.push(present);
        }
        tpdu.extend(self.protocol);
        if let Some(user_data) = &self.user_data {
            tpdu.push(user_data.coding.0);
            user_data.write(&mut tpdu)?;
        }
        Ok(tpdu)
    }
}

/// Reads TP-PI and the fields that it announces.
fn read_optional(
    reader: &mut Reader,
    first_octet: u8,
) -> Result<(Option<u8>, Option<UserData>), DecodeError> {
    let present = reader.octet("parameter indicator")?;
    let mut indicator = present;
    while indicator & EXTENDED != 0 {
        indicator = reader.octet("parameter indicator")?;
    }
    let mut octet_if = |bit, field| (present & bit != 0).then(|| reader.octet(field)).transpose();
    let protocol = octet_if(HAS_PROTOCOL, "protocol identifier")?;
    let coding = DataCoding(octet_if(HAS_CODING, "data coding scheme")?.unwrap_or(0));
    let user_data =
        (present & HAS_USER_DATA != 0).then(|| UserData::read(reader, first_octet, coding));
    Ok((protocol, user_data.transpose()?))
}
