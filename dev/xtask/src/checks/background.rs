//! Running some parts beside the others, on the core that linking firmware leaves idle.

use std::env;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;
use redlet_install::on_path;

use super::{KillOnDrop, Verdict, report_line};
use crate::root;

/// These have no time limits, and install nothing that another part might at the same moment.
pub(super) const PARTS: [&str; 5] = ["features", "doc", "api", "power-cuts", "asan"];

/// Another `xtask` that is running [`PARTS`].
pub(super) struct Background {
    xtask: KillOnDrop,
    log: PathBuf,
}

impl Background {
    pub(super) fn start() -> Result<Self> {
        let (xtask, log) = (env::current_exe()?, root().join("target/background.log"));
        let mut command = Command::new(&xtask);
        // The parts that do have time limits must not wait for a core.
        if let Some(nice) = on_path("nice") {
            command = Command::new(nice);
            command.arg(xtask);
        }
        fs::create_dir_all(root().join("target"))?;
        let file = File::create(&log)?;
        command.arg("test").args(PARTS).stdout(file.try_clone()?).stderr(file);
        Ok(Self { xtask: KillOnDrop(command.spawn()?), log })
    }

    /// Waits for the parts, shows what they printed, and returns their lines of the report.
    pub(super) fn finish(mut self) -> Result<[(Verdict, String); PARTS.len()]> {
        self.xtask.0.wait()?;
        let log = String::from_utf8_lossy(&fs::read(&self.log)?).into_owned();
        print!("{log}");
        Ok(PARTS.map(|name| outcome(name, &log)))
    }
}

/// What the report at the end of `log` says of the part `name`. If it says nothing, that is a failure.
fn outcome(name: &str, log: &str) -> (Verdict, String) {
    let found = log.lines().rev().find_map(|line| {
        let is_given = |&verdict: &Verdict| line.starts_with(&report_line(name, verdict));
        Some((Verdict::ALL.into_iter().find(is_given)?, line.into()))
    });
    found.unwrap_or_else(|| (Verdict::Failed, report_line(name, Verdict::Failed)))
}

#[cfg(test)]
mod tests {
    use super::{Verdict, outcome};

    #[test]
    fn a_part_passes_only_if_the_report_says_so() {
        let log =
            "== asan: about\n\ndoc            passed    13.2 s\napi            FAILED     1.0 s\n";
        let verdicts = ["doc", "api", "asan"].map(|name| outcome(name, log).0);
        assert!(verdicts == [Verdict::Passed, Verdict::Failed, Verdict::Failed]);
    }
}
