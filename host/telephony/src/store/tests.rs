use ril_codec::sms::{Deliver, split_text};
use ril_wit::sms::SmsPdu;

use super::*;
use crate::MessageState::{self, Partial, Received, Undecodable, Unknown};

/// "hi" from +15550123, at 2026-01-02 03:04:05.
const HI: &str = "0408915155103200006210203040500002e834";

fn pdu(tpdu: Vec<u8>) -> SmsPdu {
    SmsPdu { smsc: None, tpdu }
}

fn hi() -> Vec<u8> {
    hex::decode(HI).expect("hexadecimal")
}

fn parts(text: &str) -> Vec<SmsPdu> {
    let model = Deliver::decode(&hi()).expect("a message");
    let encode = |user_data| pdu(Deliver { user_data, ..model.clone() }.encode().expect("a part"));
    split_text(text, 7).expect("parts").into_iter().map(encode).collect()
}

async fn listed(store: &Store) -> Vec<(Option<String>, MessageState)> {
    let messages = store.messages(Page { slot: None, before: None, limit: 10 }).await;
    messages.expect("a list").into_iter().map(|message| (message.text, message.state)).collect()
}

#[tokio::test]
async fn a_repeat_is_dropped_even_with_another_flag_or_padding() {
    let store = Store::in_memory().unwrap();
    assert!(store.add_incoming(0, pdu(hi())).await.unwrap().is_some());
    let with_more_to_come = [&[0], &hi()[1..]].concat();
    for repeat in [hi(), with_more_to_come, [hi(), vec![0xff; 9]].concat()] {
        assert_eq!(store.add_incoming(0, pdu(repeat)).await.unwrap(), None);
    }
    assert!(store.add_incoming(1, pdu(hi())).await.unwrap().is_some(), "another SIM's");
    let page = Page { slot: Some(1), before: None, limit: 10 };
    assert_eq!(store.messages(page).await.unwrap().len(), 1);
}

#[tokio::test]
async fn parts_join_in_any_order_and_across_a_restart() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Store::open(&folder.path().join("store.db")).unwrap();
    let text = ["a".repeat(153), "b".repeat(153), "c".into()];
    let [first, second, third] = parts(&text.concat()).try_into().unwrap();

    let store = open();
    for part in [third, first] {
        store.add_incoming(0, part).await.unwrap();
    }
    assert_eq!(listed(&store).await, [(Some(format!("{}[…]c", text[0])), Partial)]);
    drop(store);
    let store = open();
    store.add_incoming(0, second).await.unwrap();
    assert_eq!(listed(&store).await, [(Some(text.concat()), Received)]);
}

#[tokio::test]
async fn a_reused_reference_starts_a_new_message() {
    let store = Store::in_memory().unwrap();
    let (abandoned, next) = ("a".repeat(200), "b".repeat(200));
    for part in parts(&abandoned).into_iter().take(1).chain(parts(&next)) {
        store.add_incoming(0, part).await.unwrap();
    }
    let list = listed(&store).await;
    assert_eq!((list[0].1, &list[1]), (Partial, &(Some(next), Received)));
}

#[tokio::test]
async fn what_makes_no_sense_is_kept() {
    let store = Store::in_memory().unwrap();
    let message = store.add_incoming(0, pdu(vec![4, 0xff])).await.unwrap().unwrap();
    assert_eq!((message.data.as_deref(), message.state), (Some("04ff"), Undecodable));
}

#[tokio::test]
async fn a_send_that_a_crash_cut_short_is_unknown() {
    let folder = tempfile::tempdir().unwrap();
    let open = || Store::open(&folder.path().join("store.db")).unwrap();
    open().add_outgoing(0, "5550123".into(), "hi".into()).await.unwrap();
    assert_eq!(listed(&open()).await, [(Some("hi".into()), Unknown)]);
}

#[test]
fn a_later_format_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("store.db");
    Connection::open(&file).unwrap().pragma_update(None, "user_version", 99).unwrap();
    assert!(matches!(Store::open(&file), Err(StoreError::TooNew(99))));
}
