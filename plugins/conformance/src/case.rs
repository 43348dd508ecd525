//! One rule, and the way to check it.

use futures_util::future::LocalBoxFuture;
use ril_wit::RequestKind;
use ril_wit::manifest::Protocol;

use crate::bench::{Bench, Given, Host};
use crate::finding::Check;
use crate::{Breach, CORE_REQUESTS, Facts, Outcome};

/// A check of one rule.
pub struct Case {
    pub(crate) plan: Plan,
    pub(crate) body: Body,
}

/// A case without its body.
pub struct Plan {
    name: String,
    rule: String,
    needs: Vec<RequestKind>,
    protocol: Option<Protocol>,
    pub given: Given,
}

pub enum Body {
    /// Controls the modem and the network, or knows the truth about them.
    Simulated(Box<dyn Steps<Bench>>),
    /// Only asks, so it can run on a real modem too.
    AnyModem(Box<dyn Steps<Host>>),
}

/// An async closure that can be boxed.
pub trait Steps<On> {
    fn run<'a>(&'a self, on: &'a On) -> LocalBoxFuture<'a, Check>;
}

impl<On, F: AsyncFn(&On) -> Check> Steps<On> for F {
    fn run<'a>(&'a self, on: &'a On) -> LocalBoxFuture<'a, Check> {
        Box::pin(self(on))
    }
}

/// Begins a case. Reports and vendors' scripts use the name, so it never changes.
pub fn case(name: impl Into<String>) -> Plan {
    let (name, rule) = (name.into(), String::new());
    Plan { name, rule, needs: Vec::new(), protocol: None, given: Given::InService }
}

impl Plan {
    /// What it checks, as a sentence with the contract's names in backticks.
    pub fn rule(self, rule: impl Into<String>) -> Self {
        Self { rule: rule.into(), ..self }
    }

    /// The requests that it sends, beyond those of the core.
    pub fn needs(mut self, requests: &[RequestKind]) -> Self {
        self.needs.extend(requests);
        self
    }

    /// For what the simulator can do in only one protocol.
    pub fn only_over(self, protocol: Protocol) -> Self {
        Self { protocol: Some(protocol), ..self }
    }

    pub fn given(self, given: Given) -> Self {
        Self { given, ..self }
    }

    pub fn run(self, body: impl AsyncFn(&Bench) -> Check + 'static) -> Case {
        Case { plan: self, body: Body::Simulated(Box::new(body)) }
    }

    pub fn run_on_any_modem(self, body: impl AsyncFn(&Host) -> Check + 'static) -> Case {
        Case { plan: self, body: Body::AnyModem(Box::new(body)) }
    }
}

impl Case {
    /// Its stable name, such as `call.answer`.
    pub fn name(&self) -> &str {
        &self.plan.name
    }

    /// The first part of its name.
    pub fn group(&self) -> &str {
        self.name().split('.').next().unwrap_or_default()
    }

    /// The rule that it checks, with the contract's names in backticks.
    pub fn rule(&self) -> &str {
        &self.plan.rule
    }

    /// The requests that it needs, beyond those of the core.
    pub fn needs(&self) -> &[RequestKind] {
        &self.plan.needs
    }

    /// Whether every plugin must pass it.
    pub fn is_core(&self) -> bool {
        self.group() == "core"
    }

    /// Whether it can run on a real modem.
    pub fn fits_any_modem(&self) -> bool {
        matches!(self.body, Body::AnyModem(_))
    }

    /// Its outcome, if what the plugin says of itself is enough to decide that.
    pub(crate) fn foregone(&self, plugin: &Facts) -> Option<Outcome> {
        let mut needed = CORE_REQUESTS.iter().chain(self.needs());
        if let Some(lacked) = needed.find(|kind| !plugin.supported.contains(kind)) {
            return Some(if self.is_core() {
                let what = format_args!("supports({lacked}), which is mandatory");
                Outcome::Fail(Breach::new(what, true, false))
            } else {
                Outcome::Unsupported(format!("the plugin does not support {lacked}"))
            });
        }
        let protocol = self.plan.protocol.as_ref().filter(|it| !plugin.protocols.contains(it))?;
        let name = format!("{protocol:?}").to_uppercase();
        Some(Outcome::Unsupported(format!("the simulator offers this only over {name}")))
    }
}
