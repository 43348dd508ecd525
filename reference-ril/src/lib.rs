//! The vendor RIL for modems that speak standard AT commands: V.250, TS 27.007 and TS 27.005.
//!
//! `session` sets the modem up and listens to it, `requests` routes what the host asks, and each
//! domain has a module that does both for its own commands.

mod call;
mod identity;
mod modem;
mod network;
mod options;
mod power;
mod reports;
mod requests;
mod session;
mod sim;
mod sms;
mod text;
mod wait;

use std::rc::Rc;

use ril_sdk::at::Channel;
use ril_sdk::wit::manifest::{Description, PortNeed, Protocol};
use ril_sdk::wit::{Outcome, Request, RequestKind};
use ril_sdk::{Env, InitError, Ril, Settings, Ticket};

use crate::modem::Modem;
use crate::options::Options;

const PORT: &str = "at";

/// The plugin.
pub struct ReferenceRil {
    modem: Rc<Modem>,
}

impl Ril for ReferenceRil {
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    fn describe() -> Description {
        Description {
            name: "reference-ril".into(),
            vendor: "rilhost".into(),
            ports: vec![PortNeed { name: PORT.into(), protocol: Protocol::At }],
            settings: Options::offers(),
        }
    }

    fn supports(kind: RequestKind) -> bool {
        requests::supports(kind)
    }

    fn init(env: &Env, settings: &Settings) -> Result<Self, InitError> {
        let options = Options::read(settings)?;
        let (at, events) = Channel::open(env, env.port(PORT));
        let modem = Rc::new(Modem::new(env.clone(), at, options));
        env.spawn(session::supervise(Rc::clone(&modem), events));
        Ok(Self { modem })
    }

    async fn on_request(&self, request: Request, ticket: Ticket) -> Outcome {
        requests::serve(&self.modem, request, &ticket).await
    }
}

#[cfg(feature = "export")]
ril_sdk::export!(ReferenceRil);
