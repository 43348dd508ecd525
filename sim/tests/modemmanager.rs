//! The simulator, as judged by a client that real modems satisfy.

mod rig;

use rig::ModemManager;
use rilhost_sim::{CallState, Options, Port, Pty, Service, Simulator, identity};
use rilhost_testkit::peer;
use serde_json::Value;
use tokio::net::UnixListener;

const FRIEND: &str = "+15550123";

/// Points the generic plugin at the AT port.
async fn on_at_port(simulator: &Simulator) -> Option<ModemManager> {
    let manager = ModemManager::start("", &["--test-enable"]).await?;
    let path = manager.folder().join("at");
    let listener = UnixListener::bind(&path).expect("a socket");
    let simulator = simulator.clone();
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            simulator.serve(Port::At, stream).await.expect("the port is served");
        }
    });
    let ports = format!("array:string:{}", path.display());
    manager.call("Test.SetProfile", &["string:simulator", "string:generic", &ports]).await;
    Some(manager)
}

/// Shows the QMI port as a USB modem's: `/dev/cdc-wdm0`, beside a network interface.
async fn on_qmi_port(simulator: &Simulator) -> Option<ModemManager> {
    peer("qmi-proxy")?;
    let folder = tempfile::tempdir().expect("a folder");
    let pty = Pty::link(folder.path().join("qmi")).expect("a pty");
    let path = folder.path().display().to_string();
    let simulator = simulator.clone();
    tokio::spawn(async move {
        let _folder = folder;
        simulator.serve_pty(Port::Qmi, pty).await.expect("the port is served");
    });
    let setup = format!("cd '{path}'\n{}", include_str!("rig/usb-modem.sh"));
    ModemManager::start(&setup, &[&format!("--initial-kernel-events={path}/events")]).await
}

#[tokio::test]
async fn registers_and_reads_the_sim_and_the_signal() {
    let simulator = Simulator::default();
    let Some(manager) = on_at_port(&simulator).await else { return };

    let modem = manager.register().await;
    assert_eq!(modem["3gpp"]["imei"], identity::IMEI);
    assert_eq!(modem["3gpp"]["operator-code"], "00101");
    assert_eq!(modem["3gpp"]["registration-state"], "home");
    assert_eq!(modem["generic"]["own-numbers"][0], identity::MSISDN);
    let sim = manager.wait_for(&["--sim=any"], |_| true).await["sim"]["properties"].take();
    assert_eq!(sim["iccid"], identity::ICCID);
    assert_eq!(sim["imsi"], identity::IMSI);
    assert_eq!(sim["operator-code"], "00101");
    assert_eq!(sim["operator-name"], identity::PROVIDER);

    manager.mmcli(&["--modem=any", "--signal-setup=60"]).await;
    let signal = ["--modem=any", "--signal-get"];
    manager.wait_for(&signal, |now| now["modem"]["signal"]["lte"]["rsrp"] == "-94.00").await;

    simulator.change_coverage(|coverage| coverage.state = Service::Roaming).unwrap();
    let roaming = |now: &Value| now["modem"]["3gpp"]["registration-state"] == "roaming";
    manager.wait_for(&["--modem=any"], roaming).await;
}

#[tokio::test]
async fn sends_and_receives_texts() {
    let simulator = Simulator::default();
    let Some(manager) = on_at_port(&simulator).await else { return };
    let long = "Grüße aus dem Süden. ".repeat(10);

    simulator.send_sms(FRIEND, &long).unwrap();
    manager.register().await;
    assert_eq!(manager.received_text(0).await, [FRIEND, &long]);

    manager.send_text(FRIEND, &long).await;
    let received = &simulator.snapshot().received[0];
    assert_eq!((&*received.to, &received.text, received.parts), (FRIEND, &long, 2));

    simulator.send_sms("MyBank", "Привет").unwrap();
    assert_eq!(manager.received_text(2).await, ["MyBank", "Привет"]);
}

