//! Finds or installs the tools that Redlet's checks need, and runs them.
//!
//! It says what it is about to install, and never removes anything. A tool that cannot be had is
//! an [`Unavailable`] error, which names the command to run by hand.

pub mod apt;
mod process;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fmt};

use anyhow::{Context, Result};

pub use process::{Run, on_path};

/// The top of the repository.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("this crate is in dev/")
}

/// A tool is missing and could not be installed.
#[derive(Debug)]
pub struct Unavailable(pub String);

impl fmt::Display for Unavailable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unavailable {}

/// Whether `error` is reason to skip a check and not to fail it: a missing tool, outside CI.
pub fn is_skip(error: &anyhow::Error) -> bool {
    error.is::<Unavailable>() && env::var_os("CI").is_none_or(|value| value.is_empty())
}

/// The folder `target/tools/NAME`, which `fill` populates the first time.
///
/// It appears whole or not at all, even if several processes ask at once.
pub fn tool_folder(name: &str, fill: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let tools = root().join("target/tools");
    let folder = tools.join(name);
    fs::create_dir_all(&tools)?;
    let lock = File::create(tools.join(format!("{name}.lock")))?;
    lock.lock()?;
    if !folder.exists() {
        let partial = tools.join(format!("{name}.partial"));
        if partial.exists() {
            fs::remove_dir_all(&partial)?;
        }
        fs::create_dir(&partial)?;
        fill(&partial)?;
        fs::rename(&partial, &folder)?;
    }
    Ok(folder)
}

/// The folder that holds the Python package `name`, installed without its dependencies.
pub fn pip(name: &str, version: &str) -> Result<PathBuf> {
    tool_folder(&format!("{name}-{version}"), |folder| {
        let requirement = format!("{name}=={version}");
        eprintln!("Installing {requirement} under target/tools with pip");
        Command::new("python3")
            .args(["-m", "pip", "install", "--quiet", "--no-deps", "--target"])
            .arg(folder)
            .arg(&requirement)
            .read()
            .map(drop)
            .context(Unavailable(format!("`python3 -m pip` could not install {requirement}")))
    })
}

/// The folder that holds the programs of conda-forge's package `name`. It takes `micromamba`.
pub fn conda_forge(name: &str, version: &str) -> Result<PathBuf> {
    let requirement = format!("{name}=={version}");
    let folder = tool_folder(&format!("{name}-{version}"), |folder| {
        let micromamba = on_path("micromamba").context("`micromamba` is not on the PATH")?;
        eprintln!("Installing {requirement} under target/tools with micromamba");
        Command::new(micromamba)
            .args(["create", "--yes", "--quiet", "--override-channels", "--channel=conda-forge"])
            .arg("--prefix")
            .arg(folder.join("env"))
            .arg(&requirement)
            .read()
            .map(drop)
    });
    let advice = Unavailable(format!("could not install {requirement} from conda-forge"));
    Ok(folder.context(advice)?.join("env/bin"))
}

/// The `node_modules` folder that holds npm's package `name`, installed without running its scripts.
pub fn npm(name: &str, version: &str) -> Result<PathBuf> {
    let requirement = format!("{name}@{version}");
    let folder = tool_folder(&format!("npm-{name}-{version}"), |folder| {
        eprintln!("Installing {requirement} under target/tools with npm");
        Command::new("npm")
            .args(["install", "--no-save", "--no-audit", "--ignore-scripts", "--engine-strict"])
            .arg("--prefix")
            .arg(folder)
            .arg(&requirement)
            .read()
            .map(drop)
            .context(Unavailable(format!("`npm` could not install {requirement}")))
    });
    Ok(folder?.join("node_modules"))
}
