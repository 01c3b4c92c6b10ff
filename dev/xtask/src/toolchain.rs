//! Choosing, and if need be installing, a compiler for a target.
//!
//! The default Rust is used if it has the target or rustup can add it. Otherwise Debian's is, since
//! it comes with the source of the standard library. `REDLET_TOOLCHAIN=debian` goes straight there.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, bail};
use redlet_install::{apt, on_path, tool_folder};
use serde_json::Value;

use crate::{Run, Unavailable, root};

const DEBIAN_PACKAGES: &[&str] =
    &["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "rust-web-llvm", "lld-22"];

/// `cargo SUBCOMMAND` for the host, at the top of the repository.
pub fn cargo(subcommand: &str) -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.arg(subcommand).current_dir(root());
    cargo
}

/// `cargo +nightly SUBCOMMAND`, at the top of the repository.
pub fn nightly_cargo(subcommand: &str) -> Result<Command> {
    let nightly = || {
        let mut rustup = unnested("rustup");
        rustup.args(["run", "nightly", "cargo"]);
        rustup
    };
    let advice = Unavailable("run `rustup toolchain install nightly`".into());
    nightly().arg("--version").read().context(advice)?;
    let mut cargo = nightly();
    cargo.arg(subcommand);
    Ok(cargo)
}

/// Runs a cargo command that builds, and returns its report on each artifact.
pub fn artifacts(cargo: &mut Command) -> Result<Vec<Value>> {
    let cargo = cargo.arg("--message-format=json-render-diagnostics").stderr(Stdio::inherit());
    let output = cargo.read()?;
    let messages = output.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    Ok(messages.filter(|message| message["reason"] == "compiler-artifact").collect())
}

/// A compiler that can build for one target.
#[derive(Debug)]
pub struct Toolchain {
    target: String,
    source: Source,
}

#[derive(Debug)]
enum Source {
    Default,
    /// Debian's compiler, with a standard library built for the target.
    Debian {
        sysroot: PathBuf,
    },
}

impl Toolchain {
    /// Finds or installs one.
    pub fn for_target(target: &str) -> Result<Self> {
        let use_default = match env::var("REDLET_TOOLCHAIN").unwrap_or_default().as_str() {
            "debian" => false,
            "" => default_has(target) || (!apt::has(DEBIAN_PACKAGES) && rustup_adds(target)),
            other => bail!("REDLET_TOOLCHAIN is {other:?}: set it to \"debian\" or unset it"),
        };
        let source = if use_default {
            Source::Default
        } else {
            apt::install(DEBIAN_PACKAGES).with_context(|| {
                format!(
                    "no compiler for {target}: run `rustup target add {target}`, or on Debian 12"
                )
            })?;
            Source::Debian { sysroot: debian_sysroot(target)? }
        };
        Ok(Self { target: target.into(), source })
    }

    /// `cargo SUBCOMMAND --target TARGET`, at the top of the repository.
    ///
    /// Every workspace builds into `target/cross`, so that they share their dependencies. Give
    /// compiler flags in a `.cargo/config.toml` or a build script: `RUSTFLAGS` would hide ours.
    pub fn cargo(&self, subcommand: &str) -> Command {
        let mut command = match &self.source {
            Source::Default => cargo(subcommand),
            Source::Debian { sysroot } => {
                let flags = Value::from(["--sysroot", &*sysroot.to_string_lossy()].as_slice());
                let mut cargo = debian("cargo");
                cargo.args([subcommand, "--config"]);
                cargo.arg(format!("target.{}.rustflags={flags}", self.target));
                cargo
            }
        };
        command.args(["--target", &self.target]);
        command.env("CARGO_TARGET_DIR", root().join("target/cross"));
        command.env_remove("RUSTFLAGS").env_remove("CARGO_ENCODED_RUSTFLAGS");
        command
    }

    /// What `rustc --version` prints.
    pub fn version(&self) -> Result<String> {
        match self.source {
            Source::Default => version_of(Command::new("rustc")),
            Source::Debian { .. } => version_of(debian("rustc")),
        }
    }
}

fn version_of(mut rustc: Command) -> Result<String> {
    Ok(rustc.arg("--version").read()?.trim().into())
}

fn default_has(target: &str) -> bool {
    let folder = Command::new("rustc").args(["--print=target-libdir", "--target", target]).read();
    folder.is_ok_and(|folder| Path::new(folder.trim()).is_dir())
}

fn rustup_adds(target: &str) -> bool {
    on_path("rustup").is_some() && {
        eprintln!("Installing with rustup: {target}");
        Command::new("rustup").args(["target", "add", target]).run().is_ok() && default_has(target)
    }
}

/// A command without the variables by which the cargo that started us picks its own toolchain.
fn unnested(program: impl AsRef<Path>) -> Command {
    let mut command = Command::new(program.as_ref());
    command.current_dir(root());
    for variable in ["CARGO", "RUSTC", "RUSTDOC", "RUSTUP_TOOLCHAIN", "RUSTUP_TOOLCHAIN_SOURCE"] {
        command.env_remove(variable);
    }
    command
}

fn debian(program: &str) -> Command {
    let mut command = unnested(Path::new("/usr/bin").join(program));
    // Cargo looks for rustc and clippy on the PATH, where rustup's come first.
    command.env("PATH", format!("/usr/bin:{}", env::var("PATH").unwrap_or_default()));
    command
}

/// Builds the standard library for `target`, laid out and optimised as rustup would deliver it.
///
/// One build then serves every profile, workspace and lint, and our own code never sees
/// `RUSTC_BOOTSTRAP`.
fn debian_sysroot(target: &str) -> Result<PathBuf> {
    const MANIFEST: &str = "[package]\nname = 'empty'\nedition = '2024'\n\
                            [lib]\npath = 'lib.rs'\n[workspace]\n";
    let version = version_of(debian("rustc"))?;
    let number = version.split(' ').nth(1).context("rustc printed no version")?;
    tool_folder(&format!("rust-{number}-{target}"), |sysroot| {
        eprintln!("Building the standard library for {target}, once");
        let package = sysroot.join("empty");
        fs::create_dir(&package)?;
        fs::write(package.join("Cargo.toml"), MANIFEST)?;
        fs::write(package.join("lib.rs"), "#![no_std]")?;

        let crates = if target.contains("-none") { "core,alloc" } else { "std,panic_unwind,test" };
        let mut cargo = debian("cargo");
        cargo.args(["build", "--quiet", "--release", "--target", target, "--target-dir=target"]);
        cargo.arg(format!("-Zbuild-std={crates}")).current_dir(&package);
        cargo.env("RUSTC_BOOTSTRAP", "1").env("CARGO_ENCODED_RUSTFLAGS", "-Cembed-bitcode=yes");

        let libraries = sysroot.join("lib/rustlib").join(target).join("lib");
        fs::create_dir_all(&libraries)?;
        for artifact in artifacts(&mut cargo)? {
            let files = artifact["filenames"].as_array().into_iter().flatten();
            for file in files.filter_map(Value::as_str).map(Path::new) {
                if file.extension().is_some_and(|kind| kind == "rlib" || kind == "rmeta")
                    && let Some(name) = file.file_name()
                {
                    fs::copy(file, libraries.join(name))?;
                }
            }
        }
        Ok(fs::remove_dir_all(package)?)
    })
}
