//! The log: a line for each event, with its time, level and slot.

use std::fmt;

use jiff::Timestamp;
use rilhost_config::{Level, Log};
use rilhost_runtime::RADIO_LOG;
use tracing::field::{Field, Visit};
use tracing::level_filters::LevelFilter;
use tracing::{Event, Subscriber};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields, MakeWriter};
use tracing_subscriber::prelude::*;
use tracing_subscriber::registry::LookupSpan;

pub fn start(log: Log, destination: impl for<'a> MakeWriter<'a> + Send + Sync + 'static) {
    let level = match log.level {
        Level::Error => LevelFilter::ERROR,
        Level::Warn => LevelFilter::WARN,
        Level::Info => LevelFilter::INFO,
        Level::Debug => LevelFilter::DEBUG,
        Level::Trace => LevelFilter::TRACE,
    };
    let radio = if log.radio { level } else { LevelFilter::OFF };
    let filter = Targets::new().with_default(level).with_target(RADIO_LOG, radio);
    // A log that cannot be written must not be reported by writing to it.
    let lines = tracing_subscriber::fmt::layer().log_internal_errors(false);
    let lines = lines.event_format(Line).with_writer(destination);
    tracing_subscriber::registry().with(filter).with(lines).init();
}

struct Line;

impl<S, N> FormatEvent<S, N> for Line
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        _: &FmtContext<'_, S, N>,
        mut out: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        let mut fields = Fields::default();
        event.record(&mut fields);
        write!(out, "{:.3} {:<5} ", Timestamp::now(), event.metadata().level())?;
        if let Some(slot) = fields.slot {
            write!(out, "slot {slot}: ")?;
        }
        writeln!(out, "{}", fields.message)
    }
}

#[derive(Default)]
struct Fields {
    slot: Option<u64>,
    message: String,
}

impl Visit for Fields {
    fn record_u64(&mut self, field: &Field, value: u64) {
        match field.name() {
            "slot" => self.slot = Some(value),
            _ => self.record_debug(field, &value),
        }
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        self.message += &match field.name() {
            "message" => format!("{value:?}"),
            name => format!(" {name}={value:?}"),
        };
    }
}
