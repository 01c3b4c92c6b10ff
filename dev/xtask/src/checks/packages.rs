//! Uses the libraries as another project would: from their packages, and from a git URL.
//!
//! That project is outside the repository. It holds the first Rust block of the README, for the
//! host, and the example firmware with its paths to Redlet rewritten, for a Cortex-M0.

use std::path::{Path, PathBuf};
use std::process::{self, Command};
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use crate::board::Board;
use crate::firmware::Firmware;
use crate::qemu::{self, TIME_LIMIT};
use crate::run::EXAMPLES;
use crate::toolchain::cargo;
use crate::workspace::libraries;
use crate::{Run, root};

/// The examples that need nothing but the libraries and `board`.
const FIRMWARE: [&str; 2] = ["gateway", "no-allocator"];

pub(super) fn from_packages() -> Result<()> {
    let outside = Scratch::new()?;
    let names = Vec::from_iter(libraries()?.into_iter().map(|library| library.name));
    let mut package = cargo("package");
    package.args(["--quiet", "--allow-dirty", "--target-dir"]).arg(&outside.0);
    package.args(names.iter().flat_map(|name| ["--package", name])).run()?;

    // Verifying the packages has left each of them unpacked.
    let mut patch = String::from("[patch.crates-io]\n");
    for entry in fs::read_dir(outside.0.join("package"))? {
        let folder = entry?.path();
        let file_name = folder.file_name().unwrap_or_default().to_string_lossy();
        let name = file_name.rsplit_once('-').map_or("", |(name, _version)| name);
        if folder.is_dir() && names.iter().any(|known| known == name) {
            for file in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
                ensure!(folder.join(file).is_file(), "the package {name} lacks {file}");
            }
            patch += &format!("{name} = {{ path = {folder:?} }}\n");
        }
    }
    ensure!(patch.lines().count() == names.len() + 1, "some packages are missing from:\n{patch}");
    use_from(&outside.0, "version = \"*\"", &patch)
}

/// Git gives the last commit, so this does not see changes that are not committed.
pub(super) fn from_git() -> Result<()> {
    let outside = Scratch::new()?;
    use_from(&outside.0, &format!("git = {:?}", format!("file://{}", root().display())), "")
}

/// Builds and runs both programs, with `source` saying where each Redlet crate comes from.
fn use_from(outside: &Path, source: &str, patch: &str) -> Result<()> {
    run_readme_program(&outside.join("host"), source, patch)?;
    run_firmware(&outside.join("firmware"), source, patch)
}

fn run_readme_program(folder: &Path, source: &str, patch: &str) -> Result<()> {
    let readme = fs::read_to_string(root().join("README.md"))?;
    let block = readme.split_once("```rust\n").and_then(|(_, rest)| rest.split_once("```"));
    let (program, _) = block.context("the README has no Rust block")?;
    fs::create_dir_all(folder.join("src"))?;
    fs::write(folder.join("src/main.rs"), program)?;
    let manifest = format!(
        "[package]\nname = 'newcomer'\nedition = '2024'\n[workspace]\n\
         [dependencies]\nredlet-object = {{ {source} }}\n{patch}"
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    cargo("run").args(["--quiet", "--target-dir=target"]).current_dir(folder).run()
}

fn run_firmware(folder: &Path, source: &str, patch: &str) -> Result<()> {
    let examples = root().join(EXAMPLES);
    let mut git = Command::new("git");
    git.args(["ls-files", "--cached", "--others", "--exclude-standard", "--", "Cargo.*"]);
    git.args([".cargo", "board", "fixtures"]).args(FIRMWARE).current_dir(&examples);
    for file in git.read()?.lines() {
        let copy = folder.join(file);
        fs::create_dir_all(copy.parent().unwrap_or(folder))?;
        fs::copy(examples.join(file), &copy)?;
        if copy.ends_with("Cargo.toml") {
            let manifest = rewritten(&fs::read_to_string(&copy)?, source);
            fs::write(&copy, manifest + if file == "Cargo.toml" { patch } else { "" })?;
        }
    }
    // The host's cargo fetches, because Debian's cannot with some builds of libgit2.
    cargo("fetch").arg("--quiet").current_dir(folder).run()?;
    for name in FIRMWARE {
        let image = Firmware::new(&folder.join(name), Board::MICROBIT).build(name)?;
        qemu::run(Board::MICROBIT, &image, TIME_LIMIT)?.success()?;
        println!("{name} ran on {}", Board::MICROBIT.name);
    }
    Ok(())
}

/// `manifest` with only the members that were copied, and with `source` for each path to Redlet.
fn rewritten(manifest: &str, source: &str) -> String {
    let rewrite = |line: &str| match line.split('"').collect::<Vec<_>>()[..] {
        ["members = [", ..] => format!("members = {FIRMWARE:?}\n"),
        [_, path, ..] if line.starts_with("redlet-") => {
            line.replace(&format!("path = \"{path}\""), source) + "\n"
        }
        _ => format!("{line}\n"),
    };
    manifest.lines().map(rewrite).collect()
}

/// A new folder outside the repository, removed on drop.
struct Scratch(PathBuf);

impl Scratch {
    fn new() -> Result<Self> {
        let folder = env::temp_dir().join(format!("redlet-outside-{}", process::id()));
        fs::create_dir(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
        Ok(Self(folder))
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}
