//! `rilhost plugin inspect`.

use ril_wit::manifest::{Description, Protocol};
use ril_wit::{CONTRACT, RequestKind};
use rilhost_config::Sha256;
use rilhost_runtime::{Code, RuntimeKind};
use serde::Serialize;

use crate::Error;
use crate::loader::{Identity, Loaded, load_named};
use crate::output::{Output, harmless};

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    description: &'a Description,
    version: &'a str,
    contract: &'static str,
    runtime: RuntimeKind,
    sha256: Option<Sha256>,
    imports: Option<Vec<String>>,
    requests: Vec<&'static str>,
}

pub async fn run(plugin: String, output: Output) -> Result<(), Error> {
    let Loaded { plugin, identity, imports } = load_named(plugin).await?;
    let report = Report {
        description: plugin.description(),
        version: plugin.version(),
        contract: CONTRACT,
        runtime: plugin.runtime(),
        sha256: if let Identity::File(digest) = identity { Some(digest) } else { None },
        imports,
        requests: plugin.supported().iter().map(|kind| kind.ril_name()).collect(),
    };
    Ok(output.print(&report, readable)?)
}

fn readable(
    Report { description, version, contract, runtime, sha256, imports, requests }: &Report,
) -> String {
    let Description { name, vendor, ports, settings } = description;
    let mut lines = vec![format!("{name} {version}, from {vendor}: {runtime}, for {contract}")];
    lines.extend(sha256.map(|digest| format!("sha256 {}", String::from(digest))));
    lines.extend(imports.iter().flatten().map(|interface| format!("imports {interface}")));
    lines.extend(ports.iter().map(|port| {
        let protocol = match &port.protocol {
            Protocol::At => "AT".into(),
            Protocol::Qmi => "QMI".into(),
            Protocol::Other(name) => harmless(name),
        };
        format!("port {}: {protocol}", port.name)
    }));
    lines.extend(settings.iter().map(|offer| format!("setting {}: {}", offer.name, offer.help)));
    lines.push(format!("{} of {} requests:", requests.len(), RequestKind::ALL.len()));
    lines.extend(requests.iter().map(|name| format!("  {name}")));
    lines.join("\n")
}
