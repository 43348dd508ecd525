//! Text messages, in PDU mode. Clauses are those of TS 27.005.

mod inbox;
mod pdu;
mod routing;
mod send;
mod storage;

use std::cell::Cell;

use inbox::{Inbox, Input};
use ril_sdk::at::{Error, Line, cms};
use ril_sdk::channel::oneshot;
use ril_sdk::wit::sms::SmsAcknowledgement;
use ril_sdk::wit::{Errno, Failure};
pub use send::{send, send_and_keep_link};
use storage::Place;

use crate::modem::Modem;
use crate::wait::Mailbox;
use crate::{sim, text};

/// The most arrivals that wait for the host. The network or the storage keeps any others.
const MAX_WAITING: usize = 1024;

#[derive(Default)]
pub struct State {
    inputs: Mailbox<Input>,
    in_pdu_mode: Cell<bool>,
    /// The host's word, so it outlasts a session.
    host_is_full: Cell<bool>,
}

impl State {
    pub fn on_card_change(&self, is_ready: bool) {
        self.in_pdu_mode.set(false);
        self.inputs.post(Input::Card { is_ready });
    }

    /// Has the routing of messages set up again, and the storage searched.
    pub fn renew(&self) {
        self.post_from_modem(Input::Renew);
    }

    pub fn forget(&self) {
        self.in_pdu_mode.set(false);
        self.inputs.clear();
    }

    fn post_from_modem(&self, input: Input) {
        if self.inputs.len() < MAX_WAITING {
            self.inputs.post(input);
        }
    }
}

/// Hands incoming messages to the host for as long as the session lasts.
pub async fn receive(modem: &Modem) {
    Inbox::new(modem).run().await;
}

pub fn on_unsolicited(modem: &Modem, line: &Line) {
    let input = match line.name().unwrap_or(line.text()) {
        "+CMT" | "+CDS" => Input::Delivered(pdu::parse(line)),
        "+CMTI" | "+CDSI" => Place::parse(line).map_or(Input::Renew, Input::Stored),
        // SIMCom and Quectel say when they can first take these commands.
        "SMS Ready" | "SMS DONE" => Input::Renew,
        "+QIND" if line.fields().at(0).text() == "SMS DONE" => Input::Renew,
        _ => return,
    };
    modem.sms.post_from_modem(input);
}

pub async fn acknowledge(modem: &Modem, verdict: SmsAcknowledgement) -> Result<(), Failure> {
    let (done, outcome) = oneshot::channel();
    modem.sms.inputs.post(Input::Verdict(verdict, done));
    outcome.await.map_err(|_| Errno::Interrupted)?
}

/// No standard command sends RP-SMMA. So while the host is full, messages are left to the modem's
/// storage, for which the modem does tell the network when there is room again.
pub async fn report_memory(modem: &Modem, available: bool) -> Result<(), Failure> {
    let was_full = modem.sms.host_is_full.replace(!available);
    if available || !was_full {
        modem.sms.inputs.post(Input::Renew);
    }
    Ok(())
}

/// `+CSCA: <sca>,<tosca>`, clause 3.3.1.
pub async fn service_centre(modem: &Modem) -> Result<Option<String>, Failure> {
    let reply = match modem.send("AT+CSCA?").await {
        Err(Error::Cms(cms::SMSC_UNKNOWN)) => return Ok(None),
        reply => reply.map_err(sim::failure)?,
    };
    let fields = reply.line()?.fields();
    Ok(text::phone_number(fields.at(0), fields.at(1)))
}

async fn select_pdu_mode(modem: &Modem) -> Result<(), Error> {
    modem.send("AT+CMGF=0").await?;
    modem.sms.in_pdu_mode.set(true);
    Ok(())
}
