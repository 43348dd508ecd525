//! Asks the modem to report changes, and in which character set. All of it is optional.

use std::cell::{Cell, RefCell};

use ril_sdk::Flag;
use ril_sdk::at::{Command, Field, Line, Reply};
use ril_sdk::futures::lock::Mutex;
use ril_sdk::wit::common::LogLevel;

use crate::modem::Modem;
use crate::text::Charset;
use crate::{call, network};

/// Each setting, with its forms from the best to the least. The first that is accepted stands.
const SETTINGS: [(&str, &[&str]); 10] = [
    ("+CREG", &["AT+CREG=3", "AT+CREG=2", "AT+CREG=1"]),
    ("+CGREG", &["AT+CGREG=3", "AT+CGREG=2", "AT+CGREG=1"]),
    ("+CEREG", &["AT+CEREG=3", "AT+CEREG=2", "AT+CEREG=1"]),
    ("+C5GREG", &["AT+C5GREG=3", "AT+C5GREG=2", "AT+C5GREG=1"]),
    ("+CSCS", &["AT+CSCS=\"UTF-8\"", "AT+CSCS=\"IRA\"", "AT+CSCS=\"GSM\""]),
    ("+CRC", &["AT+CRC=1"]),
    ("+CLIP", &["AT+CLIP=1"]),
    ("+CCWA", &["AT+CCWA=1"]),
    // With +COLP on, `ATD` holds the channel until the far end answers (TS 27.007 clause 7.8).
    ("+COLP", &["AT+COLP=0"]),
    ("+CMER", &["AT+CMER=3,0,0,1", "AT+CMER=2,0,0,1", "AT+CMER=1,0,0,1"]),
];

#[derive(Default)]
pub struct State {
    due: Flag,
    in_progress: Mutex<()>,
    charset: Cell<Charset>,
    /// The names of the +CIND indicators, in the modem's order.
    indicators: RefCell<Vec<String>>,
}

impl State {
    /// Has the settings made again. Many modems refuse or forget them while the card is away.
    pub fn renew(&self) {
        self.due.raise();
    }

    /// Waits for a set-up in progress, for a request whose answer depends on it.
    pub async fn settled(&self) {
        drop(self.in_progress.lock().await);
    }

    pub fn charset(&self) -> Charset {
        self.charset.get()
    }
}

/// The commands that the `skip-init` setting can name.
pub fn names() -> impl Iterator<Item = &'static str> {
    SETTINGS.into_iter().map(|(name, _)| name)
}

pub async fn keep(modem: &Modem) {
    modem.reports.due.lower();
    loop {
        set_up(modem).await;
        modem.reports.due.wait().await;
    }
}

async fn set_up(modem: &Modem) {
    let state = &modem.reports;
    let _in_progress = state.in_progress.lock().await;
    let mut reports_indicators = false;
    for (name, forms) in SETTINGS {
        if modem.options.skipped.contains(name) {
            continue;
        }
        if set(modem, forms).await {
            reports_indicators |= name == "+CMER";
        } else {
            modem.env.log(LogLevel::Debug, format_args!("the modem does not take {name}"));
        }
    }
    // Some modems accept a character set and stay in UCS2.
    state.charset.set(query(modem, "AT+CSCS?", Charset::parse).await);
    if !modem.options.skipped.contains("+CMER") {
        state.indicators.replace(query(modem, "AT+CIND=?", parse_indicators).await);
    }
    // A first report tells the host that it need not poll.
    if reports_indicators && state.indicators.borrow().iter().any(|name| is_signal(name)) {
        network::on_signal_change(modem);
    }
    // Registration may have changed while nothing reported it.
    network::on_change(modem);
}

async fn set(modem: &Modem, forms: &[&'static str]) -> bool {
    for &form in forms {
        match modem.send(form).await {
            Err(error) if error.is_refusal() => {}
            outcome => return outcome.is_ok(),
        }
    }
    false
}

async fn query<T: Default>(modem: &Modem, command: impl Into<Command>, parse: fn(&Line) -> T) -> T {
    let reply: Reply = modem.send(command).await.unwrap_or_default();
    reply.line().map(parse).unwrap_or_default()
}

/// `+CIND: ("battchg",(0-5)),("signal",(0-5))`, TS 27.007 clause 8.9.
fn parse_indicators(line: &Line) -> Vec<String> {
    line.fields().iter().map(|indicator| indicator.list().at(0).text().to_owned()).collect()
}

pub fn on_unsolicited(modem: &Modem, line: &Line) {
    if line.name() != Some("+CIEV") {
        return;
    }
    match indicator_name(modem, line.fields().at(0)).as_str() {
        name if is_signal(name) => network::on_signal_change(modem),
        "service" | "roam" => network::on_change(modem),
        "call" | "callsetup" | "callheld" | "sounder" => call::on_change(modem),
        _ => {}
    }
}

fn is_signal(indicator: &str) -> bool {
    ["signal", "rssi"].iter().any(|name| indicator.eq_ignore_ascii_case(name))
}

/// Indicators are numbered from 1, but some modems give the name.
fn indicator_name(modem: &Modem, indicator: Field) -> String {
    let names = modem.reports.indicators.borrow();
    let listed = indicator.number().and_then(|number: usize| names.get(number.checked_sub(1)?));
    listed.map_or(indicator.text(), String::as_str).to_ascii_lowercase()
}
