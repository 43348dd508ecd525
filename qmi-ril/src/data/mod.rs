//! Data calls. Each IP family of a call is a connection with a WDS client of its own.
//!
//! The clients are in the memento and outlive an instance, since releasing one ends its connection.

mod describe;
mod framing;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use ril_sdk::futures::future::join_all;
use ril_sdk::futures::lock::Mutex;
use ril_sdk::wit::apn::{AccessPoint, ApnAuthentication, PdpType};
use ril_sdk::wit::data::{DataCallRelease, Unsolicited};
use ril_sdk::wit::data_call::{
    DataCall, DataCallOutcome, DataCallRefusal, DataCallSetup, DataCallState, DataFailCause,
};
use ril_sdk::wit::{Errno, Failure};

use crate::card;
use crate::error::{Answer, Error, code};
use crate::memento::Bearer;
use crate::messages::wds::{self, ANY_HANDLE, IPV4, IPV6, setting, status};
use crate::modem::Modem;
use crate::wire::{Client, Service, Text};

const MAX_CALLS: u8 = 8;

#[derive(Default)]
pub struct State {
    /// Held while a call is set up, so that two do not both change the framing.
    setting_up: Mutex<()>,
    /// The call being set up. Its connections are not yet expected to be up.
    starting: Cell<Option<u8>>,
    /// Calls that the network ended, until the host has been told.
    ended: RefCell<Vec<DataCall>>,
}

fn bearers(modem: &Modem, call: u8) -> Vec<Bearer> {
    modem.link.memory.get().bearers.iter().copied().filter(|it| it.call == call).collect()
}

/// The modem has lost its clients, and their connections with them.
pub fn forget(modem: &Modem) {
    if !modem.link.memory.get().bearers.is_empty() {
        modem.link.memory.change(|memento| memento.bearers.0.clear());
        modem.env.unsolicited(Unsolicited::DataCallListChanged(Vec::new()));
    }
}

pub fn on_status(modem: &Rc<Modem>, client: Client, report: wds::StatusChanged) {
    let bearer = modem.link.memory.get().bearers.iter().copied().find(|it| it.client() == client);
    match bearer {
        Some(bearer) if modem.data.starting.get() == Some(bearer.call) => return,
        Some(bearer) if report.connection.status == status::DOWN => {
            modem.link.release(client);
            if bearers(modem, bearer.call).is_empty() {
                modem.data.ended.borrow_mut().push(DataCall {
                    state: DataCallState::Inactive,
                    end_cause: Some(describe::cause(report.reason, report.verbose_reason)),
                    ..describe::blank(bearer)
                });
            }
        }
        // An indication to every client does not say whose connection it means.
        _ => {}
    }
    announce(modem);
}

fn announce(modem: &Rc<Modem>) {
    let modem = Rc::clone(modem);
    modem.env.clone().spawn(async move {
        if let Ok(mut calls) = list(&modem).await {
            let mut ended = modem.data.ended.take();
            ended.retain(|ended| calls.iter().all(|call| call.cid != ended.cid));
            calls.append(&mut ended);
            modem.env.unsolicited(Unsolicited::DataCallListChanged(calls));
        }
    });
}

pub async fn list(modem: &Modem) -> Result<Vec<DataCall>, Failure> {
    let calls = (1..=MAX_CALLS).filter(|&call| modem.data.starting.get() != Some(call));
    let calls = join_all(calls.map(|call| examine(modem, call))).await;
    Ok(calls.into_iter().filter_map(Result::transpose).collect::<Result<_, _>>()?)
}

/// Describes a call, and gives back the clients of its connections that are down.
async fn examine(modem: &Modem, call: u8) -> Result<Option<DataCall>, Error> {
    use setting::*;
    let link = &modem.link;
    let mut described = None;
    for bearer in bearers(modem, call) {
        let status = match link.ask_as(bearer.client(), wds::GetStatus {}).await {
            Err(Error::Refused(code::BAD_CLIENT | code::NOT_IN_CALL)) => status::DOWN,
            reply => reply?.status,
        };
        if status == status::DOWN {
            release(modem, bearer);
            continue;
        }
        let wanted = APN | DNS | ADDRESS | GATEWAY | PCSCF | MTU;
        let settings =
            link.ask_as(bearer.client(), wds::GetSettings { wanted }).await.optional()?;
        let call = described.get_or_insert_with(|| describe::blank(bearer));
        describe::add(call, bearer, status, settings);
        call.framing = framing::current(modem);
    }
    Ok(described)
}

/// Unless another task has: its id may be somebody else's by now.
fn release(modem: &Modem, bearer: Bearer) {
    if bearers(modem, bearer.call).iter().any(|held| held.client == bearer.client) {
        modem.link.release(bearer.client());
    }
}

