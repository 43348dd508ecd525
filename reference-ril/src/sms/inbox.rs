//! Hands incoming messages to the host one at a time, and lets go of each only on its word.

use std::collections::VecDeque;
use std::time::Duration;

use ril_sdk::at::Error;
use ril_sdk::channel::oneshot;
use ril_sdk::wit::common::LogLevel;
use ril_sdk::wit::sms::{SmsAcknowledgement as Verdict, Unsolicited};
use ril_sdk::wit::{Errno, Failure};

use super::storage::{Place, Storage};
use super::{MAX_WAITING, routing, select_pdu_mode};
use crate::modem::Modem;
use crate::wait::Backoff;

/// A modem that gets no acknowledgement in time turns indications off and says nothing (clause
/// 3.4.4). TS 24.011 gives it 12 to 20 seconds (TR2M); later renewals are for those that take more.
const RENEWAL_INTERVAL: Duration = Duration::from_secs(21);
const RENEWALS: u32 = 3;

/// TP-FCS for "memory capacity exceeded", TS 23.040 clause 9.2.3.22.
const MEMORY_FULL: u8 = 0xD3;

pub enum Input {
    Card {
        is_ready: bool,
    },
    Renew,
    /// A message that is not in storage; `None` if it could not be read.
    Delivered(Option<Unsolicited>),
    Stored(Place),
    Verdict(Verdict, oneshot::Sender<Result<(), Failure>>),
}

/// Where the message that the host holds came from, which decides how it is let go.
#[derive(PartialEq)]
enum Origin {
    Network,
    Storage(Place),
    /// A card that has since been changed, where the same place holds someone else's message.
    FormerCard,
}

pub struct Inbox<'a> {
    modem: &'a Modem,
    storage: Storage,
    card_is_ready: bool,
    /// Whether the network waits for +CNMA. Unknown until the modem has been asked.
    host_acknowledges: Option<bool>,
    needs_set_up: bool,
    delivered: VecDeque<Option<Unsolicited>>,
    stored: VecDeque<Place>,
    with_host: Option<Origin>,
    backoff: Backoff,
    retry_at: Option<Duration>,
    renew_at: VecDeque<Duration>,
}

impl<'a> Inbox<'a> {
    pub fn new(modem: &'a Modem) -> Self {
        Self {
            modem,
            storage: Storage::default(),
            card_is_ready: false,
            host_acknowledges: None,
            needs_set_up: false,
            delivered: VecDeque::new(),
            stored: VecDeque::new(),
            with_host: None,
            backoff: Backoff::default(),
            retry_at: None,
            renew_at: VecDeque::new(),
        }
    }

    pub async fn run(mut self) {
        let (env, inputs) = (&self.modem.env, &self.modem.sms.inputs);
        loop {
            while let Some(input) = inputs.try_next() {
                self.handle(input).await;
            }
            match self.step().await {
                Ok(true) => continue,
                Ok(false) => {}
                Err(error) => {
                    self.retry_after(&error);
                    continue;
                }
            }
            let due = self.retry_at.into_iter().chain(self.renew_at.front().copied()).min();
            let input = match due {
                Some(due) => env.timeout(due.saturating_sub(env.now()), inputs.next()).await,
                None => Ok(inputs.next().await),
            };
            match input {
                Ok(input) => self.handle(input).await,
                Err(_) => self.on_timer(),
            }
        }
    }

    async fn handle(&mut self, input: Input) {
        match input {
            Input::Card { is_ready } => {
                self.card_is_ready = is_ready;
                self.stored.clear();
                if let Some(origin @ Origin::Storage(_)) = &mut self.with_host {
                    *origin = Origin::FormerCard;
                }
                self.set_up_now();
            }
            Input::Renew => self.set_up_now(),
            Input::Delivered(message) => {
                if self.host_acknowledges != Some(false) {
                    self.schedule_renewals(RENEWALS);
                }
                if self.delivered.len() < MAX_WAITING {
                    self.delivered.push_back(message);
                }
            }
            Input::Stored(place) => self.queue(place),
            Input::Verdict(verdict, done) => {
                let _ = done.send(self.settle(verdict).await);
            }
        }
    }

