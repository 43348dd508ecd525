//! A WASI 0.2 with nothing in it, for components whose language insists on one.
//!
//! There are no files, sockets, arguments or environment, and nothing ever waits. Standard output
//! and error go to the log. With so little to provide, answering from each import's own type is
//! less code than a real WASI with its doors shut, and holds no door at all.

use ril_wit::boundary::Output;
use ril_wit::common::LogLevel;
use wasmtime::component::types::{self, ComponentItem};
use wasmtime::component::{Linker, Resource, ResourceType, Type, Val};
use wasmtime::error::Context;
use wasmtime::{Engine, Error, Result, StoreContextMut, bail};

use crate::imports::State;

/// What one write to a stream, or one request for random bytes, may hold.
const CHUNK_BYTES: u16 = 4096;
const MILLISECOND_NANOS: u64 = 1_000_000;

/// Every WASI resource. None has any state.
struct Handle;

type Store<'a> = StoreContextMut<'a, State>;

/// Defines each `wasi:` interface that `component` imports.
pub fn link(
    linker: &mut Linker<State>,
    engine: &Engine,
    component: &types::Component,
) -> Result<()> {
    for (name, import) in component.imports(engine) {
        let version = name.strip_prefix("wasi:").and_then(|name| name.split_once("@0.2."));
        let (Some((interface, _)), ComponentItem::ComponentInstance(items)) = (version, import.ty)
        else {
            continue;
        };
        let mut instance = linker.instance(name)?;
        for (item, export) in items.exports(engine) {
            match export.ty {
                ComponentItem::Resource(_) => {
                    instance.resource(item, ResourceType::host::<Handle>(), |_, _| Ok(()))?;
                }
                ComponentItem::ComponentFunc(_) => {
                    let (interface, function) = (interface.to_owned(), item.to_owned());
                    instance.func_new(item, move |mut store, signature, arguments, results| {
                        let value = call(&mut store, &interface, &function, &signature, arguments)
                            .with_context(|| format!("in wasi:{interface} {function}"))?;
                        results.iter_mut().zip(value).for_each(|(result, value)| *result = value);
                        Ok(())
                    })?;
                }
                _ => {}
            }
        }
    }
    Ok(())
}

fn call(
    store: &mut Store,
    interface: &str,
    function: &str,
    signature: &types::ComponentFunc,
    arguments: &[Val],
) -> Result<Option<Val>> {
    arguments.iter().try_for_each(|argument| release(store, argument))?;
    match answer(store, interface, function, arguments)? {
        Some(value) => Ok(Some(value)),
        None => signature.results().next().map(|ty| nothing(store, &ty)).transpose(),
    }
}

/// The few calls that get more than [`nothing`]. Wasmtime checks each value against the import's
/// type, which is the guest's to choose.
fn answer(
    store: &mut Store,
    interface: &str,
    function: &str,
    arguments: &[Val],
) -> Result<Option<Val>> {
    let ok = |value: Option<Val>| Val::Result(Ok(value.map(Box::new)));
    let now = store.data().now;
    let method = function.strip_prefix("[method]").unwrap_or(function);
    Ok(Some(match (interface, method, arguments) {
        ("cli/exit", ..) => bail!("it called exit"),
        // Both clocks are the plugin's own, so that a recording replays alike.
        ("clocks/monotonic-clock", "now", _) => Val::U64(now.saturating_mul(MILLISECOND_NANOS)),
        ("clocks/monotonic-clock", "resolution", _) => Val::U64(MILLISECOND_NANOS),
        ("clocks/wall-clock", "now", _) => Val::Record(vec![
            ("seconds".into(), Val::U64(now / 1000)),
            ("nanoseconds".into(), Val::U32((now % 1000 * MILLISECOND_NANOS).try_into()?)),
        ]),
        ("io/poll", "pollable.ready", _) => Val::Bool(true),
        ("io/poll", "poll", [Val::List(all)]) => {
            Val::List((0..).map(Val::U32).take(all.len()).collect())
        }
        ("io/streams", "output-stream.check-write", _) => ok(Some(Val::U64(CHUNK_BYTES.into()))),
        ("io/streams", "output-stream.flush" | "output-stream.blocking-flush", _) => ok(None),
        (
            "io/streams",
            "output-stream.write" | "output-stream.blocking-write-and-flush",
            [_, Val::List(bytes)],
        ) => {
            log(store, bytes)?;
            ok(None)
        }
        ("random/random", "get-random-u64", _) => Val::U64(getrandom::u64().map_err(Error::msg)?),
        ("random/random" | "random/insecure", _, &[Val::U64(length)]) => {
            if length > CHUNK_BYTES.into() {
                bail!("it asked for more than {CHUNK_BYTES} random bytes at once");
            }
            let mut bytes = vec![0; length.try_into()?];
            getrandom::fill(&mut bytes).map_err(Error::msg)?;
            Val::List(bytes.into_iter().map(Val::U8).collect())
        }
        _ => return Ok(None),
    }))
}

/// The value of `ty` that gives nothing away: empty, absent, zero, denied or closed.
fn nothing(store: &mut Store, ty: &Type) -> Result<Val> {
    Ok(match ty {
        Type::Bool => Val::Bool(false),
        Type::U32 => Val::U32(0),
        Type::U64 => Val::U64(0),
        Type::String => Val::String(String::new()),
        Type::List(_) => Val::List(Vec::new()),
        Type::Option(_) => Val::Option(None),
        Type::Enum(_) => Val::Enum("access-denied".into()),
        Type::Variant(_) => Val::Variant("closed".into(), None),
        Type::Result(result) => {
            Val::Result(Err(result.err().map(|ty| nothing(store, &ty)).transpose()?.map(Box::new)))
        }
        Type::Tuple(tuple) => {
            Val::Tuple(tuple.types().map(|ty| nothing(store, &ty)).collect::<Result<_>>()?)
        }
        Type::Record(record) => {
            let field = |field: types::Field| Ok((field.name.into(), nothing(store, &field.ty)?));
            Val::Record(record.fields().map(field).collect::<Result<_>>()?)
        }
        Type::Own(_) => Val::Resource(Resource::<Handle>::new_own(0).try_into_resource_any(store)?),
        _ => bail!("the sandbox has nothing to give it"),
    })
}

/// Wasmtime keeps each handle that it has lent to a dynamic call until it is taken back.
fn release(store: &mut Store, argument: &Val) -> Result<()> {
    match argument {
        Val::Resource(handle) => handle.try_into_resource::<Handle>(store).map(drop),
        Val::List(items) => items.iter().try_for_each(|item| release(store, item)),
        Val::Option(Some(item)) => release(store, item),
        _ => Ok(()),
    }
}

fn log(store: &mut Store, bytes: &[Val]) -> Result<()> {
    let byte = |value: &Val| if let Val::U8(byte) = value { Some(*byte) } else { None };
    let bytes: Vec<u8> = bytes.iter().filter_map(byte).collect();
    for line in String::from_utf8_lossy(&bytes).lines().filter(|line| !line.is_empty()) {
        store
            .data_mut()
            .outbox
            .push(Output::Log { level: LogLevel::Info, message: line.into() })?;
    }
    Ok(())
}
