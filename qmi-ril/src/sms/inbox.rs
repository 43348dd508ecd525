//! Incoming texts, offered to the host one at a time.
//!
//! The modem is told to store each text, and the plugin deletes it when the host has accepted it,
//! so a crash at any moment loses none. What the modem hands over all the same, as it does status
//! reports, waits in the memento instead.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::convert::Infallible;
use std::time::Duration;

use ril_codec::sms::split_smsc;
use ril_sdk::channel::oneshot;
use ril_sdk::wit::sms::{SmsAcknowledgement, SmsPdu, Unsolicited};
use ril_sdk::wit::{Errno, Failure};
use ril_sdk::{Env, Flag};

use crate::error::{Answer, Error, code};
use crate::link::Link;
use crate::memento::Unstored;
use crate::messages::wms::{self, GSM_FORMAT, GSM_MODE, Location, storage, tag};
use crate::modem::Modem;
use crate::wire::Text;

/// So many texts of this size fit the memento. Further ones wait in this instance alone.
const REMEMBERED: (usize, usize) = (12, 256);
/// Pauses before going through storage again, while the modem is not ready.
const RETRY_SECONDS: [u64; 6] = [1, 2, 4, 8, 16, 32];

const MEMORY_FULL: u8 = 0xD3;
const RP_MEMORY_FULL: u8 = 22;
const RP_PROTOCOL_ERROR: u8 = 111;

#[derive(Clone, PartialEq)]
enum Letter {
    Stored(Location),
    Unstored(Unstored),
}

type Verdict = (SmsAcknowledgement, oneshot::Sender<Result<(), Error>>);

#[derive(Default)]
pub struct Inbox {
    waiting: RefCell<VecDeque<Letter>>,
    /// What the host refused, and the network will not send again.
    refused: RefCell<Vec<Letter>>,
    /// What the host accepted and the modem failed to delete, so as not to offer it twice.
    undeleted: RefCell<Vec<(Location, Vec<u8>)>>,
    /// Whether to set the routes and go through storage.
    unprepared: Cell<bool>,
    work: Flag,
    /// Where the host's verdict on the text now with it goes.
    offered: Cell<Option<oneshot::Sender<Verdict>>>,
}

impl Inbox {
    pub fn prepare(&self) {
        self.unprepared.set(true);
        self.work.raise();
    }

    pub fn on_arrival(&self, link: &Link, arrival: wms::Arrival) {
        if let Some(location) = arrival.stored {
            // The place has a new text, whatever was there before.
            self.refused.borrow_mut().retain(|letter| *letter != Letter::Stored(location));
            self.enqueue(Letter::Stored(location));
        }
        match arrival.handed_over {
            Some(message) if message.format == GSM_FORMAT => {
                let centre = arrival.centre.and_then(|it| it.trimmed()).filter(|it| it.len() < 32);
                let centre = Text::new(centre.unwrap_or_default());
                let text = Unstored { message, centre, over_ims: arrival.over_ims == Some(true) };
                let (count, size) = REMEMBERED;
                if link.memory.get().texts.len() < count && text.message.raw_data.len() <= size {
                    link.memory.change(|memento| memento.texts.0.push(text.clone()));
                }
                self.enqueue(Letter::Unstored(text));
            }
            Some(other) => link.debug(format_args!("skipped a message of format {}", other.format)),
            None => {}
        }
    }

    pub fn on_memory_full(&self, env: &Env, report: wms::MemoryFull) {
        if report.store.storage_type == storage::CARD {
            env.unsolicited(Unsolicited::SimSmsStorageFull);
        }
        self.prepare();
    }

    pub fn offer_refused_again(&self) {
        self.refused.take().into_iter().for_each(|letter| self.enqueue(letter));
    }

    fn dequeue(&self) -> Option<Letter> {
        self.waiting.borrow_mut().pop_front()
    }

    fn enqueue(&self, letter: Letter) {
        let mut waiting = self.waiting.borrow_mut();
        if !waiting.contains(&letter) && !self.refused.borrow().contains(&letter) {
            waiting.push_back(letter);
            self.work.raise();
        }
    }
}

