//! The simulator, as judged by a client that real modems satisfy.

mod rig;

use rig::ModemManager;
use rilhost_sim::{CallState, Port, Pty, Service, Simulator, identity};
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
