//! A [`Ril`] as the exports of a wasm component. Only [`export!`](crate::export) uses this.

use std::any::Any;
use std::cell::RefCell;
use std::marker::PhantomData;
use std::rc::Rc;

use bindings::exports::ril::radio::radio_functions::Guest;
use bindings::ril::radio::{env, ports};
use ril_wit::boundary::{Input, Output, Returned};
use ril_wit::common::LogLevel;
use ril_wit::manifest::{Description, Setting};
use ril_wit::{RadioState, Request, RequestKind, Token};

use crate::Ril;
use crate::driver::Driver;

#[allow(unsafe_code, clippy::undocumented_unsafe_blocks, clippy::cast_possible_truncation)]
pub mod bindings {
    wit_bindgen::generate!({
        path: "../../wit",
        export_macro_name: "export_world",
        pub_export_macro: true,
        with: {
            "ril:radio/apdu@1.0.0": ril_wit::apdu,
            "ril:radio/apn@1.0.0": ril_wit::apn,
            "ril:radio/call@1.0.0": ril_wit::call,
            "ril:radio/call-cause@1.0.0": ril_wit::call_cause,
            "ril:radio/card@1.0.0": ril_wit::card,
            "ril:radio/carrier@1.0.0": ril_wit::carrier,
            "ril:radio/cdma@1.0.0": ril_wit::cdma,
            "ril:radio/cdma-call@1.0.0": ril_wit::cdma_call,
            "ril:radio/cdma-sms@1.0.0": ril_wit::cdma_sms,
            "ril:radio/cell@1.0.0": ril_wit::cell,
            "ril:radio/common@1.0.0": ril_wit::common,
            "ril:radio/data@1.0.0": ril_wit::data,
            "ril:radio/data-call@1.0.0": ril_wit::data_call,
            "ril:radio/hardware@1.0.0": ril_wit::hardware,
            "ril:radio/ims@1.0.0": ril_wit::ims,
            "ril:radio/ip@1.0.0": ril_wit::ip,
            "ril:radio/manifest@1.0.0": ril_wit::manifest,
            "ril:radio/messages@1.0.0": ril_wit::messages,
            "ril:radio/modem@1.0.0": ril_wit::modem,
            "ril:radio/network@1.0.0": ril_wit::network,
            "ril:radio/party@1.0.0": ril_wit::party,
            "ril:radio/privacy@1.0.0": ril_wit::privacy,
            "ril:radio/registration@1.0.0": ril_wit::registration,
            "ril:radio/remote-sim@1.0.0": ril_wit::remote_sim,
            "ril:radio/services@1.0.0": ril_wit::services,
            "ril:radio/signal@1.0.0": ril_wit::signal,
            "ril:radio/sim@1.0.0": ril_wit::sim,
            "ril:radio/sms@1.0.0": ril_wit::sms,
            "ril:radio/supplementary@1.0.0": ril_wit::supplementary,
            "ril:radio/survey@1.0.0": ril_wit::survey,
            "ril:radio/switches@1.0.0": ril_wit::switches,
            "ril:radio/toolkit@1.0.0": ril_wit::toolkit,
        },
    });
}

pub struct Component<R>(PhantomData<R>);

thread_local! {
    /// The `Driver<R>`, once `init` has made it. The host makes a new component instance for each
    /// slot, so there is one of these for each.
    static DRIVER: RefCell<Option<Box<dyn Any>>> = const { RefCell::new(None) };
}

impl<R: Ril> Component<R> {
    fn call(input: Input) -> Option<Returned> {
        DRIVER.with_borrow_mut(|driver| {
            driver.as_mut()?.downcast_mut::<Driver<R>>()?.call(env::now(), input)
        })
    }
}

fn import(output: Output) {
    match output {
        Output::Complete { token, outcome } => env::on_request_complete(token, outcome.as_ref()),
        Output::Ack { token } => env::on_request_ack(token),
        Output::Unsolicited { message } => env::on_unsolicited_response(&message),
        Output::RequestTimedCallback { timer, delay } => env::request_timed_callback(timer, delay),
        Output::Remember { memento } => env::remember(&memento),
        Output::Log { level, message } => env::log(level, &message),
        Output::Write { port, data } => ports::write(&port, &data),
        Output::Return(_) => unreachable!("the driver returns these itself"),
    }
}

impl<R: Ril> Guest for Component<R> {
    fn describe() -> Description {
        R::describe()
    }

    fn get_version() -> String {
        R::VERSION.into()
    }

    fn supports(kind: RequestKind) -> bool {
        R::supports(kind)
    }

    fn init(settings: Vec<Setting>, memento: Vec<u8>) -> Result<(), String> {
        // A panic is a bare trap to the host, so say first what it was.
        std::panic::set_hook(Box::new(|panic| env::log(LogLevel::Error, &panic.to_string())));
        DRIVER.set(Some(Box::new(Driver::<R>::new(Rc::new(import)))));
        match Self::call(Input::Init { settings, memento }) {
            Some(Returned::Init(result)) => result,
            other => unreachable!("init returned {other:?}"),
        }
    }

    fn current_state() -> RadioState {
        match Self::call(Input::CurrentState) {
            Some(Returned::CurrentState(state)) => state,
            _ => RadioState::Unavailable,
        }
    }

    fn on_request(token: Token, request: Request) {
        Self::call(Input::Request { token, request });
    }

    fn on_cancel(token: Token) {
        Self::call(Input::Cancel { token });
    }

    fn on_timed_callback(timer: u32) {
        Self::call(Input::TimedCallback { timer });
    }

    fn on_port_opened(port: String) {
        Self::call(Input::PortOpened { port });
    }

    fn on_port_data(port: String, data: Vec<u8>) {
        Self::call(Input::PortData { port, data });
    }

    fn on_port_closed(port: String) {
        Self::call(Input::PortClosed { port });
    }

    fn stop() {
        Self::call(Input::Stop);
    }
}
