//! The process that loads the plugin and runs the cases.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsFd;
use std::rc::Rc;
use std::time::Duration;

use futures_util::future::LocalBoxFuture;
use rilhost_runtime::{Plugin, printable};
use rustix::process::{Resource, Rlimit, Signal, set_parent_process_death_signal, setrlimit};
use serde::{Deserialize, Serialize};
use tokio::runtime::{Builder, LocalOptions};

use super::Args;
use crate::subject::runtime;
use crate::{Case, Event, Facts, Finding, Modem, Subject};

const HEARTBEAT: Duration = Duration::from_millis(200);

/// What a worker tells its parent, as a line of JSON.
#[derive(Serialize, Deserialize)]
pub enum Message {
    /// It waits for something that takes real time, and the plugin is not what holds it up.
    Alive,
    Unusable(String),
    Loaded(Facts),
    /// Sent as it happens, since the worker may not live to report the case.
    Event(Event),
    Done(Finding),
}

/// A pipe to the parent. It is the worker's standard input, to which no plugin prints.
struct Parent(File);

impl Parent {
    fn tell(&self, message: &Message) {
        let mut line = serde_json::to_vec(message).expect("messages are plain data");
        line.push(b'\n');
        // A worker whose parent has gone is about to be killed.
        let _ = (&self.0).write_all(&line);
    }

    async fn reassure_during<T>(&self, work: impl Future<Output = T>) -> T {
        let mut work = std::pin::pin!(work);
        loop {
            match tokio::time::timeout(HEARTBEAT, &mut work).await {
                Ok(result) => return result,
                Err(_) => self.tell(&Message::Alive),
            }
        }
    }
}

pub fn run(
    args: &Args,
    cases: &[Case],
    loading: LocalBoxFuture<'_, Result<Plugin, String>>,
) -> io::Result<()> {
    // A plugin must neither spin on after the run is killed, nor leave a core file for each case.
    set_parent_process_death_signal(Some(Signal::KILL))?;
    setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) })?;
    let parent = Rc::new(Parent(io::stdin().as_fd().try_clone_to_owned()?.into()));
    let modem = args.modem();

    let prepare = async {
        let subject = Subject::new(loading.await?, modem.clone(), args.settings()).await;
        subject.map_err(|error| error.to_string())
    };
    let loader = Builder::new_current_thread().enable_all().build_local(LocalOptions::default())?;
    let subject = match loader.block_on(parent.reassure_during(prepare)) {
        Ok(subject) => subject,
        Err(why) => {
            parent.tell(&Message::Unusable(printable(&why)));
            return Ok(());
        }
    };
    parent.tell(&Message::Loaded(subject.facts().clone()));

    for case in cases {
        let witness = Rc::clone(&parent);
        let witness = Box::new(move |event: &Event| witness.tell(&Message::Event(event.clone())));
        let check = subject.check(case, args.seed, witness);
        let finding = match modem {
            Modem::Simulated => runtime(&modem)?.block_on(check),
            Modem::Real(_) => runtime(&modem)?.block_on(parent.reassure_during(check)),
        };
        parent.tell(&Message::Done(finding));
    }
    Ok(())
}
