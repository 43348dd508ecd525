//! The USIM's elementary files (TS 31.102) and the commands that read them (ETSI TS 102 221).

use std::sync::LazyLock;

use ril_codec::{bcd, gsm7};

use super::{Modem, identity};

const MASTER_FILE: u16 = 0x3F00;
const CURRENT_APPLICATION: u16 = 0x7FFF;
const ALPHA_LENGTH: usize = 16;
const ERASED: u8 = 0xFF;

/// SW1 and SW2 (TS 102 221 10.2.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StatusWord(pub u8, pub u8);

impl StatusWord {
    pub const DONE: Self = Self(0x90, 0x00);
    pub const WRONG_LENGTH: Self = Self(0x67, 0x00);
    pub const WRONG_STRUCTURE: Self = Self(0x69, 0x81);
    pub const ACCESS_DENIED: Self = Self(0x69, 0x82);
    pub const NO_SUCH_FILE: Self = Self(0x6A, 0x82);
    pub const NO_SUCH_RECORD: Self = Self(0x6A, 0x83);
    pub const WRONG_PARAMETERS: Self = Self(0x6B, 0x00);
}

/// A file on the card. Only the issuer may write to any of them.
pub struct File {
    id: u16,
    folder: u16,
    needs_pin: bool,
    /// `None` for a transparent file.
    record_length: Option<usize>,
    contents: Vec<u8>,
}

static FILES: LazyLock<[File; 5]> = LazyLock::new(|| {
    const VALID: &str = "the identity is fixed and valid";
    let alpha = |text| padded(gsm7::encode(text).expect(VALID), ALPHA_LENGTH);
    let file = |id, contents| File {
        id,
        folder: CURRENT_APPLICATION,
        needs_pin: false,
        record_length: None,
        contents,
    };

    let iccid = bcd::encode_iccid(identity::ICCID).expect(VALID).to_vec();
    let imsi = bcd::encode_imsi(identity::IMSI).expect(VALID).to_vec();
    // 4.2.18: normal operation, and a two-digit MNC.
    let administrative = vec![0, 0, 0, 2];
    // 4.2.12: show the network's name too.
    let provider = [vec![0x01], alpha(identity::PROVIDER)].concat();
    // 4.2.26: a label, then an international number in 14 octets. The second record is free.
    let digits = bcd::encode(&identity::MSISDN[1..]).expect(VALID);
    let header = vec![u8::try_from(1 + digits.len()).expect(VALID), 0x91];
    let record = ALPHA_LENGTH + 14;
    let msisdn = padded([alpha(identity::MSISDN_LABEL), header, digits].concat(), 2 * record);
    [
        File { folder: MASTER_FILE, ..file(0x2FE2, iccid) },
        File { needs_pin: true, ..file(0x6F07, imsi) },
        file(0x6FAD, administrative),
        file(0x6F46, provider),
        File { needs_pin: true, record_length: Some(record), ..file(0x6F40, msisdn) },
    ]
});

fn padded(mut octets: Vec<u8>, length: usize) -> Vec<u8> {
    octets.resize(length, ERASED);
    octets
}

impl File {
    /// Finds a file by the folders above it, with or without the master file. An empty path
    /// leaves the search to the modem.
    pub fn select(path: &[u16], id: u16) -> Result<&'static Self, StatusWord> {
        let on_path = |file: &File| match *path {
            [] => true,
            [folder] => folder == file.folder,
            [MASTER_FILE, folder] => folder == file.folder && folder != MASTER_FILE,
            _ => false,
        };
        FILES.iter().find(|file| file.id == id && on_path(file)).ok_or(StatusWord::NO_SUCH_FILE)
    }

    pub fn size(&self) -> usize {
        self.contents.len()
    }

    pub fn record_length(&self) -> Option<usize> {
        self.record_length
    }

    pub fn needs_pin(&self) -> bool {
        self.needs_pin
    }

    /// The FCP template (TS 102 221 11.1.1.3).
    pub fn control_parameters(&self) -> Vec<u8> {
        let word = |value: usize| u16::try_from(value).unwrap_or(u16::MAX).to_be_bytes();
        let object = |tag, value: &[u8]| [&[tag, word(value.len())[1]], value].concat();
        let descriptor = match self.record_length {
            None => vec![0x41, 0x21],
            Some(length) => {
                let [high, low] = word(length);
                vec![0x42, 0x21, high, low, word(self.contents.len() / length)[1]]
            }
        };
        // Compact security attributes: a condition for UPDATE (never), then one for READ.
        let security = [0x03, 0xFF, if self.needs_pin { 0x10 } else { 0x00 }];
        let objects = [
            object(0x82, &descriptor),
            object(0x83, &self.id.to_be_bytes()),
            object(0x8A, &[0x05]), // Operational and activated.
            object(0x8C, &security),
            object(0x80, &word(self.contents.len())),
        ];
        object(0x62, &objects.concat())
    }
}

impl Modem {
    /// READ BINARY. A `length` of 0 reads to the end.
    pub fn read_binary<'a>(
        &self,
        file: &'a File,
        offset: usize,
        length: usize,
    ) -> Result<&'a [u8], StatusWord> {
        if file.record_length.is_some() {
            return Err(StatusWord::WRONG_STRUCTURE);
        }
        let rest = self.readable(file)?.get(offset..).filter(|rest| !rest.is_empty());
        let rest = rest.ok_or(StatusWord::WRONG_PARAMETERS)?;
        if length == 0 { Ok(rest) } else { rest.get(..length).ok_or(StatusWord::WRONG_LENGTH) }
    }

    /// READ RECORD, counting from 1. `length` is the record's, or 0.
    pub fn read_record<'a>(
        &self,
        file: &'a File,
        number: usize,
        length: usize,
    ) -> Result<&'a [u8], StatusWord> {
        let record_length = file.record_length.ok_or(StatusWord::WRONG_STRUCTURE)?;
        let mut records = self.readable(file)?.chunks(record_length);
        if length != 0 && length != record_length {
            return Err(StatusWord::WRONG_LENGTH);
        }
        number.checked_sub(1).and_then(|index| records.nth(index)).ok_or(StatusWord::NO_SUCH_RECORD)
    }

    fn readable<'a>(&self, file: &'a File) -> Result<&'a [u8], StatusWord> {
        let locked = file.needs_pin && self.require_unlocked_card().is_err();
        if locked { Err(StatusWord::ACCESS_DENIED) } else { Ok(&file.contents) }
    }
}
