//! One entry of a slot's `ports`.

use std::fmt;
use std::num::NonZeroU32;

use rilhost_runtime::{Endpoint, FlowControl, Line};
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// A port: its address alone, or a table that also sets up a serial line.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(into = "PortTable")]
pub struct Port(pub Endpoint);

#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct PortTable {
    address: String,
    baud: Option<NonZeroU32>,
    flow_control: Option<FlowControl>,
    exclusive: Option<bool>,
}

impl From<Port> for PortTable {
    fn from(Port(endpoint): Port) -> Self {
        let line = if let Endpoint::Path(_, line) = endpoint { Some(line) } else { None };
        Self {
            address: endpoint.to_string(),
            baud: line.and_then(|line| NonZeroU32::new(line.baud)),
            flow_control: line.map(|line| line.flow_control),
            exclusive: line.map(|line| line.exclusive),
        }
    }
}

impl PortTable {
    fn into_port<E: Error>(self) -> Result<Port, E> {
        let Self { address, baud, flow_control, exclusive } = self;
        Ok(Port(match address.parse().map_err(E::custom)? {
            Endpoint::Path(path, usual) => {
                let line = Line {
                    baud: baud.map_or(usual.baud, NonZeroU32::get),
                    flow_control: flow_control.unwrap_or(usual.flow_control),
                    exclusive: exclusive.unwrap_or(usual.exclusive),
                };
                Endpoint::Path(path, line)
            }
            socket if (baud, flow_control, exclusive) == (None, None, None) => socket,
            _ => return Err(E::custom(format!("{address} is no device; keep only its `address`"))),
        }))
    }
}

// By hand, since an untagged enum would lose the name and line of a misspelt key.
impl<'de> Deserialize<'de> for Port {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct AddressOrTable;

        impl<'de> Visitor<'de> for AddressOrTable {
            type Value = Port;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an address, or a table with `address`")
            }

            fn visit_str<E: Error>(self, address: &str) -> Result<Port, E> {
                PortTable { address: address.into(), ..PortTable::default() }.into_port()
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Port, A::Error> {
                PortTable::deserialize(MapAccessDeserializer::new(map))?.into_port()
            }
        }

        deserializer.deserialize_any(AddressOrTable)
    }
}
