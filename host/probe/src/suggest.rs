//! A configuration file, with what was found as its comments.

use rilhost_runtime::printable;

use crate::{Port, Protocol};

/// One slot for each device with a port that a bundled plugin can use. Ports that sysfs does not
/// know are taken for one device.
pub fn configuration(ports: &[Port]) -> String {
    let mut devices = Vec::new();
    for port in ports {
        if !devices.contains(&&port.device) {
            devices.push(&port.device);
        }
    }
    if devices.is_empty() {
        return "# No modem port was found. Name any other to ask it: rilhost probe /dev/ttyS1"
            .into();
    }
    let sections = devices.into_iter().map(|device| {
        let heading = match device {
            Some(device) => printable(&format!("{} at {}", device.name, device.address)),
            None => "Not in sysfs".into(),
        };
        let own: Vec<_> = ports.iter().filter(|port| port.device == *device).collect();
        let listing: String = own.iter().map(|port| format!("#   {}\n", describe(port))).collect();
        format!("# {}\n{listing}{}", heading.trim(), slot(&own))
    });
    sections.collect::<Vec<_>>().join("\n\n")
}

fn describe(port: &Port) -> String {
    let protocol = match port.protocol {
        Some(Protocol::At) => "AT",
        Some(Protocol::Qmi) => "QMI",
        Some(Protocol::Mbim) => "MBIM",
        None => "perhaps AT",
    };
    let driver =
        port.driver.as_ref().map(|driver| format!(", driver {driver}")).unwrap_or_default();
    let evidence = if port.answered { "it answered" } else { "not asked" };
    printable(&format!("{}: {protocol}{driver}, {evidence}", port.path.display()))
}

fn slot(ports: &[&Port]) -> String {
    let best = ports
        .iter()
        .filter(|port| port.protocol.is_some())
        .min_by_key(|port| (!port.answered, port.protocol));
    let (plugin, name, path) = match best {
        Some(Port { protocol: Some(Protocol::Qmi), path, .. }) => ("qmi-ril", "qmi", path),
        Some(Port { protocol: Some(Protocol::At), path, .. }) => ("reference-ril", "at", path),
        _ => return "# None is known to speak AT or QMI. To ask one: rilhost probe PORT".into(),
    };
    let path = toml::Value::from(path.to_string_lossy().as_ref());
    format!("[[slot]]\nplugin = \"{plugin}\"\nports = {{ {name} = {path} }}")
}
