//! The steps that cases about data calls share.

use ril_wit::apn::{AccessPoint, ApnAuthentication, PdpType};
use ril_wit::data::{DataCallRelease, ReleaseReason};
use ril_wit::data_call::{DataCall, DataCallOutcome, DataCallSetup};
use ril_wit::requests;
use rilhost_sim::identity;

use super::Bench;
use crate::finding::{Check, same};
use crate::{Breach, truth};

pub fn set_up(apn: &str, protocol: PdpType) -> requests::SetupDataCall {
    let access_point = AccessPoint {
        name: apn.into(),
        protocol,
        roaming_protocol: None,
        authentication: ApnAuthentication::None,
        user: None,
        password: None,
        types: Vec::new(),
        technologies: Vec::new(),
        mtu: None,
        mvno: None,
        stored_in_modem: false,
    };
    requests::SetupDataCall(DataCallSetup {
        access_point,
        profile: None,
        technology: None,
        roaming: false,
        roaming_allowed: true,
    })
}

pub fn deactivate(cid: u32) -> requests::DeactivateDataCall {
    requests::DeactivateDataCall(DataCallRelease { cid, reason: ReleaseReason::Normal })
}

impl Bench {
    /// Makes a data call, which must be of `protocol` and as the modem has it.
    pub async fn connects(
        &self,
        request: requests::SetupDataCall,
        protocol: PdpType,
    ) -> Check<DataCall> {
        let call = match self.send(request).await? {
            DataCallOutcome::Connected(call) => call,
            refused => {
                return Err(Breach::new("the outcome", "connected", format_args!("{refused:?}")));
            }
        };
        same("the protocol", call.protocol, protocol)?;
        truth::data_call_agrees(&call, &self.truth().sessions).map(|()| call)
    }

    pub async fn connect(&self, protocol: PdpType) -> Check<DataCall> {
        self.connects(set_up(identity::APN, protocol), protocol).await
    }

    /// Waits until the modem has this many sessions, one for each IP family, and the plugin agrees.
    pub async fn sessions_become(&self, count: usize) -> Check {
        self.comes_true("the modem's data sessions", |now| now.sessions.len(), count).await?;
        self.verify(requests::DataCallList).await
    }
}
