//! Describes the card. Whatever the modem refuses to tell is left out.

use ril_codec::bcd;
use ril_sdk::at::{Command, Error, Field, Line};
use ril_sdk::wit::card::{
    Application, ApplicationKind, ApplicationState, CardState, CardStatus, PersonalizationLock,
    PinState, PinStatus,
};

use super::codes::{Tries, tries_left};
use super::{Card, read};
use crate::modem::Modem;

/// READ BINARY of the ten bytes of EF_ICCID, 2FE2 (TS 27.007 clause 8.18).
const READ_ICCID_FILE: &str = "AT+CRSM=176,12258,0,0,10";
const VENDORS_ICCID_COMMANDS: [&str; 3] = ["AT+CCID", "AT+QCCID", "AT+ICCID"];

const UNKNOWN_PIN: PinStatus =
    PinStatus { state: PinState::Unknown, tries_left: None, puk_tries_left: None };

pub async fn status(modem: &Modem) -> Result<CardStatus, Error> {
    let card = match read(modem).await? {
        // +CPIN has no word for a card whose PUK is used up, and modems call it a failure.
        Card::Broken if tries_left(modem).await?.puk == Some(0) => Card::NeedsPuk,
        card => card,
    };
    let (state, iccid, application) = match card {
        Card::Absent => (CardState::Absent, None, None),
        Card::Broken => (CardState::Error, None, None),
        Card::Starting => (CardState::Present, None, Some(application(card, UNKNOWN_PIN))),
        _ => {
            let pin = pin_status(modem, card).await?;
            (CardState::Present, iccid(modem).await?, Some(application(card, pin)))
        }
    };
    Ok(CardStatus {
        state,
        iccid,
        universal_pin: UNKNOWN_PIN,
        gsm_umts_application: application.as_ref().map(|_| 0),
        applications: application.into_iter().collect(),
        cdma_application: None,
        ims_application: None,
    })
}

fn application(card: Card, pin1: PinStatus) -> Application {
    let (state, personalization) = match card {
        Card::Ready => (ApplicationState::Ready, None),
        Card::Starting => (ApplicationState::Detected, None),
        Card::NeedsPin => (ApplicationState::PinRequired, None),
        Card::NeedsPuk => (ApplicationState::PukRequired, None),
        Card::Personalized { category, blocked } => {
            let lock = PersonalizationLock { category, blocked, tries_left: None };
            (ApplicationState::Personalization, Some(lock))
        }
        Card::Absent | Card::Broken | Card::Unknown => (ApplicationState::Unknown, None),
    };
    Application {
        kind: ApplicationKind::Unknown,
        state,
        personalization,
        aid: None,
        label: None,
        pin1_replaced: false,
        pin1,
        pin2: UNKNOWN_PIN,
    }
}

async fn pin_status(modem: &Modem, card: Card) -> Result<PinStatus, Error> {
    let Tries { pin, puk } = tries_left(modem).await?;
    let state = match card {
        Card::NeedsPin => PinState::NotVerified,
        Card::NeedsPuk if puk == Some(0) => PinState::PermanentlyBlocked,
        Card::NeedsPuk => PinState::Blocked,
        _ => {
            let lock = modem.try_send("AT+CLCK=\"SC\",2").await?.unwrap_or_default();
            match lock.line().ok().and_then(|line| line.fields().at(0).number::<u8>()) {
                Some(0) => PinState::Disabled,
                Some(1) => PinState::Verified,
                _ => PinState::Unknown,
            }
        }
    };
    Ok(PinStatus { state, tries_left: pin, puk_tries_left: puk })
}

async fn iccid(modem: &Modem) -> Result<Option<String>, Error> {
    let file = modem.try_send(READ_ICCID_FILE).await?.unwrap_or_default();
    if let Some(iccid) = file.line().ok().and_then(parse_iccid_file) {
        return Ok(Some(iccid));
    }
    for command in VENDORS_ICCID_COMMANDS {
        // Each is answered under any of the three names, or under none.
        let command = Command::new(command).expecting(|line| parse_iccid_line(line).is_some());
        if let Ok(line) = modem.try_send(command).await?.unwrap_or_default().line() {
            return Ok(parse_iccid_line(line));
        }
    }
    Ok(None)
}

/// `+CRSM: <sw1>,<sw2>,<response>`. 90 and 91 mean success (TS 102 221 clause 10.2.1).
fn parse_iccid_file(line: &Line) -> Option<String> {
    let fields = line.fields();
    matches!(fields.at(0).number(), Some(0x90_u8 | 0x91)).then(|| parse_iccid(fields.at(2)))?
}

fn parse_iccid_line(line: &Line) -> Option<String> {
    line.name()
        .is_none_or(|name| name.ends_with("CCID"))
        .then(|| parse_iccid(line.fields().at(0)))?
}

/// An ICCID starts with 89 (ITU-T E.118), which shows whether its nibbles are still swapped.
fn parse_iccid(field: Field) -> Option<String> {
    let text = Some(field.text()).filter(|text| text.len() >= 18)?;
    let file = match text.get(..2)? {
        "89" => bcd::encode_iccid(text).ok()?.to_vec(),
        _ => hex::decode(text).ok()?,
    };
    bcd::decode_iccid(&file).ok()
}
