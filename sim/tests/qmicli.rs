//! The QMI face, as libqmi reads it.

use std::path::PathBuf;
use std::time::Duration;

use rilhost_sim::{Options, Port, Pty, Radio, Service, Simulator, Technology, identity};
use rilhost_testkit::peer;
use tempfile::TempDir;
use tokio::process::Command;
use tokio::time::timeout;

const PATIENCE: Duration = Duration::from_secs(60);

struct Qmicli {
    sim: Simulator,
    program: PathBuf,
    device: PathBuf,
    _folder: TempDir,
}

impl Qmicli {
    fn on(options: Options) -> Option<Self> {
        let (program, folder) = (peer("qmicli")?, tempfile::tempdir().expect("a folder"));
        let pty = Pty::link(folder.path().join("qmi")).expect("a pty");
        let (sim, device) = (Simulator::new(options), pty.device().into());
        let server = sim.clone();
        tokio::spawn(async move { server.serve_pty(Port::Qmi, pty).await });
        Some(Self { sim, program, device, _folder: folder })
    }

    /// Checks that the output has each of `phrases`, however it is indented.
    async fn prints(&self, args: &str, phrases: &[&str]) {
        let mut command = Command::new(&self.program);
        command.arg("--device").arg(&self.device).arg("--device-open-qmi").args(args.split(' '));
        let output = command.env("LC_ALL", "C.UTF-8").kill_on_drop(true).output();
        let output = timeout(PATIENCE, output).await.expect("in time").expect("qmicli runs");
        let printed =
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let flat = Vec::from_iter(printed.split_whitespace()).join(" ");
        for phrase in phrases {
            assert!(flat.contains(phrase), "{args} lacks {phrase:?}:\n{printed}");
        }
    }
}

#[tokio::test]
async fn dms() {
    let Some(qmicli) = Qmicli::on(Options::default()) else { return };
    qmicli.prints("--get-service-version-info", &["ctl (1.5)", "uim (1.46)", "wda (1.16)"]).await;
    qmicli.prints("--dms-get-ids", &[&format!("IMEI: '{}'", identity::IMEI)]).await;
    qmicli.prints("--dms-get-model", &["Model: 'Simulated modem'"]).await;
    qmicli.prints("--dms-get-capabilities", &["Networks: 'gsm, umts, lte, 5gnr'"]).await;
    qmicli.prints("--dms-uim-get-imsi", &[identity::IMSI]).await;
    qmicli.prints("--dms-uim-get-pin-status", &["Status: disabled Verify: 3 Unblock: 10"]).await;
    qmicli.prints("--dms-set-operating-mode=low-power", &["set successfully"]).await;
    qmicli.prints("--dms-get-operating-mode", &["Mode: 'low-power'"]).await;
    qmicli.prints("--dms-get-time", &["InvalidQmiCommand"]).await;
    let now = qmicli.sim.snapshot();
    assert_eq!((now.radio, now.qmi.clients), (Radio::Off, 0));
}

#[tokio::test]
async fn nas() {
    let Some(qmicli) = Qmicli::on(Options::default()) else { return };
    let serving = [
        "Registration state: 'registered' CS: 'attached' PS: 'attached'",
        "Roaming status: 'off'",
        "MCC: '1' MNC: '1' Description: 'Test'",
        "3GPP cell ID: '41279'",
        "LTE tracking area code: '195'",
    ];
    qmicli.prints("--nas-get-serving-system", &serving).await;
    let lte = "RSSI: '-67 dBm' RSRQ: '-10 dB' RSRP: '-94 dBm' SNR: '15.0 dB'";
    qmicli.prints("--nas-get-signal-info", &[lte]).await;
    qmicli.prints("--nas-get-signal-strength", &["RSRP: Network 'lte': '-94 dBm'"]).await;
    qmicli.prints("--nas-get-operator-name", &["'Test SIM'", "Long Name: 'Test Network'"]).await;
    let names = ["Long Name: 'Visited Network' Short Name: 'Visited'"];
    qmicli.prints("--nas-get-plmn-name=00102", &names).await;
    qmicli.prints("--nas-network-scan", &["Status: 'current-serving, home, not-forbidden'"]).await;
    let preference = ["Mode preference: 'gsm, umts, lte, 5gnr'", "preference: 'automatic'"];
    qmicli.prints("--nas-get-system-selection-preference", &preference).await;
}

