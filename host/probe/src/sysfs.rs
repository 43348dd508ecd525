//! The kernel's view of the ports.

use std::fs;
use std::path::Path;

use crate::{Device, Port, Protocol};

/// The USB serial, cdc-wdm and WWAN ports under the sysfs at `root`, in order of their paths.
pub fn list(root: &Path) -> Vec<Port> {
    let entries =
        |class| fs::read_dir(root.join("class").join(class)).into_iter().flatten().flatten();
    let mut ports: Vec<_> = ["tty", "usbmisc", "wwan"]
        .into_iter()
        .flat_map(entries)
        .filter_map(|entry| port(entry.file_name().to_str()?, &entry.path()))
        .collect();
    ports.sort_by(|a, b| a.path.cmp(&b.path));
    ports
}

fn port(name: &str, entry: &Path) -> Option<Port> {
    let parent = fs::canonicalize(entry.join("device")).ok()?;
    let driver =
        parent.ancestors().find_map(|folder| last(&fs::read_link(folder.join("driver")).ok()?));
    let protocol = if name.starts_with("ttyUSB") || name.starts_with("ttyACM") {
        // Which of a module's serial ports takes AT commands is the vendor's choice.
        None
    } else if name.starts_with("cdc-wdm") {
        match driver.as_deref() {
            Some("qmi_wwan") => Some(Protocol::Qmi),
            Some("cdc_mbim") => Some(Protocol::Mbim),
            _ => None,
        }
    } else if name.starts_with("wwan") {
        // The name tells, as in wwan0qmi0.
        match name.trim_start_matches("wwan").trim_matches(|c: char| c.is_ascii_digit()) {
            "at" => Some(Protocol::At),
            "qmi" => Some(Protocol::Qmi),
            "mbim" => Some(Protocol::Mbim),
            _ => return None,
        }
    } else {
        return None;
    };
    let path = Path::new("/dev").join(name);
    Some(Port { path, driver, device: device(&parent), protocol, answered: false })
}

/// The USB device above `parent`, or else `parent` itself.
fn device(parent: &Path) -> Option<Device> {
    let folder =
        parent.ancestors().find(|folder| folder.join("idVendor").exists()).unwrap_or(parent);
    let read = |file| Some(fs::read_to_string(folder.join(file)).ok()?.trim().to_owned());
    let ids = read("idVendor")
        .zip(read("idProduct"))
        .map(|(vendor, product)| format!("{vendor}:{product}"));
    let words: Vec<_> =
        [ids, read("manufacturer"), read("product")].into_iter().flatten().collect();
    Some(Device { address: last(folder)?, name: words.join(" ") })
}

fn last(path: &Path) -> Option<String> {
    Some(path.file_name()?.to_string_lossy().into())
}
