//! The service centre, which holds each message until the phone takes it.

use std::collections::VecDeque;
use std::time::{Duration, SystemTime};

use ril_codec::sms::{self, Address, Deliver, StatusReport, Submit, Timestamp};

use super::{Kind, Pdu};
use crate::modem::{FarSideError, Modem, Refusal, Uptime, identity};

const CAPACITY: usize = 4096;
const RETRY_DELAY: Duration = Duration::from_secs(1);
/// Real transfers take time, and hosts count on it: ModemManager 1.20 drops a notice that comes
/// while it is still reading the message before.
const TRANSFER_TIME: Duration = Duration::from_millis(250);
/// TS 23.040 9.2.3.15.
const RECEIVED_BY_RECIPIENT: u8 = 0;
const ENCODABLE: &str = "the parts are checked and the time is in range";

#[derive(Default)]
pub struct Centre {
    queue: VecDeque<(Kind, Pdu)>,
    not_before: Uptime,
    last_concat_reference: u8,
    next_stamp: Uptime,
}

impl Centre {
    pub fn waiting(&self) -> usize {
        self.queue.len()
    }

    /// The oldest message. The others wait behind it, so that the order holds.
    pub fn next(&self) -> Option<&(Kind, Pdu)> {
        self.queue.front()
    }

    pub fn not_before(&self) -> Uptime {
        self.not_before
    }

    pub fn take(&mut self) -> Option<(Kind, Pdu)> {
        self.queue.pop_front()
    }

    pub fn retry_later(&mut self, now: Uptime) {
        self.not_before = now + RETRY_DELAY;
    }

    pub fn pause(&mut self, now: Uptime) {
        self.not_before = now + TRANSFER_TIME;
    }

    pub fn report_delivery(&mut self, submit: &Submit, time: SystemTime) -> Result<(), Refusal> {
        if self.queue.len() >= CAPACITY {
            return Err(Refusal::Congestion);
        }
        let recipient = submit.destination.clone();
        let report =
            StatusReport::new(submit.reference, recipient, timestamp(time), RECEIVED_BY_RECIPIENT);
        self.hold(Kind::StatusReport, report.encode().expect(ENCODABLE));
        Ok(())
    }

    fn hold(&mut self, kind: Kind, tpdu: Vec<u8>) {
        self.queue.push_back((kind, Pdu { centre: identity::SERVICE_CENTRE.parse().ok(), tpdu }));
    }
}

impl Modem {
    pub fn far_side_texts(&mut self, from: &str, text: &str) -> Result<(), FarSideError> {
        let sender: Address = from.parse().map_err(|_| FarSideError::InvalidSender(from.into()))?;
        let centre = &mut self.sms.centre;
        let reference = centre.last_concat_reference.wrapping_add(1);
        let parts =
            sms::split_text(text, reference.into()).map_err(|_| FarSideError::TextTooLong)?;
        if centre.queue.len() + parts.len() > CAPACITY {
            return Err(FarSideError::CentreFull);
        }
        centre.last_concat_reference = reference;
        // TS 23.040 9.2.3.11: stamps differ, which is how a phone tells a repeat from a twin.
        let stamp = self.now.max(centre.next_stamp);
        centre.next_stamp = stamp + Duration::from_secs(1);
        let sent = timestamp(self.began + stamp);
        for part in parts {
            let deliver = Deliver::new(sender.clone(), sent, part);
            centre.hold(Kind::Message, deliver.encode().expect(ENCODABLE));
        }
        Ok(())
    }
}

/// `time` in UTC. A clock outside the years that a TPDU can hold gives the nearest that it can.
fn timestamp(time: SystemTime) -> Timestamp {
    use jiff::civil::date;

    let instant = jiff::Timestamp::try_from(time).unwrap_or_default();
    let utc = jiff::tz::Offset::UTC.to_datetime(instant);
    let utc = utc.clamp(date(1990, 1, 1).into(), date(2089, 12, 31).into());
    Timestamp {
        year: utc.year().unsigned_abs(),
        month: utc.month().unsigned_abs(),
        day: utc.day().unsigned_abs(),
        hour: utc.hour().unsigned_abs(),
        minute: utc.minute().unsigned_abs(),
        second: utc.second().unsigned_abs(),
        offset_minutes: 0,
    }
}
