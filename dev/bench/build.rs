//! Gives the linker its script, and the memory map of the target's board.

use std::env;

fn main() {
    let [package, target] = ["CARGO_MANIFEST_DIR", "TARGET"].map(|name| env::var(name).unwrap());
    println!("cargo::rustc-link-search={package}/../memory/{target}");
    println!("cargo::rustc-link-arg=-Tlink.x");
    println!("cargo::rerun-if-changed=../memory");
}
