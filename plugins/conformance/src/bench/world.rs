//! The simulator and the wire to it, as a plugin finds them when it starts.

use std::collections::BTreeMap;
use std::rc::Rc;

use rilhost_runtime::Endpoint;
use rilhost_sim::{Options, Port, Simulator, identity};
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader};

use super::wire::Wire;
use super::{FRIEND, seconds};
use crate::Breach;
use crate::finding::Check;

/// The state in which a case begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Given {
    /// The radio is on, the card ready, the modem registered and the plugin idle.
    InService,
    /// As `InService`, but the plugin has only this moment reported the radio.
    JustStarted,
    RadioOff,
    NoCard,
    /// The card waits for its PIN.
    Locked,
    /// The card waits for its PUK.
    PinBlocked,
    /// The user chose the home network by hand.
    ManualSelection,
    /// This text came from [`FRIEND`] while no host was there.
    TextStored(&'static str),
}

#[derive(Default)]
pub struct World {
    pub(super) simulator: Simulator,
    pub(super) wire: Rc<Wire>,
}

impl World {
    pub async fn prepare(given: Given, seed: u64) -> Check<Self> {
        let locked = matches!(given, Given::Locked | Given::PinBlocked);
        let pin = identity::PIN.parse().ok().filter(|_| locked);
        let simulator = Simulator::new(Options { pin, ..Options::default() });
        let world = Self { simulator, wire: Rc::new(Wire::new(seed)) };
        let prepared = match given {
            Given::InService | Given::JustStarted | Given::Locked => Ok(()),
            Given::RadioOff => world.earlier_host_sent(&["AT+CFUN=4"]).await,
            Given::PinBlocked => world.earlier_host_sent(&["AT+CPIN=\"0000\""; 3]).await,
            Given::ManualSelection => world.earlier_host_sent(&["AT+COPS=1,2,\"00101\""]).await,
            Given::NoCard => {
                world.simulator.remove_card();
                Ok(())
            }
            Given::TextStored(text) => {
                world.simulator.send_sms(FRIEND, text).map_err(std::io::Error::other)
            }
        };
        seconds(1).await;
        prepared.map_err(|error| Breach::new("the simulator", format_args!("{given:?}"), error))?;
        Ok(world)
    }

    /// What only a host can do to a modem.
    async fn earlier_host_sent(&self, commands: &[&str]) -> std::io::Result<()> {
        let mut port = BufReader::new(self.simulator.connect(Port::At)).lines();
        for command in commands {
            port.get_mut().write_all(format!("{command}\r").as_bytes()).await?;
            while port.next_line().await?.is_some_and(|line| line != "OK" && line != "ERROR") {}
        }
        Ok(())
    }

    pub fn endpoints(&self, faces: &BTreeMap<String, Port>) -> BTreeMap<String, Endpoint> {
        let endpoint = |face| {
            let (simulator, wire) = (self.simulator.clone(), Rc::clone(&self.wire));
            Endpoint::in_process(move || wire.connect(&simulator, face))
        };
        faces.iter().map(|(name, &face)| (name.clone(), endpoint(face))).collect()
    }
}
