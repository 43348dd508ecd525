//! Feeds a trace's inputs to a plugin, and compares what it does.

mod report;
mod rerun;

use std::collections::{BTreeMap, BTreeSet};
use std::io::BufRead;

pub use report::{Difference, Place, ReplayError, Summary};
use rerun::{Call, Rerun};
use rilhost_runtime::{Code, Plugin, RuntimeKind};

use crate::{Answer, Ending, Entry, Event, FaultKind, Next, Options, Reader};

/// How many other plugins an error names.
const OTHER_NAMES: usize = 8;

/// Gives each recorded instance of a plugin with this one's name to a fresh instance, with no modem
/// and no waiting, and stops at the first difference.
///
/// Log lines are not compared, and a panic is the same in either runtime. A call during which the
/// trace was cut is made too: if it killed the daemon, a native `plugin` may kill this process.
pub async fn replay(
    plugin: &Plugin,
    mut trace: Reader<impl BufRead>,
    options: Options,
) -> Result<Summary, ReplayError> {
    let name = &plugin.description().name;
    let mut summary = Summary {
        instances: 0,
        calls: 0,
        faults: 0,
        unanswered: 0,
        skipped: 0,
        ending: Ending::Cut,
    };
    let mut others = BTreeSet::new();
    let mut reruns = BTreeMap::new();
    // A call waits here for its recorded answer, which says whether it is safe to make.
    let mut open = BTreeMap::new();

    summary.ending = loop {
        let Entry { time, instance, origin, call, event, .. } = match trace.read()? {
            Next::Entry(entry) if options.selects(&entry.origin) => entry,
            Next::Entry(_) => continue,
            Next::End(ending) => break ending,
        };
        match event {
            Event::Started(_) if origin.plugin != *name => {
                summary.skipped += 1;
                if others.len() < OTHER_NAMES {
                    others.insert(origin.plugin.clone());
                }
            }
            _ if origin.plugin != *name => {}
            Event::Started(_) => {
                reruns.insert(instance, Rerun::new(plugin, origin.limits(), options.privacy));
            }
            Event::Call { now, input } => {
                let place = Place { slot: origin.slot, instance, call, time };
                open.insert(instance, Call { place, now, input });
            }
            Event::Answer(answer) => {
                let Some((rerun, call)) = reruns.get_mut(&instance).zip(open.remove(&instance))
                else {
                    continue;
                };
                if plugin.runtime() == RuntimeKind::Native && ran_away(&answer) {
                    return Err(ReplayError::NeedsSandbox(call.place));
                }
                summary.instances += u64::from(call.place.call == 1);
                rerun.check(call, Some(&answer)).await.map_err(ReplayError::Differs)?;
                summary.calls += 1;
                summary.faults += u64::from(answer.fault.is_some());
            }
            Event::NotMade(_) | Event::Ended => {
                reruns.remove(&instance);
                open.remove(&instance);
            }
        }
    };

    // At the cap, a call lacks its answer only for want of room.
    if summary.ending == Ending::Cut {
        for (instance, call) in open {
            if let Some(rerun) = reruns.get_mut(&instance) {
                rerun.check(call, None).await.map_err(ReplayError::Differs)?;
                summary.unanswered += 1;
            }
        }
    }
    if summary.calls == 0 {
        let others = others.into_iter().collect();
        return Err(ReplayError::Nothing { plugin: name.clone(), slot: options.slot, others });
    }
    Ok(summary)
}

fn ran_away(answer: &Answer) -> bool {
    let kind = answer.fault.as_ref().map(|fault| fault.kind);
    matches!(kind, Some(FaultKind::Time | FaultKind::Memory))
}
