//! The card: its state and identities, through UIM or, where that is missing, DMS.

pub mod codes;
mod status;

use std::cell::Cell;
use std::time::Duration;

use ril_codec::bcd;
use ril_sdk::wit::card::{Application, ApplicationKind, ApplicationState, CardState, CardStatus};
use ril_sdk::wit::sim::{ApplicationSelector, Unsolicited};
use ril_sdk::wit::{Errno, Failure};

use crate::error::{Answer, Error, code};
use crate::messages::dms;
use crate::messages::uim::{self, target};
use crate::modem::Modem;
use crate::wire::Bytes;

const MASTER_FILE: u16 = 0x3F00;
const USIM_FOLDER: u16 = 0x7FFF;
const GSM_FOLDER: u16 = 0x7F20;
const EF_ICCID: u16 = 0x2FE2;
const EF_IMSI: u16 = 0x6F07;

/// After a right code, how long the card may seem anything but ready, and how often to look.
const SETTLING_TIME: Duration = Duration::from_secs(3);
const SETTLING_POLL: Duration = Duration::from_millis(50);

#[derive(Default)]
pub struct State {
    settling_until: Cell<Duration>,
    /// Whether the modem has been told to use a card that it has not taken into use.
    provisioning: Cell<bool>,
}

/// The card in use, and how to reach it.
struct Card {
    status: CardStatus,
    /// `None` if the modem has only DMS.
    slot: Option<Slot>,
}

#[derive(Clone, Copy)]
struct Slot {
    /// From 0.
    index: u8,
    /// Whether one of its applications holds the modem's subscription.
    provisioned: bool,
}

impl Card {
    fn subscription(&self) -> Option<&Application> {
        self.status.applications.get(usize::from(self.status.gsm_umts_application?))
    }

    /// The application that a request names, and the session that reaches it through UIM.
    fn select(&self, aid: Option<Vec<u8>>) -> Result<(&Application, Option<uim::Session>), Errno> {
        match self.status.state {
            CardState::Present => {}
            CardState::Absent => return Err(Errno::SimAbsent),
            CardState::Error | CardState::Restricted => return Err(Errno::SimErr),
        }
        let application = match aid {
            Some(_) if self.slot.is_some() => {
                let named = self.status.applications.iter().find(|it| it.aid == aid);
                named.ok_or(Errno::InvalidArguments)?
            }
            _ => self.subscription().ok_or(Errno::InvalidSimState)?,
        };
        if application.state == ApplicationState::Detected {
            return Err(Errno::SimBusy);
        }
        // Some modems refuse files and codes addressed to the slot, so prefer the subscription.
        let session = self.slot.map(|slot| match &application.aid {
            Some(aid) if !slot.provisioned || self.subscription() != Some(application) => {
                session(target::APPLICATION_IN_SLOT_1 + slot.index, aid)
            }
            _ => session(target::SUBSCRIPTION, &[]),
        });
        Ok((application, session))
    }
}

fn session(session_type: u8, aid: &[u8]) -> uim::Session {
    uim::Session { session_type, application_identifier: Bytes::new(aid) }
}

pub async fn subscribe(modem: &Modem) {
    modem.card.provisioning.set(false);
    if modem.link.ask(uim::Subscribe { events: uim::CARD_STATUS_EVENTS }).await.is_err() {
        let older = dms::Subscribe { pin: Some(true), card: Some(true), mode: None };
        let _ = modem.link.ask(older).await;
    }
}

pub fn on_change(modem: &Modem) {
    modem.env.unsolicited(Unsolicited::SimStatusChanged);
    // WMS may have been waiting for the card.
    modem.inbox.prepare();
}

pub async fn status(modem: &Modem) -> Result<CardStatus, Failure> {
    let card = settled(modem).await?;
    provision(modem, &card).await?;
    let iccid = match card.status.state {
        CardState::Present => iccid(modem, card.slot).await,
        _ => Ok(None),
    };
    // A file that cannot be read must not hide the card.
    Ok(CardStatus { iccid: iccid.unwrap_or_default(), ..card.status })
}

/// Why the card cannot be used, if the modem says that it cannot.
pub async fn obstacle(modem: &Modem) -> Option<Errno> {
    match examine(modem).await.ok()?.select(None) {
        Ok((application, _)) => {
            (application.state != ApplicationState::Ready).then_some(Errno::InvalidSimState)
        }
        Err(errno) => Some(errno),
    }
}

