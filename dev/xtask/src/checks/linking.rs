//! Checks on what the linker keeps.

use anyhow::{Context, Result, ensure};

use crate::Run;
use crate::board::Board;
use crate::firmware::{Firmware, Optimize};
use crate::image::Image;

const LINKED: &str = "dev/firmware-checks/linked";

pub(super) fn no_panic() -> Result<()> {
    let builds = [
        (Board::LM3S6965EVB, Optimize::Speed, "flash"),
        (Board::LM3S6965EVB, Optimize::Size, "flash"),
        (Board::LM3S6965EVB, Optimize::Size, ""),
        (Board::MICROBIT, Optimize::Size, "flash"),
        (Board::RISCV32_VIRT, Optimize::Size, "flash"),
    ];
    for (board, optimize, features) in builds {
        let build = format!("{} at opt-level {} with [{features}]", board.target, optimize.level());
        let mut cargo = Firmware::new(LINKED, board)
            .optimize(optimize)
            .features(features)
            .command("no-panic")?;
        cargo.run().with_context(|| format!("no proof for {build}"))?;
        println!("{build}: it links");
    }
    Ok(())
}

pub(super) fn unused_code() -> Result<()> {
    let build = |binary| Firmware::new(LINKED, Board::LM3S6965EVB).build(binary);
    let control = build("floats")?;
    let lacks = |binary, what: &str, is_unwanted: fn(&str) -> bool| {
        ensure!(!matching(&control, is_unwanted).is_empty(), "{what} goes unrecognised");
        let found = matching(&build(binary)?, is_unwanted);
        ensure!(found.is_empty(), "{binary} links {what}:\n  {}", found.join("\n  "));
        println!("{binary} links no {what}");
        Ok(())
    };
    lacks("no-floats", "float code", is_float_code)?;
    lacks("hash-only", "float code", is_float_code)?;
    lacks("small-console", "float code", is_float_code)?;
    lacks("hash-only", "sorted-set code", |name| {
        name.contains("redlet_skiplist") || name.contains("sorted_set")
    })
}

fn matching(image: &Image, wanted: fn(&str) -> bool) -> Vec<String> {
    image.symbols().iter().map(|symbol| symbol.name.clone()).filter(|name| wanted(name)).collect()
}

/// The CPU has no float unit, so even a comparison of floats is a call to a named routine.
fn is_float_code(name: &str) -> bool {
    const MODULES: [&str; 5] = ["float::", "dec2flt", "flt2dec", "zmij", "libm"];
    const ARM_ROUTINES: [&str; 4] = ["d", "f", "cd", "cf"];
    let is_arm_routine = name.strip_prefix("__aeabi_").is_some_and(|routine| {
        ARM_ROUTINES.iter().any(|start| routine.starts_with(start)) || routine.contains('2')
    });
    is_arm_routine || MODULES.iter().any(|module| name.contains(module))
}

#[cfg(test)]
mod tests {
    use super::is_float_code;

    #[test]
    fn tells_float_routines_from_integer_ones() {
        for name in ["__aeabi_dcmplt", "__aeabi_fadd", "__aeabi_l2d", "core::num::dec2flt::parse"] {
            assert!(is_float_code(name), "{name}");
        }
        for name in ["__aeabi_uldivmod", "__aeabi_memcpy4", "redlet_object::hash::Hash<P>::get"] {
            assert!(!is_float_code(name), "{name}");
        }
    }
}
