//! Cross-building firmware.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use crate::board::Board;
use crate::image::Image;
use crate::root;
use crate::toolchain::{Toolchain, artifacts};

/// What the compiler optimises for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optimize {
    /// `opt-level = "s"`
    Size,
    /// `opt-level = 3`
    Speed,
}

impl Optimize {
    /// The value of `opt-level`.
    pub fn level(self) -> &'static str {
        match self {
            Self::Size => "s",
            Self::Speed => "3",
        }
    }
}

/// How to build the binaries of a firmware package: always with fat LTO and one codegen unit.
#[derive(Clone, Copy, Debug)]
pub struct Firmware<'a> {
    folder: &'a Path,
    board: Board,
    optimize: Optimize,
    features: &'a str,
}

impl<'a> Firmware<'a> {
    /// The package in `folder`, from the top of the repository, optimised for size.
    pub fn new(folder: &'a (impl AsRef<Path> + ?Sized), board: Board) -> Self {
        Self { folder: folder.as_ref(), board, optimize: Optimize::Size, features: "" }
    }

    /// Chooses what to optimise for.
    pub fn optimize(self, optimize: Optimize) -> Self {
        Self { optimize, ..self }
    }

    /// Turns on `features`, separated by commas.
    pub fn features(self, features: &'a str) -> Self {
        Self { features, ..self }
    }

    /// The command that builds `binary`, for a caller that adds to it or reads its errors.
    pub fn command(self, binary: &str) -> Result<Command> {
        let mut cargo = Toolchain::for_target(self.board.target)?.cargo("build");
        cargo.args(["--quiet", "--bin", binary, "--features", self.features]);
        release(&mut cargo, self.optimize).current_dir(root().join(self.folder));
        Ok(cargo)
    }

    /// Builds `binary`.
    pub fn build(self, binary: &str) -> Result<Image> {
        let artifacts = artifacts(&mut self.command(binary)?)?;
        let built = artifacts.iter().find_map(|artifact| artifact["executable"].as_str());
        let built = built.with_context(|| format!("cargo built no {binary}"))?;

        // Cargo reuses that path for the next build with other settings.
        let Self { board, optimize, features, .. } = self;
        let name = [binary, optimize.level(), &features.replace('/', "-")].join("-");
        let folder = root().join("target/firmware").join(board.name);
        std::fs::create_dir_all(&folder)?;
        let kept = folder.join(name.trim_end_matches('-')).with_added_extension("elf");
        std::fs::copy(built, &kept)?;
        Image::open(kept)
    }
}

/// Selects the release profile, with the same settings in every workspace so that they share work.
pub fn release(cargo: &mut Command, optimize: Optimize) -> &mut Command {
    cargo.arg("--release").envs([
        ("CARGO_PROFILE_RELEASE_OPT_LEVEL", optimize.level()),
        ("CARGO_PROFILE_RELEASE_LTO", "fat"),
        ("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "1"),
        ("CARGO_PROFILE_RELEASE_DEBUG", "false"),
    ])
}
