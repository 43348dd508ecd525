//! Decides which entry of the modem's list is which known call.

use ril_wit::call::{Call as Listed, CallDirection};

use super::{Call, CallState, EndReason};

/// A known call, and how the modem last listed it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Connection {
    pub call: Call,
    pub listed: Listed,
    /// Set once the modem has taken the order to hang up.
    pub hung_up: Option<EndReason>,
}

/// How far the modem's indexes can be trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Indexes {
    Kept,
    /// Another plugin, through another protocol, may count the same calls differently.
    MayHaveChanged,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Reconciled {
    pub kept: Vec<Connection>,
    pub gone: Vec<Connection>,
    pub new: Vec<Listed>,
}

pub fn reconcile(known: Vec<Connection>, mut listed: Vec<Listed>, indexes: Indexes) -> Reconciled {
    listed.retain(|entry| entry.voice);
    let mut result = Reconciled { kept: Vec::new(), gone: known, new: listed };
    let same_index = |known: &Listed, entry: &Listed| known.index == entry.index;
    match indexes {
        // A network may replace an outgoing call's number with that of whoever answered.
        Indexes::Kept => result.pair(|known, entry| {
            same_index(known, entry)
                && (known.direction == CallDirection::Outgoing
                    || same_number(known, entry) != Some(false))
        }),
        Indexes::MayHaveChanged => {
            for number in [Some(true), None] {
                result.pair(|known, entry| {
                    same_number(known, entry) == number && same_index(known, entry)
                });
                result.pair(|known, entry| same_number(known, entry) == number);
            }
        }
    }
    result.kept.sort_by_key(|connection| connection.call.id);
    result
}

impl Reconciled {
    /// Moves to `kept` each unmatched call that an unmatched entry could be, and is by `rule`.
    fn pair(&mut self, rule: impl Fn(&Listed, &Listed) -> bool) {
        for known in std::mem::take(&mut self.gone) {
            let fits =
                |entry: &Listed| can_become(&known.listed, entry) && rule(&known.listed, entry);
            match self.new.iter().position(fits) {
                Some(position) => self.kept.push(updated(known, self.new.remove(position))),
                None => self.gone.push(known),
            }
        }
    }
}

/// A call never turns round, and never goes back to an earlier stage.
fn can_become(known: &Listed, entry: &Listed) -> bool {
    let stage = |entry: &Listed| match CallState::from(entry.state) {
        state if state.is_connected() => 2,
        CallState::Alerting => 1,
        _ => 0,
    };
    known.direction == entry.direction && stage(known) <= stage(entry)
}

/// `None` if either number is unknown. Protocols differ on the `+` and the country code.
fn same_number(known: &Listed, entry: &Listed) -> Option<bool> {
    let [a, b] = [known.number.as_ref()?, entry.number.as_ref()?]
        .map(|number| number.trim_start_matches(['+', '0']));
    Some(a.ends_with(b) || b.ends_with(a))
}

fn updated(Connection { call, hung_up, .. }: Connection, listed: Listed) -> Connection {
    let call = Call {
        number: call.number.or_else(|| listed.number.clone()),
        state: if hung_up.is_some() { CallState::Disconnecting } else { listed.state.into() },
        multiparty: listed.multiparty,
        ..call
    };
    Connection { call, listed, hung_up }
}

impl Connection {
    pub fn new(id: super::CallId, slot: usize, entry: Listed) -> Self {
        let call = Call {
            id,
            slot,
            direction: entry.direction.into(),
            number: entry.number.clone(),
            state: entry.state.into(),
            multiparty: entry.multiparty,
            end_reason: None,
        };
        Self { call, listed: entry, hung_up: None }
    }
}

#[cfg(test)]
mod tests {
    use ril_wit::call::CallDirection::{Incoming as In, Outgoing as Out};
    use ril_wit::call::CallState::{self as State, Active, Alerting, Dialing, Holding, Incoming};
    use ril_wit::party::Presentation;

    use super::Indexes::{Kept, MayHaveChanged};
    use super::*;

    fn entry(index: u8, direction: CallDirection, state: State, number: &str) -> Listed {
        Listed {
            index,
            state,
            direction,
            voice: true,
            multiparty: false,
            number: (!number.is_empty()).then(|| number.into()),
            number_presentation: Presentation::Allowed,
            name: None,
            name_presentation: Presentation::Unknown,
            domain: None,
            alternate_line: false,
            voice_privacy: false,
            uus: None,
        }
    }

    /// The id and index of each kept call, counting `before` from 1; then how many are gone and new.
    fn outcome(
        before: &[Listed],
        after: &[Listed],
        indexes: Indexes,
    ) -> (Vec<(u64, u8)>, usize, usize) {
        let known = (1..).zip(before).map(|(id, entry)| Connection::new(id, 0, entry.clone()));
        let Reconciled { kept, gone, new } = reconcile(known.collect(), after.to_vec(), indexes);
        (kept.iter().map(|kept| (kept.call.id, kept.listed.index)).collect(), gone.len(), new.len())
    }

    #[test]
    fn a_call_is_followed_while_its_number_appears_or_is_rewritten() {
        let before = [entry(1, Out, Dialing, "5550100"), entry(2, In, Incoming, "")];
        let after = [entry(1, Out, Active, "+15550100"), entry(2, In, Incoming, "5550101")];
        assert_eq!(outcome(&before, &after, Kept), (vec![(1, 1), (2, 2)], 0, 0));
    }

    #[test]
    fn a_reused_index_is_a_new_call() {
        let before = [entry(1, In, Active, "5550100")];
        for reuse in [(In, Active, "5550101"), (In, Incoming, "5550100"), (Out, Active, "5550100")]
        {
            let after = [entry(1, reuse.0, reuse.1, reuse.2)];
            assert_eq!(outcome(&before, &after, Kept), (vec![], 1, 1), "{reuse:?}");
        }
    }

    #[test]
    fn calls_keep_their_ids_when_another_plugin_counts_otherwise() {
        let before = [entry(1, Out, Holding, "+15550100"), entry(2, Out, Active, "+15550101")];
        let after = [entry(1, Out, Active, "15550101"), entry(2, Out, Holding, "15550100")];
        assert_eq!(outcome(&before, &after, MayHaveChanged), (vec![(1, 2), (2, 1)], 0, 0));

        let (withheld, moved) = ([entry(1, In, Active, "")], [entry(3, In, Active, "")]);
        assert_eq!(outcome(&withheld, &moved, MayHaveChanged), (vec![(1, 3)], 0, 0));
        assert_eq!(outcome(&withheld, &moved, Kept), (vec![], 1, 1));
    }

    #[test]
    fn a_redial_is_not_the_call_before_it() {
        let (before, after) =
            ([entry(1, Out, Alerting, "5550100")], [entry(1, Out, Dialing, "5550100")]);
        assert_eq!(outcome(&before, &after, Kept), (vec![], 1, 1));
    }

    #[test]
    fn another_modems_call_is_a_new_one() {
        let (before, after) =
            ([entry(1, Out, Active, "5550100")], [entry(1, Out, Active, "5550101")]);
        assert_eq!(outcome(&before, &after, MayHaveChanged), (vec![], 1, 1));
    }

    #[test]
    fn a_data_session_is_no_call() {
        let session = Listed { voice: false, ..entry(1, In, Active, "") };
        assert_eq!(outcome(&[], &[session], Kept), (vec![], 0, 0));
    }
}
