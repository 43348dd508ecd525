//! Each method's name, parameters and result.

use rilhost_runtime::Health;
use rilhost_telephony::{Call, CallId, Message, MessageId, PhoneState};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// What a client may do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// Read state and messages, and subscribe.
    ReadOnly,
    /// Everything.
    Full,
}

/// A method, as the type of its parameters.
pub trait Method: Serialize + DeserializeOwned {
    /// Its name on the wire.
    const NAME: &str;
    /// Who may call it.
    const ROLE: Role;
    /// What it returns.
    type Result: Serialize + DeserializeOwned;
}

macro_rules! methods {
    ($(
        $(#[$doc:meta])*
        $name:literal, $role:ident: $method:ident { $($fields:tt)* } -> $result:ty;
    )*) => {
        /// The name of every method.
        pub const NAMES: &[&str] = &[$($name),*];
        $(
            $(#[$doc])*
            #[derive(Debug, Clone, Default, Serialize, Deserialize)]
            #[serde(deny_unknown_fields)]
            pub struct $method { $($fields)* }

            impl Method for $method {
                const NAME: &str = $name;
                const ROLE: Role = Role::$role;
                type Result = $result;
            }
        )*
    };
}

methods! {
    /// The state of the slots.
    "status", ReadOnly: Status {
        /// Only this one.
        pub slot: Option<usize>,
    } -> Snapshot;

    /// The state of the slots, followed by an `event` notification for each change.
    "subscribe", ReadOnly: Subscribe {
        /// Only this one.
        pub slot: Option<usize>,
    } -> Snapshot;

    /// The calls that have not ended.
    "call.list", ReadOnly: ListCalls {
        /// Only this slot's.
        pub slot: Option<usize>,
    } -> Vec<Call>;

    /// Starts a call.
    "call.dial", Full: Dial {
        /// Slot 0 if absent.
        pub slot: Option<usize>,
        /// Spaces, dashes and brackets are ignored.
        pub number: String,
    } -> Call;

    /// Takes the ringing call.
    "call.answer", Full: Answer {
        /// The slot that is ringing, if absent.
        pub slot: Option<usize>,
    } -> Call;

    /// Ends or refuses a call.
    "call.hangup", Full: Hangup {
        /// The slot that has the call, if absent.
        pub slot: Option<usize>,
        /// The ringing, foreground or held call, in that order, if absent.
        pub id: Option<CallId>,
    } -> Call;

    /// The newest stored messages, oldest first.
    "sms.list", ReadOnly: ListMessages {
        /// Only this slot's.
        pub slot: Option<usize>,
        /// Only those older than this one.
        pub before: Option<MessageId>,
        /// At most this many, up to [`PAGE_MESSAGES`](crate::PAGE_MESSAGES).
        pub limit: Option<u32>,
    } -> Vec<Message>;

    /// Sends a text, and returns when the network has taken it.
    "sms.send", Full: SendText {
        /// Slot 0 if absent.
        pub slot: Option<usize>,
        /// The recipient.
        pub number: String,
        /// Any Unicode text.
        pub text: String,
    } -> Message;

    /// Enters the SIM's PIN.
    "card.unlock", Full: Unlock {
        /// Slot 0 if absent.
        pub slot: Option<usize>,
        /// The PIN.
        pub pin: String,
    } -> ();

    /// Enters the SIM's PUK, and sets a new PIN.
    "card.unblock", Full: Unblock {
        /// Slot 0 if absent.
        pub slot: Option<usize>,
        /// The PUK.
        pub puk: String,
        /// The new PIN.
        pub pin: String,
    } -> ();

    /// Sends any request of the contract, and returns what its response carries.
    "request", Full: RawRequest {
        /// Slot 0 if absent.
        pub slot: Option<usize>,
        /// Its name in the contract or in `ril.h`.
        pub name: String,
        /// What its case in the contract carries, if anything.
        #[serde(default)]
        pub arguments: Value,
    } -> Value;

    /// Reads the configuration again, and applies it to the slots.
    "reload", Full: Reload {} -> Reloaded;
}

/// What a reload did.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reloaded {
    /// The slots that were swapped, added or removed.
    pub changed: Vec<usize>,
    /// The keys that have changed, but are read only at the start.
    pub needs_restart: Vec<String>,
}

/// The state of the slots.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Snapshot {
    /// In the configuration's order.
    pub slots: Vec<SlotStatus>,
}

/// The state of one slot.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct SlotStatus {
    /// Its number.
    pub slot: usize,
    /// Its phone.
    #[serde(flatten)]
    pub phone: PhoneState,
    /// Its plugin and ports.
    #[serde(flatten)]
    pub health: Health,
}
