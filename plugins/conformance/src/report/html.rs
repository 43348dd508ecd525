//! The report for people: one page that needs no other file and runs no script.

use std::fmt::{self, Display, Formatter};

use ril_wit::CONTRACT;
use ril_wit::manifest::Protocol;

use super::markup::escaped;
use super::{Entry, Report, Tally, coverage, diagram};
use crate::{Breach, Outcome};

const STYLE: &str = include_str!("style.css");
/// Should a plugin's text ever get past the escaping, it can still load and run nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";
/// Later failures start folded.
const FAILURES_UNFOLDED: usize = 3;

pub fn html(report: &Report) -> String {
    fmt::from_fn(|f| page(f, report)).to_string()
}

fn page(f: &mut Formatter, report: &Report) -> fmt::Result {
    let title = escaped(report.title());
    writeln!(f, "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>")?;
    writeln!(f, r#"<meta http-equiv=Content-Security-Policy content="{POLICY}">"#)?;
    writeln!(f, r#"<meta name=viewport content="width=device-width, initial-scale=1">"#)?;
    writeln!(f, "<title>Conformance of {title}</title>\n<style>\n{STYLE}</style>\n<main>")?;
    header(f, report)?;
    if report.tally().fail > 0 {
        writeln!(f, "<h2>Failures</h2>")?;
        for (index, (entry, breach)) in report.failures().enumerate() {
            failure(f, entry, breach, index < FAILURES_UNFOLDED)?;
        }
    }
    writeln!(f, "<h2>Cases</h2>\n<div class=card>")?;
    report.groups().try_for_each(|(name, entries)| group(f, name, entries))?;
    writeln!(f, "</div>")?;
    if let Some(plugin) = &report.plugin {
        writeln!(f, "<h2>Request coverage</h2>")?;
        coverage::matrix(f, report, plugin)?;
    }
    writeln!(f, "</main>\n</html>")
}

fn header(f: &mut Formatter, report: &Report) -> fmt::Result {
    let tally = report.tally();
    let (class, verdict) = if tally.fail == 0 { ("pass", "Passed") } else { ("fail", "Failed") };
    writeln!(f, "<header>\n<p class=quiet>Conformance to {CONTRACT}</p>")?;
    writeln!(f, "<h1>{}</h1>", escaped(report.title()))?;
    writeln!(f, r#"<p class="verdict {class}"><b>{verdict}</b> {tally}</p>{}"#, bar(tally))?;

    let mut facts = Vec::new();
    if let Some(plugin) = &report.plugin {
        let protocols: Vec<_> = plugin.protocols.iter().map(protocol_name).collect();
        facts.push(("Vendor", plugin.vendor.clone()));
        facts.push((
            "Ports",
            if protocols.is_empty() { "none".into() } else { protocols.join(", ") },
        ));
    }
    facts.extend([
        ("Modem", if report.real_modem { "real" } else { "simulated" }.into()),
        ("Cases chosen", format!("{} of {}", report.entries.len(), report.suite_size)),
        ("Seed", report.seed.to_string()),
        ("Time", format!("{:.1} s", report.took.as_secs_f64())),
    ]);
    writeln!(f, "<dl class=facts>")?;
    for (name, value) in facts {
        writeln!(f, "<div><dt>{name}<dd>{}</div>", escaped(value))?;
    }
    writeln!(f, "</dl>\n</header>")
}

fn protocol_name(protocol: &Protocol) -> &str {
    match protocol {
        Protocol::At => "AT",
        Protocol::Qmi => "QMI",
        Protocol::Other(name) => name,
    }
}

fn bar(Tally { pass, fail, unsupported }: Tally) -> impl Display {
    fmt::from_fn(move |f| {
        write!(f, "<span class=bar>")?;
        for (class, share) in [("pass", pass), ("fail", fail), ("unsupported", unsupported)] {
            write!(f, "<i class={class} style=flex:{share}></i>")?;
        }
        write!(f, "</span>")
    })
}

fn failure(f: &mut Formatter, entry: &Entry, breach: &Breach, unfolded: bool) -> fmt::Result {
    let (name, open) = (entry.case.name(), if unfolded { " open" } else { "" });
    writeln!(f, r#"<details class="card failure"{open}>"#)?;
    writeln!(f, "<summary><b>{name}</b> <span>{}</span></summary>", rule(entry))?;
    writeln!(f, r#"<dl id="{name}"><dt>Checked<dd>{}"#, escaped(&breach.what))?;
    writeln!(f, "<dt>Expected<dd><samp class=pass>{}</samp>", escaped(&breach.expected))?;
    writeln!(f, "<dt>Actual<dd><samp class=fail>{}</samp>", escaped(&breach.actual))?;
    if !entry.printed.is_empty() {
        writeln!(f, "<dt>Printed<dd><samp>{}</samp>", escaped(entry.printed.join("\n")))?;
    }
    writeln!(f, "<dt>Rerun<dd><kbd>{}</kbd></dl>", escaped(&entry.rerun))?;
    diagram::sequence(f, &entry.finding.traffic)?;
    writeln!(f, "</details>")
}

fn group(f: &mut Formatter, name: &str, entries: &[Entry]) -> fmt::Result {
    let tally = Tally::of(entries);
    writeln!(f, "<details class=group>")?;
    writeln!(f, "<summary><b>{name}</b>{}<span>{tally}</span></summary>\n<table>", bar(tally))?;
    for entry in entries {
        let (name, result) = (entry.case.name(), entry.result());
        write!(f, r#"<tr><td><span class="tag {result}">{result}</span><th scope=row>"#)?;
        match &entry.finding.outcome {
            Outcome::Pass => writeln!(f, "{name}<td>{}", rule(entry))?,
            Outcome::Fail(_) => {
                writeln!(f, r##"<a href="#{name}">{name}</a><td>{}"##, rule(entry))?
            }
            Outcome::Unsupported(reason) => {
                writeln!(
                    f,
                    "{name}<td>{} <i class=quiet>Not run: {}.</i>",
                    rule(entry),
                    escaped(reason)
                )?;
            }
        }
    }
    writeln!(f, "</table>\n</details>")
}

/// The case's rule, with what is in backticks set as code.
fn rule(entry: &Entry) -> impl Display {
    fmt::from_fn(|f| {
        entry.case.rule().split('`').enumerate().try_for_each(|(index, part)| match index % 2 {
            0 => write!(f, "{}", escaped(part)),
            _ => write!(f, "<code>{}</code>", escaped(part)),
        })
    })
}
