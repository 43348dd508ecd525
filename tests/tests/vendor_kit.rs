//! A vendor's first afternoon: from an empty folder to a plugin that conforms, in Rust and in C.

use std::collections::BTreeMap;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::Path;
use std::process::Command;
use std::{env, fs, io};

use rilhost_testkit::peer;
use rilhost_tests::{Finished, built, rilhost, run};
use serde_json::Value;
use tempfile::{TempDir, tempdir};
use wit_bindgen_core::Files;
use wit_bindgen_core::wit_parser::Resolve;

const WORKSPACE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");
const EMPTY_MODULE: &[u8] = b"\0asm\x01\0\0\0";

fn plugin(folder: impl AsRef<Path>, arguments: &[&str]) -> Finished {
    let mut command = rilhost();
    run(command.current_dir(folder).env_remove("CARGO_TARGET_DIR").arg("plugin").args(arguments))
}

/// Checks that no case fails, and that every case of the core passes.
#[track_caller]
fn conforms(file: &Path, options: &[&str]) {
    let report = file.with_extension("json");
    run(rilhost().arg("conform").arg(file).arg("--json").arg(&report).args(options)).ok();
    let report: Value = serde_json::from_slice(&fs::read(report).expect("a report")).expect("JSON");
    let cases = report["cases"].as_array().expect("cases").iter();
    let is_core = |case: &&Value| case["name"].as_str().is_some_and(|it| it.starts_with("core."));
    let core: Vec<_> = cases.filter(is_core).collect();
    assert!(!core.is_empty() && core.iter().all(|case| case["result"] == "pass"), "{core:#?}");
}

/// Lets `project` reuse the standard library and the macros that were compiled for the bundled
/// plugins. Cargo does so only under the same profile, which it also reads from a configuration.
fn borrow_compiled_crates(project: &Path) -> io::Result<()> {
    let manifest = fs::read_to_string(Path::new(WORKSPACE).join("Cargo.toml"))?;
    let mut config: toml::Table = manifest.parse().expect("TOML");
    config.retain(|section, _| section == "profile");
    fs::create_dir(project.join(".cargo"))?;
    fs::write(project.join(".cargo/config.toml"), config.to_string())?;
    fs::create_dir(project.join("target"))?;
    ["guest", "release"]
        .into_iter()
        .try_for_each(|it| symlink(built(it), project.join("target").join(it)))
}

/// Dates the sources by the binary that wrote them, so that cargo can reuse the last run's work.
fn backdate(path: &Path) -> io::Result<()> {
    if path.is_dir() {
        return fs::read_dir(path)?.try_for_each(|entry| backdate(&entry?.path()));
    }
    fs::File::open(path)?.set_modified(built("release/rilhost").metadata()?.modified()?)
}

fn texts(folder: &Path) -> BTreeMap<String, String> {
    let files = fs::read_dir(folder).expect("a folder").map(|entry| entry.expect("an entry"));
    let text = |file: fs::DirEntry| {
        Some((file.file_name().into_string().ok()?, fs::read_to_string(file.path()).ok()?))
    };
    files.filter_map(text).collect()
}

/// A new folder with the last run's path, which cargo has noted for the contract's files.
fn same_folder_again() -> io::Result<TempDir> {
    let name = format!("rilhost-vendor-kit-{}", built("release").metadata()?.ino());
    // An interrupted run leaves it behind.
    let _ = fs::remove_dir_all(env::temp_dir().join(&name));
    tempfile::Builder::new().prefix(&name).rand_bytes(0).tempdir()
}

fn started() -> TempDir {
    let home = tempdir().expect("a folder");
    plugin(&home, &["new", "acme-ril"]).ok();
    home
}

#[test]
fn a_new_plugin_passes_the_whole_suite_in_both_runtimes() {
    let home = same_folder_again().unwrap();
    plugin(&home, &["new", "acme-ril"]).ok();
    let project = home.path().join("acme-ril");
    backdate(&project).unwrap();
    borrow_compiled_crates(&project).unwrap();

    let advice = plugin(&project, &["build"]).ok();
    assert!(advice.contains("rilhost conform target/plugins/acme-ril.wasm"), "{advice}");
    let component = project.join("target/plugins/acme-ril.wasm");
    let description = plugin(&project, &["inspect", component.to_str().unwrap()]).ok();
    assert!(description.starts_with("acme-ril 0.1.0"), "{description}");
    conforms(&component, &[]);
    plugin(&project, &["build", component.to_str().unwrap()]).failed(&["a component already"]);

    plugin(&home, &["build", "acme-ril", "--native"]).ok();
    conforms(&component.with_extension("so"), &[]);
}

