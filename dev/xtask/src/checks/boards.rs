//! Checks that run firmware under QEMU.

use std::fs;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use crate::board::Board;
use crate::firmware::Firmware;
use crate::qemu::{self, End, TIME_LIMIT};
use crate::root;
use crate::run::EXAMPLES;
use crate::workspace::{Package, Workspace};

const BOOTED: &str = "dev/firmware-checks/booted";

/// Builds and boots a firmware that checks itself, and returns its log if it succeeds.
fn boot(board: Board, binary: &str) -> Result<String> {
    let image = Firmware::new(BOOTED, board).build(binary)?;
    qemu::run(board, &image, TIME_LIMIT)?.success().with_context(|| format!("on {}", board.name))
}

pub(super) fn model(board: Board) -> Result<()> {
    let log = boot(board, "model")?;
    let verdict = format!("the model test passed on {}\n", board.name);
    ensure!(log.ends_with(&verdict), "the log has no verdict for {}:\n{log}", board.name);
    print!("{verdict}");
    Ok(())
}

pub(super) fn twins() -> Result<()> {
    boot(Board::RISCV32_VIRT, "twins").map(|log| print!("{log}"))
}

pub(super) fn unaligned() -> Result<()> {
    boot(Board::MICROBIT, "unaligned").map(|log| print!("{log}"))
}

/// The firmware logs pairs of lines: the text that a value should decode to, and then the value.
pub(super) fn formats() -> Result<()> {
    let log = boot(Board::LM3S6965EVB, "formats")?;
    let lines: Vec<_> = log.lines().collect();
    let (pairs @ [_, ..], []) = lines.as_chunks() else { bail!("the log is not in pairs:\n{log}") };
    for [expected, logged] in pairs {
        ensure!(logged == expected, "`{expected}` was logged as `{logged}`");
    }
    println!("{} values were logged as expected", pairs.len());
    Ok(())
}

pub(super) fn steady() -> Result<()> {
    boot(Board::LM3S6965EVB, "steady").map(|log| print!("{log}"))
}

pub(super) fn soak() -> Result<()> {
    let board = Board::LM3S6965EVB;
    let image = Firmware::new(BOOTED, board).build("soak")?;
    qemu::run(board, &image, 10 * TIME_LIMIT)?.success().map(|log| print!("{log}"))
}

pub(super) fn statics() -> Result<()> {
    let board = Board::LM3S6965EVB;
    let image = Firmware::new(BOOTED, board).build("statics")?;
    let containers: Vec<_> =
        image.symbols().iter().filter(|symbol| symbol.name.contains("::CONTAINER")).collect();
    ensure!(containers.iter().any(|symbol| symbol.size >= 4096), "no 4 KiB static was linked");
    for symbol in &containers {
        ensure!(symbol.section == ".bss", "{symbol:?} is not in .bss");
    }
    println!("{} static containers are in .bss", containers.len());
    qemu::run(board, &image, TIME_LIMIT)?.success().map(|log| print!("{log}"))
}

/// Each example that has an `expected.txt` logs exactly that, on every board. One that names a
/// single target drives the hardware of that board, and runs there alone.
pub(super) fn examples() -> Result<()> {
    let mut examples = Workspace::open(root().join(EXAMPLES))?.packages;
    examples.retain(|example| example.folder.join("expected.txt").exists());
    // This one waits for a server and a client, so it has a part of its own.
    examples.retain(|example| example.name != super::embassy::EXAMPLE);
    ensure!(!examples.is_empty(), "no example has an expected.txt");
    for Package { name: example, folder, targets, .. } in examples {
        let expected = fs::read_to_string(folder.join("expected.txt"))?;
        let mut boards = Board::ALL.to_vec();
        boards.retain(|board| targets.len() > 1 || targets == [board.target]);
        ensure!(!boards.is_empty(), "no board runs {example}");
        for board in boards {
            let image = Firmware::new(&folder, board).build(&example)?;
            let which = format!("{example} on {}", board.name);
            let log = qemu::run(board, &image, TIME_LIMIT)?.success().context(which.clone())?;
            ensure!(
                log == expected,
                "{which} departs from its expected.txt:\n{log}\nIf that is right, run `cargo xtask \
                 run --board {} {} > {EXAMPLES}/{example}/expected.txt`",
                board.name,
                image.path().display()
            );
            println!("{which}");
        }
    }
    Ok(())
}

/// Every other check on a board relies on this.
pub(super) fn failures_are_seen() -> Result<()> {
    const PANICKED: End = End::Exit(101);
    for board in Board::ALL {
        let image = Firmware::new(BOOTED, board).build("fail")?;
        let outcome = qemu::run(board, &image, TIME_LIMIT)?;
        let explained = outcome.log.contains(&format!("failing on {}", board.name));
        ensure!(outcome.end == PANICKED && explained, "a panic on {} gave {outcome:?}", board.name);
        ensure!(outcome.success().is_err(), "a panic counts as a success");
    }

    let (board, limit) = (Board::LM3S6965EVB, Duration::from_secs(3));
    let outcome = qemu::run(board, &Firmware::new(BOOTED, board).build("hang")?, limit)?;
    ensure!(outcome.end == End::TimedOut(limit), "a firmware that hangs gave {outcome:?}");
    ensure!(outcome.success().is_err(), "a time-out counts as a success");
    Ok(())
}
