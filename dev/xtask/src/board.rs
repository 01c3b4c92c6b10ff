//! The boards that QEMU emulates for us.

use anyhow::{Context, Result};
use pico_args::Arguments;

/// An emulated board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Board {
    /// What `--board` calls it.
    pub name: &'static str,
    /// The Rust target of its CPU.
    pub target: &'static str,
    pub(crate) qemu: &'static str,
    pub(crate) machine: &'static [&'static str],
}

impl Board {
    /// A Cortex-M0 with 16 KiB of RAM, no compare-and-swap and no unaligned access.
    pub const MICROBIT: Self = Self {
        name: "microbit",
        target: "thumbv6m-none-eabi",
        qemu: "qemu-system-arm",
        machine: &["-M", "microbit"],
    };

    /// A Cortex-M3 with 64 KiB of RAM.
    pub const LM3S6965EVB: Self = Self {
        name: "lm3s6965evb",
        target: "thumbv7m-none-eabi",
        qemu: "qemu-system-arm",
        machine: &["-M", "lm3s6965evb"],
    };

    /// A 32-bit RISC-V machine.
    pub const RISCV32_VIRT: Self = Self {
        name: "riscv32-virt",
        target: "riscv32imac-unknown-none-elf",
        qemu: "qemu-system-riscv32",
        machine: &["-M", "virt", "-bios", "none"],
    };

    /// A Cortex-M3 with 4 MiB of RAM, for benchmarks. Its SysTick counts 3.2 for each instruction.
    pub const MPS2_AN385: Self = Self {
        name: "mps2-an385",
        machine: &["-M", "mps2-an385", "-icount", "shift=7"],
        ..Self::LM3S6965EVB
    };

    /// The boards that the examples and the checks run on: one for each CPU.
    pub const ALL: [Self; 3] = [Self::MICROBIT, Self::LM3S6965EVB, Self::RISCV32_VIRT];

    /// The board that `--board NAME` chooses, or else the LM3S6965.
    pub fn from_arguments(arguments: &mut Arguments) -> Result<Self> {
        let Some(name) = arguments.opt_value_from_str::<_, String>("--board")? else {
            return Ok(Self::LM3S6965EVB);
        };
        let found =
            Self::ALL.into_iter().find(|board| board.name.eq_ignore_ascii_case(name.trim()));
        found.with_context(|| {
            let names = Self::ALL.map(|board| board.name).join(", ");
            format!("there is no board {name:?}: choose from {names}")
        })
    }
}
