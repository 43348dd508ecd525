//! Sets up, builds, tests and measures rilhost: `cargo xtask TASK`.

mod setup;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use ril_plugin_build::Source;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const USAGE: &str = "\
usage: cargo xtask TASK

  demo [ARGS]      build, and play a call and a text each way through a sandboxed plugin
  test [--peers]   run rustfmt, clippy and all tests; --peers first installs the third-party
                   programs that some tests need, which can start system daemons
  build [--tests]  leave target/release/rilhost and target/plugins/*.{wasm,so}; --tests adds
                   what `cargo test -p rilhost-tests` needs
  bench            measure round trips, idle memory, starts and swaps
  setup            install the toolchain for wasm, as each of the others does";

const BUNDLED: [&str; 2] = ["reference-ril", "qmi-ril"];
/// Tested through the release binary, so that wasmtime is compiled for one profile only.
const WITH_WASMTIME: [&str; 4] = ["--exclude", "rilhost", "--exclude", "rilhost-sandbox"];

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
    let result = match arguments[..] {
        ["demo", ref arguments @ ..] => demo(arguments),
        ["test"] => test(env::var_os("CI").is_some()),
        ["test", "--peers"] => test(true),
        ["build"] => build(),
        ["build", "--tests"] => build_for_tests(),
        ["bench"] => bench(),
        ["setup"] => setup::wasm_toolchain().map(drop),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    result
        .inspect_err(|error| eprintln!("xtask: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn demo(arguments: &[&str]) -> Result {
    binary()?;
    run(Command::new(target_dir().join("release/rilhost")).arg("demo").args(arguments))
}

fn test(install_peers: bool) -> Result {
    setup::lint_tools()?;
    if install_peers {
        setup::peers()?;
    }
    run(cargo().args(["fmt", "--all", "--check"]))?;
    build_for_tests()?;
    run(cargo().args([
        "clippy",
        "--workspace",
        "--all-targets",
        "--all-features",
        "--",
        "-Dwarnings",
    ]))?;
    let mut test = cargo();
    test.args(["test", "--workspace", "--no-fail-fast", "--features", "qmi-ril/decode"]);
    // Tests run in their own crates' folders.
    if let Some(corpus) = env::var_os("RILHOST_CORPUS") {
        test.env("RILHOST_CORPUS", std::path::absolute(corpus)?);
    }
    run(test.args(WITH_WASMTIME))
}

fn bench() -> Result {
    build_for_tests()?;
    run(cargo().args(["bench", "--package", "rilhost-tests"]))
}

fn binary() -> Result {
    setup::wasm_toolchain()?;
    run(cargo().args(["build", "--release", "--package", "rilhost"]))
}

fn build() -> Result {
    binary()?;
    BUNDLED.into_iter().try_for_each(|package| plugin(package, "plugins"))
}

fn build_for_tests() -> Result {
    build()?;
    plugin("unruly-ril", "test-plugins")?;
    component("hostile-ril", "test-plugins").map(drop)
}

/// Leaves `PACKAGE.wasm` and `PACKAGE.so` in a folder under the target folder.
fn plugin(package: &str, folder: &str) -> Result {
    let source = Source { workspace: workspace(), package, target_dir: &target_dir() };
    fs::copy(source.native_library()?, component(package, folder)?.with_extension("so"))?;
    Ok(())
}

fn component(package: &str, folder: &str) -> Result<PathBuf> {
    let source = Source { workspace: workspace(), package, target_dir: &target_dir() };
    let path = target_dir().join(folder).join(package).with_extension("wasm");
    fs::create_dir_all(target_dir().join(folder))?;
    fs::write(&path, source.component(&setup::wasm_toolchain()?)?)?;
    Ok(path)
}

fn workspace() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

fn target_dir() -> PathBuf {
    workspace().join(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

fn cargo() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(workspace()).env("CARGO_TARGET_DIR", target_dir());
    cargo
}

fn run(command: &mut Command) -> Result {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    let line = words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ");
    eprintln!("$ {line}");
    match command.status() {
        Ok(status) if status.success() => Ok(()),
        Ok(status) => Err(format!("`{line}` failed with {status}").into()),
        Err(cause) => Err(format!("cannot run `{line}`: {cause}").into()),
    }
}
