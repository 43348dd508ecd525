//! A trace as lines, for people or as JSON.

use std::collections::BTreeMap;
use std::io::{self, Write};

use ril_wit::print::Privacy;
use serde::Serialize;
use serde_json::json;

use crate::text::{self, Narrator};
use crate::{Ending, Entry, Event};

pub struct Listing<W> {
    out: W,
    json: bool,
    privacy: Privacy,
    instances: BTreeMap<u64, Listed>,
}

struct Listed {
    narrator: Narrator,
    /// The slot and number of a call that has had no answer yet.
    open_call: Option<(usize, u64)>,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Started,
    Input,
    Output,
    Fault,
    Ended,
}

impl<W: Write> Listing<W> {
    pub fn new(out: W, json: bool, privacy: Privacy) -> Self {
        Self { out, json, privacy, instances: BTreeMap::new() }
    }

    pub fn entry(&mut self, entry: &Entry) -> io::Result<()> {
        let Entry { time, instance, origin, call, now, .. } = entry;
        for (kind, text) in self.lines(entry) {
            if self.json {
                let line = json!({
                    "kind": kind, "time": time, "slot": origin.slot, "instance": instance,
                    "plugin": origin.plugin, "version": origin.version, "runtime": origin.runtime,
                    "call": call, "now": now, "text": text,
                });
                writeln!(self.out, "{line}")?;
                continue;
            }
            let label = match kind {
                Kind::Started | Kind::Ended => "--".into(),
                Kind::Input => format!("#{call}"),
                Kind::Output | Kind::Fault => String::new(),
            };
            let (slot, seconds, millis) = (origin.slot, now / 1000, now % 1000);
            let clock = if *call == 0 { String::new() } else { format!("{seconds}.{millis:03}") };
            writeln!(self.out, "{time:.3} slot {slot}: {clock:>9} {label:<6} {text}")?;
        }
        Ok(())
    }

    pub fn end(mut self, ending: Ending) -> io::Result<()> {
        let open = self.instances.iter().filter_map(|(&id, listed)| Some((id, listed.open_call?)));
        if self.json {
            let open: Vec<_> = open
                .map(|(id, (slot, call))| json!({ "slot": slot, "instance": id, "call": call }))
                .collect();
            writeln!(
                self.out,
                "{}",
                json!({ "kind": "end", "ending": ending, "unanswered": open })
            )?;
        } else {
            writeln!(self.out, "{ending}")?;
            for (id, (slot, call)) in open {
                writeln!(self.out, "it ends during call #{call} of instance {id}, on slot {slot}")?;
            }
        }
        self.out.flush()
    }

    fn lines(&mut self, entry: &Entry) -> Vec<(Kind, String)> {
        let Entry { instance, origin, call, event, .. } = entry;
        let new = || Listed { narrator: Narrator::new(self.privacy), open_call: None };
        let Listed { narrator, open_call } = self.instances.entry(*instance).or_insert_with(new);
        match event {
            Event::Started(_) => {
                let (name, version, runtime) = (&origin.plugin, &origin.version, origin.runtime);
                vec![(Kind::Started, format!("instance {instance}: {name} {version} ({runtime})"))]
            }
            Event::NotMade(fault) => vec![(Kind::Fault, text::fault(fault))],
            Event::Call { input, .. } => {
                *open_call = Some((origin.slot, *call));
                vec![(Kind::Input, narrator.input(input))]
            }
            Event::Answer(answer) => {
                *open_call = None;
                let outputs = answer.outputs.iter().map(|it| (Kind::Output, narrator.output(it)));
                let fault = answer.fault.iter().map(|fault| (Kind::Fault, text::fault(fault)));
                let lines = outputs.chain(fault).collect();
                narrator.settle(&answer.outputs);
                lines
            }
            Event::Ended => {
                self.instances.remove(instance);
                vec![(Kind::Ended, format!("instance {instance} ended"))]
            }
        }
    }
}
