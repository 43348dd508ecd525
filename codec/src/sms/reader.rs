use super::DecodeError;

/// A cursor over a PDU. Each read names its field, for the error.
pub(super) struct Reader<'a> {
    rest: &'a [u8],
    strict: bool,
}

impl<'a> Reader<'a> {
    pub fn new(octets: &'a [u8]) -> Self {
        Self { rest: octets, strict: false }
    }

    pub fn strict(octets: &'a [u8]) -> Self {
        Self { rest: octets, strict: true }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn take(&mut self, count: usize, field: &'static str) -> Result<&'a [u8], DecodeError> {
        self.rest.split_off(..count).ok_or(DecodeError::Truncated(field))
    }

    pub fn array<const N: usize>(&mut self, field: &'static str) -> Result<[u8; N], DecodeError> {
        let (array, rest) = self.rest.split_first_chunk().ok_or(DecodeError::Truncated(field))?;
        self.rest = rest;
        Ok(*array)
    }

    pub fn octet(&mut self, field: &'static str) -> Result<u8, DecodeError> {
        self.array(field).map(|[octet]| octet)
    }

    /// Reports a fault that decoding can carry on from. Only a strict reader fails.
    pub fn tolerate(&self, fault: DecodeError) -> Result<(), DecodeError> {
        if self.strict { Err(fault) } else { Ok(()) }
    }
}
