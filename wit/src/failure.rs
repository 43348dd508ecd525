//! [`Failure`] as a Rust error.

use std::fmt;

use crate::{Errno, Failure, FailureDetail};

impl Errno {
    /// This error with what the modem added to it.
    pub fn with(self, detail: FailureDetail) -> Failure {
        Failure { code: self, detail: Some(detail) }
    }
}

impl From<Errno> for Failure {
    fn from(errno: Errno) -> Self {
        Self { code: errno, detail: None }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.code)?;
        match self.detail {
            None => Ok(()),
            Some(FailureDetail::TriesLeft(tries)) => write!(f, " (tries left: {tries})"),
            Some(FailureDetail::SmsCause(cause)) => write!(f, " (SMS cause {cause})"),
            Some(FailureDetail::EquipmentCause(cause)) => write!(f, " (equipment cause {cause})"),
            Some(FailureDetail::VendorCause(cause)) => write!(f, " (vendor cause {cause})"),
        }
    }
}

impl std::error::Error for Failure {}
