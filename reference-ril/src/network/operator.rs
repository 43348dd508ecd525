//! The serving network: +COPS, TS 27.007 clause 7.3.

use ril_sdk::at::{Command, Error, Line};
use ril_sdk::wit::Failure;
use ril_sdk::wit::cell::Plmn;
use ril_sdk::wit::network::SelectionMode;
use ril_sdk::wit::survey::Operator;

use crate::modem::Modem;
use crate::text::{self, Charset};

const LONG_NAME: u8 = 0;
const SHORT_NAME: u8 = 1;
const NUMERIC: u8 = 2;

/// Mode 3 only chooses the format. On one line, the three answers describe the same moment.
const READ_ALL_FORMATS: &str = "AT+COPS=3,0;+COPS?;+COPS=3,1;+COPS?;+COPS=3,2;+COPS?";

pub async fn operator(modem: &Modem) -> Result<Operator, Failure> {
    modem.reports.settled().await;
    let lines = match modem.try_send(READ_ALL_FORMATS).await? {
        Some(reply) => reply.lines().to_vec(),
        None => read_each_format(modem).await?,
    };
    Ok(parse_operator(&lines, modem.reports.charset()))
}

/// For a modem that lacks a format, or takes one command to a line.
async fn read_each_format(modem: &Modem) -> Result<Vec<Line>, Error> {
    let mut lines = Vec::new();
    for format in [LONG_NAME, SHORT_NAME, NUMERIC] {
        modem.try_send(Command::new("AT+COPS").number(3_u8).number(format)).await?;
        lines.extend_from_slice(modem.try_send("AT+COPS?").await?.unwrap_or_default().lines());
    }
    Ok(lines)
}

pub async fn selection_mode(modem: &Modem) -> Result<SelectionMode, Error> {
    match modem.send("AT+COPS?").await?.line()?.fields().at(0).number::<u8>() {
        // 4 falls back to automatic, but it is still the user who chose.
        Some(1 | 4) => Ok(SelectionMode::Manual),
        Some(_) => Ok(SelectionMode::Automatic),
        None => Err(Error::InvalidResponse),
    }
}

/// Each line is `+COPS: <mode>[,<format>,<oper>[,<AcT>]]`.
fn parse_operator(lines: &[Line], charset: Charset) -> Operator {
    let in_format = |format: u8| {
        let mut answers = lines.iter().map(Line::fields);
        answers.rfind(|fields| fields.at(1).number() == Some(format)).map(|fields| fields.at(2))
    };
    Operator {
        long_name: in_format(LONG_NAME).and_then(|name| charset.decode(name)),
        short_name: in_format(SHORT_NAME).and_then(|name| charset.decode(name)),
        plmn: in_format(NUMERIC).and_then(|code| parse_plmn(&text::digits(code))),
    }
}

fn parse_plmn(code: &str) -> Option<Plmn> {
    let (mcc, mnc) = code.split_at_checked(3)?;
    let is_valid = text::is_decimal(code) && (2..=3).contains(&mnc.len()) && mcc != "000";
    is_valid.then(|| Plmn { mcc: mcc.into(), mnc: mnc.into() })
}
