//! The steps that cases about text messages share.

use ril_codec::sms::{Deliver, Submit, split_text};
use ril_wit::sms::{SmsAcknowledgement, SmsPdu, Unsolicited::NewSms};
use ril_wit::{Unsolicited, requests};
use rilhost_sim::{Snapshot, identity};

use super::{Bench, FRIEND};
use crate::Breach;
use crate::finding::{Check, same, same_if_given};

const WELL_FORMED: &str = "the suite's own texts are well formed";

/// The parts of a text to [`FRIEND`], through the default service centre.
pub fn submit_parts(text: &str, report_requested: bool) -> Vec<SmsPdu> {
    let part = |user_data| {
        let plain = Submit::new(FRIEND.parse().expect(WELL_FORMED), user_data);
        let tpdu = Submit { report_requested, ..plain }.encode().expect(WELL_FORMED);
        SmsPdu { smsc: None, tpdu }
    };
    split_text(text, 1).expect(WELL_FORMED).into_iter().map(part).collect()
}

/// A short text to [`FRIEND`].
pub fn submit(text: &str) -> SmsPdu {
    submit_parts(text, false).remove(0)
}

impl Bench {
    /// Checks all that the far side has received.
    pub fn friend_has(&self, texts: &[&str]) -> Check {
        let received = self.truth().received;
        let received: Vec<_> = received.iter().map(|it| (&*it.to, &*it.text)).collect();
        let sent: Vec<_> = texts.iter().map(|&text| (FRIEND, text)).collect();
        same("the texts that the far side has", received, sent)
    }

    pub async fn send_text(&self, text: &str) -> Check {
        self.send(requests::SendSms(submit(text))).await?;
        self.friend_has(&[text])
    }

    pub fn friend_texts(&self, text: &str) -> Check {
        self.try_to(&format!("{FRIEND} texts {text:?}"), |far| far.send_sms(FRIEND, text))
    }

    /// Takes the next `new-sms`, and leaves it unacknowledged.
    pub async fn next_message(&self) -> Check<Deliver> {
        let pick = |message: &Unsolicited| match message {
            Unsolicited::Sms(NewSms(pdu)) => Some(pdu.clone()),
            _ => None,
        };
        let SmsPdu { smsc, tpdu } = self.take("new-sms", pick).await?;
        same_if_given("the service centre of new-sms", smsc, identity::SERVICE_CENTRE)?;
        let unreadable = |error| format!("{}: {error}", hex::encode(&tpdu));
        Deliver::decode(&tpdu).map_err(|error| {
            Breach::new("the TPDU of new-sms", "an SMS-DELIVER", unreadable(error))
        })
    }

    /// As [`Self::next_message`], for one that must be this text from [`FRIEND`].
    pub async fn is_offered(&self, text: &str) -> Check {
        let message = self.next_message().await?;
        same("the sender", message.originator.to_string(), FRIEND)?;
        same("the text", message.user_data.text().as_deref(), Some(text))
    }

    pub async fn accept(&self) -> Check {
        self.send(requests::SmsAcknowledge(SmsAcknowledgement::Accepted)).await
    }

    /// Takes this text, accepts it, and sees that no copy of anything is left.
    pub async fn receives(&self, text: &str) -> Check {
        self.is_offered(text).await?;
        self.accept().await?;
        self.messages_kept_become(0).await
    }

    /// As [`Self::receives`], but a text that was offered before may come once more first.
    pub async fn receives_perhaps_after(&self, earlier: &str, text: &str) -> Check {
        let mut offered = self.next_message().await?.user_data.text();
        if offered.as_deref() == Some(earlier) {
            self.accept().await?;
            offered = self.next_message().await?.user_data.text();
        }
        same("the text", offered.as_deref(), Some(text))
    }

    /// Takes and accepts each of `texts`, which are sorted.
    pub async fn receives_in_any_order(&self, texts: &[String]) -> Check {
        let mut received = Vec::new();
        for _ in texts {
            received.extend(self.next_message().await?.user_data.text());
            self.accept().await?;
        }
        received.sort();
        same("the texts", received, texts)?;
        self.messages_kept_become(0).await
    }

    pub async fn messages_kept_become(&self, count: usize) -> Check {
        let kept = |now: &Snapshot| now.waiting + now.stored;
        self.comes_true("messages that the network or the modem keeps", kept, count).await
    }
}
