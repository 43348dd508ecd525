//! Requests that real hosts sent, and what real modems answered.

use rilhost_sim::Simulator;
use rilhost_testkit::corpus;
use serde_json::Value;

use crate::host::*;

#[tokio::test(start_paused = true)]
async fn answers_as_real_modems_did() {
    let Some(path) = corpus("qmi-frames.jsonl") else { return };
    let lines = std::fs::read_to_string(path).unwrap();
    let frames: Vec<Value> =
        lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let bytes = |name: &str| {
        let frame = frames.iter().find(|frame| frame["name"] == name).unwrap();
        hex::decode(frame["hex"].as_str().unwrap()).unwrap()
    };
    for (request, response) in [
        ("ctl_allocate_cid_req", "ctl_allocate_cid_resp"),
        ("wms_list_messages_req", "wms_list_messages_no_mode_resp"),
        ("nas_set_event_report_off_req", "nas_set_event_report_no_thresholds_resp"),
    ] {
        let (request, expected) = (bytes(request), bytes(response));
        let mut host = Host::on(Simulator::default());
        for _ in 0..request[5] {
            host.allocate(request[4]).await;
        }
        assert_eq!(hex::encode(host.raw(&request).await), hex::encode(expected), "{response}");
    }
}
