//! Enough of QMI's framing to judge a write.

const MARKER: u8 = 1;
const FROM_HOST: u8 = 0;
const REQUEST: u8 = 0;
const CTL: u8 = 0;

/// A request from the host.
pub struct Request<'a> {
    pub service: u8,
    pub message: u16,
    pub tlvs: &'a [u8],
}

impl<'a> Request<'a> {
    /// `None` unless `write` is exactly one request.
    pub fn parse(write: &'a [u8]) -> Option<Self> {
        let &[MARKER, low, high, FROM_HOST, service, _client, REQUEST, ref rest @ ..] = write
        else {
            return None;
        };
        let transaction_bytes = if service == CTL { 1 } else { 2 };
        let (message, rest) = rest.get(transaction_bytes..)?.split_first_chunk()?;
        let (length, tlvs) = rest.split_first_chunk()?;
        let whole = usize::from(u16::from_le_bytes([low, high])) == write.len() - 1
            && usize::from(u16::from_le_bytes(*length)) == tlvs.len();
        whole.then(|| Self { service, message: u16::from_le_bytes(*message), tlvs })
    }
}
