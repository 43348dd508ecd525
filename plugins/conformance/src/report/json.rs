//! The results for programs.

use serde_json::{Value, json};

use super::{Entry, Report};
use crate::Outcome;

pub fn json(report: &Report) -> String {
    let plugin = report.plugin.as_ref().map(|plugin| {
        json!({
            "name": plugin.name,
            "vendor": plugin.vendor,
            "version": plugin.version,
            "runtime": plugin.runtime,
            "requests": Vec::from_iter(plugin.supported.iter().map(|kind| kind.ril_name())),
        })
    });
    let document = json!({
        "contract": ril_wit::CONTRACT,
        "plugin": plugin,
        "modem": if report.real_modem { "real" } else { "simulated" },
        "seed": report.seed,
        "seconds": report.took.as_secs_f64(),
        "summary": report.tally(),
        "cases": Vec::from_iter(report.entries.iter().map(case)),
    });
    format!("{document:#}\n")
}

fn case(entry: &Entry) -> Value {
    let mut case = json!({
        "name": entry.case.name(),
        "result": entry.result(),
        "rule": entry.case.rule(),
        "core": entry.case.is_core(),
        "requests": Vec::from_iter(entry.finding.requests.iter().map(|kind| kind.ril_name())),
    });
    match &entry.finding.outcome {
        Outcome::Pass => {}
        Outcome::Unsupported(reason) => case["reason"] = json!(reason),
        Outcome::Fail(breach) => {
            case["failure"] = json!({
                "checked": breach.what,
                "expected": breach.expected,
                "actual": breach.actual,
                "traffic": entry.finding.traffic,
                "printed": entry.printed,
                "rerun": entry.rerun,
            });
        }
    }
    case
}
