//! Reading the card's files.

use crate::modem::Modem;
use crate::modem::files::{File, StatusWord};
use crate::qmi::outcome::{Error, Failure, Outcome};
use crate::qmi::tlv::{Encode, List8, List16, Tlvs};

/// A file's id, and the ids of the folders above it as bytes.
type Name = (u16, List8<u8>);

pub fn read_transparent(modem: &Modem, name: Name, (offset, length): (u16, u16)) -> Outcome {
    let contents = modem.read_binary(select(modem, name)?, offset.into(), length.into())?;
    Ok(success(List16(contents.into())))
}

pub fn read_record(modem: &Modem, name: Name, (number, length): (u16, u16)) -> Outcome {
    let record = modem.read_record(select(modem, name)?, number.into(), length.into())?;
    Ok(success(List16(record.into())))
}

pub fn attributes(modem: &Modem, name: Name) -> Outcome {
    const TRANSPARENT: u8 = 0;
    const LINEAR_FIXED: u8 = 2;
    // An access condition is a rule and a mask of keys.
    const ALWAYS: (u8, u16) = (0, 0);
    const NEVER: (u8, u16) = (1, 0);
    const WITH_PIN1: (u8, u16) = (4, 1);

    let (id, file) = (name.0, select(modem, name)?);
    let word = |value| u16::try_from(value).unwrap_or(u16::MAX);
    let structure = match file.record_length() {
        None => (TRANSPARENT, 0, 0),
        Some(length) => (LINEAR_FIXED, word(length), word(file.size() / length)),
    };
    // Read, write, increase, deactivate and activate.
    let access = (if file.needs_pin() { WITH_PIN1 } else { ALWAYS }, NEVER, NEVER, NEVER, NEVER);
    Ok(success((word(file.size()), id, structure, access, List16(file.control_parameters()))))
}

fn select(modem: &Modem, (id, List8(path)): Name) -> Result<&'static File, Failure> {
    let (folders @ [_, ..], []) = path.as_chunks() else {
        return Err(Error::InvalidArgument.into());
    };
    modem.require_card()?;
    Ok(File::select(&Vec::from_iter(folders.iter().copied().map(u16::from_le_bytes)), id)?)
}

fn success(result: impl Encode) -> Tlvs {
    card_result(StatusWord::DONE).with(0x11, result)
}

fn card_result(StatusWord(first, second): StatusWord) -> Tlvs {
    Tlvs::one(0x10, (first, second))
}

impl From<StatusWord> for Failure {
    fn from(status: StatusWord) -> Self {
        let error = match status {
            StatusWord::NO_SUCH_FILE => Error::NoSuchFile,
            StatusWord::ACCESS_DENIED => Error::AccessDenied,
            _ => Error::InvalidArgument,
        };
        error.with(card_result(status))
    }
}
