//! The last traffic of a failure as a sequence diagram. It is HTML, so that long lines wrap.

use std::fmt::{self, Formatter};

use super::markup::escaped;
use crate::{Event, Flow};

pub fn sequence(f: &mut Formatter, traffic: &[Event]) -> fmt::Result {
    if traffic.is_empty() {
        return Ok(());
    }
    writeln!(f, "<figure class=sequence>")?;
    writeln!(
        f,
        "<figcaption><span>seconds</span><b>host</b><b>plugin</b><b>modem</b></figcaption><ol>"
    )?;
    for event in traffic {
        let class = match event.flow {
            Flow::Request | Flow::Call | Flow::Timer => "upper onward",
            Flow::Response => "upper back",
            Flow::Unsolicited => "upper back unasked",
            Flow::Write => "lower onward",
            Flow::Read => "lower back",
            Flow::Log => "note log",
            Flow::World => "note world",
        };
        let (time, text) = (event.seconds(), escaped(&event.text));
        writeln!(f, r#"<li><time>{time}</time><samp class="{class}">{text}</samp>"#)?;
    }
    writeln!(f, "</ol></figure>")
}
