//! Checks that run firmware under QEMU.

use std::time::Duration;

use anyhow::{Result, ensure};

use super::FIRMWARE_CHECKS;
use crate::board::Board;
use crate::firmware::Firmware;
use crate::qemu::{self, End, TIME_LIMIT};

/// Every other check on a board relies on this.
pub(super) fn failures_are_seen() -> Result<()> {
    const PANICKED: End = End::Exit(101);
    for board in Board::ALL {
        let image = Firmware::new(FIRMWARE_CHECKS, board).build("fail")?;
        let outcome = qemu::run(board, &image, TIME_LIMIT)?;
        let explained = outcome.log.contains(&format!("failing on {}", board.name));
        ensure!(outcome.end == PANICKED && explained, "a panic on {} gave {outcome:?}", board.name);
        ensure!(outcome.success().is_err(), "a panic counts as a success");
    }

    let (board, limit) = (Board::LM3S6965EVB, Duration::from_secs(3));
    let outcome = qemu::run(board, &Firmware::new(FIRMWARE_CHECKS, board).build("hang")?, limit)?;
    ensure!(outcome.end == End::TimedOut(limit), "a firmware that hangs gave {outcome:?}");
    ensure!(outcome.success().is_err(), "a time-out counts as a success");
    Ok(())
}
