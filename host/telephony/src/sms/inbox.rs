//! Incoming messages: stored first, acknowledged second.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::time::Duration;

use ril_codec::sms::Deliver;
use ril_wit::RadioState;
use ril_wit::requests::{ReportSmsMemoryStatus, SmsAcknowledge};
use ril_wit::sms::{SmsAcknowledgement, SmsMemory, SmsPdu};
use rilhost_runtime::Epoch;
use tokio::sync::Notify;
use tokio::time::{Instant, timeout_at};
use tracing::{error, warn};

use crate::tracker::optional;
use crate::{Change, Phone};

/// A plugin offers one message at a time. Past this many, it is ignored: what is never
/// acknowledged stays with the network or the modem.
const WAITING: usize = 64;
/// TP-PID of a message that must be acknowledged and discarded, TS 23.040 clause 9.2.3.9.
const TYPE_0: u8 = 0x40;
/// TP-FCS for "memory capacity exceeded": the network keeps the message until it hears of room.
const MEMORY_FULL: u8 = 0xd3;
/// How long after a refusal to ask for the message again. Only storing it shows if there is room.
const FULL_FOR: Duration = Duration::from_secs(30);

#[derive(Default)]
pub struct Inbox {
    waiting: RefCell<VecDeque<(Option<SmsPdu>, Epoch)>>,
    arrived: Notify,
}

impl Inbox {
    /// `None` is a status report, which needs only its acknowledgement: none is asked for.
    pub fn offer(&self, message: Option<SmsPdu>, epoch: Epoch) {
        let mut waiting = self.waiting.borrow_mut();
        if waiting.len() < WAITING {
            waiting.push_back((message, epoch));
            self.arrived.notify_one();
        }
    }

    async fn next(&self) -> (Option<SmsPdu>, Epoch) {
        loop {
            if let Some(offer) = self.waiting.borrow_mut().pop_front() {
                return offer;
            }
            self.arrived.notified().await;
        }
    }
}

impl Phone {
    pub(crate) async fn take_messages(&self) -> ! {
        let mut ask_again_at = None;
        loop {
            let next = self.0.inbox.next();
            let offer = match ask_again_at {
                Some(time) => timeout_at(time, next).await,
                None => Ok(next.await),
            };
            let Ok((message, epoch)) = offer else {
                let room = ReportSmsMemoryStatus(SmsMemory { available: true });
                let told = optional(self.0.radio.send(room).await).is_ok();
                ask_again_at = (!told).then(|| Instant::now() + FULL_FOR);
                continue;
            };
            let verdict = match message {
                Some(pdu) => self.keep(pdu).await,
                None => SmsAcknowledgement::Accepted,
            };
            if verdict != SmsAcknowledgement::Accepted {
                ask_again_at.get_or_insert(Instant::now() + FULL_FOR);
            }
            // A plugin may hand over a stored message before it calls the radio available.
            let mut presence = self.0.radio.presence();
            let _ = presence.wait_for(|now| now.state != RadioState::Unavailable).await;
            // In a later epoch this would settle some other message. This one then comes again,
            // and the store knows it.
            if let Err(failure) = self.0.radio.during(epoch).send(SmsAcknowledge(verdict)).await {
                warn!(slot = self.0.slot, "a message was not acknowledged: {failure}");
            }
        }
    }

    async fn keep(&self, pdu: SmsPdu) -> SmsAcknowledgement {
        if Deliver::decode(&pdu.tpdu).is_ok_and(|deliver| deliver.protocol == TYPE_0) {
            return SmsAcknowledgement::Accepted;
        }
        match self.0.telephony.store.add_incoming(self.0.slot, pdu).await {
            Ok(news) => {
                news.into_iter().for_each(|message| self.announce(Change::Message(message)));
                SmsAcknowledgement::Accepted
            }
            Err(cause) => {
                error!(slot = self.0.slot, "refusing a message, to have it again later: {cause}");
                SmsAcknowledgement::Refused(MEMORY_FULL)
            }
        }
    }
}
