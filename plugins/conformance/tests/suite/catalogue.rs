//! The list of cases, as reports and scripts rely on it.

use std::collections::BTreeSet;

use rilhost_conformance::{Case, cases};

#[test]
fn each_case_has_a_plain_name_of_its_own_and_a_rule() {
    let mut names = BTreeSet::new();
    for case in cases() {
        let name = case.name();
        assert!(
            name.bytes().all(|it| matches!(it, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'.')),
            "{name}"
        );
        assert!(names.insert(name.to_owned()), "{name} is there twice");
        assert!(case.rule().ends_with('.'), "{name} states no rule");
        assert!(case.rule().matches('`').count().is_multiple_of(2), "{name} has a stray backtick");
    }
}

#[test]
fn each_group_is_in_one_piece_and_the_core_is_first() {
    let cases = cases();
    let mut groups: Vec<_> = cases.iter().map(Case::group).collect();
    groups.dedup();
    assert_eq!(groups[0], "core");
    assert_eq!(groups.len(), BTreeSet::from_iter(&groups).len(), "{groups:?}");
}