#[test]
fn the_c_example_builds_and_passes_the_core() {
    let (Some(clang), Some(make)) = (peer("clang-19"), peer("make")) else { return };
    let project = tempdir().unwrap();
    for (name, text) in texts(&Path::new(WORKSPACE).join("plugins/examples/c")) {
        fs::write(project.path().join(name), text).unwrap();
    }
    let build = project.path().join("build");
    plugin(&project, &["wit", "build/wit"]).ok();
    generate_c_bindings(&build.join("wit"), &build);

    let mut make = Command::new(make);
    make.current_dir(&project).env("CLANG", clang).env("RILHOST", built("release/rilhost"));
    run(make.env("CFLAGS", "-Os -Wall -Wextra -Werror")).ok();
    conforms(&build.join("c-ril.wasm"), &["--core"]);

    let module = fs::read(build.join("module.wasm")).unwrap();
    fs::write(build.join("half.wasm"), &module[..module.len() / 2]).unwrap();
    plugin(&build, &["build", "half.wasm"]).failed(&["half.wasm", "damaged"]);
}

/// What `wit-bindgen c WIT --out-dir OUT` does.
fn generate_c_bindings(wit: &Path, out: &Path) {
    let (mut resolve, mut files) = (Resolve::default(), Files::default());
    let (package, _) = resolve.push_dir(wit).expect("the contract");
    let world = resolve.select_world(&[package], None).expect("its one world");
    let mut generator = wit_bindgen_c::Opts::default().build();
    generator.generate(&mut resolve, world, &mut files).expect("bindings");
    for (name, contents) in files.iter() {
        fs::write(out.join(name), contents).expect("a file");
    }
}

#[test]
fn an_empty_folder_gives_the_plugin_its_name() {
    let home = tempdir().unwrap();
    let project = home.path().join("my plugins/acme_2");
    fs::create_dir_all(&project).unwrap();
    plugin(&project, &["new", "."]).ok();
    assert!(texts(&project)["Cargo.toml"].contains("name = \"acme_2\""));
}

#[test]
fn nothing_is_overwritten() {
    let home = tempdir().unwrap();
    fs::write(home.path().join("file"), "mine").unwrap();
    let project = home.path().join("acme-ril");
    fs::create_dir(&project).unwrap();
    fs::write(project.join("notes"), "mine").unwrap();
    for command in ["new", "wit"] {
        plugin(&home, &[command, "acme-ril"]).failed(&["acme-ril", "exists already"]);
        plugin(&home, &[command, "file"]).failed(&["file", "exists already"]);
    }
    assert_eq!(texts(&project), [("notes".into(), "mine".into())].into());
    assert_eq!(texts(home.path()), [("file".into(), "mine".into())].into());
}

#[test]
fn a_name_that_would_not_build_is_refused() {
    let home = tempdir().unwrap();
    for name in ["Acme", "5g-ril", "acme ril", "acme\"", "acmé", "..", &"a".repeat(65)] {
        plugin(&home, &["new", name]).failed(&["cannot name a plugin", "lower-case letter"]);
    }
    for name in ["ril-sdk", "ril_sdk", "serde", "std", "reference-ril"] {
        plugin(&home, &["new", name]).failed(&[name, "uses that name"]);
    }
    assert_eq!(fs::read_dir(&home).unwrap().count(), 0);
}

#[test]
fn without_a_wasm_toolchain_the_build_says_what_to_install() {
    let home = started();
    let mut command = rilhost();
    command.current_dir(&home).args(["plugin", "build", "acme-ril/src"]);
    run(command.env("RILHOST_NO_WASM", "1")).failed(&["rustup target add", "--native"]);
}

#[test]
fn what_is_not_a_plugin_is_not_built() {
    let home = started();
    fs::write(home.path().join("empty.wasm"), EMPTY_MODULE).unwrap();
    for (path, cause) in [
        (".", "no Cargo.toml"),
        ("missing", "No such file"),
        ("acme-ril/Cargo.toml", "not a wasm module"),
        ("acme-ril/rilhost/codec", "ril-codec is not a plugin"),
        ("empty.wasm", "does not export the contract"),
    ] {
        plugin(&home, &["build", path]).failed(&[cause]);
    }
    plugin(&home, &["build", "--native", "empty.wasm"]).failed(&["--native builds a Rust crate"]);
}
