//! The built binary, with the simulator in a second process.

mod api;
mod bad_input;
mod cache;
mod commands;
mod conformance;
mod faults;
mod sandbox;
mod scenarios;
mod swap;
mod traces;

use rilhost_tests::built;

/// A plugin and what runs it.
#[derive(Clone, Copy)]
struct Backend {
    plugin: &'static str,
    runtime: &'static str,
}

const AT: Backend = Backend { plugin: "reference-ril", runtime: "wasm" };
const QMI: Backend = Backend { plugin: "qmi-ril", runtime: "wasm" };

/// What makes `unruly-ril` panic.
const CRASH: [&str; 3] = ["request", "vendor-extension", r#"{"name": "", "payload": ""}"#];

impl Backend {
    const fn native(self) -> Self {
        Self { runtime: "native", ..self }
    }

    /// The bundled component, or the library's file.
    fn source(self) -> String {
        match self.runtime {
            "wasm" => self.plugin.into(),
            _ => built(&format!("plugins/{}.so", self.plugin)).display().to_string(),
        }
    }

    /// A slot on the modem called `modem`.
    fn slot(self, modem: &str) -> String {
        let plugin = self.source();
        let port = if self.plugin == QMI.plugin { "qmi" } else { "at" };
        format!("[[slot]]\nplugin = '{plugin}'\nports.{port} = '{modem}/{port}'\n")
    }

    /// The same inside `unruly-ril`, which crashes on request.
    fn unruly_slot(self, modem: &str) -> String {
        let extension = if self.runtime == "wasm" { "wasm" } else { "so" };
        format!(
            "[[slot]]\nplugin = '{}'\nports = {{ at = '{modem}/at', qmi = '{modem}/qmi' }}\n\
             settings.inner = '{}'\n",
            built(&format!("test-plugins/unruly-ril.{extension}")).display(),
            self.plugin
        )
    }
}

/// Makes four tests of each function that takes a [`Backend`].
macro_rules! on_every_backend {
    ($($scenario:ident),* $(,)?) => {$(
        mod $scenario {
            #[test]
            fn at_wasm() {
                super::$scenario(crate::AT);
            }

            #[test]
            fn at_native() {
                super::$scenario(crate::AT.native());
            }

            #[test]
            fn qmi_wasm() {
                super::$scenario(crate::QMI);
            }

            #[test]
            fn qmi_native() {
                super::$scenario(crate::QMI.native());
            }
        }
    )*};
}
use on_every_backend;

/// `bytes` with each `from` overwritten by `to`, which is as long.
fn replace(bytes: &[u8], from: &[u8], to: &[u8]) -> Vec<u8> {
    let mut changed = bytes.to_vec();
    for (start, _) in bytes.windows(from.len()).enumerate().filter(|(_, window)| *window == from) {
        changed[start..start + from.len()].copy_from_slice(to);
    }
    assert!(changed != bytes, "nothing to replace");
    changed
}