pub async fn acknowledge(modem: &Modem, verdict: SmsAcknowledgement) -> Result<(), Failure> {
    let (settled, outcome) = oneshot::channel();
    let offered = modem.inbox.offered.take().ok_or(Errno::NoSmsToAck)?;
    offered.send((verdict, settled)).map_err(|_| Errno::NoSmsToAck)?;
    outcome.await.map_err(|_| Errno::Interrupted)?.map_err(|error| match error {
        Error::Refused(_) => error.named(Errno::NetworkErr),
        _ => error.into(),
    })
}

/// Offers texts for as long as the modem is in service.
pub async fn run(modem: &Modem) -> Infallible {
    let inbox = &modem.inbox;
    let inherited = modem.link.memory.get().texts.to_vec();
    inherited.into_iter().for_each(|text| inbox.enqueue(Letter::Unstored(text)));

    let mut retries = RETRY_SECONDS.iter();
    loop {
        let mut failed = inbox.unprepared.take() && prepare(modem).await.is_err();
        while let Some(letter) = inbox.dequeue() {
            failed |= match letter {
                Letter::Stored(location) => deliver_stored(modem, location).await.is_err(),
                Letter::Unstored(text) => {
                    deliver_unstored(modem, text).await;
                    false
                }
            };
        }
        if inbox.unprepared.get() {
            continue;
        }
        inbox.unprepared.set(failed);
        inbox.work.lower();
        if !failed {
            retries = RETRY_SECONDS.iter();
        }
        match failed.then(|| retries.next()).flatten() {
            Some(&pause) => {
                let _ = modem.env.timeout(Duration::from_secs(pause), inbox.work.wait()).await;
            }
            None => inbox.work.wait().await,
        }
    }
}

/// As [`Answer::optional`], but a refusal that may pass remains an error.
fn unless_hopeless<T>(answer: Result<T, Error>) -> Result<Option<T>, Error> {
    match answer {
        Err(error @ Error::Refused(code::DEVICE_NOT_READY | code::INTERNAL)) => Err(error),
        other => other.optional(),
    }
}

/// Sets the routes, and queues what is in storage. One step's failure does not stop the next.
async fn prepare(modem: &Modem) -> Result<(), Error> {
    let link = &modem.link;
    let subscribe = wms::Subscribe { messages: wms::Switch { report: true } };
    let mut outcome = unless_hopeless(link.ask(subscribe).await).map(drop);

    let mut routed = link.ask(routes(Some(true))).await;
    if matches!(routed, Err(Error::Refused(_))) {
        routed = link.ask(routes(None)).await;
    }
    outcome = outcome.and(unless_hopeless(routed).map(drop));

    // A predecessor on the AT port marks a text as read by fetching it.
    for storage in [storage::MODEM, storage::CARD] {
        for tag in [tag::READ, tag::UNREAD] {
            let listing =
                unless_hopeless(link.ask(wms::ListStored { storage, tag, mode: GSM_MODE }).await);
            let listed = listing.map(|it| it.and_then(|it| it.messages).unwrap_or_default());
            for &wms::Listed { memory_index, .. } in listed.iter().flat_map(|it| it.iter()) {
                modem
                    .inbox
                    .enqueue(Letter::Stored(Location { storage_type: storage, memory_index }));
            }
            outcome = outcome.and(listed.map(drop));
        }
    }
    outcome
}

fn routes(hand_over_reports: Option<bool>) -> wms::SetRoutes {
    // Classes 0 to 3, and 4 for none. Class 2 belongs on the card, TS 23.038 clause 4.
    let routes = (0..=4).map(|message_class| wms::Route {
        message_type: wms::POINT_TO_POINT,
        message_class,
        storage: if message_class == 2 { storage::CARD } else { storage::MODEM },
        receipt_action: wms::STORE_AND_NOTIFY,
    });
    wms::SetRoutes { routes: routes.collect::<Vec<_>>().into(), hand_over_reports }
}

