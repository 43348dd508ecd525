//! Typed requests to the modem's services, any number at a time, and the clients they need.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;
use std::fmt::Display;
use std::time::Duration;

use ril_sdk::Flag;
use ril_sdk::channel::oneshot;
use ril_sdk::wit::common::LogLevel;
use ril_sdk::{Env, Port};

use crate::error::{Error, code};
use crate::memento::Memory;
use crate::messages::{RESULT_TLV, Verdict, ctl};
use crate::transactions::Transactions;
use crate::wire::{Client, Frame, Kind, Reading, Request, Service, TlvWalk, Tlvs};

/// Why the modem may not be as the plugin left it, mildest first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    #[default]
    Silence,
    /// It announced a start, or did not know a client.
    Amnesia,
}

pub struct Link {
    env: Env,
    pub port: Port,
    pub memory: Memory,
    transactions: RefCell<Transactions>,
    /// The TLVs that have been logged as unknown. They are routine, so once is enough.
    unknown: RefCell<BTreeSet<(Service, Kind, u16, u8)>>,
    doubt: Cell<Doubt>,
    doubted: Flag,
}

/// A response, whose TLVs may matter even if it is a refusal.
pub struct Response<R> {
    pub verdict: Result<(), Error>,
    pub reply: Option<R>,
}

impl<R> Response<R> {
    fn into_reply(self) -> Result<R, Error> {
        self.verdict?;
        self.reply.ok_or(Error::Malformed)
    }
}

impl Link {
    pub fn new(env: &Env, port: Port) -> Self {
        let (transactions, unknown, doubt, doubted) = Default::default();
        let memory = Memory::inherit(env);
        Self { env: env.clone(), port, memory, transactions, unknown, doubt, doubted }
    }

    /// Asks through the service's own client.
    pub async fn ask<R: Request>(&self, request: R) -> Result<R::Reply, Error> {
        self.ask_within(R::TIMEOUT, request).await
    }

    pub async fn ask_within<R: Request>(
        &self,
        timeout: Duration,
        request: R,
    ) -> Result<R::Reply, Error> {
        self.exchange_within(timeout, self.client(R::SERVICE)?, request).await.into_reply()
    }

    pub async fn ask_as<R: Request>(&self, client: Client, request: R) -> Result<R::Reply, Error> {
        self.exchange(client, request).await.into_reply()
    }

    pub async fn exchange<R: Request>(&self, client: Client, request: R) -> Response<R::Reply> {
        self.exchange_within(R::TIMEOUT, client, request).await
    }

    async fn exchange_within<R: Request>(
        &self,
        timeout: Duration,
        client: Client,
        request: R,
    ) -> Response<R::Reply> {
        let Ok(tlvs) = request.write() else {
            return Response { verdict: Err(Error::TooLong), reply: None };
        };
        match self.transact(client, R::ID, tlvs, timeout).await {
            Ok(frame) => Response { verdict: self.verdict(&frame), reply: self.read(&frame) },
            Err(error) => Response { verdict: Err(error), reply: None },
        }
    }

    async fn transact(
        &self,
        client: Client,
        message: u16,
        tlvs: Vec<u8>,
        timeout: Duration,
    ) -> Result<Frame, Error> {
        let response = self.send(client, message, tlvs, timeout)?;
        let Ok(response) = self.env.timeout(timeout, response).await else {
            let service = client.service;
            self.warn(format_args!("no answer to {service} request {message:#06x} in {timeout:?}"));
            self.doubt(Doubt::Silence);
            return Err(Error::Silent);
        };
        response.map_err(|_| Error::Lost)
    }

    fn send(
        &self,
        client: Client,
        message: u16,
        tlvs: Vec<u8>,
        timeout: Duration,
    ) -> Result<oneshot::Receiver<Frame>, Error> {
        if !self.port.is_open() {
            return Err(Error::Lost);
        }
        let mut transactions = self.transactions.borrow_mut();
        let (id, response) =
            transactions.begin((client, message), (self.env.now(), timeout), &self.memory)?;
        self.port.write(Frame::request(client, id, message, tlvs)?);
        Ok(response)
    }

    fn verdict(&self, response: &Frame) -> Result<(), Error> {
        let verdict: Option<Verdict> = Reading::new(&response.tlvs).get(RESULT_TLV);
        match verdict.ok_or(Error::Malformed)? {
            Verdict { error_status: 0, .. } => Ok(()),
            Verdict { error_code, .. } => {
                if error_code == code::BAD_CLIENT {
                    self.disown(response.client);
                }
                Err(Error::Refused(error_code))
            }
        }
    }

