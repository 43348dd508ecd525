//! SMS-DELIVER (TS 23.040 9.2.2.1).

use super::first_octet::{
    DELIVER, LOOP_PREVENTION, NO_MORE_MESSAGES, REPLY_PATH, REPORT_REQUESTED, RESERVED_TYPE, TYPE,
    flag,
};
use super::reader::Reader;
use super::{Address, DataCoding, DecodeError, EncodeError, Timestamp, UserData};
use super::{Waiting, WaitingKind};
use crate::gsm7;

/// A message from the service centre to a mobile.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Deliver {
    /// TP-OA: the sender.
    pub originator: Address,
    /// TP-PID, which is 0 for an ordinary message.
    pub protocol: u8,
    /// TP-SCTS: when the service centre received the message, unless it sent nonsense.
    pub timestamp: Option<Timestamp>,
    /// TP-DCS and TP-UD.
    pub user_data: UserData,
    /// TP-MMS: the service centre has more for this mobile.
    pub more_messages: bool,
    /// TP-LP: the message was forwarded or spawned, and must not be again.
    pub loop_prevention: bool,
    /// TP-SRI: the sender will get a status report.
    pub report_requested: bool,
    /// TP-RP: a reply may go through the same service centre.
    pub reply_path: bool,
}

/// Electronic mail that a gateway passed on as a message.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Email {
    /// The author's mail address.
    pub from: String,
    /// The rest of the text.
    pub body: String,
}

impl Deliver {
    /// An ordinary message with no flags set.
    pub fn new(originator: Address, timestamp: Timestamp, user_data: UserData) -> Self {
        Self {
            originator,
            protocol: 0,
            timestamp: Some(timestamp),
            user_data,
            more_messages: false,
            loop_prevention: false,
            report_requested: false,
            reply_path: false,
        }
    }

    /// Decodes a TPDU, ignoring any octets after it.
    pub fn decode(tpdu: &[u8]) -> Result<Self, DecodeError> {
        let mut reader = Reader::new(tpdu);
        let first = reader.octet("first octet")?;
        // 9.2.3.1: a mobile treats the reserved type as a deliver.
        if !matches!(first & TYPE, DELIVER | RESERVED_TYPE) {
            return Err(DecodeError::MessageType(first & TYPE));
        }
        let originator = Address::read(&mut reader)?;
        let protocol = reader.octet("protocol identifier")?;
        let coding = DataCoding(reader.octet("data coding scheme")?);
        Ok(Self {
            originator,
            protocol,
            timestamp: Timestamp::decode(reader.array("time stamp")?),
            user_data: UserData::read(&mut reader, first, coding)?,
            more_messages: first & NO_MORE_MESSAGES == 0,
            loop_prevention: first & LOOP_PREVENTION != 0,
            report_requested: first & REPORT_REQUESTED != 0,
            reply_path: first & REPLY_PATH != 0,
        })
    }

    /// Encodes the TPDU.
    pub fn encode(&self) -> Result<Vec<u8>, EncodeError> {
        let first = DELIVER
            | flag(NO_MORE_MESSAGES, !self.more_messages)
            | flag(LOOP_PREVENTION, self.loop_prevention)
            | flag(REPORT_REQUESTED, self.report_requested)
            | flag(REPLY_PATH, self.reply_path)
            | self.user_data.header_flag();
        let mut tpdu = vec![first];
        self.originator.write(&mut tpdu);
        tpdu.extend([self.protocol, self.user_data.coding.0]);
        tpdu.extend(Timestamp::encode_optional(self.timestamp)?);
        self.user_data.write(&mut tpdu)?;
        Ok(tpdu)
    }

    /// The message waiting notices in the header, the coding scheme or a CPHS sender address.
    pub fn waiting(&self) -> Vec<Waiting> {
        let mut notices: Vec<Waiting> = self.user_data.header.waiting().collect();
        // 9.2.3.24.2: the header's count wins, and the message is kept if anything asks for that.
        for notice in [self.user_data.coding.waiting(), self.cphs_voicemail()].into_iter().flatten()
        {
            match notices.iter_mut().find(|known| known.kind == notice.kind) {
                Some(known) => known.store |= notice.store,
                None => notices.push(notice),
            }
        }
        notices
    }

    /// The mail in this part, if a gateway's short code sent an address and then a body (3.8.1).
    pub fn email(&self) -> Option<Email> {
        if self.originator.is_alphanumeric() || self.originator.value().len() > 4 {
            return None;
        }
        let text = self.user_data.text()?;
        let (from, body) = text.split_once(' ')?;
        let (user, domain) = from.split_once('@')?;
        // Some gateways open each field after the address with a slash.
        let body = body.strip_prefix('/').unwrap_or(body);
        (!user.is_empty() && domain.contains('.'))
            .then(|| Email { from: from.to_owned(), body: body.to_owned() })
    }

    /// CPHS sets and clears the voicemail indicator with flags posing as a two-letter sender.
    fn cphs_voicemail(&self) -> Option<Waiting> {
        const CLEAR: u8 = 0x10;
        const SET: u8 = 0x11;
        match gsm7::encode(self.originator.value()).ok()?[..] {
            [flags @ (CLEAR | SET), _] => Some(Waiting {
                kind: WaitingKind::Voicemail,
                active: flags == SET,
                count: None,
                store: self.user_data.payload != b" ",
            }),
            _ => None,
        }
    }
}
