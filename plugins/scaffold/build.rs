//! Lists the files that `plugin new` writes, for the binary to embed.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use toml::{Table, Value};
use walkdir::WalkDir;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The crates that a plugin builds on. Their copies lie as they do here, since the SDK finds the
/// contract by a relative path.
const KIT: [&str; 3] = ["codec", "plugins/sdk", "wit"];
/// What a crate has that is not needed to build it, in its folder and in its manifest.
const LEFT_OUT: [&str; 6] = ["tests", "test", "benches", "bench", "dev-dependencies", "lints"];

fn main() -> Result<()> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    env::set_current_dir("../..")?;
    let workspace = table(Path::new("Cargo.toml"))?;

    let mut kit = vec![entry(Path::new("LICENSE"), Path::new("LICENSE"))?];
    for folder in KIT.map(Path::new) {
        for file in files(folder)? {
            let mut source = file.clone();
            if file.ends_with("Cargo.toml") {
                source = out.join(file.to_string_lossy().replace('/', "-"));
                fs::write(&source, standalone(folder, &workspace["workspace"])?.to_string())?;
            }
            kit.push(entry(&file, &source)?);
        }
    }
    let template = Path::new("plugins/template");
    let template = files(&template.join("src"))?
        .into_iter()
        .map(|file| entry(file.strip_prefix(template)?, &file))
        .collect::<Result<Vec<_>>>()?;

    fs::write(out.join("kit.rs"), format!("&[{}]", kit.join(",")))?;
    fs::write(out.join("template.rs"), format!("&[{}]", template.join(",")))?;
    Ok(())
}

fn entry(path: &Path, source: &Path) -> Result<String> {
    Ok(format!("({path:?}, include_str!({:?}))", source.canonicalize()?))
}

fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    watch(folder)?;
    let is_wanted = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        !(name.starts_with('.') || entry.depth() == 1 && LEFT_OUT.contains(&&*name))
    };
    let entries = WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_wanted);
    let paths = entries.map(|entry| Ok(entry?.into_path())).collect::<Result<Vec<_>>>()?;
    Ok(paths.into_iter().filter(|path| path.is_file()).collect())
}

/// The manifest in `folder`, with all that it inherits from the workspace written out.
fn standalone(folder: &Path, workspace: &Value) -> Result<Table> {
    let mut manifest = table(&folder.join("Cargo.toml"))?;
    manifest.retain(|section, _| !LEFT_OUT.contains(&section));
    inherit(&mut manifest, workspace, &"../".repeat(folder.components().count()));
    Ok(manifest)
}

fn inherit(sections: &mut Table, workspace: &Value, root: &str) {
    for (section, entries) in tables(sections) {
        for (name, entry) in tables(entries) {
            if section == "target" {
                inherit(entry, workspace, root);
            } else if section != "package" && entry.remove("workspace").is_some() {
                merge(entry, &workspace["dependencies"][name], root);
            }
        }
        if section == "package" {
            for (key, value) in entries.iter_mut().filter(|(_, it)| it.get("workspace").is_some()) {
                *value = workspace["package"][key].clone();
            }
        }
    }
}

/// Adds the workspace's line for a dependency to a crate's own.
fn merge(own: &mut Table, shared: &Value, root: &str) {
    let Value::Table(shared) = shared else {
        own.insert("version".into(), shared.clone());
        return;
    };
    for (key, value) in shared {
        match (own.get_mut(key), value) {
            (Some(Value::Array(features)), Value::Array(more)) => features.extend_from_slice(more),
            (_, Value::String(path)) if key == "path" => {
                own.insert(key.clone(), format!("{root}{path}").into());
            }
            _ => drop(own.entry(key).or_insert(value.clone())),
        }
    }
}

fn tables(table: &mut Table) -> impl Iterator<Item = (&String, &mut Table)> {
    table.iter_mut().filter_map(|(key, value)| Some((key, value.as_table_mut()?)))
}

fn table(path: &Path) -> Result<Table> {
    watch(path)?;
    Ok(fs::read_to_string(path)?.parse()?)
}

fn watch(path: &Path) -> Result<()> {
    println!("cargo::rerun-if-changed={}", path.canonicalize()?.display());
    Ok(())
}
