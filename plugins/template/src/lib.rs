//! A vendor RIL for a modem that speaks AT commands. Clauses are those of 3GPP TS 27.007.
//!
//! To add a request, name it in `supports` and answer it in `on_request`. Its duties are in the
//! comment above it in the contract's WIT files.

mod radio;
mod sim;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::rc::Rc;

use ril_sdk::at::{Channel, Error, Event, Events};
use ril_sdk::wit::card::CardStatus;
use ril_sdk::wit::manifest::{Description, PortNeed, Protocol};
use ril_sdk::wit::{self, Errno, Outcome, Request, RequestKind, Response, modem};
use ril_sdk::{Env, InitError, Ril, Settings, Ticket};

/// The key under `ports` in a slot's configuration.
const PORT: &str = "at";

/// One slot's instance of the plugin. Its clones share the modem.
#[derive(Clone)]
pub struct Plugin {
    env: Env,
    at: Channel,
    last_card: Rc<RefCell<Option<CardStatus>>>,
}

impl Ril for Plugin {
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    fn describe() -> Description {
        Description {
            name: env!("CARGO_PKG_NAME").into(),
            vendor: "Example".into(),
            ports: vec![PortNeed { name: PORT.into(), protocol: Protocol::At }],
            settings: vec![],
        }
    }

    fn supports(kind: RequestKind) -> bool {
        matches!(kind, RequestKind::RadioPower | RequestKind::GetImei | RequestKind::GetSimStatus)
    }

    fn init(env: &Env, _: &Settings) -> Result<Self, InitError> {
        let (at, events) = Channel::open(env, env.port(PORT));
        let plugin = Self { env: env.clone(), at, last_card: Rc::default() };
        env.spawn(plugin.clone().listen(events));
        Ok(plugin)
    }

    async fn on_request(&self, request: Request, _: Ticket) -> Outcome {
        Ok(match request {
            Request::Modem(modem::Request::RadioPower(power)) => {
                self.set_power(power.on).await?;
                Response::Done
            }
            Request::Modem(modem::Request::GetImei) => {
                modem::Response::GetImei(self.imei().await?).into()
            }
            Request::Sim(wit::sim::Request::GetSimStatus) => {
                wit::sim::Response::GetSimStatus(self.card_status().await?).into()
            }
            _ => return Err(Errno::RequestNotSupported.into()),
        })
    }
}

impl Plugin {
    /// Follows the modem as it comes, goes and speaks unasked.
    async fn listen(self, mut events: Events) {
        loop {
            match events.next().await {
                Event::Ready => self.bring_up().await,
                Event::Lost(loss) => self.on_loss(loss),
                Event::Unsolicited(line) if line.name() == Some("+CPIN") => {
                    self.env.unsolicited(wit::sim::Unsolicited::SimStatusChanged);
                }
                Event::Unsolicited(_) => {}
            }
        }
    }

    /// +CGSN, clause 5.4. Some modems add the software version after the 15 digits.
    async fn imei(&self) -> Result<String, Error> {
        let reply = self.at.send("AT+CGSN").await?;
        let imei = reply.line()?.fields().at(0).text().get(..15);
        let imei = imei.filter(|imei| imei.bytes().all(|byte| byte.is_ascii_digit()));
        imei.map(String::from).ok_or(Error::InvalidResponse)
    }
}

#[cfg(feature = "export")]
ril_sdk::export!(Plugin);
