//! One recorded instance, lived again.

use std::collections::VecDeque;

use ril_wit::boundary::{Input, Output};
use ril_wit::common::Milliseconds;
use ril_wit::print::Privacy;
use rilhost_runtime::{Code, Fault, Instance, Limits, Outbox, Plugin, printable};

use super::{Difference, Place};
use crate::text::{self, Narrator};
use crate::{Answer, RecordedFault};

/// How much of the past a difference shows.
const LINES_BEFORE: usize = 12;

pub struct Call {
    pub place: Place,
    pub now: Milliseconds,
    pub input: Input,
}

pub struct Rerun<'a> {
    plugin: &'a Plugin,
    limits: Limits,
    /// Made for the first call.
    instance: Option<Box<dyn Instance>>,
    narrator: Narrator,
    before: VecDeque<String>,
}

impl<'a> Rerun<'a> {
    pub fn new(plugin: &'a Plugin, limits: Limits, privacy: Privacy) -> Self {
        let narrator = Narrator::new(privacy);
        Self { plugin, limits, instance: None, narrator, before: VecDeque::new() }
    }

    /// Makes the call, and compares. With no `recorded` answer, only a fault is a difference.
    pub async fn check(
        &mut self,
        call: Call,
        recorded: Option<&Answer>,
    ) -> Result<(), Box<Difference>> {
        let Call { place, now, input } = call;
        let heard = self.narrator.input(&input);
        let mut outbox = Outbox::default();
        let fault = self.call(now, input, &mut outbox).await.err().as_ref().map(Into::into);
        let actual = Answer { outputs: outbox.into_outputs(), fault };

        let mismatch = match recorded {
            Some(recorded) => first_mismatch(recorded, &actual),
            None => actual.fault.as_ref().map(|fault| (None, Some(Deed::Fault(fault)))),
        };
        if let Some((recorded, instead)) = mismatch {
            let word = |deed| match deed {
                Deed::Output(output) => self.narrator.output(output),
                Deed::Fault(fault) => text::fault(fault),
            };
            let log = actual.outputs.iter().filter(|output| is_log(output));
            return Err(Box::new(Difference {
                place,
                before: self.before.iter().cloned().collect(),
                input: heard,
                recorded: recorded.map(word),
                actual: instead.map(word),
                log: log.map(|line| self.narrator.output(line)).collect(),
            }));
        }

        self.remember(&format!("#{:<5} {heard}", place.call));
        for output in deeds(&actual) {
            self.remember(&format!("{:7}{}", "", self.narrator.output(output)));
        }
        self.narrator.settle(&actual.outputs);
        Ok(())
    }

    async fn call(
        &mut self,
        now: Milliseconds,
        input: Input,
        outbox: &mut Outbox,
    ) -> Result<(), Fault> {
        let instance = match &mut self.instance {
            Some(instance) => instance,
            none => none.insert(self.plugin.instantiate(self.limits).await?),
        };
        instance.call(now, input, outbox).await
    }

    fn remember(&mut self, line: &str) {
        if self.before.len() == LINES_BEFORE {
            self.before.pop_front();
        }
        self.before.push_back(printable(line));
    }
}

#[derive(Clone, Copy)]
enum Deed<'a> {
    Output(&'a Output),
    Fault(&'a RecordedFault),
}

/// What each side has where they first part.
fn first_mismatch<'a>(
    recorded: &'a Answer,
    actual: &'a Answer,
) -> Option<(Option<Deed<'a>>, Option<Deed<'a>>)> {
    let shared = deeds(recorded).zip(deeds(actual)).take_while(|(a, b)| a == b).count();
    let next = |answer: &'a Answer| {
        deeds(answer).nth(shared).map(Deed::Output).or(answer.fault.as_ref().map(Deed::Fault))
    };
    let kind = |answer: &Answer| answer.fault.as_ref().map(|fault| fault.kind);
    match (next(recorded), next(actual)) {
        (None, None) => None,
        // Of two calls that fail alike, one may get further: a native panic runs destructors and
        // a trap does not, and a deadline falls anywhere.
        (Some(Deed::Fault(_)), _) | (_, Some(Deed::Fault(_))) if kind(recorded) == kind(actual) => {
            None
        }
        mismatch => Some(mismatch),
    }
}

fn deeds(answer: &Answer) -> impl Iterator<Item = &Output> {
    answer.outputs.iter().filter(|output| !is_log(output))
}

fn is_log(output: &Output) -> bool {
    matches!(output, Output::Log { .. })
}