    fn disown(&self, client: Client) {
        // DMS's client stays: asking through it is how a restart is confirmed.
        if client.service != Service::DMS {
            self.memory.change(|memento| memento.remove(client));
        }
        self.doubt(Doubt::Amnesia);
    }

    /// A frame's TLVs, less those that are unknown or too short.
    pub fn read<T: Tlvs>(&self, frame: &Frame) -> Option<T> {
        let mut reading = Reading::new(&frame.tlvs);
        let tlvs = T::read(&mut reading);
        self.log_skipped(frame, T::TYPES, &reading.short);
        tlvs
    }

    fn log_skipped(&self, frame: &Frame, known: &[u8], short: &[u8]) {
        if !TlvWalk(&frame.tlvs).is_sound() {
            self.warn(format_args!("skipped a TLV that overruns {frame}"));
        }
        for (tlv, _) in TlvWalk(&frame.tlvs) {
            let key = (frame.client.service, frame.kind, frame.message, tlv);
            if short.contains(&tlv) {
                self.warn(format_args!("skipped the short TLV {tlv:#04x} of {frame}"));
            } else if !known.contains(&tlv)
                && tlv != RESULT_TLV
                && self.unknown.borrow_mut().insert(key)
            {
                self.debug(format_args!("skipped the unknown TLV {tlv:#04x} of {frame}"));
            }
        }
    }

    /// Takes a response from the modem.
    pub fn answer(&self, response: Frame) {
        let Err(late) = self.transactions.borrow_mut().finish(response) else { return };
        self.debug(format_args!("skipped {late}, which nobody waits for"));
        if (late.client, late.message) == (Client::CTL, ctl::Allocate::ID)
            && self.verdict(&late).is_ok()
            && let Some(ctl::Allocated { lease }) = self.read(&late)
            && !self.memory.get().holds(client(lease))
        {
            self.release(client(lease));
        }
    }

    /// Fails every open request.
    pub fn abandon(&self) {
        self.transactions.borrow_mut().abandon();
    }

    pub fn client(&self, service: Service) -> Result<Client, Error> {
        match service {
            Service::CTL => Ok(Client::CTL),
            _ => self.memory.get().client(service).ok_or(Error::NoService(service)),
        }
    }

    /// A new client, which the caller must keep in the memento or release.
    pub async fn allocate(&self, service: Service) -> Result<Client, Error> {
        let allocated = client(self.ask(ctl::Allocate { service: service.0 }).await?.lease);
        if allocated.service == service { Ok(allocated) } else { Err(Error::Malformed) }
    }

    /// Gives a service its own client, unless it has one.
    pub async fn lease(&self, service: Service) -> Result<(), Error> {
        if self.client(service).is_err() {
            let client = self.allocate(service).await?;
            self.memory.change(|memento| memento.leases.0.push(lease(client)));
        }
        Ok(())
    }

    /// Gives a client back, without waiting for the response.
    pub fn release(&self, client: Client) {
        self.memory.change(|memento| memento.remove(client));
        if let Ok(tlvs) = (ctl::Release { lease: lease(client) }).write() {
            let _ = self.send(Client::CTL, ctl::Release::ID, tlvs, ctl::Release::TIMEOUT);
        }
    }

    /// Gives back each service's own client. Those of connections stay, or these would end.
    pub fn release_leases(&self) {
        let leases = self.memory.get().leases.to_vec();
        leases.into_iter().for_each(|lease| self.release(client(lease)));
    }

    pub fn doubt(&self, doubt: Doubt) {
        self.doubt.set(self.doubt.get().max(doubt));
        self.doubted.raise();
    }

    /// Waits until there is a doubt, and gives the gravest since this was last asked.
    pub async fn next_doubt(&self) -> Doubt {
        self.doubted.wait().await;
        self.doubt.take()
    }

    pub fn dismiss_doubts(&self) {
        self.doubted.lower();
        self.doubt.take();
    }

    pub fn warn(&self, message: impl Display) {
        self.env.log(LogLevel::Warning, message);
    }

    pub fn debug(&self, message: impl Display) {
        self.env.log(LogLevel::Debug, message);
    }
}

fn lease(client: Client) -> ctl::Lease {
    ctl::Lease { service: client.service.0, cid: client.id }
}

fn client(lease: ctl::Lease) -> Client {
    Client { service: Service(lease.service), id: lease.cid }
}