    /// Does the most urgent thing that can be done now, and says whether there was one.
    async fn step(&mut self) -> Result<bool, Error> {
        let host_is_free = self.with_host.is_none();
        let modem_is_ready = self.card_is_ready && self.retry_at.is_none();
        let takes_stored = host_is_free && !self.modem.sms.host_is_full.get();
        if host_is_free && let Some(message) = self.delivered.pop_front() {
            self.offer_delivered(message).await;
        } else if modem_is_ready && self.needs_set_up {
            self.needs_set_up = false;
            self.set_up().await?;
        } else if modem_is_ready
            && takes_stored
            && let Some(place) = self.stored.pop_front()
        {
            if let Some(message) = self.storage.read(self.modem, &place).await? {
                self.offer(message, Origin::Storage(place));
                self.backoff = Backoff::default();
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    async fn set_up(&mut self) -> Result<(), Error> {
        let modem = self.modem;
        select_pdu_mode(modem).await?;
        if self.host_acknowledges.is_none() {
            self.take_over().await?;
        }
        // Changing the service under a message would change whether it needs acknowledging.
        if !self.has_delivered_message() || self.host_acknowledges == Some(false) {
            self.host_acknowledges = Some(routing::select_service(modem).await?);
        }
        self.storage = Storage::set_up(modem).await?;
        let direct = self.host_acknowledges == Some(true)
            && modem.options.sms_delivery.allows_direct()
            && !modem.sms.host_is_full.get();
        let indications = routing::select_indications(modem, direct).await;
        // Searched after indications are on, so that nothing arrives unseen in between.
        for place in self.storage.search(modem).await? {
            self.queue(place);
        }
        indications
    }

    /// An acknowledgement that an earlier instance still owes would turn indications off later.
    async fn take_over(&mut self) -> Result<(), Error> {
        let host_acknowledges = routing::host_acknowledges(self.modem).await?;
        self.host_acknowledges = Some(host_acknowledges);
        // A message that has come to us proves that no older one is waiting.
        let may_be_owed = host_acknowledges && !self.has_delivered_message();
        if may_be_owed && !routing::refuse_inherited(self.modem).await {
            self.schedule_renewals(RENEWALS);
        }
        Ok(())
    }

    async fn offer_delivered(&mut self, message: Option<Unsolicited>) {
        match message {
            Some(message) => self.offer(message, Origin::Network),
            // Left unacknowledged, it would hold up every message behind it.
            None => {
                self.modem.env.log(LogLevel::Warning, "dropping a message that has no valid PDU");
                let _ = self.answer_network(Verdict::Accepted).await;
            }
        }
    }

    fn offer(&mut self, message: Unsolicited, origin: Origin) {
        self.with_host = Some(origin);
        self.modem.env.unsolicited(message);
    }

    async fn settle(&mut self, verdict: Verdict) -> Result<(), Failure> {
        let origin = self.with_host.take().ok_or(Errno::NoSmsToAck)?;
        match (origin, verdict) {
            (Origin::Network, _) => self.answer_network(verdict).await,
            (Origin::Storage(place), Verdict::Accepted) => {
                // A search may have found it again while the host held it.
                self.stored.retain(|queued| *queued != place);
                let outcome = self.storage.delete(self.modem, &place).await;
                Ok(outcome.inspect_err(|_| self.schedule_renewals(1))?)
            }
            // The host says when it has room again.
            (Origin::Storage(_), Verdict::Refused(MEMORY_FULL)) | (Origin::FormerCard, _) => Ok(()),
            (Origin::Storage(_), Verdict::Refused(_)) => {
                self.schedule_renewals(1);
                Ok(())
            }
        }
    }

    async fn answer_network(&mut self, verdict: Verdict) -> Result<(), Failure> {
        if self.host_acknowledges == Some(false) {
            return Ok(());
        }
        // The modem has given up on this message, and +CNMA would settle the next one.
        if !self.delivered.is_empty() {
            return Err(Errno::NoSmsToAck.into());
        }
        match routing::acknowledge(self.modem, verdict).await {
            Ok(()) => {
                self.renew_at.clear();
                // Some modems turn indications off after a refusal too.
                self.needs_set_up |= verdict != Verdict::Accepted;
                Ok(())
            }
            Err(error) => {
                self.set_up_now();
                let is_late = routing::is_not_awaited(&error);
                Err(if is_late { error.reported_as(Errno::NoSmsToAck) } else { error.into() })
            }
        }
    }

    fn has_delivered_message(&self) -> bool {
        self.with_host == Some(Origin::Network)
            || !self.delivered.is_empty()
            || self.modem.sms.inputs.any(|input| matches!(input, Input::Delivered(_)))
    }

    fn queue(&mut self, place: Place) {
        if self.stored.len() < MAX_WAITING && !self.stored.contains(&place) {
            self.stored.push_back(place);
        }
    }

    fn set_up_now(&mut self) {
        (self.needs_set_up, self.retry_at, self.backoff) = (true, None, Backoff::default());
    }

    fn schedule_renewals(&mut self, count: u32) {
        let now = self.modem.env.now();
        self.renew_at = (1..=count).map(|nth| now + RENEWAL_INTERVAL * nth).collect();
    }

    /// Starts again from the set-up, whose search finds whatever could not be read.
    fn retry_after(&mut self, error: &Error) {
        if routing::is_busy(error) || !self.backoff.is_spent() {
            self.needs_set_up = true;
            self.retry_at = Some(self.modem.env.now() + self.backoff.pause());
        } else {
            let warning = format_args!("incoming messages may be held up: {error}");
            self.modem.env.log(LogLevel::Warning, warning);
        }
    }

    fn on_timer(&mut self) {
        let now = self.modem.env.now();
        self.retry_at.take_if(|due| *due <= now);
        self.needs_set_up |= self.renew_at.pop_front_if(|due| *due <= now).is_some();
    }
}
