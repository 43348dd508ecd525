//! Texts.

use rilhost_sim::{Port, Simulator};
use rilhost_telephony::{Error, MessageState, Store};

use crate::on_both_plugins;
use crate::rig::{FRIEND, Rig, number, seconds};

on_both_plugins!(
    a_burst_arrives_whole_and_in_order,
    texts_from_before_the_start_are_collected,
    a_text_that_cannot_be_stored_comes_again,
    what_cannot_be_sent_is_refused_before_it_is_stored,
);

async fn texts(rig: &Rig) -> Vec<String> {
    let messages = rig.all_messages().await;
    assert!(messages.iter().all(|message| message.state == MessageState::Received));
    messages.into_iter().filter_map(|message| message.text).collect()
}

async fn a_burst_arrives_whole_and_in_order(face: Port) {
    let rig = Rig::start(face).await;
    let sent = ["same".into(), "same".into(), String::new(), "😀".repeat(100), "[{€}]".repeat(100)];
    for text in &sent {
        rig.sim.send_sms(FRIEND, text).expect("a text");
    }
    assert_eq!(texts(&rig).await, sent);
}

async fn texts_from_before_the_start_are_collected(face: Port) {
    let sim = Simulator::default();
    let mut sent: Vec<_> = (0..100).map(|count| format!("{count:03}")).collect();
    for text in &sent {
        sim.send_sms(FRIEND, text).expect("a text");
    }
    assert!(sim.wait_for(|now| now.stored > 0).await.waiting > 0, "more than its memory holds");
    let rig = Rig::start_on(sim, face).await;
    let mut stored = texts(&rig).await;
    stored.sort();
    sent.sort();
    assert_eq!(stored, sent);
}

async fn a_text_that_cannot_be_stored_comes_again(face: Port) {
    let folder = tempfile::tempdir().expect("a folder");
    let file = folder.path().join("store.db");
    let rig =
        Rig::start_with(Simulator::default(), face, Store::open(&file).expect("a store")).await;
    rig.in_service().await;
    let saboteur = rusqlite::Connection::open(&file).expect("the store");
    let jam = "CREATE TRIGGER jam BEFORE INSERT ON parts BEGIN SELECT RAISE(FAIL, 'full'); END";
    saboteur.execute_batch(jam).expect("a trigger");

    rig.sim.send_sms(FRIEND, "precious").expect("a text");
    seconds(100).await;
    let network = rig.sim.snapshot();
    assert_eq!(network.waiting + network.stored, 1);
    saboteur.execute_batch("DROP TRIGGER jam").expect("no trigger");
    assert_eq!(texts(&rig).await, ["precious"]);
}

async fn what_cannot_be_sent_is_refused_before_it_is_stored(face: Port) {
    let rig = Rig::start(face).await;
    let too_long = rig.phone.send_text(number(FRIEND), "x".repeat(40_000)).await;
    assert!(matches!(too_long, Err(Error::TextTooLong)));
    let too_far = rig.phone.send_text(number(&"1".repeat(21)), "hi".into()).await;
    assert!(matches!(too_far, Err(Error::Number(_))));
    assert_eq!(rig.all_messages().await, []);
}
