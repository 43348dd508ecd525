use std::collections::VecDeque;

use proptest::prelude::*;
use ril_sdk::at::{Command, Error, Event, Loss};

use crate::framing::modem_like_bytes;
use crate::rig::{READ_ANSWER, Rig, SECOND, TEST_ANSWER, TIMEOUT};

/// What a modem says to one write. `AT+X=n` is answered `+X: n`.
fn answer(write: &[u8]) -> String {
    match str::from_utf8(write).expect("ASCII").trim_end().rsplit_once('+') {
        Some((_, "CMEE?")) => READ_ANSWER.into(),
        Some((_, "CMEE=?")) => TEST_ANSWER.into(),
        Some((_, other)) => format!("\r\n+{}\r\n\r\nOK\r\n", other.replace('=', ": ")),
        None => panic!("not a command: {write:?}"),
    }
}

fn answer_everything(rig: &mut Rig) {
    while let writes @ [_, ..] = &rig.host.take_writes("at")[..] {
        writes.iter().for_each(|write| rig.feed(answer(write)));
    }
}

#[test]
fn a_late_answer_is_not_given_to_the_next_command() {
    let mut rig = Rig::ready();
    let [late, next] = ["AT+X=1", "AT+X=2"].map(|command| rig.send(command));
    rig.host.advance(TIMEOUT);
    assert_eq!(late.error(), Error::TimedOut);
    rig.feed("+X: 1\r\nOK\r\n");
    assert!(!rig.written().contains("AT+X=2"));
    rig.feed(READ_ANSWER);
    assert_eq!(rig.written(), "AT+X=2\r");
    rig.feed(format!("{READ_ANSWER}+X: 2\r\nOK\r\n"));
    assert_eq!(next.lines(), ["+X: 2"]);
}

#[test]
fn an_earlier_probes_answer_proves_nothing() {
    let mut rig = Rig::ready();
    let [_, _, third] = ["AT+X=1", "AT+X=2", "AT+X=3"].map(|command| rig.send(command));
    rig.host.advance(TIMEOUT + SECOND);
    rig.feed(READ_ANSWER);
    rig.host.advance(TIMEOUT);
    rig.feed(format!("{READ_ANSWER}+X: 2\r\nOK\r\n"));
    assert!(!rig.written().contains("AT+X=3"));
    rig.feed(TEST_ANSWER);
    rig.feed("+X: 3\r\nOK\r\n");
    assert_eq!(third.lines(), ["+X: 3"]);
}

#[test]
fn what_a_predecessor_left_in_flight_answers_nothing() {
    let leftovers = ["", "K\r\n", "+X: 0\r\nOK\r\n", "ERROR\r\n", READ_ANSWER, TEST_ANSWER];
    for (first, second) in leftovers.iter().flat_map(|first| leftovers.map(|next| (first, next))) {
        let mut rig = Rig::opened();
        let sent = rig.send("AT+X=1");
        rig.feed(first);
        rig.feed(second);
        answer_everything(&mut rig);
        assert_eq!(sent.lines(), ["+X: 1"], "after {first:?} and {second:?}");
    }
}

#[test]
fn a_modem_left_at_the_prompt_is_escaped_without_a_pause() {
    let mut rig = Rig::opened();
    assert_eq!(rig.written(), "\x1bAT+CMEE?\r");
    rig.feed("\r\n> ");
    assert_eq!(rig.written(), "\x1bAT+CMEE?\r");
    rig.feed("\r\nOK\r\n");
    answer_everything(&mut rig);
    assert_eq!(rig.events(), [Event::Ready]);
}

#[test]
fn numeric_result_codes_are_made_verbose() {
    let mut rig = Rig::opened();
    rig.feed("+CMEE: 0\r\n0\r");
    rig.host.advance(SECOND / 4);
    assert_eq!(rig.written(), "\x1bAT+CMEE?\rATQ0V1+CMEE?\r");
    rig.feed(READ_ANSWER);
    answer_everything(&mut rig);
    assert!(rig.events().contains(&Event::Ready));
}

#[test]
fn a_modem_that_refuses_the_probe_is_still_usable() {
    let mut rig = Rig::opened();
    while !rig.written().is_empty() {
        rig.feed("\r\nERROR\r\n");
    }
    assert_eq!(rig.events(), []);
    rig.host.advance(SECOND / 4);
    assert_eq!(rig.events(), [Event::Ready]);
}

#[test]
fn a_query_answered_without_ok_keeps_its_answer() {
    let mut rig = Rig::ready();
    let sent = rig.ask("AT+CPIN?", "+CPIN: READY\r\n");
    rig.host.advance(TIMEOUT);
    assert_eq!(sent.lines(), ["+CPIN: READY"]);
}