async fn deliver_stored(modem: &Modem, location: Location) -> Result<(), Error> {
    let inbox = &modem.inbox;
    if inbox.refused.borrow().contains(&Letter::Stored(location)) {
        return Ok(());
    }
    // A place may be queued again while its text is with the host, and so be empty by now.
    let contents = unless_hopeless(modem.link.ask(wms::Read { location, mode: GSM_MODE }).await)?;
    let received = |it: &wms::Stored| it.format == GSM_FORMAT && it.message_tag <= tag::UNREAD;
    let Some(stored) = contents.map(|it| it.message).filter(received) else { return Ok(()) };
    let text = (location, stored.raw_data.0);

    let mut settled = None;
    if !inbox.undeleted.borrow().contains(&text) {
        // Even what makes no sense is offered, or it would fill the storage for ever.
        let (centre, tpdu) = split_smsc(&text.1).unwrap_or((None, &text.1));
        let (verdict, caller) = offer(modem, centre.map(|it| it.to_string()), tpdu).await?;
        if verdict != SmsAcknowledgement::Accepted {
            inbox.refused.borrow_mut().push(Letter::Stored(location));
            let _ = caller.send(Ok(()));
            return Ok(());
        }
        inbox.undeleted.borrow_mut().push(text);
        settled = Some(caller);
    }
    let Location { storage_type: storage, memory_index: index } = location;
    let deleted = modem.link.ask(wms::Delete { storage, index, mode: GSM_MODE }).await.done();
    match deleted {
        Ok(()) => inbox.undeleted.borrow_mut().retain(|(place, _)| *place != location),
        Err(error) => modem.link.warn(format_args!("cannot delete a text yet: {error}")),
    }
    // The host has the text either way, and deleting is tried again.
    settled.map(|caller| caller.send(Ok(())));
    deleted
}

async fn deliver_unstored(modem: &Modem, text: Unstored) {
    let wms::HandedOver { ack_indicator, transaction_id, ref raw_data, .. } = text.message;
    let Ok((verdict, caller)) = offer(modem, text.centre.trimmed(), raw_data).await else { return };
    let refusal = match verdict {
        SmsAcknowledgement::Accepted => None,
        SmsAcknowledgement::Refused(tp_cause) => {
            let rp_cause = if tp_cause == MEMORY_FULL { RP_MEMORY_FULL } else { RP_PROTOCOL_ERROR };
            Some(wms::Refusal { rp_cause, tp_cause })
        }
    };
    let network_waits = ack_indicator == wms::HOST_MUST_ACK;
    if refusal.is_some() && !network_waits {
        modem.inbox.refused.borrow_mut().push(Letter::Unstored(text));
        let _ = caller.send(Ok(()));
        return;
    }
    modem.link.memory.change(|memento| memento.texts.0.retain(|held| *held != text));
    let mut outcome = Ok(());
    if network_waits {
        let ack =
            wms::Ack { transaction_id, message_protocol: GSM_MODE, success: refusal.is_none() };
        let over_ims = text.over_ims.then_some(true);
        outcome = modem.link.ask(wms::Acknowledge { ack, refusal, over_ims }).await.done();
    }
    let _ = caller.send(outcome);
}

/// Gives the host a text, and waits for its verdict.
async fn offer(modem: &Modem, smsc: Option<String>, tpdu: &[u8]) -> Result<Verdict, Error> {
    const STATUS_REPORT: u8 = 0b10;
    let (offered, verdict) = oneshot::channel();
    modem.inbox.offered.set(Some(offered));
    let pdu = SmsPdu { smsc: smsc.filter(|it| !it.is_empty()), tpdu: tpdu.to_vec() };
    modem.env.unsolicited(match tpdu.first().map(|first| first & 0b11) {
        Some(STATUS_REPORT) => Unsolicited::NewSmsStatusReport(pdu),
        _ => Unsolicited::NewSms(pdu),
    });
    let verdict = verdict.await.map_err(|_| Error::Lost)?;
    if verdict.0 == SmsAcknowledgement::Accepted {
        modem.inbox.offer_refused_again();
    }
    Ok(verdict)
}
