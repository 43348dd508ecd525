//! The life of a modem: a session runs from when it answers until it is lost.

use std::pin::pin;
use std::rc::Rc;

use ril_sdk::at::{Error, Event, Events, Line, Loss};
use ril_sdk::futures::future::{Either, join5, select};
use ril_sdk::wit::RadioState;
use ril_sdk::wit::common::LogLevel;
use ril_sdk::wit::modem::{RestartNotice, Unsolicited};

use crate::modem::Modem;
use crate::wait::Backoff;
use crate::{call, network, power, reports, sim, sms};

pub async fn supervise(modem: Rc<Modem>, mut events: Events) {
    let mut has_answered = false;
    loop {
        let loss = match listen(&modem, &mut events).await {
            Some(loss) => loss,
            None => {
                has_answered = true;
                serve_until_lost(&modem, &mut events).await
            }
        };
        modem.env.set_radio_state(RadioState::Unavailable);
        modem.sim.forget();
        modem.call.forget();
        modem.sms.forget();
        match loss {
            Loss::Restarted if has_answered => {
                modem.env.unsolicited(Unsolicited::ModemRestart(RestartNotice { reason: None }));
            }
            Loss::Silent => modem.env.log(LogLevel::Warning, "the modem does not answer"),
            Loss::Restarted | Loss::Closed => {}
        }
    }
}

async fn serve_until_lost(modem: &Modem, events: &mut Events) -> Loss {
    let mut session = pin!(session(modem));
    loop {
        if let Either::Left((Some(loss), _)) =
            select(pin!(listen(modem, events)), &mut session).await
        {
            return loss;
        }
    }
}

/// Handles unsolicited lines until the modem is lost, or is ready, which gives `None`.
async fn listen(modem: &Modem, events: &mut Events) -> Option<Loss> {
    loop {
        match events.next().await {
            Event::Ready => return None,
            Event::Lost(loss) => return Some(loss),
            Event::Unsolicited(line) => on_unsolicited(modem, &line),
        }
    }
}

fn on_unsolicited(modem: &Modem, line: &Line) {
    power::on_unsolicited(modem, line);
    sim::on_unsolicited(modem, line);
    network::on_unsolicited(modem, line);
    call::on_unsolicited(modem, line);
    sms::on_unsolicited(modem, line);
    reports::on_unsolicited(modem, line);
}

/// Never ends. Nothing here may disturb the modem: an earlier instance may have left it in a call.
async fn session(modem: &Modem) {
    let mut backoff = Backoff::default();
    let radio = loop {
        match greet(modem).await {
            Ok(radio) => break radio,
            Err(_) => modem.env.sleep(backoff.pause()).await,
        }
    };
    // The rest of the set-up comes after this, so that it keeps no ringing call waiting.
    modem.env.set_radio_state(radio.unwrap_or(RadioState::On));
    join5(
        confirm(modem, radio),
        reports::keep(modem),
        sim::watch(modem),
        network::watch_signal(modem),
        sms::receive(modem),
    )
    .await;
}

/// +CFUN is optional, and a modem without it is taken to be on. But one that is still starting
/// refuses it too, so it is asked for a while longer.
async fn confirm(modem: &Modem, mut radio: Option<RadioState>) {
    let mut backoff = Backoff::default();
    while radio.is_none() && !backoff.is_spent() {
        modem.env.sleep(backoff.pause()).await;
        radio = greet(modem).await.unwrap_or_default();
        if let Some(state) = radio {
            power::note(modem, state);
            // What else it refused while starting is worth another try.
            modem.reports.renew();
            modem.sms.renew();
        }
    }
}

/// Gives the radio's state, if the modem tells it.
async fn greet(modem: &Modem) -> Result<Option<RadioState>, Error> {
    modem.try_send("ATE0").await?;
    modem.try_send("AT+CMEE=1").await?;
    match power::read(modem).await {
        Err(error) if error.is_refusal() || error == Error::InvalidResponse => Ok(None),
        radio => radio.map(Some),
    }
}
