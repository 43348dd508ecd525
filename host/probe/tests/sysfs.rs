//! A sysfs laid out as Linux does for a USB module, a PCIe one and a serial adapter.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use rilhost_probe::{configuration, list};

fn port(root: &Path, class: &str, name: &str, parent: &str, driver: &str) {
    let (entry, parent) =
        (root.join("class").join(class).join(name), root.join("devices").join(parent));
    for folder in [&entry, &parent] {
        fs::create_dir_all(folder).expect("a folder");
    }
    symlink(&parent, entry.join("device")).expect("a link");
    // Ports of one interface share its driver.
    let _ = symlink(root.join("bus/drivers").join(driver), parent.join("driver"));
}

fn usb(root: &Path, address: &str, ids: [&str; 2], product: &str) {
    for (file, text) in [("idVendor", ids[0]), ("idProduct", ids[1]), ("product", product)] {
        fs::write(root.join("devices").join(address).join(file), format!("{text}\n"))
            .expect("a file");
    }
}

#[test]
fn lists_modem_ports_by_device_and_gives_each_modem_one_slot() {
    let sysfs = tempfile::tempdir().unwrap();
    let root = sysfs.path();
    port(root, "tty", "ttyUSB2", "1-2/1-2:1.2/ttyUSB2", "option1");
    port(root, "usbmisc", "cdc-wdm0", "1-2/1-2:1.4", "qmi_wwan");
    usb(root, "1-2", ["2c7c", "0125"], "Module");
    port(root, "tty", "ttyUSB3", "1-3/1-3:1.0/ttyUSB3", "ftdi_sio");
    usb(root, "1-3", ["0403", "6001"], "Cable\nsocket = 'x'");
    for name in ["wwan0at0", "wwan0mbim0", "wwan0qcdm0"] {
        port(root, "wwan", name, "pci0/wwan0", "mhi");
    }
    port(root, "tty", "ttyS0", "serial8250", "serial8250");
    port(root, "usbmisc", "hiddev0", "1-4/1-4:1.0", "usbhid");

    assert_eq!(
        configuration(&list(root)),
        r#"# 2c7c:0125 Module at 1-2
#   /dev/cdc-wdm0: QMI, driver qmi_wwan, not asked
#   /dev/ttyUSB2: perhaps AT, driver option1, not asked
[[slot]]
plugin = "qmi-ril"
ports = { qmi = "/dev/cdc-wdm0" }

# 0403:6001 Cable\nsocket = 'x' at 1-3
#   /dev/ttyUSB3: perhaps AT, driver ftdi_sio, not asked
# None is known to speak AT or QMI. To ask one: rilhost probe PORT

# at wwan0
#   /dev/wwan0at0: AT, driver mhi, not asked
#   /dev/wwan0mbim0: MBIM, driver mhi, not asked
[[slot]]
plugin = "reference-ril"
ports = { at = "/dev/wwan0at0" }"#
    );
}

#[test]
fn a_machine_without_sysfs_has_no_ports() {
    assert!(configuration(&list(Path::new("/no/such"))).starts_with("# No modem port was found"));
}
