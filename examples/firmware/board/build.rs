//! Chooses the board by the target, and gives the linker its memory map.

use std::path::PathBuf;
use std::{env, fs};

fn main() {
    let board = match env::var("TARGET").unwrap().as_str() {
        "thumbv6m-none-eabi" => "microbit",
        "thumbv7m-none-eabi" => "lm3s6965evb",
        "riscv32imac-unknown-none-elf" => "riscv32-virt",
        other => panic!("no board for {other}: add one to build.rs, with a map in memory/"),
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    fs::copy(format!("memory/{board}.x"), out.join("memory.x")).unwrap();
    println!("cargo::rustc-link-search={}", out.display());
    println!("cargo::rustc-env=BOARD={board}");
    println!("cargo::rerun-if-changed=memory");
}
