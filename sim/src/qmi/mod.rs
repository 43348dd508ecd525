//! The QMI face: QMUX frames, and the services of a Qualcomm modem behind them.

mod ctl;
mod dms;
mod frame;
mod nas;
mod outcome;
mod pin;
mod service;
mod tlv;
mod uim;
mod voice;
mod wda;
mod wds;
mod wms;

use crate::face::{Face, Output};
use crate::modem::{Event, FaceId, Modem};
use ctl::Directory;
pub use frame::is_one_frame;
use frame::{CTL, Deframer, Header, Kind};
use outcome::{Error, Outcome};
use service::{Context, Indication, Request};
use tlv::Tlvs;

pub struct QmiFace {
    deframer: Deframer,
    directory: Directory,
}

impl QmiFace {
    /// A `legacy` face lacks the UIM service and the newer NAS messages.
    pub fn new(id: FaceId, legacy: bool) -> Self {
        Self { deframer: Deframer::default(), directory: Directory::new(id, legacy) }
    }

    pub fn client_count(&self) -> usize {
        self.directory.client_count()
    }

    fn answer(&mut self, header: Header, tlvs: &[u8], context: &mut Context) -> Outcome {
        let Header { service, client, transaction, message } = header;
        if transaction == 0 {
            return Err(Error::InvalidTransaction.into());
        }
        let request = Request { client, message, tlvs: Tlvs::parse(tlvs)? };
        match service {
            CTL => self.directory.answer(&request, context.modem),
            _ => self.directory.serving(service, client)?.answer(&request, context),
        }
    }
}

impl Face for QmiFace {
    fn receive(&mut self, input: &mut &[u8], modem: &mut Modem, output: &mut Output) -> bool {
        let Some((header, tlvs)) = self.deframer.next(input) else { return false };
        let mut context = context(modem, output);
        let outcome = self.answer(header, &tlvs, &mut context);
        output.answer(&header.frame(Kind::Response, &outcome::response(outcome)));
        announce(header.service, context.indications, output);
        true
    }

    fn report(&mut self, event: &Event, modem: &mut Modem, output: &mut Output) {
        if *event == Event::Rebooted {
            self.deframer = Deframer::default();
            self.directory.release_all(modem);
            let sync = Indication { client: 0, message: ctl::SYNC, tlvs: Tlvs::new() };
            announce(CTL, vec![sync], output);
        }
        for (id, service) in self.directory.services() {
            let mut context = context(modem, output);
            service.report(event, &mut context);
            announce(id, context.indications, output);
        }
    }
}

fn context<'a>(modem: &'a mut Modem, output: &Output) -> Context<'a> {
    Context { modem, has_reader: output.has_reader(), indications: Vec::new() }
}

fn announce(service: u8, indications: Vec<Indication>, output: &mut Output) {
    for Indication { client, message, tlvs } in indications {
        let header = Header { service, client, transaction: 0, message };
        output.announce(&header.frame(Kind::Indication, &tlvs));
    }
}
