//! QMUX frames and the TLVs in them.

use std::fmt;

use super::{Bytes, TooLong, Wire};

const MARKER: u8 = 1;
const FROM_HOST: u8 = 0x00;
const FROM_MODEM: u8 = 0x80;

/// One of the modem's services.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Service(pub u8);

impl Service {
    pub const CTL: Self = Self(0);
    pub const WDS: Self = Self(1);
    pub const DMS: Self = Self(2);
    pub const NAS: Self = Self(3);
    pub const WMS: Self = Self(5);
    pub const VOICE: Self = Self(9);
    pub const UIM: Self = Self(11);
    pub const WDA: Self = Self(26);
}

impl fmt::Display for Service {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Self::CTL => "ctl",
            Self::WDS => "wds",
            Self::DMS => "dms",
            Self::NAS => "nas",
            Self::WMS => "wms",
            Self::VOICE => "voice",
            Self::UIM => "uim",
            Self::WDA => "wda",
            Self(other) => return write!(f, "{other:#04x}"),
        })
    }
}

/// One end of a conversation with a service. The modem lends the id.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Client {
    pub service: Service,
    pub id: u8,
}

impl Client {
    /// CTL has no clients but this.
    pub const CTL: Self = Self { service: Service::CTL, id: 0 };
    /// In an indication, the id of every client of the service.
    pub const BROADCAST: u8 = 0xFF;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Request,
    Response,
    Indication,
}

impl Kind {
    /// CTL numbers the kinds 0, 1, 2, and every other service 0, 2, 4.
    pub fn from_byte(byte: u8, control: bool) -> Option<Self> {
        match (byte, control) {
            (0, _) => Some(Self::Request),
            (1, true) | (2, false) => Some(Self::Response),
            (2, true) | (4, false) => Some(Self::Indication),
            _ => None,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Request => "request",
            Self::Response => "response",
            Self::Indication => "indication",
        })
    }
}

/// Why bytes do not start with a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NoFrame {
    /// They may, once more have come.
    NotYet,
    Never,
}

/// A message, and whom it is for. It shows without its TLVs, which may be private.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frame {
    pub client: Client,
    pub kind: Kind,
    pub transaction: u16,
    pub message: u16,
    pub tlvs: Vec<u8>,
}

impl Frame {
    /// The frame at the start of `bytes`, and its length.
    pub fn parse(bytes: &[u8]) -> Result<(Self, usize), NoFrame> {
        let (mut frame, body) = Self::header(bytes)?;
        frame.tlvs = bytes.get(body.clone()).ok_or(NoFrame::NotYet)?.to_vec();
        Ok((frame, body.end))
    }

    /// The header at the start of `bytes`, and where its TLVs are to be.
    ///
    /// A header gives the length twice, so noise rarely passes for one.
    pub fn header(bytes: &[u8]) -> Result<(Self, std::ops::Range<usize>), NoFrame> {
        fn next<T: Wire>(input: &mut &[u8]) -> Result<T, NoFrame> {
            T::read(input).ok_or(NoFrame::NotYet)
        }
        let require = |holds: bool| holds.then_some(()).ok_or(NoFrame::Never);

        let input = &mut { bytes };
        require(next::<u8>(input)? == MARKER)?;
        let end = 1 + usize::from(next::<u16>(input)?);
        require(matches!(next(input)?, FROM_HOST | FROM_MODEM))?;
        let client = Client { service: Service(next(input)?), id: next(input)? };
        let control = client.service == Service::CTL;
        let kind = Kind::from_byte(next(input)?, control).ok_or(NoFrame::Never)?;
        let transaction = if control { next::<u8>(input)?.into() } else { next(input)? };
        let message = next(input)?;
        let tlv_bytes = usize::from(next::<u16>(input)?);
        let start = bytes.len() - input.len();
        require(start + tlv_bytes == end)?;
        Ok((Self { client, kind, transaction, message, tlvs: Vec::new() }, start..end))
    }

    /// The bytes of a request.
    pub fn request(
        client: Client,
        transaction: u16,
        message: u16,
        tlvs: Vec<u8>,
    ) -> Result<Vec<u8>, TooLong> {
        const REQUEST: u8 = 0;
        let mut out = vec![MARKER, 0, 0, FROM_HOST, client.service.0, client.id, REQUEST];
        match client.service {
            Service::CTL => u8::try_from(transaction).map_err(|_| TooLong)?.write(&mut out)?,
            _ => transaction.write(&mut out)?,
        }
        message.write(&mut out)?;
        Bytes::<u16>::new(tlvs).write(&mut out)?;
        let length = u16::try_from(out.len() - 1).map_err(|_| TooLong)?;
        out[1..3].copy_from_slice(&length.to_le_bytes());
        Ok(out)
    }
}

impl fmt::Display for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {} {:#06x}", self.client.service, self.kind, self.message)
    }
}

/// The type and value of each TLV, up to the first that overruns the message.
pub struct TlvWalk<'a>(pub &'a [u8]);

impl TlvWalk<'_> {
    /// Whether the TLVs fill the message exactly.
    pub fn is_sound(&self) -> bool {
        let mut walk = Self(self.0);
        walk.by_ref().for_each(drop);
        walk.0.is_empty()
    }
}

impl<'a> Iterator for TlvWalk<'a> {
    type Item = (u8, &'a [u8]);

    fn next(&mut self) -> Option<Self::Item> {
        let (&[tlv, low, high], rest) = self.0.split_first_chunk()?;
        let (value, rest) = rest.split_at_checked(u16::from_le_bytes([low, high]).into())?;
        self.0 = rest;
        Some((tlv, value))
    }
}
