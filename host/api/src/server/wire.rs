//! JSON-RPC 2.0's envelopes.

use serde::Serialize;
use serde_json::Value;

use crate::{ErrorKind, Notification, RpcError};

const VERSION: &str = "2.0";

/// A well-formed call.
pub struct Call {
    /// Absent if the client wants no answer.
    pub id: Option<Value>,
    pub method: String,
    pub params: Value,
}

#[derive(Serialize)]
pub struct Answer {
    jsonrpc: &'static str,
    id: Value,
    #[serde(flatten)]
    outcome: Outcome,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Result(Value),
    Error(RpcError),
}

/// One line to a client.
#[derive(Serialize)]
#[serde(untagged)]
pub enum Line {
    Answer(Answer),
    Batch(Vec<Answer>),
    Notification {
        jsonrpc: &'static str,
        #[serde(flatten)]
        notification: Notification,
    },
}

impl Call {
    pub fn read(mut call: Value) -> Result<Self, Answer> {
        let mut member = |name| call.get_mut(name).map(Value::take);
        let (version, id, method) = (member("jsonrpc"), member("id"), member("method"));
        let params = member("params").filter(|params| !params.is_null());
        let invalid = |id, why| Answer::new(id, Err(RpcError::new(ErrorKind::InvalidRequest, why)));
        match (id, method) {
            (Some(Value::Bool(_) | Value::Array(_) | Value::Object(_)), _) => {
                Err(invalid(Value::Null, "an `id` must be a number or a string"))
            }
            (id, Some(Value::String(method))) if version.is_some_and(|given| given == VERSION) => {
                Ok(Self { id, method, params: params.unwrap_or(Value::Object(Default::default())) })
            }
            (id, _) => Err(invalid(
                id.unwrap_or_default(),
                r#"a call needs "jsonrpc": "2.0" and a "method""#,
            )),
        }
    }
}

impl Answer {
    pub fn new(id: Value, result: Result<Value, RpcError>) -> Self {
        Self { jsonrpc: VERSION, id, outcome: result.map_or_else(Outcome::Error, Outcome::Result) }
    }
}

impl Line {
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = serde_json::to_vec(self).expect("every key in a line is a string");
        bytes.push(b'\n');
        bytes
    }
}

/// An error that belongs to no call.
impl From<RpcError> for Line {
    fn from(error: RpcError) -> Self {
        Self::Answer(Answer::new(Value::Null, Err(error)))
    }
}

impl From<Notification> for Line {
    fn from(notification: Notification) -> Self {
        Self::Notification { jsonrpc: VERSION, notification }
    }
}
