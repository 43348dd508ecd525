//! Compiled code on disk.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};

use rilhost_tests::Site;

use crate::AT;

#[test]
fn an_entry_is_reused_unless_it_is_damaged_stale_or_exposed() {
    let site = Site::cold();
    let (_modem, folder) = (site.modem("m", &[]), site.path("state/cache"));
    let serve = || {
        let daemon = site.serve(&format!("log.level = 'debug'\n{}", AT.slot("m")));
        daemon.in_service(0);
        let log = daemon.log();
        (log.contains("compiled a plugin"), log)
    };
    let recompiled = |reason: &str| {
        let (compiled, log) = serve();
        assert!(compiled && log.contains(reason), "{log}");
    };

    recompiled("");
    let entry = fs::read_dir(&folder).unwrap().next().unwrap().unwrap().path();
    let mode = |path| fs::metadata(path).unwrap().mode() & 0o777;
    assert_eq!([&folder, &entry, &site.path("state/store.db")].map(mode), [0o700, 0o600, 0o600]);
    assert!(!serve().0);

    let mut code = fs::read(&entry).unwrap();
    code[20_000] ^= 1;
    fs::write(&entry, code).unwrap();
    recompiled("is damaged");

    // No bytes, and their checksum: whole, but nothing that this engine made.
    fs::write(&entry, [0; 4]).unwrap();
    recompiled("another version");

    fs::set_permissions(&folder, Permissions::from_mode(0o777)).unwrap();
    recompiled("others could write");
    assert_eq!(fs::metadata(&folder).unwrap().mode() & 0o777, 0o700);
    assert!(!serve().0);
}
