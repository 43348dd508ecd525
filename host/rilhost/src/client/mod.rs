//! The verbs that talk to a running daemon.

mod render;

use std::io::{self, BufRead, Write};
use std::path::PathBuf;

use clap::Subcommand;
use ril_wit::RequestKind;
use rilhost_api::{Client, ClientError, ErrorKind, Notification, PAGE_MESSAGES, methods};
use rilhost_config::{DEFAULT_SOCKET, nearest};
use rilhost_telephony::{CallId, MessageId};
use serde_json::{Value, json};

use crate::Error;
use crate::output::Output;

/// Which daemon, and which of its slots.
#[derive(clap::Args)]
pub struct Target {
    /// The daemon's control socket
    #[arg(long, global = true, value_name = "PATH", env = "RILHOST_SOCKET", default_value = DEFAULT_SOCKET)]
    socket: PathBuf,
    /// The slot [default: all for what reads, 0 for what acts]
    #[arg(long, global = true, value_name = "N")]
    pub slot: Option<usize>,
}

#[derive(Subcommand)]
pub enum Verb {
    /// Show each slot's plugin, radio, SIM, service and calls
    Status,
    /// Show the status, then each change as it happens
    Watch,
    /// Make, take and end calls
    #[command(subcommand)]
    Call(CallVerb),
    /// Send and read texts
    #[command(subcommand)]
    Sms(SmsVerb),
    /// Unlock the SIM
    #[command(subcommand)]
    Card(CardVerb),
    /// Send any RIL request
    Request {
        /// As in ril.h or the contract: RIL_REQUEST_GET_IMSI, GET_IMSI or get-imsi
        #[arg(value_parser = request_kind)]
        name: RequestKind,
        /// What the request carries, as JSON: '{"on": true}'
        #[arg(value_parser = |text: &str| serde_json::from_str::<Value>(text))]
        arguments: Option<Value>,
    },
    /// Make the daemon read its configuration again, and swap the slots that changed
    Reload,
}

#[derive(Subcommand)]
pub enum CallVerb {
    /// List the calls
    List,
    /// Start a call
    Dial { number: String },
    /// Take the ringing call
    Answer,
    /// End a call [default: the ringing, foreground or held one]
    Hangup { id: Option<CallId> },
}

#[derive(Subcommand)]
pub enum SmsVerb {
    /// List the newest messages, oldest first
    List {
        /// Only those older than this one
        #[arg(long, value_name = "ID")]
        before: Option<MessageId>,
        /// How many at most
        #[arg(long, default_value_t = PAGE_MESSAGES, value_parser = clap::value_parser!(u32).range(1..=i64::from(PAGE_MESSAGES)))]
        limit: u32,
    },
    /// Send a text, and wait until the network has it
    Send {
        number: String,
        #[arg(allow_hyphen_values = true)]
        text: String,
    },
}

/// A code that is left out is read from standard input, which keeps it out of the process list.
#[derive(Subcommand)]
pub enum CardVerb {
    /// Enter the PIN
    Unlock { pin: Option<String> },
    /// Enter the PUK, and set a new PIN
    Unblock { puk: Option<String>, new_pin: Option<String> },
}

fn request_kind(name: &str) -> Result<RequestKind, String> {
    RequestKind::from_name(name).ok_or_else(|| {
        let plain = name.to_lowercase().replace('_', "-").replace("ril-request-", "");
        match nearest(&plain, RequestKind::ALL.map(RequestKind::name)) {
            Some(nearest) => format!("there is no such request; did you mean `{nearest}`?"),
            None => "there is no such request; `rilhost plugin inspect` lists a plugin's".into(),
        }
    })
}

pub async fn run(verb: Verb, Target { socket, slot }: Target, output: Output) -> Result<(), Error> {
    let mut daemon = Client::connect(&socket).await?;
    match verb {
        Verb::Status => {
            output.print(&daemon.call(methods::Status { slot }).await?, render::status)?
        }
        Verb::Watch => watch(daemon, slot, output).await?,
        Verb::Call(CallVerb::List) => {
            let calls = daemon.call(methods::ListCalls { slot }).await?;
            output.print(&calls, |calls| render::list(calls, render::call, "no calls"))?;
        }
        Verb::Call(CallVerb::Dial { number }) => {
            output.print(&daemon.call(methods::Dial { slot, number }).await?, render::call)?;
        }
        Verb::Call(CallVerb::Answer) => {
            output.print(&daemon.call(methods::Answer { slot }).await?, render::call)?;
        }
        Verb::Call(CallVerb::Hangup { id }) => {
            output.print(&daemon.call(methods::Hangup { slot, id }).await?, render::call)?;
        }
        Verb::Sms(SmsVerb::List { before, limit }) => {
            let page =
                daemon.call(methods::ListMessages { slot, before, limit: Some(limit) }).await?;
            output.print(&page, |page| render::list(page, render::message, "no messages"))?;
            if let Some(oldest) = page.first().filter(|_| page.len() == limit as usize) {
                writeln!(io::stderr(), "for older messages, add --before {}", oldest.id)?;
            }
        }
        Verb::Sms(SmsVerb::Send { number, text }) => {
            let message = daemon.call(methods::SendText { slot, number, text }).await?;
            output.print(&message, render::message)?;
        }
        Verb::Card(CardVerb::Unlock { pin }) => {
            daemon.call(methods::Unlock { slot, pin: code("PIN", pin)? }).await?;
            output.print(&(), |()| "unlocked".into())?;
        }
        Verb::Card(CardVerb::Unblock { puk, new_pin }) => {
            let (puk, pin) = (code("PUK", puk)?, code("new PIN", new_pin)?);
            daemon.call(methods::Unblock { slot, puk, pin }).await?;
            output.print(&(), |()| "unblocked".into())?;
        }
        Verb::Request { name, arguments } => {
            let arguments = arguments.unwrap_or_default();
            match daemon.call(methods::RawRequest { slot, name: name.to_string(), arguments }).await
            {
                Err(ClientError::Refused(error)) if error.is(ErrorKind::InvalidParams) => {
                    return Err(Error::Usage(format!("{error}\n\n{}", name.duty())));
                }
                response => output.print(&response?, render::response)?,
            }
        }
        Verb::Reload => output.print(&daemon.call(methods::Reload {}).await?, render::reloaded)?,
    }
    Ok(())
}

async fn watch(mut daemon: Client, slot: Option<usize>, output: Output) -> Result<(), Error> {
    loop {
        let status = daemon.call(methods::Subscribe { slot }).await?;
        output.print(&json!({"event": "status", "value": status}), |_| render::status(&status))?;
        let missed = loop {
            match daemon.notification().await? {
                Notification::Event(event) => output.print(&event, render::event)?,
                Notification::Lagged { missed } => break missed,
            }
        };
        let lagged = json!({"event": "lagged", "value": missed});
        output.print(&lagged, |_| format!("missed {missed} events by reading too slowly"))?;
    }
}

fn code(name: &str, given: Option<String>) -> io::Result<String> {
    if let Some(code) = given {
        return Ok(code);
    }
    write!(io::stderr(), "{name}: ")?;
    Ok(io::stdin().lock().lines().next().transpose()?.unwrap_or_default().trim().into())
}
