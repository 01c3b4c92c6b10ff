//! Finding the workspaces and the libraries, so that no check keeps a list of them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::Value;

use crate::toolchain::cargo;
use crate::{Run, root};

/// A cargo workspace in the repository.
#[derive(Debug)]
pub struct Workspace {
    /// Where it is.
    pub folder: PathBuf,
    /// The names of its packages.
    pub packages: Vec<String>,
    /// What it is linted for: `targets` under `[workspace.metadata.xtask]`. If none, the host.
    pub targets: Vec<String>,
}

/// A crate that is published.
#[derive(Debug)]
pub struct Library {
    /// The name of its package.
    pub name: String,
    /// Its features, other than `default`.
    pub features: Vec<String>,
}

/// The main workspace, and those that stand apart from it under `dev` and `examples`.
pub fn workspaces() -> Result<Vec<Workspace>> {
    let mut folders = vec![root().to_owned()];
    find_workspaces(&root().join("dev"), &mut folders)?;
    find_workspaces(&root().join("examples"), &mut folders)?;
    folders.sort();
    let describe = |folder: PathBuf| {
        let metadata = metadata(&folder)?;
        let packages = strings(items(&metadata["packages"]).map(|package| &package["name"]));
        let targets = strings(items(&metadata["metadata"]["xtask"]["targets"]));
        Ok(Workspace { folder, packages, targets })
    };
    folders.into_iter().map(describe).collect()
}

/// The published crates of the main workspace.
pub fn libraries() -> Result<Vec<Library>> {
    let metadata = metadata(root())?;
    let published = items(&metadata["packages"]).filter(|package| package["publish"].is_null());
    let libraries = published.map(|package| {
        let features = package["features"].as_object().into_iter().flat_map(|table| table.keys());
        Library {
            name: package["name"].as_str().unwrap_or_default().into(),
            features: features.filter(|feature| *feature != "default").cloned().collect(),
        }
    });
    Ok(libraries.collect())
}

fn find_workspaces(folder: &Path, found: &mut Vec<PathBuf>) -> Result<()> {
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap_or_default();
    if manifest.lines().any(|line| line.starts_with("[workspace")) {
        found.push(folder.into());
    }
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_dir() && entry.file_name() != "target" {
            find_workspaces(&entry.path(), found)?;
        }
    }
    Ok(())
}

fn metadata(folder: &Path) -> Result<Value> {
    let mut metadata = cargo("metadata");
    metadata.args(["--no-deps", "--format-version=1"]).current_dir(folder);
    Ok(serde_json::from_str(&metadata.read()?)?)
}

fn items(array: &Value) -> impl Iterator<Item = &Value> {
    array.as_array().into_iter().flatten()
}

fn strings<'a>(values: impl Iterator<Item = &'a Value>) -> Vec<String> {
    values.filter_map(Value::as_str).map(String::from).collect()
}
