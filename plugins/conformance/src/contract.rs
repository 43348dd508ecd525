//! What the contract says of each request, read from the contract itself.

use ril_wit::{Errno, Request, RequestKind};

/// The requests that every plugin must support.
pub const CORE_REQUESTS: [RequestKind; 3] =
    [RequestKind::RadioPower, RequestKind::GetImei, RequestKind::GetSimStatus];

/// Whether any request may fail with this: the first group of `errno`.
pub fn is_general(errno: Errno) -> bool {
    errno <= Errno::OemError
}

/// The errors that the request's comment lists.
pub fn own_errors(kind: RequestKind) -> Vec<Errno> {
    let (_, listed) = kind.duty().rsplit_once("Errors:").unwrap_or_default();
    let named = |name| Errno::ALL.into_iter().find(|errno| errno.name() == name);
    listed.split('`').filter_map(named).collect()
}

/// The errors that can stand for the modem's refusal, where the contract gives that no one name.
pub fn refusals(kind: RequestKind) -> Vec<Errno> {
    [own_errors(kind), vec![Errno::ModemErr, Errno::GenericFailure]].concat()
}

/// One request of each kind, with every argument zero, empty or absent.
pub fn blank_requests() -> Vec<Request> {
    // On the native ABI's wire a request is its domain, its case, and then its arguments.
    let blank = |domain, case| {
        let mut encoded = [0; 64];
        encoded[..2].copy_from_slice(&[domain, case]);
        postcard::from_bytes(&encoded).ok()
    };
    (0..=i8::MAX.cast_unsigned())
        .flat_map(|domain| (0..).map_while(move |case| blank(domain, case)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_a_blank_request_of_each_kind() {
        let mut kinds: Vec<_> = blank_requests().iter().map(Request::kind).collect();
        kinds.sort();
        assert_eq!(kinds, RequestKind::ALL);
    }

    #[test]
    fn reads_a_comment() {
        assert_eq!(own_errors(RequestKind::Hangup), [Errno::InvalidCallId, Errno::InvalidState]);
        assert_eq!(own_errors(RequestKind::Operator), []);
        assert!(is_general(Errno::OemError) && !is_general(Errno::PasswordIncorrect));
    }
}
