//! Who the modem and its subscriber are. Every number is fictional or set aside for tests.

/// The modem's maker.
pub const MANUFACTURER: &str = "rilhost";
/// The modem's model.
pub const MODEL: &str = "Simulated modem";
/// The firmware revision.
pub const REVISION: &str = concat!("SIM-", env!("CARGO_PKG_VERSION"));
/// The IMEI, with its check digit.
pub const IMEI: &str = "001010005550106";
/// The software version number that ends the IMEISV.
pub const SOFTWARE_VERSION: &str = "01";

/// The SIM's serial number, with its check digit.
pub const ICCID: &str = "8900101000055501002";
/// The subscriber's identity on the test network.
pub const IMSI: &str = "001010005550100";
/// The subscriber's own number.
pub const MSISDN: &str = "+15550100";
/// The label that the SIM gives that number.
pub const MSISDN_LABEL: &str = "Own number";
/// The service provider name on the SIM.
pub const PROVIDER: &str = "Test SIM";
/// The PIN, unless the simulator was started with another.
pub const PIN: &str = "1234";
/// The key that unblocks the PIN.
pub const PUK: &str = "12345678";
/// The one access point that the network knows.
pub const APN: &str = "internet";
/// The SMS service centre.
pub const SERVICE_CENTRE: &str = "+15550199";