#[tokio::test]
async fn answers_a_call_and_sees_it_end() {
    let simulator = Simulator::default();
    let Some(manager) = on_at_port(&simulator).await else { return };
    manager.register().await;

    simulator.ring(FRIEND).unwrap();
    let call = ["--call=0"];
    manager.wait_for(&call, |now| now["call"]["properties"]["number"] == FRIEND).await;
    manager.mmcli(&["--call=0", "--accept"]).await;
    assert_eq!(simulator.snapshot().calls[0].state, CallState::Active);
    // The daemon starts to listen for `NO CARRIER` only when it is next idle.
    manager.wait_for(&call, |now| now["call"]["properties"]["state"] == "active").await;

    simulator.hang_up().unwrap();
    manager.wait_for(&call, |now| now["call"]["properties"]["state"] == "terminated").await;
}

#[tokio::test]
async fn registers_texts_and_calls_over_qmi() {
    let simulator = Simulator::default();
    let Some(manager) = on_qmi_port(&simulator).await else { return };
    let long = "Grüße aus dem Süden. ".repeat(10);

    simulator.send_sms(FRIEND, &long).unwrap();
    let modem = manager.register().await;
    assert_eq!(modem["generic"]["primary-port"], "cdc-wdm0");
    assert_eq!(modem["3gpp"]["imei"], identity::IMEI);
    assert_eq!(modem["3gpp"]["operator-code"], "00101");
    let sim = manager.wait_for(&["--sim=any"], |_| true).await["sim"]["properties"].take();
    assert_eq!([&sim["iccid"], &sim["imsi"]], [identity::ICCID, identity::IMSI]);
    assert_eq!(manager.received_text(0).await, [FRIEND, &long]);

    manager.send_text(FRIEND, &long).await;
    let received = &simulator.snapshot().received[0];
    assert_eq!((&*received.to, &received.text, received.parts), (FRIEND, &long, 2));
    simulator.send_sms("MyBank", "Привет").unwrap();
    assert_eq!(manager.received_text(2).await, ["MyBank", "Привет"]);

    simulator.ring(FRIEND).unwrap();
    let call = ["--call=0"];
    manager.wait_for(&call, |now| now["call"]["properties"]["number"] == FRIEND).await;
    manager.mmcli(&["--call=0", "--accept"]).await;
    assert_eq!(simulator.snapshot().calls[0].state, CallState::Active);
    simulator.hang_up().unwrap();
    manager.wait_for(&call, |now| now["call"]["properties"]["state"] == "terminated").await;

    simulator.change_coverage(|coverage| coverage.state = Service::Roaming).unwrap();
    let roaming = |now: &Value| now["modem"]["3gpp"]["registration-state"] == "roaming";
    manager.wait_for(&["--modem=any"], roaming).await;
}

#[tokio::test]
async fn registers_on_a_legacy_qmi_modem() {
    let simulator = Simulator::new(Options { legacy_qmi: true, pin: "4711".parse().ok() });
    let Some(manager) = on_qmi_port(&simulator).await else { return };

    let locked = |now: &Value| now["modem"]["generic"]["state"] == "locked";
    manager.wait_for(&["--modem=any"], locked).await;
    manager.mmcli(&["--sim=any", "--pin=4711"]).await;
    // The daemon asks for system info alone, so it would not hear of a later registration.
    simulator.wait_for(|now| now.registration.attached).await;
    assert_eq!(manager.register().await["3gpp"]["operator-code"], "00101");
    let sim = manager.wait_for(&["--sim=any"], |_| true).await["sim"]["properties"].take();
    assert_eq!([&sim["iccid"], &sim["imsi"]], [identity::ICCID, identity::IMSI]);
}

#[tokio::test]
async fn connects_over_qmi() {
    let simulator = Simulator::default();
    let Some(manager) = on_qmi_port(&simulator).await else { return };
    manager.register().await;

    manager.mmcli(&["--modem=any", "--simple-connect=apn=internet,ip-type=ipv4v6"]).await;
    let bearer = manager.wait_for(&["--bearer=0"], |_| true).await["bearer"].take();
    assert_eq!(bearer["ipv4-config"]["address"], "192.0.2.2");
    assert_eq!(bearer["ipv6-config"]["address"], "2001:db8::2");
    manager.mmcli(&["--modem=any", "--simple-disconnect"]).await;
    assert_eq!(simulator.snapshot().sessions, []);
}
