//! What an instance's tasks and requests share.

use std::cell::RefCell;
use std::rc::Rc;

use ril_sdk::Env;
use ril_sdk::wit::Failure;

use crate::link::Link;
use crate::wire::Service;
use crate::{PORT, calls, card, data, network, sms};

pub struct Modem {
    pub env: Env,
    pub link: Link,
    /// The device to ask for, if the port leads to qmi-proxy.
    pub proxy_device: Option<String>,
    /// The services that the modem last listed.
    pub services: RefCell<Vec<Service>>,
    pub card: card::State,
    pub network: network::State,
    pub calls: calls::State,
    pub inbox: sms::Inbox,
    pub data: data::State,
}

impl Modem {
    pub fn new(env: &Env, proxy_device: Option<String>) -> Self {
        let link = Link::new(env, env.port(PORT));
        let (services, card, network, calls, inbox, data) = Default::default();
        Self { env: env.clone(), link, proxy_device, services, card, network, calls, inbox, data }
    }

    pub fn offers(&self, service: Service) -> bool {
        self.services.borrow().contains(&service)
    }

    /// Runs `work` to its end, even if the request that started it is cancelled.
    pub async fn see_through<T: 'static>(
        self: &Rc<Self>,
        work: impl AsyncFnOnce(&Rc<Self>) -> Result<T, Failure> + 'static,
    ) -> Result<T, Failure> {
        let modem = Rc::clone(self);
        self.env.see_through(async move { work(&modem).await }).await
    }
}
