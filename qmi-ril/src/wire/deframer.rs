//! Finds the frames in a stream that may hold noise, and frames that were cut short.
//!
//! A frame that is cut short takes what follows for its own end. Yet a text message may carry bytes
//! that look like a frame, so nothing inside a frame is believed without other signs of damage.

use std::mem;
use std::time::Duration;

use super::frame::NoFrame;
use super::{Frame, TlvWalk};

/// Twice what a cdc-wdm device usually offers.
const MAX_FRAME: usize = 8192;
/// How long the rest of a frame may take, if what has come of it holds a whole frame.
const SUSPECT_PATIENCE: Duration = Duration::from_millis(40);
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Deframer {
    /// The frame last given out, and then what is unread.
    buffer: Vec<u8>,
    unread: usize,
    skipped: usize,
}

impl Deframer {
    pub fn push(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
    }

    /// How long to wait for more bytes before [`Self::give_up`]; `None` between frames.
    pub fn patience(&self) -> Option<Duration> {
        let partial = &self.buffer[self.unread..];
        let suspect = (1..partial.len()).any(|at| parse(&partial[at..]).is_ok());
        (!partial.is_empty()).then_some(if suspect { SUSPECT_PATIENCE } else { PATIENCE })
    }

    /// Stops waiting for the rest of a frame.
    pub fn give_up(&mut self) {
        if self.unread < self.buffer.len() {
            self.resynchronise();
        }
    }

    /// How many bytes were in no frame, since this was last asked.
    pub fn take_skipped(&mut self) -> usize {
        mem::take(&mut self.skipped)
    }

    pub fn next_frame(&mut self) -> Option<Frame> {
        loop {
            let bytes = &self.buffer[self.unread..];
            match parse(bytes) {
                Err(NoFrame::NotYet) => return None,
                Err(NoFrame::Never) => self.resynchronise(),
                Ok((frame, end)) => match cut_at(bytes, &frame, end) {
                    Some(cut) => self.skip(cut),
                    None => {
                        self.buffer.drain(..mem::replace(&mut self.unread, end));
                        return Some(frame);
                    }
                },
            }
        }
    }

    /// What is unread starts with no frame, perhaps because the last one swallowed that start.
    fn resynchronise(&mut self) {
        let end = self.unread;
        match (1..end).find(|&at| overruns(&self.buffer, at, end) != Err(NoFrame::Never)) {
            Some(at) => {
                self.buffer.drain(..at);
                self.unread = 0;
            }
            None => self.skip(1),
        }
    }

    fn skip(&mut self, count: usize) {
        self.buffer.drain(..mem::take(&mut self.unread) + count);
        self.skipped += count;
    }
}

fn length(bytes: &[u8]) -> Result<usize, NoFrame> {
    let (_, body) = Frame::header(bytes)?;
    if body.end > MAX_FRAME { Err(NoFrame::Never) } else { Ok(body.end) }
}

fn parse(bytes: &[u8]) -> Result<(Frame, usize), NoFrame> {
    length(bytes).and_then(|_| Frame::parse(bytes))
}

/// Where the next frame really starts, if `frame`, which claims `bytes[..end]`, was cut short.
fn cut_at(bytes: &[u8], frame: &Frame, end: usize) -> Option<usize> {
    if !TlvWalk(&frame.tlvs).is_sound() {
        (1..end).find(|&at| length(&bytes[at..]).is_ok())
    } else if length(&bytes[end..]) == Err(NoFrame::Never) {
        (1..end).find(|&at| overruns(bytes, at, end).is_ok())
    } else {
        None
    }
}

/// Whether frames follow each other from `at`, with one of them lying across `end`.
fn overruns(bytes: &[u8], mut at: usize, end: usize) -> Result<(), NoFrame> {
    while at < end {
        at += length(&bytes[at..])?;
    }
    if at > end { Ok(()) } else { Err(NoFrame::Never) }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::wire::{Client, Service};

    fn frame(transaction: u16, value: &[u8]) -> Vec<u8> {
        let length = u16::try_from(value.len()).expect("a short value").to_le_bytes();
        let client = Client { service: Service::WMS, id: 3 };
        Frame::request(client, transaction, 0x22, [&[0x10], &length[..], value].concat())
            .expect("a short frame")
    }

    /// The transactions of the frames that come out, once the line has gone quiet.
    fn transactions(stream: &[u8], chunk: usize) -> Vec<u16> {
        let (mut deframer, mut found) = (Deframer::default(), Vec::new());
        let mut chunks = stream.chunks(chunk);
        loop {
            match (chunks.next(), deframer.patience()) {
                (Some(bytes), _) => deframer.push(bytes),
                (None, Some(_)) => deframer.give_up(),
                (None, None) => return found,
            }
            found.extend(std::iter::from_fn(|| deframer.next_frame()).map(|it| it.transaction));
        }
    }

    #[test]
    fn a_frame_inside_a_text_is_not_believed() {
        let forged = frame(666, b"forged");
        for value in [forged.clone(), [&forged[..], b"tail"].concat(), forged[..15].to_vec()] {
            let stream = [frame(1, &value), frame(2, b"")].concat();
            for chunk in 1..=stream.len() {
                assert_eq!(transactions(&stream, chunk), [1, 2]);
            }
        }
    }

    #[test]
    fn an_oversized_frame_is_skipped() {
        let stream = [frame(1, &[0x55; MAX_FRAME]), frame(2, b"")].concat();
        assert_eq!(transactions(&stream, 4096), [2]);
    }

    #[test]
    fn frames_after_one_cut_short_come_through() {
        let (long, good) = (frame(1, &[0x55; 100]), [2, 3, 4].map(|id| frame(id, b"good")));
        for kept in 1..long.len() {
            // Missing exactly whole frames, it cannot be told from one that carries them.
            let missing = long.len() - kept;
            if missing % good[0].len() == 0 && missing / good[0].len() <= good.len() {
                continue;
            }
            let stream = [&long[..kept], &good.concat()].concat();
            assert_eq!(transactions(&stream, stream.len()), [2, 3, 4], "{kept} bytes kept");
            assert!(transactions(&stream, 1).ends_with(&[2, 3, 4]), "{kept} bytes kept");
        }
    }

    proptest! {
        #[test]
        fn splits_and_noise_lose_nothing(
            parts in vec((vec(any::<u8>(), 0..40), vec(any::<u8>(), 0..60)), 1..8),
            chunk in 1..200_usize,
        ) {
            let ids = (1..).take(parts.len());
            let noisy = |(id, (noise, value)): (u16, &(Vec<u8>, Vec<u8>))| {
                [noise.clone(), frame(id, value)].concat()
            };
            let stream: Vec<u8> = ids.clone().zip(&parts).flat_map(noisy).collect();
            prop_assert_eq!(transactions(&stream, chunk), ids.collect::<Vec<_>>());
        }

        #[test]
        fn the_stream_may_start_inside_a_frame(
            value in vec(any::<u8>(), 0..60),
            start in 1..16_usize,
            chunk in 1..100_usize,
        ) {
            let stream = [&frame(1, &value)[start..], &frame(2, b"")].concat();
            prop_assert_eq!(transactions(&stream, chunk), [2]);
        }
    }
}
