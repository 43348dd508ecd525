//! Registration, the operator and the signal.

mod operator;
mod registration;
mod signal;

pub use operator::{operator, selection_mode};
pub use registration::{data_registration, voice_registration};
use ril_sdk::Flag;
use ril_sdk::at::Line;
use ril_sdk::wit::network::Unsolicited;
pub use signal::signal_strength;

use crate::modem::Modem;

#[derive(Default)]
pub struct State {
    signal_changed: Flag,
}

pub fn on_unsolicited(modem: &Modem, line: &Line) {
    if matches!(line.name(), Some("+CREG" | "+CGREG" | "+CEREG" | "+C5GREG")) {
        on_change(modem);
    }
}

pub fn on_change(modem: &Modem) {
    modem.env.unsolicited(Unsolicited::VoiceNetworkStateChanged);
}

pub fn on_signal_change(modem: &Modem) {
    modem.network.signal_changed.raise();
}

/// The indicator counts only bars, so each change of it is measured.
pub async fn watch_signal(modem: &Modem) {
    loop {
        modem.network.signal_changed.wait().await;
        if let Ok(signal) = signal_strength(modem).await {
            modem.env.unsolicited(Unsolicited::SignalStrength(signal));
        }
    }
}