pub async fn set_up(modem: &Rc<Modem>, setup: DataCallSetup) -> Result<DataCallOutcome, Failure> {
    let access_point = setup.access_point;
    let roaming_protocol = access_point.roaming_protocol.filter(|_| setup.roaming);
    let families: &[u8] = match roaming_protocol.unwrap_or(access_point.protocol) {
        PdpType::Ipv4 => &[IPV4],
        PdpType::Ipv6 => &[IPV6],
        PdpType::Ipv4v6 => &[IPV4, IPV6],
        PdpType::Ppp => return Err(Errno::RequestNotSupported.into()),
    };
    if !modem.offers(Service::WDS) {
        return Err(Error::NoService(Service::WDS).into());
    }
    let work = async move |modem: &Rc<Modem>| {
        let _turn = modem.data.setting_up.lock().await;
        let call = (1..=MAX_CALLS).find(|&call| bearers(modem, call).is_empty());
        let call = call.ok_or(Errno::NoResources)?;
        framing::negotiate(modem).await?;

        modem.data.starting.set(Some(call));
        let attempts = families.iter().map(|&family| connect(modem, call, family, &access_point));
        let attempts = join_all(attempts).await;
        modem.data.starting.set(None);

        if attempts.contains(&Ok(None)) {
            let connected = examine(modem, call).await;
            announce(modem);
            if let Some(call) = connected? {
                return Ok(DataCallOutcome::Connected(call));
            }
        }
        if card::obstacle(modem).await == Some(Errno::SimAbsent) {
            return Err(Errno::SimAbsent.into());
        }
        let cause = attempts.into_iter().find_map(Result::transpose).transpose()?;
        let cause = cause.unwrap_or(DataFailCause::Unspecified);
        Ok(DataCallOutcome::Refused(DataCallRefusal { cause, retry: None }))
    };
    modem.see_through(work).await
}

/// Brings up one family. `Some` is the network's refusal.
async fn connect(
    modem: &Modem,
    call: u8,
    family: u8,
    access_point: &AccessPoint,
) -> Result<Option<DataFailCause>, Failure> {
    let link = &modem.link;
    let client = link.allocate(Service::WDS).await?;
    let has_rival = link.memory.get().bearers.iter().any(|it| it.family == family);
    let bearer = Bearer { call, family, client: client.id, handle: ANY_HANDLE };
    link.memory.change(|memento| memento.bearers.0.push(bearer));

    // Old modems lack this message, and go by the preference in the next.
    let _ = link.ask_as(client, wds::SetFamily { family }).await;
    let response = link.exchange(client, start_request(family, access_point)).await;
    let (handle, cause) = response.reply.map_or((None, DataFailCause::Unspecified), |it| {
        (it.handle, describe::cause(it.reason, it.verbose_reason))
    });
    let outcome = match response.verdict {
        Ok(()) => {
            link.memory.change(|memento| {
                let held = memento.bearers.0.iter_mut().filter(|held| **held == bearer);
                held.for_each(|held| held.handle = handle.unwrap_or(ANY_HANDLE));
            });
            return Ok(None);
        }
        // The modem had connected by itself, and has no handle to give.
        Err(Error::Refused(code::NO_EFFECT)) if !has_rival => return Ok(None),
        Err(error @ Error::Refused(reason)) => match reason {
            code::CALL_FAILED => Ok(Some(cause)),
            code::NO_EFFECT => Err(error.named(Errno::OperationNotAllowed)),
            code::NO_SIM => Err(error.named(Errno::SimAbsent)),
            code::NO_NETWORK | code::NETWORK_NOT_READY => {
                Err(error.named(Errno::OpNotAllowedBeforeRegToNw))
            }
            _ => Err(error.into()),
        },
        Err(error) => Err(error.into()),
    };
    release(modem, bearer);
    outcome
}

fn start_request(family: u8, access_point: &AccessPoint) -> wds::Start {
    let text = |text: Option<&str>| text.filter(|text| !text.is_empty()).map(Text::new);
    wds::Start {
        apn: text(Some(&access_point.name)),
        authentication: match access_point.authentication {
            ApnAuthentication::None => None,
            ApnAuthentication::Pap => Some(0b01),
            ApnAuthentication::Chap => Some(0b10),
            ApnAuthentication::PapOrChap => Some(0b11),
        },
        user: text(access_point.user.as_deref()),
        password: text(access_point.password.as_deref()),
        family,
    }
}

pub async fn deactivate(modem: &Rc<Modem>, request: DataCallRelease) -> Result<(), Failure> {
    let call = u8::try_from(request.cid).ok().filter(|&it| modem.data.starting.get() != Some(it));
    let bearers = call.map(|call| bearers(modem, call)).filter(|bearers| !bearers.is_empty());
    let bearers = bearers.ok_or(Errno::InvalidCallId)?;
    let work = async move |modem: &Rc<Modem>| {
        let stopped = join_all(bearers.into_iter().map(|bearer| disconnect(modem, bearer))).await;
        announce(modem);
        Ok(stopped.into_iter().collect::<Result<(), _>>()?)
    };
    modem.see_through(work).await
}

async fn disconnect(modem: &Modem, bearer: Bearer) -> Result<(), Error> {
    // A connection that the modem made by itself would come straight back.
    let disable_autoconnect = (bearer.handle == ANY_HANDLE).then_some(true);
    let stop = wds::Stop { handle: bearer.handle, disable_autoconnect };
    match modem.link.ask_as(bearer.client(), stop).await.done() {
        Ok(()) | Err(Error::Refused(code::NOT_IN_CALL | code::BAD_HANDLE | code::BAD_CLIENT)) => {
            release(modem, bearer);
            Ok(())
        }
        failed => failed,
    }
}
