//! Gives the linker its script, and the memory map of the target's board, and tells the code its
//! `opt-level`.

use std::env;

fn main() {
    let [package, target, level] =
        ["CARGO_MANIFEST_DIR", "TARGET", "OPT_LEVEL"].map(|name| env::var(name).unwrap());
    println!("cargo::rustc-env=OPT_LEVEL={level}");
    println!("cargo::rustc-link-search={package}/../memory/{target}");
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rerun-if-changed=../memory");
}
