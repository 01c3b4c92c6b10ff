//! Has the linker say, when it fails, by which calls a panic is reached.

fn main() {
    println!("cargo::rustc-link-arg-bin=no-panic=--why-live=*panicking*");
    println!("cargo::rerun-if-changed=build.rs");
}
