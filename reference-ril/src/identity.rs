//! Who the modem is: TS 27.007 clauses 5.1 to 5.4.

use ril_sdk::at::{Error, Reply};
use ril_sdk::wit::hardware::DeviceIdentity;
use ril_sdk::wit::{Errno, Failure};

use crate::modem::Modem;
use crate::text::is_decimal;

pub async fn imei(modem: &Modem) -> Result<String, Failure> {
    Ok(read_imei(modem).await?.ok_or(Errno::NotProvisioned)?)
}

pub async fn software_version(modem: &Modem) -> Result<String, Failure> {
    Ok(read_software_version(modem).await?.ok_or(Errno::RequestNotSupported)?)
}

pub async fn firmware(modem: &Modem) -> Result<String, Error> {
    parse_words(&modem.send("AT+CGMR").await?).ok_or(Error::InvalidResponse)
}

pub async fn device(modem: &Modem) -> Result<DeviceIdentity, Error> {
    Ok(DeviceIdentity {
        imei: read_imei(modem).await?,
        imeisv: read_software_version(modem).await?,
        esn: None,
        meid: None,
        manufacturer: modem.try_send("AT+CGMI").await?.as_ref().and_then(parse_words),
        model: modem.try_send("AT+CGMM").await?.as_ref().and_then(parse_words),
    })
}

/// Plain +CGSN may give a serial number instead, on a modem that has the newer form.
async fn read_imei(modem: &Modem) -> Result<Option<String>, Error> {
    first_answer(modem, ["AT+CGSN", "AT+CGSN=1"], |digits| match digits.len() {
        14 | 15 => Some(digits),
        // The software version follows, in place of the check digit or after it.
        16 | 17 => Some(&digits[..digits.len() - 2]),
        _ => None,
    })
    .await
}

/// The two digits alone, or else the end of the IMEISV (TS 23.003 clause 6.2.2).
async fn read_software_version(modem: &Modem) -> Result<Option<String>, Error> {
    first_answer(modem, ["AT+CGSN=3", "AT+CGSN=2"], |digits| match digits.len() {
        2 | 16 => Some(&digits[digits.len() - 2..]),
        _ => None,
    })
    .await
}

async fn first_answer(
    modem: &Modem,
    commands: [&'static str; 2],
    pick: fn(&str) -> Option<&str>,
) -> Result<Option<String>, Error> {
    for command in commands {
        let reply = modem.try_send(command).await?.unwrap_or_default();
        let values = reply.lines().iter().map(|line| line.fields().at(0).text());
        if let Some(answer) = values.filter(|value| is_decimal(value)).find_map(pick) {
            return Ok(Some(answer.to_owned()));
        }
    }
    Ok(None)
}

/// Free text on one or more lines, without the quotes or label that some modems add.
fn parse_words(reply: &Reply) -> Option<String> {
    let lines = reply.lines().iter().map(|line| line.value().trim_start_matches("Revision:"));
    let words: Vec<_> = lines.map(|line| line.trim().trim_matches('"')).collect();
    Some(words.join(" ")).filter(|words| !words.is_empty())
}