/// The card, once it has got over a PIN. Some modems report nonsense for a moment.
async fn settled(modem: &Modem) -> Result<Card, Error> {
    loop {
        let card = examine(modem).await?;
        let state = card.subscription().map(|application| application.state);
        if matches!(state, Some(ApplicationState::Ready | ApplicationState::Personalization))
            || modem.env.now() >= modem.card.settling_until.get()
        {
            modem.card.settling_until.take();
            return Ok(card);
        }
        modem.env.sleep(SETTLING_POLL).await;
    }
}

async fn examine(modem: &Modem) -> Result<Card, Error> {
    let link = &modem.link;
    match link.ask(uim::GetStatus {}).await {
        Ok(reply) => Ok(status::from_uim(&reply.slots)),
        Err(Error::Refused(code::DEVICE_NOT_READY)) => Ok(status::starting()),
        Err(error) if error.is_unsupported() => {
            let state = link.ask(dms::GetCardState {}).await.optional()?.map(|it| it.state);
            status::from_dms(state, link.ask(dms::GetPins {}).await)
        }
        Err(error) => Err(error),
    }
}

/// Phones' modems leave the choice of application to the host, and wait for it for ever.
async fn provision(modem: &Modem, card: &Card) -> Result<(), Error> {
    let slot = card.slot.filter(|slot| !slot.provisioned);
    let waiting = slot.zip(card.subscription().filter(|it| it.state == ApplicationState::Detected));
    let asked_before = modem.card.provisioning.replace(waiting.is_some());
    let Some((slot, application)) = waiting.filter(|_| !asked_before) else { return Ok(()) };
    let request = uim::Provision {
        change: uim::SessionChange { session_type: target::SUBSCRIPTION, activate: true },
        application: uim::SlotApplication {
            slot: slot.index + 1,
            application_identifier: Bytes::new(application.aid.clone().unwrap_or_default()),
        },
    };
    if modem.link.ask(request).await.optional()?.is_some() {
        on_change(modem);
    }
    Ok(())
}

async fn iccid(modem: &Modem, slot: Option<Slot>) -> Result<Option<String>, Error> {
    let targets = slot.map(|slot| [target::SUBSCRIPTION, target::CARD_IN_SLOT_1 + slot.index]);
    for target in targets.into_iter().flatten() {
        let file = read_file(modem, session(target, &[]), &[MASTER_FILE], EF_ICCID).await;
        if let Some(file) = file.optional()? {
            return Ok(bcd::decode_iccid(&file).ok());
        }
    }
    let older = modem.link.ask(dms::GetIccid {}).await.optional()?;
    Ok(older.and_then(|it| it.iccid.trimmed()).map(|it| it.trim_end_matches(['F', 'f']).into()))
}

pub async fn imsi(modem: &Modem, selector: ApplicationSelector) -> Result<String, Failure> {
    let card = settled(modem).await?;
    let (application, session) = card.select(selector.aid)?;
    if application.state != ApplicationState::Ready {
        return Err(Errno::InvalidSimState.into());
    }
    let is_subscription = card.subscription() == Some(application);
    let mut refusal = None;
    if let Some(session) = session {
        let folder =
            if application.kind == ApplicationKind::Sim { GSM_FOLDER } else { USIM_FOLDER };
        match read_file(modem, session, &[MASTER_FILE, folder], EF_IMSI).await {
            Ok(file) => return Ok(bcd::decode_imsi(&file).map_err(|_| Errno::SimErr)?),
            Err(error @ Error::Refused(_)) if is_subscription => refusal = Some(error),
            Err(error) => return Err(failure(error)),
        }
    }
    let older = modem.link.ask(dms::GetImsi {}).await;
    let imsi = older.map_err(|error| failure(refusal.unwrap_or(error)))?.imsi.leading_digits();
    if (6..=15).contains(&imsi.len()) { Ok(imsi) } else { Err(Errno::InvalidResponse.into()) }
}

async fn read_file(
    modem: &Modem,
    session: uim::Session,
    path: &[u16],
    file_id: u16,
) -> Result<Vec<u8>, Error> {
    let path: Vec<u8> = path.iter().flat_map(|folder| folder.to_le_bytes()).collect();
    let file = uim::File { file_id, file_path: Bytes::new(path) };
    let span = uim::Span { offset: 0, length: 0 };
    Ok(modem.link.ask(uim::ReadFile { session, file, span }).await?.data.0)
}

/// The failure of a request that needs the card.
pub fn failure(error: Error) -> Failure {
    use code::*;
    error.named(match error {
        Error::Refused(NO_SIM) => Errno::SimAbsent,
        Error::Refused(DEVICE_NOT_READY | CARD_UNINITIALISED) => Errno::SimBusy,
        Error::Refused(ACCESS_DENIED | WRONG_STATE) => Errno::InvalidSimState,
        Error::Refused(INTERNAL) => Errno::SimErr,
        _ => return error.into(),
    })
}
