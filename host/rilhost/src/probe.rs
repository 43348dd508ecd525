//! `rilhost probe`.

use std::io::{self, Write};
use std::path::PathBuf;

use serde_json::json;

use crate::Error;
use crate::output::Output;

#[derive(clap::Args)]
pub struct Args {
    /// The ports to open and ask; no other is touched
    ports: Vec<PathBuf>,
    /// Where sysfs is mounted
    #[arg(long, value_name = "DIR", default_value = "/sys")]
    sysfs: PathBuf,
}

pub async fn run(Args { ports: named, sysfs }: Args, output: Output) -> Result<(), Error> {
    let mut ports = rilhost_probe::list(&sysfs);
    let mut failures = Vec::new();
    for path in &named {
        failures.extend(rilhost_probe::ask(path, &mut ports).await.err());
    }
    // Most of a module's ports are not for us, so it is a failure only if all that were named are.
    let fatal = if failures.len() == named.len() { failures.pop() } else { None };
    for failure in failures {
        writeln!(io::stderr(), "rilhost: {failure}")?;
    }
    let configuration = rilhost_probe::configuration(&ports);
    output.print(&json!({"ports": ports, "configuration": configuration}), |_| {
        configuration.clone()
    })?;
    fatal.map_or(Ok(()), |failure| Err(failure.into()))
}
