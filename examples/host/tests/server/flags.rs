use std::path::Path;
use std::process::Command;

use redis::Commands;

use crate::process::{PROGRAM, Server, assert_refuses};

#[test]
fn help_names_every_flag() {
    let output = Command::new(PROGRAM).arg("--help").output().unwrap();
    let help = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success());
    for flag in ["--port", "--profile", "--load", "--save", "--flash", "--db", "--skip-unsupported"]
    {
        assert!(help.contains(flag), "{flag}");
    }
}

#[test]
fn a_mistake_is_named() {
    let taken = Server::start();
    for (flags, cause) in [
        ("--port 65536", "--port takes a number from 0 to 65535, not \"65536\""),
        ("--port", "missing argument for option '--port'"),
        ("--db -1", "--db takes a whole number, not \"-1\""),
        ("--profile tiny", "--profile takes embedded, classic or modern, not \"tiny\""),
        ("--load --save x", "--load needs a value"),
        ("--db 1 --db 2", "--db is given twice"),
        ("--bind\x1b", "invalid option '--bind\\u{1b}'; see --help"),
        ("dump.rdb", "unexpected argument \"dump.rdb\""),
        ("--save absent/dump.rdb", "its folder does not exist"),
        ("--save absent/", "it is not a regular file"),
        ("--save .", "it is not a regular file"),
        (&format!("--port {}", taken.port), &format!("cannot listen on 127.0.0.1:{}", taken.port)),
    ] {
        assert_refuses(Path::new("."), flags, cause);
    }
}

#[test]
fn the_profile_decides_the_encoding() {
    let fields: Vec<_> = (0..40).map(|field| (field, 1)).collect();
    for (flags, encoding) in
        [("", "hashtable"), ("--profile modern", "listpack"), ("--profile=Classic", "ziplist")]
    {
        let server = Server::start_in(Path::new("."), flags).unwrap();
        let mut client = server.redis();
        let () = client.hset_multiple("h", &fields).unwrap();
        assert_eq!(client.object_encoding("h"), Ok(encoding.to_owned()));
    }
}
