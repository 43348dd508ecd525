//! The file: its frozen bytes, and what happens when they are cut, damaged or forged.

use proptest::collection::vec;
use proptest::prelude::*;
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::native::encode;
use rilhost_trace::{Answer, Ending, Event, FaultKind, ReadError, RecordedFault};

use crate::rig::{HEADER, file_of, plugin, read, record, record_of, record_within, started};

/// Files like this one are on users' disks. Never change it: add a version.
const FORMAT_1: [&str; 7] = [
    "16000000 e9ffffff 56222e5d 00808082e288d2a3060100010461636d650132014064",
    "09000000 f6ffffff aed5fc8f 0000010205030001ab",
    "09000000 f6ffffff e4c21b64 000001030107030000",
    "0d000000 f2ffffff a8ad8e87 00000102ac0209026174024f4b",
    "0b000000 f4ffffff 670901d2 0000010301010701000178",
    "04000000 fbffffff 442a323f 00000104",
    "01000000 feffffff 1bdf05a5 01",
];

fn golden() -> Vec<u8> {
    [HEADER, &hex::decode(FORMAT_1.concat().replace(' ', "")).expect("hex")].concat()
}

fn init(memento: Vec<u8>) -> Event {
    Event::Call { now: 5, input: Input::Init { settings: vec![], memento } }
}

fn answer(outputs: Vec<Output>, fault: Option<FaultKind>) -> Event {
    let fault = fault.map(|kind| RecordedFault { kind, message: "x".into() });
    Event::Answer(Answer { outputs, fault })
}

fn problem(bytes: &[u8]) -> &'static str {
    match read(bytes) {
        Err(ReadError::Damaged { problem, .. }) => problem,
        other => panic!("not called damaged: {:?}", other.map(|(_, ending)| ending)),
    }
}

#[test]
fn format_1_still_reads() {
    let (entries, ending) = read(&golden()).unwrap();
    assert_eq!(entries[0].time.to_string(), "2026-01-01T00:00:00Z");
    assert_eq!(ending, Ending::Complete);
    assert_eq!(
        entries.into_iter().map(|entry| entry.event).collect::<Vec<_>>(),
        [
            started("acme"),
            init(vec![0xAB]),
            answer(vec![Output::Return(Returned::Init(Ok(())))], None),
            Event::Call {
                now: 300,
                input: Input::PortData { port: "at".into(), data: "OK".into() }
            },
            answer(vec![Output::Ack { token: 7 }], Some(FaultKind::Crash)),
            Event::Ended,
        ]
    );
    assert_eq!(read(&file_of([vec![2]])).unwrap().1, Ending::Full);
    let kinds = [FaultKind::Crash, FaultKind::Time, FaultKind::Memory, FaultKind::Breach];
    assert_eq!(encode(&kinds), [0, 1, 2, 3]);
}

#[test]
fn other_files_and_later_versions_are_refused_by_name() {
    for (bytes, message) in [
        (
            &b"rilhost-trace 2 anything\n"[..],
            "it is in trace format 2, and this rilhost reads format 1",
        ),
        (b"rilhost-trace 10\n", "it is in trace format 10,"),
        (b"rilhost-trace 1 ril:radio@2.0.0\x1b\n", "it holds ril:radio@2.0.0\\u{1b}, and"),
        (b"[[slot]]\n", "it is not a trace"),
        (&[0; 1000], "it is not a trace"),
    ] {
        let error = read(bytes).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn a_file_cut_at_any_byte_reads_up_to_the_cut() {
    let trace = record_within(&plugin().await, 4000).await;
    let (all, _) = read(&trace).unwrap();
    let mut record_ends = vec![];
    let mut end = HEADER.len();
    for _ in &all {
        end += 12 + u32::from_le_bytes(*trace[end..].first_chunk().unwrap()) as usize;
        record_ends.push(end);
    }
    for cut in 0..trace.len() {
        let whole = record_ends.partition_point(|&end| end <= cut);
        let (entries, ending) = read(&trace[..cut]).unwrap();
        assert_eq!((&entries[..], ending), (&all[..whole], Ending::Cut), "cut at {cut}");
    }
}

#[test]
fn any_flipped_bit_is_an_error_and_never_a_cut() {
    for bit in 0..golden().len() * 8 {
        let mut damaged = golden();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(read(&damaged).is_err(), "bit {bit}");
    }
}

#[test]
fn what_would_take_unbounded_memory_is_refused() {
    let huge = [u32::MAX, 0, 0].map(u32::to_le_bytes);
    assert_eq!(problem(&[HEADER, huge.as_flattened()].concat()), "a record's length is wrong");

    let crowd = (0..1000).map(|id| record_of(id, &started("acme")));
    assert_eq!(problem(&file_of(crowd)), "too many instances run at once");

    let opening = [started("acme"), init(vec![0; 1_500_000])];
    let waiting = (0..3).flat_map(|id| opening.iter().map(move |event| record_of(id, event)));
    assert_eq!(problem(&file_of(waiting)), "too many calls have no answer");

    let answered = |count| {
        let flood = answer(vec![Output::Ack { token: 0 }; count], None);
        file_of([started("acme"), init(vec![]), flood].map(|event| record_of(1, &event)))
    };
    read(&answered(4096)).unwrap();
    assert_eq!(problem(&answered(4097)), "a record cannot be decoded");
}

#[test]
fn an_order_that_no_host_makes_is_refused() {
    let stop = Event::Call { now: 0, input: Input::Stop };
    let crash = answer(vec![], Some(FaultKind::Crash));
    let disorder = "an instance's events are out of order";
    for (events, expected) in [
        (vec![init(vec![])], "an instance was never started"),
        (vec![started("a"), started("a")], "an instance is started twice"),
        (vec![started("a"), crash.clone()], disorder),
        (vec![started("a"), init(vec![]), stop.clone()], disorder),
        (vec![started("a"), init(vec![]), crash, stop], disorder),
    ] {
        assert_eq!(problem(&file_of(events.iter().map(|event| record_of(1, event)))), expected);
    }
    assert_eq!(problem(&[golden(), golden()].concat()), "more follows its last record");
}

proptest! {
    #[test]
    fn garbage_gives_no_entry(garbage in vec(any::<u8>(), 12..200)) {
        prop_assert!(read(&garbage).is_err());
        prop_assert!(read(&[HEADER, &garbage].concat()).is_err());
    }
}

/// A forger mends the checksum, so these reach the decoder, the printer and the plugin.
#[test]
fn forged_records_neither_panic_nor_reach_the_terminal() {
    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_all().start_paused(true).build_local(Default::default()).unwrap();
    let (entries, _) = read(&runtime.block_on(async { record(&plugin().await).await })).unwrap();
    let records: Vec<_> = entries.iter().map(|it| record_of(it.instance, &it.event)).collect();
    let plugin = runtime.block_on(plugin());

    proptest!(|(which: prop::sample::Index, place: prop::sample::Index, byte: u8)| {
        let mut records = records[..=which.index(records.len())].to_vec();
        *place.get_mut(records.last_mut().unwrap()) = byte;
        let forged = file_of(records);
        let (mut said, shown) = runtime.block_on(crate::cli::run(&forged, "show FILE --private", &plugin));
        let (_, replayed) = runtime.block_on(crate::cli::run(&forged, "replay P FILE --private", &plugin));
        prop_assert_eq!(shown.is_ok(), read(&forged).is_ok());
        said.extend(replayed.err());
        prop_assert!(!said.contains(|c: char| c.is_control() && c != '\n'));
    });
}
