//! Seeded faults. Each is a bundled plugin with one thing wrong, and names the case that must catch
//! it and words that the failure must have.

mod answers;
mod conduct;
mod rules;

use ril_wit::boundary::{Input, Output};
use ril_wit::{Errno, Request, RequestKind, Response, Unsolicited};
use rilhost_conformance::{Modem, Outcome};

use crate::plugins::{Bundled, Call};
use crate::{named, outcome, subject};

/// `name: Plugin fails "case" with "words" => seed;` is a test.
macro_rules! seeded {
    ($($name:ident: $plugin:ident fails $case:literal with $words:literal => $seed:expr;)*) => {$(
        #[test]
        fn $name() {
            super::catches(crate::plugins::Bundled::$plugin, $case, $words, $seed);
        }
    )*};
}
use seeded;

/// What is done to each input before the plugin sees it, and to each call afterwards.
struct Seed(Box<dyn Fn(&mut Input)>, Box<dyn Fn(&mut Call)>);

#[track_caller]
fn catches(bundled: Bundled, case: &str, words: &str, Seed(mislead, tamper): Seed) {
    let case = named(case);
    let sound = subject(bundled.sound(), Modem::Simulated);
    assert_eq!(outcome(&sound, &case), Outcome::Pass, "without the fault");
    match outcome(&subject(bundled.between(mislead, tamper), Modem::Simulated), &case) {
        Outcome::Fail(breach) => assert!(breach.summary().contains(words), "{breach:#?}"),
        other => panic!("with the fault: {other:?}"),
    }
}

fn call(tamper: impl Fn(&mut Call) + 'static) -> Seed {
    Seed(Box::new(|_| ()), Box::new(tamper))
}

fn input(mislead: impl Fn(&mut Input) + 'static) -> Seed {
    Seed(Box::new(mislead), Box::new(|_| ()))
}

fn request(change: impl Fn(&mut Request) + 'static) -> Seed {
    input(move |input| {
        if let Input::Request { request, .. } = input {
            change(request);
        }
    })
}

/// Does one thing when asked for another.
fn mistakes(kind: RequestKind, other: impl Into<Request>) -> Seed {
    let other = other.into();
    request(move |request| {
        if request.kind() == kind {
            *request = other.clone();
        }
    })
}

fn response(change: impl Fn(&mut Response) + 'static) -> Seed {
    call(move |call| call.completions().flat_map(|(_, outcome)| outcome).for_each(&change))
}

/// Ends each failed request in another way.
fn instead_of(errno: Errno, other: ril_wit::Outcome) -> Seed {
    call(move |call| {
        for (_, outcome) in call.completions() {
            if outcome.as_ref().is_err_and(|failure| failure.code == errno) {
                *outcome = other.clone();
            }
        }
    })
}

fn drops(unwanted: impl Fn(&Output) -> bool + 'static) -> Seed {
    call(move |call| call.outputs.retain(|output| !unwanted(output)))
}

fn never_raises(unwanted: impl Into<Unsolicited>) -> Seed {
    let name = unwanted.into().ril_name();
    drops(move |output| match output {
        Output::Unsolicited { message } => message.ril_name() == name,
        _ => false,
    })
}

/// Does `extra` as well, during each call that `when` picks.
fn also(when: fn(&Input) -> bool, extra: Output) -> Seed {
    call(move |call| call.outputs.extend(when(call.input).then(|| extra.clone())))
}

fn at(command: &str) -> Output {
    Output::Write { port: "at".into(), data: format!("{command}\r").into() }
}

/// Writes one AT command in place of each that starts in some way.
fn rewrites(start: &'static str, other: &'static str) -> Seed {
    call(move |call| {
        for output in &mut call.outputs {
            if matches!(output, Output::Write { data, .. } if data.starts_with(start.as_bytes())) {
                *output = at(other);
            }
        }
    })
}
