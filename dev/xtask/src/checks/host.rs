//! The tests that `cargo test` runs: natively, on another byte order, and under a sanitizer.

use std::process::Command;

use anyhow::{Result, ensure};
use redlet_install::{apt, on_path};
use redlet_servers::{Client, Release, Server};

use crate::toolchain::{Toolchain, cargo, nightly_cargo};
use crate::workspace::libraries;
use crate::{Run, conformance, root};

pub(super) fn native() -> Result<()> {
    cargo("test").args(["--quiet", "--workspace", "--all-features", "--no-fail-fast"]).run()
}

pub(super) fn power_cuts() -> Result<()> {
    const DEVICES: &str = "300";
    cargo("run")
        .args(["--quiet", "--package=redlet-power-cuts", "--profile=conformance", DEVICES])
        .run()
}

pub(super) fn big_endian() -> Result<()> {
    const LINKER: &str = "powerpc-linux-gnu-gcc";
    const EMULATOR: &str = "qemu-ppc";
    if on_path(LINKER).is_none() || on_path(EMULATOR).is_none() {
        apt::install(&["gcc-powerpc-linux-gnu", "libc6-dev-powerpc-cross", "qemu-user"])?;
    }
    let mut test = Toolchain::for_target("powerpc-unknown-linux-gnu")?.cargo("test");
    test.env("CARGO_TARGET_POWERPC_UNKNOWN_LINUX_GNU_LINKER", LINKER);
    test.env("CARGO_TARGET_POWERPC_UNKNOWN_LINUX_GNU_RUNNER", EMULATOR);
    test.env("QEMU_LD_PREFIX", "/usr/powerpc-linux-gnu");
    // Emulating unoptimised code takes longer than optimising it. Overflow checks stay on.
    test.env("CARGO_PROFILE_DEV_OPT_LEVEL", "1").env("CARGO_PROFILE_DEV_DEBUG", "false");
    test_libraries(test)
}

pub(super) fn address_sanitizer() -> Result<()> {
    let mut test = nightly_cargo("test")?;
    // Naming the target keeps the flags away from build scripts and macros.
    test.args(["--target=host-tuple", "--target-dir=target/asan"]);
    // A stale pointer into a page of the pool would still point at a live block.
    test.env("RUSTFLAGS", "-Zsanitizer=address --cfg redlet_own_blocks");
    // Records and objects pack their pointers, which the search for leaks would otherwise miss.
    test.env("LSAN_OPTIONS", "use_unaligned=1");
    test_libraries(test)
}

fn test_libraries(mut test: Command) -> Result<()> {
    for library in libraries()? {
        test.args(["--package", &library.name]);
    }
    test.args(["--quiet", "--tests", "--all-features", "--no-fail-fast"])
        .env("CARGO_INCREMENTAL", "0");
    test.run()
}

pub(super) fn corpus() -> Result<()> {
    conformance::require_servers()?;
    let mut test = cargo("test");
    test.env("REDLET_RDB_CORPUS", root().join("dev/conformance/tests/snapshots"));
    test.args(["--quiet", "--package=redlet-rdb", "--all-features", "--test=rdb", "corpus"]).run()
}

pub(super) fn servers() -> Result<()> {
    for release in Release::available()? {
        let server = Server::start(release)?;
        let (port, mut client) = (server.port(), server.connect()?);
        let info = String::from_utf8(client.call(&["INFO", "server"])?.into_bytes()?)?;
        ensure!(
            info.contains(&format!("_version:{}.", release.version())),
            "not {release}:\n{info}"
        );

        client.call(&["SET", "key", "a\r\nb"])?.into_result()?;
        let reloaded = Server::start_with(release, &[], Some(&server.snapshot()?))?;
        let value = reloaded.connect()?.call(&["GET", "key"])?.into_bytes()?;
        ensure!(value == b"a\r\nb", "{release} did not load its own snapshot");

        drop(server);
        ensure!(Client::connect(port).is_err(), "{release} is still listening");
        println!("{release}");
    }
    Ok(())
}
