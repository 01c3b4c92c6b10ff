//! Finding the workspaces and the libraries, so that no check keeps a list of them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::Value;

use crate::toolchain::cargo;
use crate::{Run, root};

/// The name that stands for the host in a list of targets.
pub const HOST: &str = "host";

/// A cargo workspace in the repository.
#[derive(Debug)]
pub struct Workspace {
    /// Where it is.
    pub folder: PathBuf,
    /// Its members.
    pub packages: Vec<Package>,
}

/// A member of a workspace.
#[derive(Debug)]
pub struct Package {
    /// Its name.
    pub name: String,
    /// Where it is.
    pub folder: PathBuf,
    /// Its features, other than `default`.
    pub features: Vec<String>,
    /// What it is linted for: `targets` under `[package.metadata.xtask]`, or else under
    /// `[workspace.metadata.xtask]`, or else [`HOST`].
    pub targets: Vec<String>,
    is_published: bool,
}

impl Workspace {
    /// The workspace whose manifest is in `folder`.
    pub fn open(folder: PathBuf) -> Result<Self> {
        let mut command = cargo("metadata");
        command.args(["--no-deps", "--format-version=1"]).current_dir(&folder);
        let workspace: Value = serde_json::from_str(&command.read()?)?;
        let packages = workspace["packages"].as_array().into_iter().flatten();
        let packages = packages.map(|package| Package::new(package, &workspace)).collect();
        Ok(Self { folder, packages })
    }
}

impl Package {
    fn new(package: &Value, workspace: &Value) -> Self {
        let text = |value: &Value| String::from(value.as_str().unwrap_or_default());
        let features = package["features"].as_object().into_iter().flat_map(|table| table.keys());
        let targets = [package, workspace]
            .into_iter()
            .find_map(|manifest| manifest["metadata"]["xtask"]["targets"].as_array());
        let mut folder = PathBuf::from(text(&package["manifest_path"]));
        folder.pop();
        Self {
            name: text(&package["name"]),
            folder,
            features: features.filter(|feature| *feature != "default").cloned().collect(),
            targets: targets.map_or(vec![HOST.into()], |names| names.iter().map(text).collect()),
            is_published: package["publish"].is_null(),
        }
    }

    /// Whether it is under `internal/`, where no API is promised.
    pub fn is_internal(&self) -> bool {
        self.folder.starts_with(root().join("internal"))
    }
}

/// The main workspace, and the separate ones under `dev` and `examples`.
pub fn workspaces() -> Result<Vec<Workspace>> {
    let mut folders = vec![root().to_owned()];
    find_workspaces(&root().join("dev"), &mut folders)?;
    find_workspaces(&root().join("examples"), &mut folders)?;
    folders.sort();
    folders.into_iter().map(Workspace::open).collect()
}

/// The published crates of the main workspace.
pub fn libraries() -> Result<Vec<Package>> {
    let mut packages = Workspace::open(root().into())?.packages;
    packages.retain(|package| package.is_published);
    Ok(packages)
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