#[test]
fn a_silent_modem_is_lost_until_it_answers() {
    let mut rig = Rig::ready();
    let [_, queued] = ["AT+X=1", "AT+X=2"].map(|command| rig.send(command));
    rig.host.advance(TIMEOUT * 6);
    assert_eq!(rig.events(), [Event::Lost(Loss::Silent)]);
    assert_eq!(queued.error(), Error::Unavailable);
    assert_eq!(rig.send("AT+X=3").error(), Error::Unavailable);
    rig.feed(READ_ANSWER);
    assert_eq!(rig.events(), [Event::Ready]);
}

#[test]
fn a_banner_is_a_restart() {
    let mut rig = Rig::ready();
    assert_eq!(rig.ask("AT+X=1", "\0\r\nRDY\r\n").error(), Error::Interrupted);
    rig.host.take_writes("at");
    rig.host.advance(SECOND);
    answer_everything(&mut rig);
    assert_eq!(rig.events(), [Event::Lost(Loss::Restarted), Event::Ready]);
}

#[test]
fn echo_is_a_restart_only_when_it_comes_back() {
    let mut rig = Rig::ready();
    rig.ask("ATE0", "ATE0\r\r\nOK\r\n");
    rig.ask("AT+X", "AT+X\r\r\nOK\r\n");
    rig.ask("AT+X", "\r\nOK\r\n");
    assert_eq!(rig.events(), []);
    assert_eq!(rig.ask("AT+X", "AT+X\r\r\n+X: 1\r\nOK\r\n").lines(), ["+X: 1"]);
    assert_eq!(rig.events(), [Event::Lost(Loss::Restarted)]);
}

#[test]
fn an_echoed_probe_shows_a_restart_that_ate_a_command() {
    let mut rig = Rig::ready();
    rig.ask("AT+X", "\r\nOK\r\n");
    rig.send("AT+X");
    rig.host.advance(TIMEOUT);
    rig.feed("\x1bAT+CMEE?\r");
    assert_eq!(rig.events(), [Event::Lost(Loss::Restarted)]);
}

#[test]
fn a_closed_port_fails_everything_and_leaves_nothing_behind() {
    assert_eq!(Rig::closed().send("AT").error(), Error::Unavailable);
    let mut rig = Rig::ready();
    let [sent, queued] = ["AT+X=1", "AT+X=2"].map(|command| rig.send(command));
    rig.feed("+X: \"half");
    rig.host.close("at");
    assert_eq!((sent.error(), queued.error()), (Error::Interrupted, Error::Unavailable));
    rig.written();
    rig.host.open("at");
    answer_everything(&mut rig);
    assert_eq!(rig.events(), [Event::Lost(Loss::Closed), Event::Ready]);
}

#[derive(Debug, Clone)]
enum Move {
    Send,
    Answer,
    /// The modem ignores a write, as many do while busy.
    Ignore,
    Stall(u32),
}

fn moves() -> impl Strategy<Value = Vec<Move>> {
    let one = prop_oneof![
        3 => Just(Move::Send),
        6 => Just(Move::Answer),
        1 => Just(Move::Ignore),
        2 => (1..13_u32).prop_map(Move::Stall),
    ];
    prop::collection::vec(one, 0..80)
}

proptest! {
    #[test]
    fn no_delay_or_loss_gives_a_command_anothers_answer(moves in moves()) {
        let mut rig = Rig::ready();
        let (mut unanswered, mut sent) = (VecDeque::new(), Vec::new());
        for (number, next) in (0_u32..).zip(moves) {
            match next {
                Move::Send => sent.push((number, rig.send(Command::new("AT+X").number(number)))),
                Move::Answer => unanswered.pop_front().into_iter().for_each(|said| rig.feed(said)),
                Move::Ignore => drop(unanswered.pop_front()),
                Move::Stall(seconds) => rig.host.advance(SECOND * seconds),
            }
            unanswered.extend(rig.host.take_writes("at").iter().map(|write| answer(write)));
        }
        for (number, sent) in sent {
            if let Some(Ok(_)) = sent.outcome() {
                prop_assert_eq!(sent.lines(), [format!("+X: {number}")]);
            }
        }
    }

    #[test]
    fn the_channel_recovers_from_garbage(garbage in modem_like_bytes(), size in 1..9_usize) {
        let mut rig = Rig::ready();
        rig.send("AT+CSQ");
        garbage.chunks(size).for_each(|chunk| rig.feed(chunk));
        rig.feed("\r\n");
        rig.host.advance(TIMEOUT * 3);
        answer_everything(&mut rig);
        let sent = rig.send("AT+X=1");
        answer_everything(&mut rig);
        prop_assert_eq!(sent.lines(), ["+X: 1"]);
    }
}
