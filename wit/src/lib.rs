//! The `ril:radio` contract as Rust types, shared by plugins and the host.
//!
//! Each WIT interface of types is a module here, generated at build time; the WIT files are the
//! reference. [`boundary`] has the contract's functions as values, and [`native`] their C form.

pub mod boundary;
mod failure;
mod hex_text;
pub mod native;
pub mod print;

include!(concat!(env!("OUT_DIR"), "/contract.rs"));

pub use common::{Errno, Failure, FailureDetail, RadioState, Token};
pub use messages::{Request, RequestKind, Response, Unsolicited};

/// How a request ends.
pub type Outcome = Result<Response, Failure>;

/// A request that knows the type of its reply. They are all in [`requests`].
pub trait TypedRequest: Into<Request> {
    /// What the request returns; `()` for [`Response::Done`].
    type Reply;

    /// The reply inside `response`, or `None` if it answers some other request.
    fn reply(response: Response) -> Option<Self::Reply>;
}

impl RequestKind {
    /// Finds a request by either name, in any case: `get-imsi`, `GET_IMSI`, `RIL_REQUEST_GET_IMSI`.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase().replace('_', "-");
        let name = name.strip_prefix("ril-request-").unwrap_or(&name);
        Self::ALL.into_iter().find(|kind| kind.name() == name)
    }
}
