//! `rilhost decode`.

use crate::Error;
use crate::output::{Output, readable_json};

#[derive(clap::Subcommand)]
pub enum Format {
    /// A QMUX frame, a QRTR datagram or a bare message
    Qmi {
        /// Its bytes; spaces and colons are ignored
        hex: String,
        /// The service, such as NAS, where the bytes do not say
        #[arg(long)]
        service: Option<String>,
    },
}

pub fn run(format: Format, output: Output) -> Result<(), Error> {
    let Format::Qmi { hex, service } = format;
    let bytes = hex::decode(hex.replace(|c: char| c == ':' || c.is_whitespace(), ""))?;
    Ok(output.print(&qmi_ril::decode::decode(&bytes, service.as_deref())?, readable_json)?)
}
