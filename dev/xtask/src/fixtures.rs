//! `cargo xtask fixtures`: has real servers write the fixtures again.
//!
//! Each `.commands` file builds a value under the key `k`. Its packed bytes are saved beside it,
//! or as a `.dump` its whole payload.

use std::fs;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use pico_args::Arguments;
use redlet_servers::{Client, Release, Server};
use redlet_testkit::script::Script;

use crate::root;

/// A folder of scripts, the server that runs them, and the extension of what it writes.
const CAPTURES: &[(&str, Release, &str)] = &[
    ("ziplist/tests/fixtures", Release::Redis62, "ziplist"),
    ("intset/tests/fixtures", Release::Redis62, "intset"),
    ("listpack/tests/fixtures", Release::Redis70, "redis.listpack"),
    ("listpack/tests/fixtures", Release::Valkey91, "valkey.listpack"),
    ("rdb/tests/fixtures", Release::Redis62, "redis.dump"),
    ("rdb/tests/fixtures", Release::Valkey91, "valkey.dump"),
    ("examples/firmware/fixtures", Release::Redis70, "listpack"),
];

/// The requests that the console is tested with, and the replies to expect.
const TRANSCRIPTS: &str = "console/tests/transcripts";

/// No compression, and lists of up to 64 KiB in one piece.
const OPTIONS: &[&str] = &["--rdbcompression", "no", "--list-max-ziplist-size", "-5"];

/// The version and the checksum that end a payload.
const TRAILER: usize = 10;

/// Captures every fixture.
pub fn command(arguments: Arguments) -> Result<ExitCode> {
    crate::finish(arguments)?;
    for &(folder, release, extension) in CAPTURES {
        let server = Server::start_with(release, OPTIONS, None)?;
        let mut client = server.connect()?;
        let scripts = Script::all_in(root().join(folder))?;
        for script in &scripts {
            let bytes = capture(&mut client, script, extension)
                .with_context(|| format!("{} on {release}", script.path.display()))?;
            fs::write(script.path.with_extension(extension), bytes)?;
        }
        println!("{folder}: {} from {release}", scripts.len());
    }
    for entry in fs::read_dir(root().join(TRANSCRIPTS))? {
        let path = entry?.path();
        fs::write(&path, transcribe(&fs::read_to_string(&path)?)?)?;
    }
    println!("{TRANSCRIPTS}: from {}", Release::Valkey91);
    Ok(ExitCode::SUCCESS)
}

/// Puts a new server's reply after the request of each `REQUEST => REPLY` line. Where another
/// server replies differently in RESP3, the line ends with ` =3> ` and that.
fn transcribe(transcript: &str) -> Result<String> {
    let servers = [Server::start(Release::Valkey91)?, Server::start(Release::Valkey91)?];
    let mut clients = [servers[0].connect()?, servers[1].connect()?];
    clients[1].call(&["HELLO", "3"])?.into_result()?;
    let lines = transcript.lines().map(|line| {
        let request = line.split_once(" => ").map_or(line, |(request, _)| request);
        let [resp2, resp3] = clients.each_mut().map(|client| {
            client.send_bytes(format!("{request}\n").as_bytes())?;
            client.receive()
        });
        Ok(match (resp2?, resp3?) {
            (resp2, resp3) if resp2 == resp3 => format!("{request} => {resp2:?}\n"),
            (resp2, resp3) => format!("{request} => {resp2:?} =3> {resp3:?}\n"),
        })
    });
    lines.collect()
}

fn capture(client: &mut Client, script: &Script, extension: &str) -> Result<Vec<u8>> {
    client.call(&["DEL", "k"])?.into_result()?;
    for command in &script.commands {
        client.call(command)?.into_result()?;
    }
    let payload = client.call(&["DUMP", "k"])?.into_bytes()?;
    if extension.ends_with("dump") { Ok(payload) } else { packed_bytes(&payload).map(Vec::from) }
}

fn packed_bytes(payload: &[u8]) -> Result<&[u8]> {
    let string = match &payload[..payload.len().saturating_sub(TRAILER)] {
        // An intset, a packed hash, or a list of one packed node.
        [11 | 13 | 16, string @ ..] | [14, 1, string @ ..] | [18, 1, 2, string @ ..] => string,
        _ => bail!("the value is not packed in one piece"),
    };
    match string {
        // After a length of 6, 14 or 32 bits.
        [..0x40, bytes @ ..] | [0x40..0x80, _, bytes @ ..] | [0x80, _, _, _, _, bytes @ ..] => {
            Ok(bytes)
        }
        _ => bail!("the packed bytes are not a plain string"),
    }
}
