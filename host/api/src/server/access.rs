//! Who may do what, by the credentials that the kernel gives for a peer.

use std::ffi::CString;
use std::str::FromStr;
use std::sync::Arc;

use nix::unistd::{self, Gid, Uid, User, getegid, geteuid, getgrouplist};

use crate::methods::Role;

/// The roles of users. Root and the daemon's own user always have the full one.
#[derive(Debug, Clone, Default)]
pub struct Access {
    /// The socket's group, whose members may read.
    pub group: Group,
    /// Who may do everything.
    pub full: Vec<Principal>,
}

/// A group; by default the daemon's own. As text, its name or number.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Group(Gid);

/// A user, or all members of a group. As text, `NAME` or `@GROUP`; numbers do as well as names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Principal {
    /// One user.
    User(Uid),
    /// A group.
    Group(Group),
}

/// The system does not know a name.
#[derive(Debug, thiserror::Error)]
#[error("this machine has no {0} `{1}`; make it, or correct the name")]
pub struct NoSuchName(&'static str, String);

impl Default for Group {
    fn default() -> Self {
        Self(getegid())
    }
}

impl Group {
    pub(super) fn id(self) -> u32 {
        self.0.as_raw()
    }
}

impl FromStr for Group {
    type Err = NoSuchName;

    fn from_str(name: &str) -> Result<Self, NoSuchName> {
        let named = || Some(unistd::Group::from_name(name).ok()??.gid);
        let gid = name.parse().ok().map(Gid::from_raw).or_else(named);
        gid.map(Self).ok_or_else(|| NoSuchName("group", name.into()))
    }
}

impl FromStr for Principal {
    type Err = NoSuchName;

    fn from_str(name: &str) -> Result<Self, NoSuchName> {
        if let Some(group) = name.strip_prefix('@') {
            return group.parse().map(Self::Group);
        }
        let named = || Some(User::from_name(name).ok()??.uid);
        let uid = name.parse().ok().map(Uid::from_raw).or_else(named);
        uid.map(Self::User).ok_or_else(|| NoSuchName("user", name.into()))
    }
}

impl Access {
    pub(super) async fn role(self: Arc<Self>, uid: u32, gid: u32) -> Option<Role> {
        let (uid, gid) = (Uid::from_raw(uid), Gid::from_raw(gid));
        if uid.is_root() || uid == geteuid() {
            return Some(Role::Full);
        }
        // The group database may be across a network.
        let role = tokio::task::spawn_blocking(move || self.role_of(uid, &groups(uid, gid)));
        role.await.ok()?
    }

    fn role_of(&self, uid: Uid, groups: &[Gid]) -> Option<Role> {
        let is_peer = |principal: &Principal| match principal {
            Principal::User(user) => *user == uid,
            Principal::Group(Group(group)) => groups.contains(group),
        };
        if self.full.iter().any(is_peer) {
            Some(Role::Full)
        } else {
            is_peer(&Principal::Group(self.group)).then_some(Role::ReadOnly)
        }
    }
}

fn groups(uid: Uid, gid: Gid) -> Vec<Gid> {
    let listed = || getgrouplist(&CString::new(User::from_uid(uid).ok()??.name).ok()?, gid).ok();
    listed().unwrap_or_else(|| vec![gid])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sockets_group_reads_and_the_listed_do_all() {
        let full = ["4001", "@5001"].map(|name| name.parse().unwrap()).into();
        let access = Access { group: "5000".parse().unwrap(), full };
        let role = |uid, groups: &[u32]| {
            let groups: Vec<_> = groups.iter().copied().map(Gid::from_raw).collect();
            access.role_of(Uid::from_raw(uid), &groups)
        };
        assert_eq!(role(4001, &[]), Some(Role::Full));
        assert_eq!(role(4002, &[5000, 5001]), Some(Role::Full));
        assert_eq!(role(4002, &[1, 5000]), Some(Role::ReadOnly));
        assert_eq!(role(5001, &[4001]), None);
    }

    #[test]
    fn names_are_looked_up() {
        assert_eq!("root".parse::<Principal>().unwrap(), Principal::User(Uid::from_raw(0)));
        let error = "@no-such-group".parse::<Principal>().unwrap_err();
        assert!(error.to_string().contains("no group `no-such-group`"));
    }
}