#[tokio::test]
async fn nas_on_each_technology() {
    let Some(qmicli) = Qmicli::on(Options::default()) else { return };
    qmicli.sim.change_coverage(|coverage| coverage.state = Service::Roaming).unwrap();
    for (technology, name, place, signal) in [
        (Technology::Gsm, "GSM", "Location Area Code: '195' Cell ID: '41279'", "RSSI: '-67 dBm'"),
        (Technology::Umts, "WCDMA", "Location Area Code: '195' Cell ID: '41279'", "'-10.0 dBm'"),
        (Technology::Lte, "LTE", "Tracking Area Code: '195'", "RSRP: '-94 dBm'"),
        (Technology::Nr, "5G SA", "Tracking Area Code: '195'", "RSRP: '-94 dBm'"),
    ] {
        qmicli.sim.change_coverage(|coverage| coverage.technology = technology).unwrap();
        let available = format!("{name} service: Status: 'available'");
        let info = [&available, "Roaming status: 'on'", "MCC: '001' MNC: '02'", place];
        qmicli.prints("--nas-get-system-info", &info).await;
        qmicli.prints("--nas-get-signal-info", &[signal]).await;
    }
    qmicli.sim.change_coverage(|coverage| coverage.cell = 0xF_0000_0001).unwrap();
    let cell = ["Tracking Area Code: '195' Global Cell ID: '64424509441'", "RSRP: '-94.0 dBm'"];
    qmicli.prints("--nas-get-cell-location-info", &cell).await;
}

#[tokio::test]
async fn uim() {
    let options = Options { pin: "4711".parse().ok(), ..Options::default() };
    let Some(qmicli) = Qmicli::on(options) else { return };
    let locked =
        ["'usim (2)'", "'pin1-or-upin-pin-required'", "PIN1 state: 'enabled-not-verified'"];
    qmicli.prints("--uim-get-card-status", &locked).await;
    qmicli.prints("--uim-verify-pin=PIN1,0000", &["IncorrectPin", "Verify: 2 Unblock: 10"]).await;
    qmicli.prints("--uim-verify-pin=PIN1,4711", &["verified successfully"]).await;
    qmicli.prints("--uim-get-card-status", &["Application state: 'ready'"]).await;
    let imsi = ["08:09:10:10:00:50:55:10:00"];
    qmicli.prints("--uim-read-transparent=0x3F00,0x7FFF,0x6F07", &imsi).await;
    let records = ["File type: linear-fixed Record size: 30 Record count: 2", "(single) pin1"];
    qmicli.prints("--uim-get-file-attributes=0x3F00,0x7FFF,0x6F40", &records).await;
    let record = "--uim-read-record=record-number=1,record-length=30,file=0x3F00-0x7FFF-0x6F40";
    qmicli.prints(record, &["05:91:51:55:10:00"]).await;
}

#[tokio::test]
async fn wds_and_wda() {
    let Some(qmicli) = Qmicli::on(Options::default()) else { return };
    qmicli.prints("--wda-set-data-format=raw-ip", &["Link layer protocol: 'raw-ip'"]).await;
    qmicli.prints("--wds-get-profile-list=3gpp", &["[1] 3gpp - default APN: 'internet'"]).await;
    let unknown = ["CallFailed", "gsm-wcdma-unknown-apn", "[3gpp] unknown-apn"];
    qmicli.prints("--wds-start-network=apn=nowhere", &unknown).await;

    let start = "--wds-start-network=apn=internet,ip-type=4 --client-no-release-cid";
    qmicli.prints(start, &["Packet data handle: '1'", "CID: '1'"]).await;
    let settings = [
        "IPv4 address: 192.0.2.2 IPv4 subnet mask: 255.255.255.0",
        "IPv4 gateway address: 192.0.2.1 IPv4 primary DNS: 192.0.2.253",
        "MTU: 1430",
    ];
    let again = "--client-cid=1 --client-no-release-cid";
    qmicli.prints(&format!("--wds-get-current-settings {again}"), &settings).await;
    qmicli.prints(&format!("--wds-stop-network=1 {again}"), &["Network stopped"]).await;
    qmicli.prints(&format!("--wds-get-packet-service-status {again}"), &["'disconnected'"]).await;
    qmicli.prints(&format!("--wds-start-network=ip-type=6 {again}"), &["handle: '2'"]).await;
    qmicli.prints("--wds-get-current-settings --client-cid=1", &["address: 2001:db8::2/64"]).await;
}
