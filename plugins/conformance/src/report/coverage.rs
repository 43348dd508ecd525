//! Which requests the cases reached: a row for each that the plugin supports, a column a group.

use std::fmt::{self, Formatter};

use ril_wit::RequestKind;

use super::{Entry, Report, Tally};
use crate::Facts;

pub fn matrix(f: &mut Formatter, report: &Report, plugin: &Facts) -> fmt::Result {
    let mut kinds = RequestKind::ALL;
    kinds.sort_by_key(|kind| kind.domain());
    let (supported, others): (Vec<_>, Vec<_>) =
        kinds.into_iter().partition(|kind| plugin.supported.contains(kind));

    writeln!(
        f,
        "<p class=quiet>The plugin supports {} of the contract's {} requests. A cell counts the \
         cases that sent the request, and in red those that failed.</p>",
        supported.len(),
        kinds.len(),
    )?;
    write!(f, "<div class=card><div class=wide><table class=matrix>\n<thead><tr><td><td>")?;
    report.groups().try_for_each(|(group, _)| write!(f, "<th scope=col>{group}"))?;
    for domain in supported.chunk_by(|a, b| a.domain() == b.domain()) {
        writeln!(f, "<tbody>")?;
        for (index, &kind) in domain.iter().enumerate() {
            let label = if index == 0 { kind.domain() } else { "" };
            write!(f, "<tr><td class=quiet>{label}<th scope=row title={}>{kind}", kind.ril_name())?;
            report.groups().try_for_each(|(_, entries)| cell(f, kind, entries))?;
            writeln!(f)?;
        }
    }
    writeln!(f, "</table></div>\n<details class=others>")?;
    writeln!(f, "<summary>{} requests that it does not support</summary><dl>", others.len())?;
    for domain in others.chunk_by(|a, b| a.domain() == b.domain()) {
        let names: Vec<_> = domain.iter().map(|kind| format!("<code>{kind}</code>")).collect();
        writeln!(f, "<dt>{}<dd>{}", domain[0].domain(), names.join(" "))?;
    }
    writeln!(f, "</dl></details></div>")
}

fn cell(f: &mut Formatter, kind: RequestKind, entries: &[Entry]) -> fmt::Result {
    match Tally::of(entries.iter().filter(|entry| entry.finding.requests.contains(&kind))) {
        Tally { pass: 0, fail: 0, .. } => write!(f, "<td>"),
        Tally { pass, fail: 0, .. } => write!(f, "<td class=pass>{pass}"),
        Tally { pass, fail, .. } => write!(f, "<td class=fail>{fail} of {}", pass + fail),
    }
}
