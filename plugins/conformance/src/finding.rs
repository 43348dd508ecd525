//! What a case finds, and the comparisons that find it.

use std::collections::BTreeSet;
use std::fmt::{Debug, Display};
use std::ops::RangeInclusive;

use ril_wit::RequestKind;
use rilhost_runtime::printable;
use serde::{Deserialize, Serialize};

use crate::Event;

/// The result of one case.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Finding {
    /// How it ended.
    pub outcome: Outcome,
    /// The requests that reached the plugin.
    pub requests: BTreeSet<RequestKind>,
    /// After a failure, what last crossed the plugin's boundary.
    pub traffic: Vec<Event>,
}

/// How a case ended.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Outcome {
    /// The plugin kept the case's rule, and the general ones.
    Pass,
    /// It broke one.
    Fail(Breach),
    /// The case does not apply to it, for this reason.
    Unsupported(String),
}

/// A difference between what the contract asks and what a plugin did. Its text is safe to print.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Breach {
    /// What was looked at, or the general rule that was broken.
    pub what: String,
    /// What should have been.
    pub expected: String,
    /// What was.
    pub actual: String,
}

/// A step of a case, which ends at its first breach.
pub type Check<T = ()> = Result<T, Breach>;

impl From<Outcome> for Finding {
    fn from(outcome: Outcome) -> Self {
        Self { outcome, requests: BTreeSet::new(), traffic: Vec::new() }
    }
}

impl Breach {
    pub(crate) fn new(what: impl Display, expected: impl Display, actual: impl Display) -> Self {
        let safe = |text: &dyn Display| printable(&text.to_string());
        Self { what: safe(&what), expected: safe(&expected), actual: safe(&actual) }
    }

    /// All three parts on one line.
    pub fn summary(&self) -> String {
        format!("{}: expected {}; got {}", self.what, self.expected, self.actual)
    }

    /// The plugin's instance, or its whole process, came to an end.
    pub(crate) fn fault(cause: impl Display) -> Self {
        Self::new("the plugin", "it keeps running", cause)
    }
}

pub fn ensure(what: &str, actual: impl Debug, expected: impl Display, holds: bool) -> Check {
    if holds { Ok(()) } else { Err(Breach::new(what, expected, format_args!("{actual:?}"))) }
}

pub fn same<A: Debug + PartialEq<E>, E: Debug>(what: &str, actual: A, expected: E) -> Check {
    ensure(what, &actual, format_args!("{expected:?}"), actual == expected)
}

/// For a value that the contract lets a plugin leave out.
pub fn same_if_given<A: Debug + PartialEq<E>, E: Debug>(
    what: &str,
    actual: Option<A>,
    expected: E,
) -> Check {
    actual.map_or(Ok(()), |actual| same(what, actual, expected))
}

pub fn one_of<T: Debug + PartialEq>(what: &str, actual: T, expected: &[T]) -> Check {
    ensure(what, &actual, format_args!("one of {expected:?}"), expected.contains(&actual))
}

/// Checks the shape of a value that may be private, and so is not shown.
pub fn digits(what: &str, actual: &str, count: RangeInclusive<usize>) -> Check {
    let (length, digits) = (actual.chars().count(), actual.matches(char::is_numeric).count());
    if actual.is_ascii() && digits == length && count.contains(&length) {
        return Ok(());
    }
    let expected = match count.into_inner() {
        (least, most) if least == most => format!("{least} digits"),
        (least, most) => format!("{least} to {most} digits"),
    };
    Err(Breach::new(what, expected, format_args!("{length} characters, {digits} of them digits")))
}

pub fn given<T>(what: &str, actual: Option<T>) -> Check<T> {
    actual.ok_or_else(|| Breach::new(what, "a value", "none"))
}
