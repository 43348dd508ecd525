//! How messages reach us, and how the network hears that they did: +CSMS, +CNMI and +CNMA.

use ril_sdk::at::{Command, Error, Fields, Reply, cms};
use ril_sdk::wit::sms::SmsAcknowledgement;

use crate::modem::Modem;
use crate::sim::Card;

/// `<service>` of +CSMS under which the host, not the modem, acknowledges (clause 3.2.1).
const HOST_ACKNOWLEDGES: u32 = 1;

/// `<mt>` and `<ds>` of +CNMI, clause 3.4.1.
const MESSAGES_STORED: u32 = 1;
const MESSAGES_DIRECT: u32 = 2;
const REPORTS_NONE: u32 = 0;
const REPORTS_DIRECT: u32 = 1;
const REPORTS_STORED: u32 = 2;

/// What to try on a modem that does not list its values.
const USUAL_RANGES: &str = "(1,2),(1,2),(0),(0-2),(0)";

/// Runs a command that the modem may lack. A busy card is an error, so that it is tried again.
pub async fn optional(modem: &Modem, command: impl Into<Command>) -> Result<Option<Reply>, Error> {
    match modem.send(command).await {
        Err(error) if error.is_refusal() && !is_busy(&error) => Ok(None),
        outcome => outcome.map(Some),
    }
}

pub fn is_busy(error: &Error) -> bool {
    Card::implied_by(error) == Some(Card::Starting)
}

/// Whether the modem, as it is set now, leaves acknowledgements to the host.
pub async fn host_acknowledges(modem: &Modem) -> Result<bool, Error> {
    let reply = optional(modem, "AT+CSMS?").await?.unwrap_or_default();
    Ok(reply.line().is_ok_and(|line| line.fields().at(0).number() == Some(HOST_ACKNOWLEDGES)))
}

/// Chooses the message service, and says whether the host now acknowledges.
pub async fn select_service(modem: &Modem) -> Result<bool, Error> {
    if modem.options.sms_delivery.allows_direct() {
        let services = optional(modem, "AT+CSMS=?").await?.unwrap_or_default();
        let is_offered = services
            .line()
            .is_ok_and(|line| line.fields().iter().any(|range| range.allows(HOST_ACKNOWLEDGES)));
        if is_offered && optional(modem, "AT+CSMS=1").await?.is_some() {
            return Ok(true);
        }
    }
    optional(modem, "AT+CSMS=0").await?;
    Ok(false)
}

/// Turns indications on. Modems refuse some combinations of the values that they list.
pub async fn select_indications(modem: &Modem, direct: bool) -> Result<(), Error> {
    let offered = optional(modem, "AT+CNMI=?").await?.unwrap_or_default();
    let ranges = Fields::new(offered.line().map_or(USUAL_RANGES, |line| line.value()));
    for command in indications(&ranges, direct) {
        if optional(modem, command).await?.is_some() {
            return Ok(());
        }
    }
    Err(Error::Refused)
}

/// The settings of `<mode>,<mt>,<bm>,<ds>,<bfr>` that `ranges` allows, the best first.
fn indications(ranges: &Fields, direct: bool) -> Vec<Command> {
    let allowed = |field: usize, wanted: &[u32]| -> Vec<u32> {
        wanted.iter().copied().filter(|&value| ranges.at(field).allows(value)).collect()
    };
    let (messages, reports): (&[u32], _) = if direct {
        (&[MESSAGES_DIRECT, MESSAGES_STORED], [REPORTS_DIRECT, REPORTS_STORED, REPORTS_NONE])
    } else {
        (&[MESSAGES_STORED], [REPORTS_STORED, REPORTS_DIRECT, REPORTS_NONE])
    };
    let broadcasts = allowed(2, &[0, 1, 2]).first().copied().unwrap_or(0);
    // 0 hands over the indications that were held back; 1 discards them.
    let buffer = allowed(4, &[0, 1]).first().copied();

    let mut commands = Vec::new();
    for mt in allowed(1, messages) {
        // 2 holds indications back while the line is in use; 1 discards them.
        for mode in allowed(0, &[2, 1, 3]) {
            for ds in allowed(3, &reports) {
                let values = [mode, mt, broadcasts, ds].into_iter().chain(buffer);
                commands.push(values.fold(Command::new("AT+CNMI"), Command::number));
            }
        }
    }
    commands
}

/// Gives the network the host's verdict on the message that was delivered last (clause 4.6).
pub async fn acknowledge(modem: &Modem, verdict: SmsAcknowledgement) -> Result<(), Error> {
    let (full, plain) = match verdict {
        SmsAcknowledgement::Accepted => (Command::new("AT+CNMA=1"), "AT+CNMA"),
        // An SMS-DELIVER-REPORT with nothing but its cause, TS 23.040 clause 9.2.2.1a.
        SmsAcknowledgement::Refused(cause) => {
            (Command::new("AT+CNMA=2,3").pdu(&[0, cause, 0]), "AT+CNMA=2")
        }
    };
    match modem.send(full).await {
        Err(error) if error.is_refusal() && !is_not_awaited(&error) => modem.send(plain).await,
        outcome => outcome,
    }
    .map(drop)
}

/// Refuses a message that an earlier instance may have left unacknowledged, so that the network
/// sends it again. Says whether the modem now certainly waits for no acknowledgement.
pub async fn refuse_inherited(modem: &Modem) -> bool {
    modem.send("AT+CNMA=2").await.err().is_none_or(|error| is_not_awaited(&error))
}

pub fn is_not_awaited(error: &Error) -> bool {
    *error == Error::Cms(cms::NO_ACKNOWLEDGEMENT_EXPECTED)
}
