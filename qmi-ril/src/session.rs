//! Brings the modem into service, and again whenever it has restarted.
//!
//! Nothing here changes the radio or a call, since an instance may take over at any moment.

use std::convert::Infallible;
use std::pin::pin;
use std::time::Duration;

use ril_sdk::futures::future::{join, join_all, join4, select};
use ril_sdk::wit::modem::{RestartNotice, Unsolicited};
use ril_sdk::wit::{RadioState, call};

use crate::error::{Answer, Error, code};
use crate::link::Doubt;
use crate::messages::{ctl, dms};
use crate::modem::Modem;
use crate::network::signal;
use crate::wire::{Service, Text};
use crate::{calls, card, data, device, network, sms};

/// The services that have a client for as long as the plugin runs. Only DMS is essential.
const SERVICES: [Service; 5] =
    [Service::DMS, Service::UIM, Service::NAS, Service::VOICE, Service::WMS];

/// The time from one attempt to reach the modem to the next doubles between these.
const FIRST_RETRY: Duration = Duration::from_millis(250);
const LAST_RETRY: Duration = Duration::from_secs(4);
/// A modem that cannot tell its mode in this time has lost the client that asked.
const PROBE_TIME: Duration = Duration::from_secs(3);
/// A booting modem lists its services as they start. These are the pauses between looks for more.
const LATE_SERVICE_SECONDS: [u64; 5] = [1, 2, 4, 8, 16];

pub async fn run(modem: &Modem) -> Infallible {
    if let Some(device) = &modem.proxy_device {
        let open = async |_| {
            modem.link.ask(ctl::OpenProxy { device: Text::new(device.as_str()) }).await.done()
        };
        persist(modem, "open the device through qmi-proxy", open).await;
    }
    loop {
        persist(modem, "start the modem", async |patience| start(modem, patience).await).await;
        let work = async { match join(sms::run(modem), signal::report_first(modem)).await.0 {} };
        let (error, _) = select(pin!(watch(modem)), pin!(work)).await.factor_first();
        modem.link.warn(format_args!("lost the modem: {error}"));
        suspend(modem);
    }
}

pub fn port_closed(modem: &Modem) {
    suspend(modem);
    // If the modem restarted meanwhile, the same ids may now be another program's.
    if modem.proxy_device.is_some() {
        forget_clients(modem);
    }
}

fn suspend(modem: &Modem) {
    modem.link.abandon();
    modem.env.set_radio_state(RadioState::Unavailable);
}

async fn persist(modem: &Modem, aim: &str, attempt: impl AsyncFn(Duration) -> Result<(), Error>) {
    let (mut interval, mut last_error) = (FIRST_RETRY, None);
    loop {
        let next_attempt = modem.env.sleep(interval);
        let Err(error) = attempt(interval).await else { return };
        if last_error.replace(error) != Some(error) {
            modem.link.warn(format_args!("cannot {aim} yet: {error}"));
        }
        next_attempt.await;
        interval = LAST_RETRY.min(interval * 2);
    }
}

async fn start(modem: &Modem, patience: Duration) -> Result<(), Error> {
    let link = &modem.link;
    list_services(modem, patience).await?;
    if !modem.offers(Service::DMS) {
        return Err(Error::NoService(Service::DMS));
    }
    if link.client(Service::DMS).is_ok() && probe(modem).await.is_err() {
        forget_clients(modem);
        modem.env.unsolicited(Unsolicited::ModemRestart(RestartNotice { reason: None }));
    }
    if !link.memory.get().settled {
        // The port has one reader, so any client that the modem still has is an orphan, perhaps of
        // a daemon that was killed. Behind the proxy it may be another program's.
        if modem.proxy_device.is_none() {
            let _ = link.ask(ctl::DropAllClients {}).await;
        }
        link.memory.change(|memento| memento.settled = true);
    }
    link.dismiss_doubts();
    attach(modem).await?;
    device::refresh_radio_state(modem).await.map(drop)
}

async fn list_services(modem: &Modem, patience: Duration) -> Result<(), Error> {
    let listed = modem.link.ask_within(patience, ctl::GetVersions {}).await?.services;
    modem.services.replace(listed.iter().map(|version| Service(version.service)).collect());
    Ok(())
}

/// Whether the modem still knows this plugin.
async fn probe(modem: &Modem) -> Result<(), Error> {
    modem.link.ask_within(PROBE_TIME, dms::GetMode {}).await.optional().map(drop)
}

fn forget_clients(modem: &Modem) {
    data::forget(modem);
    modem.link.memory.change(|memento| {
        memento.settled = false;
        memento.leases.0.clear();
    });
}

/// Gets the clients that are missing, and asks for indications.
async fn attach(modem: &Modem) -> Result<(), Error> {
    let link = &modem.link;
    let offered = SERVICES.into_iter().filter(|&service| modem.offers(service));
    let leases = join_all(offered.map(async |service| (service, link.lease(service).await))).await;
    for (service, leased) in leases {
        match leased {
            Err(error @ Error::Refused(code::NO_CLIENT_IDS)) if modem.proxy_device.is_none() => {
                forget_clients(modem);
                return Err(error);
            }
            Err(error @ Error::Refused(_)) if service != Service::DMS => {
                link.warn(format_args!("going without {service}: {error}"));
            }
            other => other?,
        }
    }
    // A modem that refuses still answers requests, and sends most indications unasked.
    let (device, card) = (device::subscribe(modem), card::subscribe(modem));
    join4(device, card, network::subscribe(modem), calls::subscribe(modem)).await;
    modem.inbox.prepare();
    Ok(())
}

/// Looks into each doubt about the modem, until one shows that it is lost.
async fn watch(modem: &Modem) -> Error {
    let link = &modem.link;
    let mut pauses = LATE_SERVICE_SECONDS.into_iter().map(Duration::from_secs);
    loop {
        let lacking = SERVICES.iter().any(|&service| link.client(service).is_err());
        let doubt = match lacking.then(|| pauses.next()).flatten() {
            Some(pause) => modem.env.timeout(pause, link.next_doubt()).await.ok(),
            None => Some(link.next_doubt().await),
        };
        if let Err(error) = investigate(modem, doubt).await {
            return error;
        }
    }
}

async fn investigate(modem: &Modem, doubt: Option<Doubt>) -> Result<(), Error> {
    let link = &modem.link;
    match doubt {
        Some(Doubt::Silence) => return probe(modem).await,
        Some(Doubt::Amnesia) => probe(modem).await?,
        None => {
            list_services(modem, PROBE_TIME).await.optional()?;
            let is_new = |&service| modem.offers(service) && link.client(service).is_err();
            if !SERVICES.iter().any(is_new) {
                return Ok(());
            }
        }
    }
    attach(modem).await?;
    device::refresh_radio_state(modem).await?;
    card::on_change(modem);
    network::on_change(modem);
    modem.env.unsolicited(call::Unsolicited::CallStateChanged);
    Ok(())
}
