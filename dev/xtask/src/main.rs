//! `cargo xtask COMMAND`

use std::process::ExitCode;

use anyhow::{Result, bail};
use pico_args::Arguments;
use xtask::{bench, checks, fuzz, run};

struct Command {
    name: &'static str,
    arguments: &'static str,
    about: &'static str,
    run: fn(Arguments) -> Result<ExitCode>,
}

const COMMANDS: &[Command] = &[
    Command {
        name: "demo",
        arguments: "[--board NAME]",
        about: "Build the sensor gateway, boot it under QEMU and show its log",
        run: run::demo,
    },
    Command {
        name: "console",
        arguments: "[--board lm3s6965evb] [--port N]",
        about: "Boot the console under QEMU, for redis-cli on 127.0.0.1 (port 0 picks a free one)",
        run: xtask::console::command,
    },
    Command {
        name: "fixtures",
        arguments: "",
        about: "Have real servers write the packed fixtures, payloads and transcripts again",
        run: xtask::fixtures::command,
    },
    Command {
        name: "api",
        arguments: "",
        about: "Write the listing of the public API again",
        run: xtask::api::command,
    },
    Command {
        name: "run",
        arguments: "[--board NAME] ELF",
        about: "Boot a firmware under QEMU and show its log",
        run: run::elf,
    },
    Command {
        name: "test",
        arguments: "[--list] [PART...]",
        about: "Run every check, or those named",
        run: checks::command,
    },
    Command {
        name: "bench",
        arguments: "[--tsv] [--alone] [FILTER] | [--host] [--record]",
        about: "Measure Redlet and its peers on the board or the host, as docs/benchmarks.md describes",
        run: bench::command,
    },
    Command {
        name: "hit-rates",
        arguments: "",
        about: "Compare the keyspace's eviction with Valkey's on Zipf workloads, in two minutes",
        run: xtask::hit_rates::command,
    },
    Command {
        name: "conformance",
        arguments: "[--commands N] [--seed N] [--profile NAME] [--snapshots]",
        about: "Compare Redlet with real servers, or write this release's snapshots",
        run: xtask::conformance::command,
    },
    Command {
        name: "fuzz",
        arguments: "[TARGET] [--minutes N]",
        about: "Fuzz one target, or each in turn, for 10 minutes or as told",
        run: fuzz::command,
    },
];

fn main() -> ExitCode {
    dispatch(Arguments::from_env()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}

fn dispatch(mut arguments: Arguments) -> Result<ExitCode> {
    let wants_help = arguments.contains(["-h", "--help"]);
    let Some(name) = arguments.subcommand()?.filter(|name| !wants_help && name != "help") else {
        xtask::finish(arguments)?;
        println!("{}", usage());
        return Ok(ExitCode::SUCCESS);
    };
    match COMMANDS.iter().find(|command| command.name == name) {
        Some(command) => (command.run)(arguments),
        None => bail!("there is no command {name:?}\n\n{}", usage()),
    }
}

fn usage() -> String {
    let mut usage = String::from("Usage: cargo xtask COMMAND\n");
    for Command { name, arguments, about, .. } in COMMANDS {
        usage += &format!("\n  {name} {arguments}\n      {about}");
    }
    usage
}
