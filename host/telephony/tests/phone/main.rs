//! The framework on the real plugins and the simulator, over ports in memory and in virtual time.

mod calls;
mod handover;
mod messages;
mod rig;
mod service;

/// Makes two tests of each scenario: one for each plugin.
macro_rules! on_both_plugins {
    ($($scenario:ident),* $(,)?) => {$(
        mod $scenario {
            #[tokio::test(flavor = "local", start_paused = true)]
            async fn at() {
                super::$scenario(rilhost_sim::Port::At).await;
            }

            #[tokio::test(flavor = "local", start_paused = true)]
            async fn qmi() {
                super::$scenario(rilhost_sim::Port::Qmi).await;
            }
        }
    )*};
}
use on_both_plugins;
