//! The contract's requests and responses as JSON, without their wrapping of domain and name.

use ril_wit::{Request, RequestKind, Response};
use serde_json::{Value, json};

use crate::{ErrorKind, RpcError};

pub fn request(name: &str, arguments: Value) -> Result<Request, RpcError> {
    let invalid = |message| RpcError::new(ErrorKind::InvalidParams, message);
    let kind = RequestKind::from_name(name)
        .ok_or_else(|| invalid(format!("there is no request {name:?}")))?;
    let read = |arguments| serde_json::from_value(json!({kind.domain(): {kind.name(): arguments}}));
    // Arguments that are all optional may be left out, like arguments that do not exist.
    let request = if arguments.is_null() || arguments == json!({}) {
        read(Value::Null).or_else(|_| read(json!({})))
    } else {
        read(arguments)
    };
    request.map_err(|error| invalid(format!("wrong arguments for {kind}: {error}")))
}

/// Null for `done`.
pub fn payload(response: &Response) -> Value {
    let inner = |value| match value {
        Value::Object(case) => case.into_values().next(),
        _ => None,
    };
    inner(json!(response)).and_then(inner).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use ril_wit::switches::Power;
    use ril_wit::{modem, requests};

    use super::*;

    #[test]
    fn reads_requests_with_no_some_and_optional_arguments() {
        assert_eq!(request("ANSWER", json!({})), Ok(requests::Answer.into()));
        assert_eq!(
            request("get-imsi", Value::Null),
            Ok(requests::GetImsi(Default::default()).into())
        );
        let off = requests::RadioPower(Power { on: false }).into();
        assert_eq!(request("RIL_REQUEST_RADIO_POWER", json!({"on": false})), Ok(off));
    }

    #[test]
    fn names_what_is_wrong() {
        let message = |name, arguments| request(name, arguments).unwrap_err().message;
        assert!(message("radio-power", Value::Null).contains("missing field `on`"));
        assert!(message("radio-power", json!({"of": true})).contains("unknown field `of`"));
        assert!(message("radio", Value::Null).contains("no request \"radio\""));
    }

    #[test]
    fn unwraps_responses() {
        assert_eq!(payload(&modem::Response::GetImei("49".into()).into()), "49");
        assert_eq!(payload(&Response::Done), Value::Null);
    }
}
