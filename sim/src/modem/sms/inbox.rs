//! The far side's inbox, which joins the parts that the phone sends.

use std::collections::{BTreeMap, VecDeque};

use ril_codec::sms::{Concat, Submit, UserData, join_text};
use serde::{Deserialize, Serialize};

const TEXTS_KEPT: usize = 1000;
const UNFINISHED_KEPT: usize = 256;

/// A whole message that reached the far side.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Text {
    /// The number that it was sent to.
    pub to: String,
    /// What it says, or its octets in hexadecimal if it is binary.
    pub text: String,
    /// How many parts it came in.
    pub parts: usize,
}

struct Unfinished {
    /// The recipient, the reference and the number of parts (TS 23.040 9.2.3.24.1).
    key: (String, u16, u8),
    parts: BTreeMap<u8, UserData>,
}

#[derive(Default)]
pub struct Inbox {
    texts: VecDeque<Text>,
    unfinished: VecDeque<Unfinished>,
}

impl Inbox {
    pub fn texts(&self) -> impl Iterator<Item = &Text> {
        self.texts.iter()
    }

    pub fn accept(&mut self, submit: Submit) {
        let to = submit.destination.to_string();
        let Some(Concat { reference, total, sequence }) = submit.user_data.header.concat() else {
            return self.finish(to, &[submit.user_data]);
        };
        let key = (to, reference, total);
        let known = self.unfinished.iter().position(|message| message.key == key);
        let mut message = known
            .and_then(|index| self.unfinished.remove(index))
            .unwrap_or(Unfinished { key, parts: BTreeMap::new() });
        message.parts.insert(sequence, submit.user_data);
        if message.parts.len() == usize::from(total) {
            self.finish(message.key.0, &Vec::from_iter(message.parts.into_values()));
        } else {
            push_bounded(&mut self.unfinished, message, UNFINISHED_KEPT);
        }
    }

    fn finish(&mut self, to: String, parts: &[UserData]) {
        let text = join_text(parts)
            .unwrap_or_else(|| parts.iter().map(|part| hex::encode_upper(&part.payload)).collect());
        push_bounded(&mut self.texts, Text { to, text, parts: parts.len() }, TEXTS_KEPT);
    }
}

fn push_bounded<T>(queue: &mut VecDeque<T>, item: T, limit: usize) {
    if queue.len() == limit {
        queue.pop_front();
    }
    queue.push_back(item);
}
