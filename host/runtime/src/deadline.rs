//! How long each kind of request may take.

use std::time::Duration;

use ril_wit::RequestKind;

/// The time from handing a request to the plugin until the host ends it with `timed-out`.
///
/// This is the last resort, for a plugin that has lost a request; one that watches its modem
/// gives up sooner.
pub fn deadline(kind: RequestKind) -> Duration {
    use RequestKind::*;
    let seconds = match kind {
        // Searching every band. One modem was seen to take 135 s over a message.
        QueryAvailableNetworks | SetNetworkSelectionAutomatic | SetNetworkSelectionManual => 300,
        _ if sends_a_text(kind) => 300,
        // TS 24.008 tries an activation five times, 30 s apart (T3380).
        SetupDataCall | DeactivateDataCall | AllowData => 180,
        // These wait for the network, or for the modem to leave it.
        RadioPower | ResetRadio | Shutdown | QueryFacilityLock | SetFacilityLock => 120,
        _ if matches!(kind.domain(), "call" | "supplementary") && kind != GetCurrentCalls => 120,
        _ => 60,
    };
    Duration::from_secs(seconds)
}

pub fn sends_a_text(kind: RequestKind) -> bool {
    use RequestKind::{CdmaSendSms, ImsSendSms, SendSms, SendSmsExpectMore};
    matches!(kind, SendSms | SendSmsExpectMore | ImsSendSms | CdmaSendSms)
}
