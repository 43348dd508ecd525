//! Shows the journal everything that crosses a plugin's boundary.

use std::rc::Rc;

use futures_util::future::LocalBoxFuture;
use ril_wit::boundary::{Input, Output};
use ril_wit::common::Milliseconds;
use ril_wit::{Unsolicited, modem};
use rilhost_runtime::{Code, Fault, Instance, Limits, Outbox, Plugin, RuntimeKind};

use super::Journal;
use crate::{Breach, Flow};

/// How a case has an instance end.
#[derive(Clone, Copy)]
pub enum Ending {
    /// With a call to `stop`, as in an upgrade.
    Stop,
    /// With no warning.
    Crash,
}

pub struct Tap<T = Plugin> {
    inner: T,
    journal: Rc<Journal>,
}

impl<T> Tap<T> {
    pub fn new(inner: T, journal: &Rc<Journal>) -> Self {
        Self { inner, journal: Rc::clone(journal) }
    }
}

impl Code for Tap {
    fn runtime(&self) -> RuntimeKind {
        self.inner.runtime()
    }

    fn instantiate(&self, limits: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>> {
        Box::pin(async move {
            Ok(Box::new(Tap::new(self.inner.instantiate(limits).await?, &self.journal)) as _)
        })
    }
}

impl Instance for Tap<Box<dyn Instance>> {
    fn call<'a>(
        &'a mut self,
        now: Milliseconds,
        input: Input,
        outbox: &'a mut Outbox,
    ) -> LocalBoxFuture<'a, Result<(), Fault>> {
        Box::pin(async move {
            if let Some(ending) = self.journal.change(|record| record.ending.take()) {
                return self.end(now, ending, outbox).await;
            }
            if input == Input::Stop {
                self.ask_radio_state(now).await?;
            }
            self.watch(now, input, outbox).await?;
            if outbox.outputs().iter().any(is_radio_news) {
                self.ask_radio_state(now).await?;
            }
            Ok(())
        })
    }
}

impl Tap<Box<dyn Instance>> {
    async fn watch(
        &mut self,
        now: Milliseconds,
        input: Input,
        outbox: &mut Outbox,
    ) -> Result<(), Fault> {
        self.journal.input(now, &input);
        let result = self.inner.call(now, input, outbox).await;
        outbox.outputs().iter().for_each(|output| self.journal.output(output));
        self.journal.judge(result.as_ref().map_err(Breach::fault).copied());
        result
    }

    /// The runtime asks only once, so the suite must ask to see whether the answer keeps up.
    async fn ask_radio_state(&mut self, now: Milliseconds) -> Result<(), Fault> {
        self.watch(now, Input::CurrentState, &mut Outbox::default()).await
    }

    /// The fault makes the slot start another instance.
    async fn end(
        &mut self,
        now: Milliseconds,
        ending: Ending,
        outbox: &mut Outbox,
    ) -> Result<(), Fault> {
        match ending {
            Ending::Stop => self.watch(now, Input::Stop, outbox).await?,
            Ending::Crash => self.journal.note(Flow::Call, "the instance is ended without warning"),
        }
        self.journal.change(|record| record.rules.start_afresh());
        Err(Fault::GaveUp)
    }
}

fn is_radio_news(output: &Output) -> bool {
    use modem::Unsolicited::RadioStateChanged;
    matches!(output, Output::Unsolicited { message: Unsolicited::Modem(RadioStateChanged(_)) })
}
