//! One client. It has its own task, so a client that does not read holds up only itself.

use std::future::pending;
use std::io;
use std::rc::Rc;
use std::time::Duration;

use futures_util::StreamExt;
use futures_util::future::join_all;
use futures_util::stream::FuturesUnordered;
use serde_json::Value;
use tokio::io::AsyncWriteExt;
use tokio::net::UnixStream;
use tokio::sync::broadcast::error::RecvError;
use tokio::time::{MissedTickBehavior, interval};
use tokio_util::codec::{AnyDelimiterCodec, AnyDelimiterCodecError, FramedRead};

use super::Daemon;
use super::dispatch::{Session, Subscription};
use super::wire::{Answer, Call, Line};
use crate::methods::Role;
use crate::{CALLS_IN_FLIGHT, ErrorKind, Notification, REQUEST_BYTES, RpcError};

pub async fn refuse(mut stream: UnixStream, refusal: RpcError) -> io::Result<()> {
    stream.write_all(&Line::from(refusal).encode()).await
}

pub async fn serve(mut stream: UnixStream, daemon: Rc<impl Daemon>, role: Role) -> io::Result<()> {
    let (reader, mut writer) = stream.split();
    let codec = AnyDelimiterCodec::new_with_max_length(b"\n".into(), Vec::new(), REQUEST_BYTES);
    let mut lines = FramedRead::new(reader, codec);
    let session = Session::new(daemon, role);
    let mut in_flight = FuturesUnordered::new();
    let mut subscription = None;
    let (mut reading, mut in_batch) = (true, false);
    let mut departure_check = interval(Duration::from_secs(1));
    departure_check.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        subscription = session.new_subscription.take().or(subscription);
        if !reading && in_flight.is_empty() && subscription.is_none() {
            return Ok(());
        }
        // A batch holds all its results until the last, so one is enough at a time.
        in_batch &= !in_flight.is_empty();
        let has_room = !in_batch && in_flight.len() < CALLS_IN_FLIGHT;
        let reply = tokio::select! {
            // Answers first: a subscription's snapshot must come before its events.
            biased;
            Some(answer) = in_flight.next() => answer,
            notification = next_notification(&mut subscription) => Some(notification.into()),
            line = lines.next(), if reading && has_room => match line {
                Some(Ok(line)) => {
                    in_batch = line.trim_ascii_start().starts_with(b"[");
                    in_flight.push(answer_line(&session, line));
                    None
                }
                Some(Err(AnyDelimiterCodecError::Io(error))) => return Err(error),
                Some(Err(AnyDelimiterCodecError::MaxChunkLengthExceeded)) => {
                    let why = format!("a line may have {REQUEST_BYTES} bytes at most");
                    let refusal = RpcError::new(ErrorKind::InvalidRequest, why);
                    return writer.write_all(&Line::from(refusal).encode()).await;
                }
                None => {
                    reading = false;
                    None
                }
            },
            // A client that has only finished writing still gets its answers. The empty write fails
            // once it has gone, which cancels its requests.
            _ = departure_check.tick(), if !reading => writer.write(&[]).await.map(|_| None)?,
        };
        if let Some(line) = reply {
            writer.write_all(&line.encode()).await?;
        }
    }
}

async fn next_notification(subscription: &mut Option<Subscription>) -> Notification {
    let Some(Subscription { events, slot }) = subscription else { return pending().await };
    loop {
        match events.recv().await {
            Ok(event) if slot.is_some_and(|slot| slot != event.slot) => {}
            Ok(event) => return Notification::Event(event),
            Err(RecvError::Lagged(missed)) => return Notification::Lagged { missed },
            Err(RecvError::Closed) => return pending().await,
        }
    }
}

async fn answer_line(session: &Session<impl Daemon>, line: impl AsRef<[u8]>) -> Option<Line> {
    if line.as_ref().trim_ascii().is_empty() {
        return None;
    }
    match serde_json::from_slice(line.as_ref()) {
        Err(error) => {
            Some(RpcError::new(ErrorKind::Parse, format!("that is not JSON: {error}")).into())
        }
        Ok(Value::Array(calls)) if !(1..=CALLS_IN_FLIGHT).contains(&calls.len()) => {
            let why = format!("a batch has 1 to {CALLS_IN_FLIGHT} calls");
            Some(RpcError::new(ErrorKind::InvalidRequest, why).into())
        }
        Ok(Value::Array(calls)) => {
            let answers = join_all(calls.into_iter().map(|call| answer(session, call))).await;
            let answers: Vec<_> = answers.into_iter().flatten().collect();
            (!answers.is_empty()).then_some(Line::Batch(answers))
        }
        Ok(call) => answer(session, call).await.map(Line::Answer),
    }
}

async fn answer(session: &Session<impl Daemon>, call: Value) -> Option<Answer> {
    match Call::read(call) {
        Ok(Call { id, method, params }) => {
            let result = session.call(&method, params).await;
            id.map(|id| Answer::new(id, result))
        }
        Err(refusal) => Some(refusal),
    }
}
