//! SMS-SUBMIT (TS 23.040 9.2.2.2).

use super::first_octet::{REJECT_DUPLICATES, REPLY_PATH, REPORT_REQUESTED, SUBMIT, TYPE, flag};
use super::reader::Reader;
use super::{Address, DataCoding, DecodeError, EncodeError, UserData, Validity};

/// A message from a mobile to the service centre.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Submit {
    /// TP-MR, which a status report quotes. Modems put in their own.
    pub reference: u8,
    /// TP-DA: the recipient.
    pub destination: Address,
    /// TP-PID, which is 0 for an ordinary message.
    pub protocol: u8,
    /// TP-VP. Without one, the service centre decides.
    pub validity: Option<Validity>,
    /// TP-DCS and TP-UD.
    pub user_data: UserData,
    /// TP-RD: refuse this if one with the same reference and destination is still held.
    pub reject_duplicates: bool,
    /// TP-SRR: send a status report.
    pub report_requested: bool,
    /// TP-RP: let the reply go through the same service centre.
    pub reply_path: bool,
}

impl Submit {
    /// An ordinary message with no flags set.
    pub fn new(destination: Address, user_data: UserData) -> Self {
        Self {
            reference: 0,
            destination,
            protocol: 0,
            validity: None,
            user_data,
            reject_duplicates: false,
            report_requested: false,
            reply_path: false,
        }
    }

    /// Decodes a TPDU, ignoring any octets after it.
    pub fn decode(tpdu: &[u8]) -> Result<Self, DecodeError> {
        Self::read(Reader::new(tpdu))
    }

    /// Decodes as a network would. It also refuses trailing octets, an overlong address or user
    /// data, a malformed header and an impossible validity time.
    pub fn decode_strict(tpdu: &[u8]) -> Result<Self, DecodeError> {
        Self::read(Reader::strict(tpdu))
    }

    /// Encodes the TPDU.
    pub fn encode(&self) -> Result<Vec<u8>, EncodeError> {
        let first = SUBMIT
            | flag(REJECT_DUPLICATES, self.reject_duplicates)
            | flag(REPORT_REQUESTED, self.report_requested)
            | flag(REPLY_PATH, self.reply_path)
            | self.validity.map_or(0, Validity::format)
            | self.user_data.header_flag();
        let mut tpdu = vec![first, self.reference];
        self.destination.write(&mut tpdu);
        tpdu.extend([self.protocol, self.user_data.coding.0]);
        if let Some(validity) = self.validity {
            validity.write(&mut tpdu)?;
        }
        self.user_data.write(&mut tpdu)?;
        Ok(tpdu)
    }

    fn read(mut reader: Reader) -> Result<Self, DecodeError> {
        let first = reader.octet("first octet")?;
        if first & TYPE != SUBMIT {
            return Err(DecodeError::MessageType(first & TYPE));
        }
        let reference = reader.octet("message reference")?;
        let destination = Address::read(&mut reader)?;
        let protocol = reader.octet("protocol identifier")?;
        let coding = DataCoding(reader.octet("data coding scheme")?);
        let validity = Validity::read(&mut reader, first)?;
        let user_data = UserData::read(&mut reader, first, coding)?;
        if !reader.rest().is_empty() {
            reader.tolerate(DecodeError::TrailingOctets(reader.rest().len()))?;
        }
        Ok(Self {
            reference,
            destination,
            protocol,
            validity,
            user_data,
            reject_duplicates: first & REJECT_DUPLICATES != 0,
            report_requested: first & REPORT_REQUESTED != 0,
            reply_path: first & REPLY_PATH != 0,
        })
    }
}
