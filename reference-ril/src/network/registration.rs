//! +CREG and its kin: TS 27.007 clauses 7.2, 10.1.20, 10.1.22 and 10.1.47.

use ril_sdk::at::{Error, Line};
use ril_sdk::wit::Failure;
use ril_sdk::wit::cell::RadioTechnology as Technology;
use ril_sdk::wit::registration::{Registration, RegistrationState as State};

use crate::modem::Modem;
use crate::sim::Card;

/// One of the commands. Their answers all start `<n>,<stat>,<area>,<cell>,<AcT>`.
struct Domain {
    query: &'static str,
    /// What it is registered on if it gives no `<AcT>`.
    technology: Option<Technology>,
    /// Where `<cause_type>,<reject_cause>` are.
    cause_field: usize,
}

const CIRCUIT: Domain = Domain { query: "AT+CREG?", technology: None, cause_field: 5 };
const GPRS: Domain = Domain { query: "AT+CGREG?", technology: None, cause_field: 6 };
const EPS: Domain =
    Domain { query: "AT+CEREG?", technology: Some(Technology::Lte), cause_field: 5 };
const FIVE_G: Domain =
    Domain { query: "AT+C5GREG?", technology: Some(Technology::NrSa), cause_field: 7 };

/// What a modem shows when it has no area or cell (TS 23.003 clause 4.1).
const NO_AREA: [u32; 3] = [0, 0xFFFE, 0xFF_FFFE];
const NO_CELL: [u64; 2] = [0, 0xFFFF_FFFF];

pub async fn voice_registration(modem: &Modem) -> Result<Registration, Failure> {
    modem.reports.settled().await;
    Ok(match read(modem, &CIRCUIT).await? {
        Some(registration) => registration,
        // A modem with no circuit-switched side has its calls and texts where its data is.
        None => best_of(modem, &[EPS, FIVE_G]).await?,
    })
}

pub async fn data_registration(modem: &Modem) -> Result<Registration, Failure> {
    modem.reports.settled().await;
    let registration = best_of(modem, &[EPS, FIVE_G, GPRS]).await?;
    let as_packet = |found| if found == Technology::Gsm { Technology::Gprs } else { found };
    Ok(Registration { technology: registration.technology.map(as_packet), ..registration })
}

/// The first domain that is registered, or else the one that says most.
async fn best_of(modem: &Modem, domains: &[Domain]) -> Result<Registration, Error> {
    let rank = |registration: &Registration| match registration.state {
        State::Unknown => 0,
        State::NotRegistered => 1 + u8::from(registration.emergency_available),
        State::Searching => 3,
        State::Denied => 4,
        State::SmsOnly => 5,
        State::Registered => 6,
    };
    let mut best = with_status(None);
    for domain in domains {
        match read(modem, domain).await? {
            Some(found) if found.state == State::Registered => return Ok(found),
            Some(found) if rank(&found) > rank(&best) => best = found,
            _ => {}
        }
    }
    Ok(best)
}

/// `None` if the modem does not have this domain.
async fn read(modem: &Modem, domain: &Domain) -> Result<Option<Registration>, Error> {
    match modem.send(domain.query).await {
        Ok(reply) => Ok(reply.line().ok().map(|line| parse(line, domain))),
        Err(error) if Card::implied_by(&error).is_some() => Ok(Some(with_status(Some(0)))),
        Err(error) if error.is_refusal() => Ok(None),
        Err(error) => Err(error),
    }
}

fn parse(line: &Line, domain: &Domain) -> Registration {
    let fields = line.fields();
    // Some modems put a routing area between the area and the cell of +CEREG.
    let shift = usize::from(domain.query == EPS.query && fields.at(4).text().len() > 3);
    let status = with_status(fields.at(1).number());
    let is_registered = matches!(status.state, State::Registered | State::SmsOnly);
    let usual_technology = domain.technology.filter(|_| is_registered);
    // A cause of any type but 0 is the manufacturer's own.
    let has_cause = fields.at(domain.cause_field + shift).number() == Some(0_u8);
    let cause = fields.at(domain.cause_field + shift + 1).number();
    Registration {
        area: fields.at(2).hex().filter(|area| !NO_AREA.contains(area)),
        cell: fields.at(3 + shift).hex().filter(|cell| !NO_CELL.contains(cell)),
        technology: fields.at(4 + shift).number().map_or(usual_technology, technology),
        reject_cause: cause.filter(|&cause| has_cause && cause != 0),
        ..status
    }
}

fn with_status(stat: Option<u8>) -> Registration {
    let state = match stat {
        // 8 is for emergency calls only, and 11 for the operator's restricted local services.
        Some(0 | 8 | 11) => State::NotRegistered,
        // 9 and 10 add that circuit-switched fallback is not preferred.
        Some(1 | 5 | 9 | 10) => State::Registered,
        Some(2) => State::Searching,
        Some(3) => State::Denied,
        Some(6 | 7) => State::SmsOnly,
        _ => State::Unknown,
    };
    Registration {
        state,
        emergency_available: stat == Some(8),
        roaming: matches!(stat, Some(5 | 7 | 10)),
        technology: None,
        area: None,
        cell: None,
        reject_cause: None,
        detail: None,
    }
}

fn technology(act: u8) -> Option<Technology> {
    Some(match act {
        0 | 1 | 8 => Technology::Gsm,
        2 => Technology::Umts,
        3 => Technology::Edge,
        4 => Technology::Hsdpa,
        5 => Technology::Hsupa,
        6 => Technology::Hspa,
        7 | 10 => Technology::Lte,
        9 => Technology::NbIot,
        11 | 12 => Technology::NrSa,
        13 => Technology::NrNsa,
        _ => return None,
    })
}
