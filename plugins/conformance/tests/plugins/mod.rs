//! The bundled plugins, linked natively, and a way to put faults into them.
#![allow(dead_code, reason = "each test program uses a part")]

use std::rc::Rc;

use futures_util::future::LocalBoxFuture;
use ril_sdk::native::entry_point;
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::Milliseconds;
use ril_wit::manifest::Description;
use ril_wit::{Outcome, Request, Token};
use rilhost_runtime::{Code, Fault, Instance, Limits, NativeCode, Outbox, Plugin, RuntimeKind};

#[derive(Debug, Clone, Copy)]
pub enum Bundled {
    At,
    Qmi,
}

impl Bundled {
    pub async fn sound(self) -> Plugin {
        self.with(|_| ()).await
    }

    /// The plugin, with `tamper` run after each call to it.
    pub async fn with(self, tamper: impl Fn(&mut Call) + 'static) -> Plugin {
        self.between(|_| (), tamper).await
    }

    /// The plugin, with `mislead` run on each input before the plugin sees it.
    pub async fn between(
        self,
        mislead: impl Fn(&mut Input) + 'static,
        tamper: impl Fn(&mut Call) + 'static,
    ) -> Plugin {
        let entry_point = match self {
            Self::At => entry_point::<reference_ril::ReferenceRil>,
            Self::Qmi => entry_point::<qmi_ril::QmiRil>,
        };
        // SAFETY: the entry point is the SDK's.
        #[allow(unsafe_code)]
        let inner = unsafe { NativeCode::linked(entry_point) }.expect("a table");
        let hooks = Rc::new(Hooks { mislead: Box::new(mislead), tamper: Box::new(tamper) });
        Plugin::inspect(Faulty { inner, hooks }, Limits::default()).await.expect("a plugin")
    }
}

/// One call to the plugin, before the host sees what came of it.
pub struct Call<'a> {
    pub input: &'a Input,
    pub outputs: Vec<Output>,
    pub result: Result<(), Fault>,
    /// Every request that the instance has been given.
    requests: &'a [(Token, Request)],
}

impl Call<'_> {
    /// The requests that this call completes, with their outcomes.
    pub fn completions(&mut self) -> impl Iterator<Item = (&Request, &mut Outcome)> {
        self.outputs.iter_mut().filter_map(|output| {
            let Output::Complete { token, outcome } = output else { return None };
            let (_, request) = self.requests.iter().find(|(given, _)| given == token)?;
            Some((request, outcome))
        })
    }
}

struct Hooks {
    mislead: Box<dyn Fn(&mut Input)>,
    tamper: Box<dyn Fn(&mut Call)>,
}

struct Faulty {
    inner: NativeCode,
    hooks: Rc<Hooks>,
}

struct FaultyInstance {
    inner: Box<dyn Instance>,
    hooks: Rc<Hooks>,
    requests: Vec<(Token, Request)>,
}

impl Code for Faulty {
    fn runtime(&self) -> RuntimeKind {
        self.inner.runtime()
    }

    fn instantiate(&self, limits: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>> {
        Box::pin(async move {
            let (inner, hooks) = (self.inner.instantiate(limits).await?, Rc::clone(&self.hooks));
            Ok(Box::new(FaultyInstance { inner, hooks, requests: Vec::new() }) as _)
        })
    }
}

impl Instance for FaultyInstance {
    fn call<'a>(
        &'a mut self,
        now: Milliseconds,
        input: Input,
        outbox: &'a mut Outbox,
    ) -> LocalBoxFuture<'a, Result<(), Fault>> {
        Box::pin(async move {
            if let Input::Request { token, request } = &input {
                self.requests.push((*token, request.clone()));
            }
            let (mut told, mut said) = (input.clone(), Outbox::default());
            (self.hooks.mislead)(&mut told);
            let result = self.inner.call(now, told, &mut said).await;
            let (outputs, requests) = (said.into_outputs(), &self.requests);
            let mut call = Call { input: &input, outputs, result, requests };
            (self.hooks.tamper)(&mut call);
            call.outputs.into_iter().try_for_each(|output| outbox.push(output)).and(call.result)
        })
    }
}

/// A fault that changes the plugin's description.
pub fn describe(change: fn(&mut Description)) -> impl Fn(&mut Call) {
    move |call| {
        if let [Output::Return(Returned::Describe(description))] = &mut call.outputs[..] {
            change(description);
        }
    }
}
