//! Reads the port, and hands each frame to whom it concerns.

use std::pin::pin;
use std::rc::Rc;

use ril_sdk::PortEvent;
use ril_sdk::futures::future::{Either, select};

use crate::link::Doubt;
use crate::messages::{ctl, dms, nas, uim, voice, wds, wms};
use crate::modem::Modem;
use crate::wire::{Client, Deframer, Frame, Indication, Kind};
use crate::{calls, card, data, device, network, session};

/// Runs a session for as long as the port is open, each time that it is.
pub async fn run(modem: Rc<Modem>) {
    let mut event = modem.link.port.next().await;
    loop {
        while event != PortEvent::Opened {
            event = modem.link.port.next().await;
        }
        event = match select(pin!(read(&modem)), pin!(session::run(&modem))).await {
            Either::Left((event, _)) => event,
            Either::Right((never, _)) => match never {},
        };
        session::port_closed(&modem);
    }
}

/// Reads until the port closes or reopens.
async fn read(modem: &Rc<Modem>) -> PortEvent {
    let mut deframer = Deframer::default();
    loop {
        let next = modem.link.port.next();
        let event = match deframer.patience() {
            Some(patience) => modem.env.timeout(patience, next).await.ok(),
            None => Some(next.await),
        };
        match event {
            Some(PortEvent::Data(bytes)) => deframer.push(&bytes),
            Some(end) => return end,
            None => deframer.give_up(),
        }
        while let Some(frame) = deframer.next_frame() {
            deliver(modem, frame);
        }
        if let skipped @ 1.. = deframer.take_skipped() {
            modem.link.warn(format_args!("skipped {skipped} bytes that are in no whole frame"));
        }
    }
}

fn deliver(modem: &Rc<Modem>, frame: Frame) {
    let for_us = frame.client == Client::CTL
        || frame.client.id == Client::BROADCAST
        || modem.link.memory.get().holds(frame.client);
    match frame.kind {
        Kind::Response => modem.link.answer(frame),
        Kind::Indication if for_us && indicate(modem, &frame).is_some() => {}
        _ => modem.link.debug(format_args!("skipped {frame}")),
    }
}

/// `None` if the indication is unknown, or lacks a mandatory TLV.
fn indicate(modem: &Rc<Modem>, frame: &Frame) -> Option<()> {
    let link = &modem.link;
    match (frame.client.service, frame.message) {
        ctl::Started::KEY => link.doubt(Doubt::Amnesia),
        dms::Event::KEY => device::on_event(modem, link.read(frame)?),
        uim::Status::KEY => card::on_change(modem),
        nas::ServingSystemChanged::KEY => network::on_serving_system(modem, link.read(frame)?),
        nas::SystemsChanged::KEY | nas::NameChanged::KEY => network::on_change(modem),
        nas::Signal::KEY => network::signal::on_signal(modem, link.read(frame)?),
        nas::StrengthChanged::KEY => network::signal::on_strength(modem, link.read(frame)?),
        voice::CallsChanged::KEY => calls::on_change(modem, link.read(frame)?),
        wms::Arrival::KEY => modem.inbox.on_arrival(link, link.read(frame)?),
        wms::MemoryFull::KEY => modem.inbox.on_memory_full(&modem.env, link.read(frame)?),
        wds::StatusChanged::KEY => data::on_status(modem, frame.client, link.read(frame)?),
        _ => return None,
    }
    Some(())
}
