//! What every domain shares: the channel, the host, and what is known of the modem.

use ril_sdk::Env;
use ril_sdk::at::{Channel, Command, Error, Reply};

use crate::options::Options;
use crate::{call, network, reports, sim, sms};

pub struct Modem {
    pub env: Env,
    pub options: Options,
    pub reports: reports::State,
    pub sim: sim::State,
    pub network: network::State,
    pub call: call::State,
    pub sms: sms::State,
    at: Channel,
}

impl Modem {
    pub fn new(env: Env, at: Channel, options: Options) -> Self {
        let (reports, sim, network, call, sms) = Default::default();
        Self { env, options, reports, sim, network, call, sms, at }
    }

    /// Runs a command. Any command's error may be the only sign that the card has changed.
    pub async fn send(&self, command: impl Into<Command>) -> Result<Reply, Error> {
        self.at.send(command).await.inspect_err(|error| sim::on_error(self, error))
    }

    /// Runs a command that the modem may refuse, which gives `None`.
    pub async fn try_send(&self, command: impl Into<Command>) -> Result<Option<Reply>, Error> {
        match self.send(command).await {
            Err(error) if error.is_refusal() => Ok(None),
            outcome => outcome.map(Some),
        }
    }
}
