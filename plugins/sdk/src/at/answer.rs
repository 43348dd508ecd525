//! Tells a command's answer from the unsolicited lines that arrive in the middle of it.

use std::ops::RangeInclusive;

use super::{Command, Line};

/// Lines without a prefix that modems print unasked, by how they start.
const CHATTER: [&str; 13] = [
    "RING",
    "NO CARRIER",
    "NO ANSWER",
    "BUSY",
    "Call Ready",
    "SMS Ready",
    "SMS DONE",
    "PB DONE",
    "DST:",
    "VOICE CALL:",
    "MISSED_CALL:",
    "NORMAL POWER DOWN",
    "POWERED DOWN",
];

pub fn is_answer(command: &Command, line: &Line) -> bool {
    if let Some(shape) = command.shape {
        return shape(line);
    }
    let is_named = line.name() == Some(command.name());
    let is_bare = line.name().is_none();
    match command.name() {
        "+CREG" | "+CGREG" | "+CEREG" | "+C5GREG" => {
            is_named
                && command.is_query()
                && (line.value().starts_with('(') || starts_with_report_mode(line))
        }
        // Setting one of these has no answer, but may well cause a report of the same name.
        "+CPIN" | "+CFUN" | "+CLIP" | "+CUSD" | "+CMEE" => is_named && command.is_query(),
        "+CIMI" => is_named || is_bare && starts_with_digits(line, 6..=15),
        "+CGSN" | "+GSN" => is_named || is_bare && starts_with_digits(line, 14..=17),
        "+CGMI" | "+CGMM" | "+CGMR" | "+GMI" | "+GMM" | "+GMR" | "I" => {
            is_named || is_bare && !CHATTER.iter().any(|start| line.text().starts_with(start))
        }
        _ => is_named,
    }
}

/// An answer starts `<n>,<stat>`, and a report `<stat>,<lac>` (TS 27.007 clause 7.2). Area codes
/// should be quoted and four digits long, but some modems quote nothing and some pad everything.
fn starts_with_report_mode(line: &Line) -> bool {
    let fields = line.fields();
    let second = fields.at(1);
    let may_be_status = !second.is_quoted() && second.number().is_some_and(|stat: u8| stat < 100);
    match fields.count() {
        2 => may_be_status,
        // An area never comes without its cell.
        3 => false,
        _ => may_be_status && (second.text().len() < 4 || fields.at(2).is_quoted()),
    }
}

fn starts_with_digits(line: &Line, length: RangeInclusive<usize>) -> bool {
    let first = line.fields().at(0).text();
    length.contains(&first.len()) && first.bytes().all(|byte| byte.is_ascii_digit())
}
