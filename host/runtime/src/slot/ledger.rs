//! The requests that a plugin has been given. Each ends here, once.

use std::collections::{BTreeMap, BTreeSet};

use ril_wit::{Errno, Outcome, RequestKind, Token};
use tokio::time::Instant;

use crate::deadline::{deadline, sends_a_text};
use crate::log::{LogLine, RadioLog};
use crate::radio::Caller;

/// A breach of the contract that harms at most one request.
#[derive(Debug, thiserror::Error)]
pub enum Violation {
    #[error("named the token {0}, which is not open")]
    UnknownToken(Token),
    #[error("answered {0} with the response of another request")]
    WrongResponse(RequestKind),
    #[error("sent {0}, which only the host may")]
    Impersonation(&'static str),
}

pub struct Ledger {
    log: RadioLog,
    open: BTreeMap<Token, Entry>,
    deadlines: BTreeSet<(Instant, Token)>,
    /// Ended by the host; the plugin still owes a completion, which will be dropped.
    abandoned: BTreeSet<Token>,
}

struct Entry {
    kind: RequestKind,
    deadline: Instant,
    caller: Caller,
}

impl Ledger {
    pub fn new(log: RadioLog) -> Self {
        Self { log, open: BTreeMap::new(), deadlines: BTreeSet::new(), abandoned: BTreeSet::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn is_sending_a_text(&self) -> bool {
        self.open.values().any(|entry| sends_a_text(entry.kind))
    }

    pub fn abandoned(&self) -> usize {
        self.abandoned.len()
    }

    /// The request that is due first.
    pub fn next_deadline(&self) -> Option<(Instant, Token)> {
        self.deadlines.first().copied()
    }

    pub fn enter(&mut self, token: Token, kind: RequestKind, caller: Caller) {
        let deadline = Instant::now() + deadline(kind);
        self.deadlines.insert((deadline, token));
        self.open.insert(token, Entry { kind, deadline, caller });
    }

    /// Ends a request that the plugin never sees.
    pub fn refuse(&self, token: Token, kind: RequestKind, caller: Caller, errno: Errno) {
        self.answer(token, kind, caller, Err(errno.into()));
    }

    pub fn acknowledge(&mut self, token: Token) -> Result<(), Violation> {
        match self.open.get_mut(&token) {
            Some(entry) => {
                self.log.write(LogLine::Ack(token, Some(entry.kind)));
                entry.caller.ack.take().map(|ack| ack.send(()));
                Ok(())
            }
            None if self.abandoned.contains(&token) => Ok(()),
            None => Err(Violation::UnknownToken(token)),
        }
    }

    pub fn complete(&mut self, token: Token, outcome: Outcome) -> Result<(), Violation> {
        let Some(Entry { kind, caller, .. }) = self.take(token) else {
            return self.abandoned.take(&token).map(drop).ok_or(Violation::UnknownToken(token));
        };
        if outcome.as_ref().is_ok_and(|response| !kind.is_answered_by(response)) {
            self.refuse(token, kind, caller, Errno::InvalidResponse);
            return Err(Violation::WrongResponse(kind));
        }
        self.answer(token, kind, caller, outcome);
        Ok(())
    }

    /// Ends a request without the plugin. False if it had ended already.
    pub fn abandon(&mut self, token: Token, errno: Errno) -> bool {
        let Some(Entry { kind, caller, .. }) = self.take(token) else { return false };
        self.refuse(token, kind, caller, errno);
        self.abandoned.insert(token);
        true
    }

    /// Ends every request, since a port is lost.
    pub fn interrupt(&mut self) {
        while let Some((&token, _)) = self.open.first_key_value() {
            self.abandon(token, Errno::Interrupted);
        }
    }

    /// Ends every request, since the instance is gone and will complete none.
    pub fn close(&mut self) {
        self.interrupt();
        self.abandoned.clear();
    }

    fn take(&mut self, token: Token) -> Option<Entry> {
        let entry = self.open.remove(&token)?;
        self.deadlines.remove(&(entry.deadline, token));
        Some(entry)
    }

    fn answer(&self, token: Token, kind: RequestKind, caller: Caller, outcome: Outcome) {
        self.log.write(LogLine::Outcome(token, Some(kind), &outcome));
        // A caller that has cancelled is not listening.
        let _ = caller.reply.send(outcome);
    }
}
