//! Outgoing messages: stored first, sent second, and never sent twice.

use ril_codec::sms::{Address, AddressError, Submit, split_text};
use ril_wit::requests::{SendSms, SendSmsExpectMore};
use ril_wit::sms::SmsPdu;
use ril_wit::{Errno, Failure};
use tokio::sync::Mutex;
use tracing::error;

use super::{Message, MessageState};
use crate::{Change, Error, Number, NumberError, Phone};

/// The longest address, TS 23.040 clause 9.1.2.5.
const MOST_DIGITS: usize = 20;

#[derive(Default)]
pub struct Outbox {
    /// Messages leave one at a time, in the order given.
    turn: Mutex<()>,
}

impl Phone {
    /// Sends a text, in as many parts as it needs, and returns when the network has taken it.
    ///
    /// Unless it is refused outright, it is stored whatever the outcome.
    pub async fn send_text(&self, to: Number, text: String) -> Result<Message, Error> {
        let too_long = |_: AddressError| NumberError::TooLong(MOST_DIGITS);
        let address: Address = to.to_string().parse().map_err(too_long)?;
        encode(&address, &text, 0)?;

        self.see_through(async move |phone| {
            let store = &phone.0.telephony.store;
            let _turn = phone.0.outbox.turn.lock().await;
            let mut message =
                store.add_outgoing(phone.0.slot, to.to_string(), text.clone()).await?;
            phone.announce(Change::Message(message.clone()));

            let [reference, ..] = message.id.to_le_bytes();
            let result = phone.submit(encode(&address, &text, reference)?).await;
            message.state = match result.map_err(|failure| failure.code) {
                Ok(()) => MessageState::Sent,
                Err(Errno::Interrupted | Errno::TimedOut) => MessageState::Unknown,
                Err(_) => MessageState::Failed,
            };
            // To fail now would invite the caller to send it again.
            if let Err(cause) = store.set_state(message.id, message.state).await {
                error!(
                    slot = phone.0.slot,
                    "message {} is {}, but {cause}", message.id, message.state
                );
            }
            phone.announce(Change::Message(message.clone()));
            match (result, message.state) {
                (Ok(()), _) => Ok(message),
                (Err(failure), MessageState::Unknown) => {
                    Err(Error::OutcomeUnknown(message.id, failure))
                }
                (Err(failure), _) => Err(phone.explain(failure)),
            }
        })
        .await
    }

    async fn submit(&self, parts: Vec<SmsPdu>) -> Result<(), Failure> {
        let mut parts = parts.into_iter().peekable();
        while let Some(part) = parts.next() {
            // Keeping the link open is only a hint, which a plugin need not take.
            let hinted = match parts.peek() {
                Some(_) => self.0.radio.send(SendSmsExpectMore(part.clone())).await,
                None => Err(Errno::RequestNotSupported.into()),
            };
            match hinted {
                Err(Failure { code: Errno::RequestNotSupported, .. }) => {
                    self.0.radio.send(SendSms(part)).await?
                }
                other => other?,
            };
        }
        Ok(())
    }
}

fn encode(to: &Address, text: &str, reference: u8) -> Result<Vec<SmsPdu>, Error> {
    let parts = split_text(text, reference.into()).map_err(|_| Error::TextTooLong)?;
    let pdus = parts.into_iter().map(|part| {
        let tpdu = Submit::new(to.clone(), part).encode().map_err(|_| Error::TextTooLong)?;
        Ok(SmsPdu { smsc: None, tpdu })
    });
    pdus.collect()
}
