//! The card: following its state, describing it, and entering its codes.

mod card;
mod codes;
mod status;

use std::cell::Cell;

pub use card::Card;
pub use codes::{change_pin, enter_pin, enter_puk};
use ril_sdk::Flag;
use ril_sdk::at::{Error, Line};
use ril_sdk::wit::sim::Unsolicited;
use ril_sdk::wit::{Errno, Failure};
pub use status::status;

use crate::modem::Modem;
use crate::text::is_decimal;
use crate::wait::Backoff;

#[derive(Default)]
pub struct State {
    /// Only for noticing changes: requests ask the modem.
    last_seen: Cell<Option<Card>>,
    in_doubt: Flag,
}

impl State {
    /// Has the card's state read again.
    pub fn check(&self) {
        self.in_doubt.raise();
    }

    pub fn forget(&self) {
        self.last_seen.set(None);
    }
}

pub async fn imsi(modem: &Modem) -> Result<String, Failure> {
    let reply = modem.send("AT+CIMI").await.map_err(failure)?;
    let imsi = reply.line()?.fields().at(0).text();
    if !(6..=15).contains(&imsi.len()) || !is_decimal(imsi) {
        return Err(Errno::InvalidResponse.into());
    }
    Ok(imsi.to_owned())
}

/// The failure of a request that needs the card.
pub fn failure(error: Error) -> Failure {
    match Card::implied_by(&error) {
        Some(card) => error.reported_as(card.errno()),
        None => error.into(),
    }
}

/// Reads the card's state at the start and whenever it is in doubt.
///
/// Few modems say when a card has finished starting, and until then some call it locked, broken
/// or absent. So any state but ready is read again for a while, and a busy one until it changes.
pub async fn watch(modem: &Modem) {
    let in_doubt = &modem.sim.in_doubt;
    let mut backoff = Backoff::default();
    in_doubt.lower();
    loop {
        let is_settled = match read(modem).await {
            Ok(Card::Ready) => true,
            Ok(Card::Starting) | Err(_) => false,
            Ok(_) => backoff.is_spent(),
        };
        if is_settled {
            in_doubt.wait().await;
        } else if modem.env.timeout(backoff.pause(), in_doubt.wait()).await.is_err() {
            continue;
        }
        backoff = Backoff::default();
    }
}

pub fn on_unsolicited(modem: &Modem, line: &Line) {
    match line.name() {
        Some("+CPIN") => {
            // Noted at once, or a card that is swapped before the next reading would go unseen.
            note(modem, Card::parse(line));
            modem.sim.check();
        }
        // Quectel's and SIMCom's own notices.
        Some("+QSIMSTAT" | "+QUSIM" | "+SIMCARD") => modem.sim.check(),
        // Without such notices, a new card shows only as a change of registration.
        Some("+CREG" | "+CGREG" | "+CEREG" | "+C5GREG")
            if matches!(modem.sim.last_seen.get(), Some(Card::Absent | Card::Broken)) =>
        {
            modem.sim.check();
        }
        _ => {}
    }
}

/// A card can be too busy for one command and still be ready, so that alone raises no doubt.
pub fn on_error(modem: &Modem, error: &Error) {
    if let (Some(implied), Some(seen)) = (Card::implied_by(error), modem.sim.last_seen.get())
        && ![seen, Card::Starting].contains(&implied)
    {
        modem.sim.check();
    }
}

async fn read(modem: &Modem) -> Result<Card, Error> {
    let card = match modem.send("AT+CPIN?").await {
        Ok(reply) => reply.line().map_or(Card::Starting, Card::parse),
        Err(error) if error.is_refusal() => Card::implied_by(&error).unwrap_or(Card::Broken),
        Err(error) => return Err(error),
    };
    note(modem, card);
    Ok(card)
}

fn note(modem: &Modem, card: Card) {
    let before = modem.sim.last_seen.replace(Some(card));
    if before == Some(card) {
        return;
    }
    modem.sms.on_card_change(card == Card::Ready);
    // The first reading is no change: the host asks as soon as the radio is available.
    if before.is_some() {
        modem.env.unsolicited(Unsolicited::SimStatusChanged);
        if card == Card::Ready { modem.reports.renew() } else { modem.sim.check() }
    }
}
