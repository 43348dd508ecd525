//! Where a port leads.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::str::FromStr;
use std::{fmt, io};

use serde::{Deserialize, Serialize};

use super::Stream;

/// The far end of a port. As text: a path, `unix:PATH`, `unix:@NAME` or `tcp:HOST:PORT`.
#[derive(Debug, Clone, PartialEq)]
pub enum Endpoint {
    /// A serial port, another character device or a Unix socket: whichever is found there.
    Path(PathBuf, Line),
    /// A Unix socket in the abstract namespace.
    Abstract(String),
    /// A TCP server, as `HOST:PORT`.
    Tcp(String),
    /// A stream made in this process, as to a simulator.
    InProcess(Connector),
}

/// The settings of a serial line, which is always 8N1. Other devices ignore them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Line {
    /// Bits a second.
    pub baud: u32,
    /// How each end holds the other back.
    pub flow_control: FlowControl,
    /// Whether other programs are kept out while the port is open.
    pub exclusive: bool,
}

impl Default for Line {
    fn default() -> Self {
        Self { baud: 115_200, flow_control: FlowControl::None, exclusive: true }
    }
}

/// A serial line's flow control.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum FlowControl {
    /// None.
    None,
    /// XON and XOFF.
    Software,
    /// RTS and CTS.
    Hardware,
}

/// Makes a new stream each time that the port is opened.
#[derive(Clone)]
pub struct Connector(pub(super) Rc<dyn Fn() -> io::Result<Box<dyn Stream>>>);

impl Endpoint {
    /// The device that only this may have open, if there is one.
    pub fn exclusive_path(&self) -> Option<&Path> {
        match self {
            Self::Path(path, line) if line.exclusive => Some(path),
            _ => None,
        }
    }

    /// An endpoint that `connect` opens.
    pub fn in_process<S: Stream + 'static>(connect: impl Fn() -> io::Result<S> + 'static) -> Self {
        Self::InProcess(Connector(Rc::new(move || Ok(Box::new(connect()?)))))
    }
}

impl PartialEq for Connector {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Connector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Connector")
    }
}

/// Text that names no endpoint.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is not a port; write a path, `unix:PATH`, `unix:@NAME` or `tcp:HOST:PORT`")]
pub struct AddressError(String);

impl FromStr for Endpoint {
    type Err = AddressError;

    fn from_str(text: &str) -> Result<Self, AddressError> {
        let path =
            |path: &str| (!path.is_empty()).then(|| Self::Path(path.into(), Line::default()));
        let endpoint = match text.split_once(':') {
            Some(("tcp", server)) => {
                let server = server.trim_start_matches("//");
                let valid = |(host, port): (&str, &str)| {
                    !host.is_empty() && port.parse::<u16>().is_ok_and(|port| port != 0)
                };
                server.rsplit_once(':').is_some_and(valid).then(|| Self::Tcp(server.into()))
            }
            Some(("unix", socket)) => match socket.strip_prefix('@') {
                Some(name) => (!name.is_empty()).then(|| Self::Abstract(name.into())),
                None => path(socket),
            },
            // Paths under /dev/serial/by-path have colons, but only after a slash.
            Some((scheme, _)) if !scheme.contains('/') => None,
            _ => path(text),
        };
        endpoint.ok_or_else(|| AddressError(text.into()))
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Path(path, _) => path.display().fmt(f),
            Self::Abstract(name) => write!(f, "unix:@{name}"),
            Self::Tcp(server) => write!(f, "tcp:{server}"),
            Self::InProcess(_) => f.write_str("in this process"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_form() {
        let path = |path: &str| Endpoint::Path(path.into(), Line::default());
        let by_path = "/dev/serial/by-path/pci-0000:00:14.0-usb-0:1:1.2-port0";
        for (text, endpoint) in [
            ("/dev/ttyUSB2", path("/dev/ttyUSB2")),
            (by_path, path(by_path)),
            ("unix:/run/modem", path("/run/modem")),
            ("unix:@qmi-proxy", Endpoint::Abstract("qmi-proxy".into())),
            ("tcp:[::1]:7000", Endpoint::Tcp("[::1]:7000".into())),
            ("tcp://localhost:7000", Endpoint::Tcp("localhost:7000".into())),
        ] {
            assert_eq!(text.parse(), Ok(endpoint));
        }
    }

    #[test]
    fn refuses_what_can_never_open() {
        for text in ["", "unix:", "unix:@", "tcp:host", "tcp::1", "tcp:h:99999", "udp:h:1", "h:1"] {
            assert_eq!(text.parse::<Endpoint>(), Err(AddressError(text.into())));
        }
    }
}
