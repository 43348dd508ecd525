//! Keeps a real modem from harm, whatever a case asks and whatever the plugin writes.

use std::collections::BTreeMap;
use std::rc::Rc;

use futures_util::future::LocalBoxFuture;
use ril_wit::Errno;
use ril_wit::boundary::{Input, Output};
use ril_wit::common::Milliseconds;
use ril_wit::manifest::Protocol;
use rilhost_runtime::{Code, Fault, Instance, Limits, Outbox, Plugin, RuntimeKind};

use super::Journal;
use super::harm::{self, AtLine, Harm};
use crate::Breach;

/// Passes only requests that read, and no write that is known to do harm.
pub struct Guard<T = Plugin> {
    inner: T,
    journal: Rc<Journal>,
    lines: BTreeMap<String, AtLine>,
    /// Once a write has been held back, the rest of its command must not follow.
    sealed: bool,
}

impl<T> Guard<T> {
    pub fn new(inner: T, journal: &Rc<Journal>) -> Self {
        Self { inner, journal: Rc::clone(journal), lines: BTreeMap::new(), sealed: false }
    }

    fn admits(&mut self, output: &Output) -> bool {
        let Output::Write { port, data } = output else { return true };
        let harm = match self.journal.protocol(port) {
            Some(Protocol::At) => self.lines.entry(port.clone()).or_default().extend(data),
            Some(Protocol::Qmi) => harm::in_qmi(data),
            _ => None,
        };
        if let Some(harm) = harm {
            self.sealed = true;
            self.journal.judge(Err(held_back(harm)));
        }
        !self.sealed
    }
}

fn held_back(harm: Harm) -> Breach {
    let actual = format_args!("a command that could {harm}, which was held back");
    Breach::new("what the plugin writes to a real modem unasked", "nothing that does harm", actual)
}

impl Code for Guard {
    fn runtime(&self) -> RuntimeKind {
        self.inner.runtime()
    }

    fn instantiate(&self, limits: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>> {
        Box::pin(async move {
            Ok(Box::new(Guard::new(self.inner.instantiate(limits).await?, &self.journal)) as _)
        })
    }
}

impl Instance for Guard<Box<dyn Instance>> {
    fn call<'a>(
        &'a mut self,
        now: Milliseconds,
        input: Input,
        outbox: &'a mut Outbox,
    ) -> LocalBoxFuture<'a, Result<(), Fault>> {
        Box::pin(async move {
            if let Input::Request { token, request } = &input
                && !harm::only_reads(request.kind())
            {
                let actual = format_args!("{}, which was held back", request.kind());
                let what = "what the suite asks of a real modem";
                self.journal.judge(Err(Breach::new(what, "a request that only reads", actual)));
                let outcome = Err(Errno::Cancelled.into());
                return outbox.push(Output::Complete { token: *token, outcome });
            }
            let mut unguarded = Outbox::default();
            let result = self.inner.call(now, input, &mut unguarded).await;
            let mut admitted = unguarded.into_outputs().into_iter().filter(|it| self.admits(it));
            admitted.try_for_each(|output| outbox.push(output)).and(result)
        })
    }
}

#[cfg(test)]
mod tests {
    use futures_util::FutureExt;
    use ril_wit::print::Privacy;
    use ril_wit::{Request, RequestKind};

    use super::*;
    use crate::{Outcome, contract};

    /// Acknowledges each request that reaches it.
    struct Listener;

    impl Instance for Listener {
        fn call<'a>(
            &'a mut self,
            _: Milliseconds,
            _: Input,
            outbox: &'a mut Outbox,
        ) -> LocalBoxFuture<'a, Result<(), Fault>> {
            Box::pin(async { outbox.push(Output::Ack { token: 1 }) })
        }
    }

    fn reaches_the_plugin(request: Request) -> bool {
        let journal = Rc::new(Journal::new(Vec::new(), Privacy::Masked, Box::new(|_| ())));
        let mut guard = Guard::new(Box::new(Listener) as Box<dyn Instance>, &journal);
        let mut outbox = Outbox::default();
        let called =
            guard.call(0, Input::Request { token: 1, request }, &mut outbox).now_or_never();
        assert_eq!(called, Some(Ok(())));
        let reached = outbox.outputs() == [Output::Ack { token: 1 }];
        assert_eq!(journal.conclude(Ok(())).outcome == Outcome::Pass, reached);
        reached
    }

    #[test]
    fn a_request_that_acts_never_reaches_the_plugin() {
        use RequestKind::*;
        let mut passed = contract::blank_requests();
        passed.retain(|request| reaches_the_plugin(request.clone()));
        let passed: Vec<_> = passed.iter().map(Request::kind).collect();
        assert!(passed.contains(&GetImei));
        for kind in
            [Dial, Answer, Hangup, SendSms, SmsAcknowledge, DeleteSmsOnSim, EnterSimPin, RadioPower]
        {
            assert!(!passed.contains(&kind), "{kind}");
        }
    }
}
