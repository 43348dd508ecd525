//! Lets every request through to the plugin, even one that it does not support.

use futures_util::future::LocalBoxFuture;
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::Milliseconds;
use rilhost_runtime::{Code, Fault, Instance, Limits, Outbox, Plugin, RuntimeKind};

/// Says yes to each `supports`.
pub struct ClaimsEverything<T = Plugin>(pub T);

impl Code for ClaimsEverything {
    fn runtime(&self) -> RuntimeKind {
        self.0.runtime()
    }

    fn instantiate(&self, limits: Limits) -> LocalBoxFuture<'_, Result<Box<dyn Instance>, Fault>> {
        Box::pin(
            async move { Ok(Box::new(ClaimsEverything(self.0.instantiate(limits).await?)) as _) },
        )
    }
}

impl Instance for ClaimsEverything<Box<dyn Instance>> {
    fn call<'a>(
        &'a mut self,
        now: Milliseconds,
        input: Input,
        outbox: &'a mut Outbox,
    ) -> LocalBoxFuture<'a, Result<(), Fault>> {
        match input {
            Input::Supports { .. } => {
                Box::pin(async { outbox.push(Output::Return(Returned::Supports(true))) })
            }
            _ => self.0.call(now, input, outbox),
        }
    }
}
