//! QMUX frames: finding the host's in a stream of bytes, and building the modem's.

use super::tlv::{Decode, Encode, List16, Tlvs};

/// The control service, whose header differs from the others'.
pub const CTL: u8 = 0;

const MARKER: u8 = 1;
const FROM_HOST: u8 = 0x00;
const FROM_MODEM: u8 = 0x80;
const REQUEST: u8 = 0;
/// The usual `wMaxCommand` of a cdc-wdm device.
const MAX_FRAME: usize = 4096;

pub type ClientId = u8;

/// Who a message is from or for, and what it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub service: u8,
    pub client: ClientId,
    pub transaction: u16,
    pub message: u16,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Response = 1,
    Indication = 2,
}

impl Header {
    pub fn frame(self, kind: Kind, tlvs: &Tlvs) -> Vec<u8> {
        let mut body = vec![FROM_MODEM, self.service, self.client];
        if self.service == CTL {
            (kind as u8, self.transaction.to_le_bytes()[0]).encode(&mut body);
        } else {
            ((kind as u8) << 1, self.transaction).encode(&mut body);
        }
        (self.message, List16(tlvs.to_bytes())).encode(&mut body);
        let length = u16::try_from(size_of::<u16>() + body.len()).unwrap_or(u16::MAX);
        [&[MARKER][..], &length.to_le_bytes(), &body].concat()
    }
}

/// What some bytes begin with.
enum Start {
    TooShortToTell,
    Garbage,
    /// The header of a request, whose TLVs are at these offsets.
    Request(Header, std::ops::Range<usize>),
}

fn start_of(bytes: &[u8]) -> Start {
    let read = |rest: &mut &[u8]| {
        let (marker, length, sender, service, client): (u8, u16, u8, u8, u8) =
            Decode::decode(rest)?;
        let kind = u8::decode(rest)?;
        let transaction =
            if service == CTL { u8::decode(rest)?.into() } else { u16::decode(rest)? };
        let (message, tlv_length): (u16, u16) = Decode::decode(rest)?;

        let offset = bytes.len() - rest.len();
        let end = offset + usize::from(tlv_length);
        let is_request = (marker, sender, kind) == (MARKER, FROM_HOST, REQUEST);
        Some(if is_request && end == 1 + usize::from(length) && end <= MAX_FRAME {
            Start::Request(Header { service, client, transaction, message }, offset..end)
        } else {
            Start::Garbage
        })
    };
    read(&mut &*bytes).unwrap_or(Start::TooShortToTell)
}

/// Whether `bytes` are one request, no more and no less.
pub fn is_one_frame(bytes: &[u8]) -> bool {
    matches!(start_of(bytes), Start::Request(_, tlvs) if tlvs.end == bytes.len())
}

/// Collects requests, and skips whatever lies between them.
#[derive(Default)]
pub struct Deframer {
    pending: Vec<u8>,
}

impl Deframer {
    /// Takes bytes from the front of `input` until they complete a request.
    pub fn next(&mut self, input: &mut &[u8]) -> Option<(Header, Vec<u8>)> {
        // A write that starts a frame shows that the rest of the one before will never come.
        if matches!(start_of(input), Start::Request(..)) {
            self.pending.clear();
        }
        loop {
            match start_of(&self.pending) {
                Start::Garbage => _ = self.pending.remove(0),
                Start::Request(header, tlvs) if tlvs.end == self.pending.len() => {
                    return Some((header, std::mem::take(&mut self.pending).split_off(tlvs.start)));
                }
                _ => self.pending.push(*input.split_off_first()?),
            }
        }
    }
}
