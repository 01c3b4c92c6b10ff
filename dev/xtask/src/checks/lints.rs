//! Checks that only compile: formatting, warnings, documentation and features.

use std::process::Command;

use anyhow::Result;

use crate::board::Board;
use crate::firmware::{Optimize, release};
use crate::toolchain::{Toolchain, cargo};
use crate::workspace::{HOST, Package, Workspace, libraries, workspaces};
use crate::{Run, root};

const DENY_WARNINGS: [&str; 3] = ["--", "-D", "warnings"];

pub(super) fn format() -> Result<()> {
    for Workspace { folder, .. } in workspaces()? {
        cargo("fmt").args(["--all", "--check"]).current_dir(folder).run()?;
    }
    Ok(())
}

pub(super) fn clippy() -> Result<()> {
    for Workspace { folder, packages } in workspaces()? {
        let lint = |clippy: &mut Command| {
            clippy.args(["--quiet", "--all-features"]).args(DENY_WARNINGS);
            clippy.current_dir(&folder).run()
        };
        let mut for_host = Vec::new();
        for Package { name, targets, .. } in &packages {
            for target in targets {
                if target == HOST {
                    for_host.extend(["--package", name]);
                } else {
                    // One at a time, or a firmware with no allocator would get another's `alloc`.
                    let mut clippy = Toolchain::for_target(target)?.cargo("clippy");
                    lint(release(clippy.args(["--package", name]), Optimize::Size))?;
                }
            }
        }
        if !for_host.is_empty() {
            let mut clippy = cargo("clippy");
            clippy.args(for_host).args(["--all-targets", "--target-dir"]);
            lint(clippy.arg(root().join("target")))?;
        }
    }
    Ok(())
}

pub(super) fn doc() -> Result<()> {
    let mut doc = cargo("doc");
    doc.args(["--quiet", "--workspace", "--all-features", "--no-deps"]);
    doc.env("RUSTDOCFLAGS", "-D warnings").run()
}

pub(super) fn features() -> Result<()> {
    for library in libraries()? {
        let sets = subsets(&library.features);
        for set in &sets {
            only(&mut cargo("clippy"), &library, set).args(DENY_WARNINGS).run()?;
        }
        println!("{}: {} sets", library.name, sets.len());
    }
    Ok(())
}

/// Features only add, so it is enough to build with none, with each alone and with all.
pub(super) fn thumbv6m() -> Result<()> {
    let toolchain = Toolchain::for_target(Board::MICROBIT.target)?;
    for mut library in libraries()? {
        library.features.retain(|feature| feature != "std");
        let mut sets = subsets(&library.features);
        sets.retain(|set| set.len() <= 1 || set.len() == library.features.len());
        for set in &sets {
            only(release(&mut toolchain.cargo("build"), Optimize::Size), &library, set).run()?;
        }
        println!("{}: {} sets", library.name, sets.len());
    }
    Ok(())
}

fn only<'a>(cargo: &'a mut Command, library: &Package, features: &[&str]) -> &'a mut Command {
    cargo.args(["--quiet", "--package", &library.name, "--no-default-features"]);
    cargo.args(["--features", &features.join(",")])
}

fn subsets(features: &[String]) -> Vec<Vec<&str>> {
    features.iter().fold(vec![vec![]], |sets, feature| {
        sets.into_iter().flat_map(|set| [set.clone(), [set, vec![feature]].concat()]).collect()
    })
}
