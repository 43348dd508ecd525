//! What the recorder keeps, when, and where.

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, io};

use jiff::Timestamp;
use ril_wit::RequestKind;
use rilhost_runtime::{Code, Limits, RuntimeKind};
use rilhost_trace::{CreateError, DEFAULT_SIZE_CAP, Ending, Event, Recorder};
use rustix::process::{Resource, Rlimit, Signal, getpid, kill_process, setrlimit};

use crate::rig::{edited, is_request, play, plugin, read, record, record_within, replay};

/// Names the trace, in a copy of this program that runs one test as a daemon.
const CHILD: &str = "RILHOST_TRACE_CHILD";

fn create(path: &Path) -> Result<Recorder, CreateError> {
    Recorder::create(path, DEFAULT_SIZE_CAP)
}

/// Runs `test` in a process of its own, and gives how that ended and what it recorded.
fn in_child(test: &str) -> io::Result<(process::ExitStatus, Vec<u8>)> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("trace");
    let mut child = Command::new(env::current_exe()?);
    let status = child.args(["--exact", &format!("recording::{test}")]).env(CHILD, &path).output();
    Ok((status?.status, fs::read(path)?))
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn keeps_every_instance_with_its_slot_plugin_and_clocks() {
    let (plugin, start) = (plugin().await, Timestamp::now().as_second());
    let (entries, ending) = read(&record(&plugin).await).unwrap();
    assert_eq!(ending, Ending::Complete);

    let ended = entries.iter().filter(|entry| entry.event == Event::Ended);
    let ended: Vec<_> = ended.map(|it| (it.instance, it.origin.slot, it.now / 30_000)).collect();
    assert_eq!(ended, [(1, 0, 2), (2, 1, 4), (3, 0, 4), (4, 1, 4)]);
    for entry in entries {
        assert_eq!(entry.origin.plugin, "reference-ril");
        assert_eq!(entry.origin.version, plugin.version());
        assert!((start..=Timestamp::now().as_second()).contains(&entry.time.as_second()));
    }
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn keeps_the_input_that_kills_the_process() {
    if let Some(path) = env::var_os(CHILD) {
        let deadly = edited(RuntimeKind::Native, |input, _, _| {
            if is_request(input, RequestKind::Dial) {
                kill_process(getpid(), Signal::KILL).unwrap();
            }
        });
        return play(create(path.as_ref()).unwrap(), &deadly.await).await;
    }
    let (status, trace) = in_child("keeps_the_input_that_kills_the_process").unwrap();
    let (mut entries, ending) = read(&trace).unwrap();
    assert_eq!((status.code(), ending), (None, Ending::Cut));
    let last = entries.pop().unwrap().event;
    assert!(matches!(last, Event::Call { input, .. } if is_request(&input, RequestKind::Dial)));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn stays_within_the_limit_of_its_process() {
    if let Some(path) = env::var_os(CHILD) {
        setrlimit(Resource::Fsize, Rlimit { current: Some(2000), maximum: Some(2000) }).unwrap();
        return play(create(path.as_ref()).unwrap(), &plugin().await).await;
    }
    let (status, trace) = in_child("stays_within_the_limit_of_its_process").unwrap();
    assert_eq!((status.code(), read(&trace).unwrap().1), (Some(0), Ending::Full));
}

#[tokio::test(flavor = "local", start_paused = true)]
async fn the_cap_keeps_a_start_that_replays_while_the_slots_go_on() {
    let plugin = plugin().await;
    for cap in (3000..3200).step_by(25) {
        let trace = record_within(&plugin, cap).await;
        assert!((cap - 200..=cap).contains(&(trace.len() as u64)), "{} of {cap}", trace.len());
        let summary = replay(&plugin, &trace).await.unwrap();
        assert_eq!((summary.ending, summary.instances, summary.unanswered), (Ending::Full, 2, 0));
    }
    assert_eq!(record_within(&plugin, 10).await, b"");
}

#[test]
fn only_its_owner_can_read_it_whatever_was_there() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trace");
    fs::write(&path, "public").unwrap();
    fs::set_permissions(&path, Permissions::from_mode(0o666)).unwrap();
    let spy = fs::File::open(&path).unwrap();

    drop(create(&path).unwrap());
    assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(io::read_to_string(spy).unwrap(), "public");
}

#[test]
fn follows_no_link() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    fs::write(at("victim"), "precious").unwrap();
    for (link, target) in [("live", "victim"), ("dangling", "absent"), ("trace.1", "victim")] {
        symlink(at(target), at(link)).unwrap();
    }
    for path in [at("live"), at("dangling"), folder.path().into()] {
        assert!(matches!(create(&path), Err(CreateError::NotAFile(_))), "{path:?}");
    }
    fs::write(at("trace"), "earlier").unwrap();
    create(&at("trace")).unwrap();

    assert_eq!(fs::read(at("victim")).unwrap(), b"precious");
    assert!(!at("absent").exists());
}

#[tokio::test(flavor = "local")]
async fn keeps_four_earlier_runs_and_counts_no_empty_one() {
    let folder = tempfile::tempdir().unwrap();
    let at = |suffix: &str| folder.path().join(format!("radio.trace{suffix}"));
    let plugin = plugin().await;
    for run in 1..=6 {
        drop(create_once_free(&at("")));
        create_once_free(&at("")).tap(run, &plugin).instantiate(Limits::default()).await.unwrap();
    }
    let run = |path: PathBuf| read(&fs::read(path).unwrap()).unwrap().0[0].origin.slot;
    assert_eq!(["", ".1", ".2", ".3", ".4"].map(at).map(run), [6, 5, 4, 3, 2]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 5);
}

/// Another test's child holds a copy of every lock between its fork and its exec.
fn create_once_free(path: &Path) -> Recorder {
    let mut attempts = (0..100_000).map(|_| create(path));
    let free = attempts.find(|attempt| !matches!(attempt, Err(CreateError::InUse(_))));
    free.expect("a free file").expect("a recorder")
}

#[test]
fn a_second_daemon_leaves_a_live_trace_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trace");
    let _first = create(&path).unwrap();
    assert!(matches!(create(&path), Err(CreateError::InUse(_))));
}
