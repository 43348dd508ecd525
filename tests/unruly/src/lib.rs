//! A vendor RIL that crashes on request, for tests.
//!
//! It is one of the bundled plugins, chosen by the setting `inner`, until a `vendor-extension`
//! request makes it panic.

use qmi_ril::QmiRil;
use reference_ril::ReferenceRil;
use ril_sdk::wit::manifest::{Description, SettingOffer};
use ril_sdk::wit::{Outcome, Request, RequestKind, modem};
use ril_sdk::{Env, InitError, Ril, Settings, Ticket};

/// The plugin. It asks for the ports of both bundled ones.
pub enum UnrulyRil {
    /// With `inner = "reference-ril"`.
    At(ReferenceRil),
    /// With `inner = "qmi-ril"`.
    Qmi(QmiRil),
}

#[cfg(feature = "export")]
ril_sdk::export!(UnrulyRil);

impl Ril for UnrulyRil {
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    fn describe() -> Description {
        let help = "reference-ril or qmi-ril; or `panic`, to fail at every start".into();
        Description {
            name: "unruly-ril".into(),
            vendor: "rilhost".into(),
            ports: [ReferenceRil::describe().ports, QmiRil::describe().ports].concat(),
            settings: vec![SettingOffer { name: "inner".into(), help }],
        }
    }

    fn supports(kind: RequestKind) -> bool {
        kind == RequestKind::VendorExtension || ReferenceRil::supports(kind)
    }

    fn init(env: &Env, settings: &Settings) -> Result<Self, InitError> {
        Ok(match settings.get::<String>("inner")?.as_deref() {
            Some("reference-ril") => Self::At(ReferenceRil::init(env, settings)?),
            Some("qmi-ril") => Self::Qmi(QmiRil::init(env, settings)?),
            Some("panic") => panic!("asked to, at the start"),
            _ => return Err(InitError("set `inner` to a bundled plugin's name".into())),
        })
    }

    async fn on_request(&self, request: Request, ticket: Ticket) -> Outcome {
        match (request, self) {
            (Request::Modem(modem::Request::VendorExtension(_)), _) => panic!("asked to"),
            (request, Self::At(inner)) => inner.on_request(request, ticket).await,
            (request, Self::Qmi(inner)) => inner.on_request(request, ticket).await,
        }
    }

    fn stop(&self) {
        match self {
            Self::At(inner) => inner.stop(),
            Self::Qmi(inner) => inner.stop(),
        }
    }
}
