use std::collections::HashMap;
use std::fs::{self, File};
use std::process::Command;
use std::thread;
use std::time::Duration;

use redis::{Commands, Connection, RedisResult};
use redlet_servers::Reply;
use redlet_testkit::Rng;
use tempfile::TempDir;

use crate::files::{PLAIN_KEY, folder_with, rdb};
use crate::process::{PROGRAM, Server, assert_refuses};

const FILE: &str = "keys.flash";
const FILE_BYTES: usize = 1 << 20;

fn start(folder: &TempDir) -> Server {
    Server::start_in(folder.path(), "--flash keys.flash").unwrap()
}

fn contents(folder: &TempDir) -> Vec<u8> {
    fs::read(folder.path().join(FILE)).unwrap()
}

#[track_caller]
fn assert_fails(result: RedisResult<()>, cause: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

/// The `redis` crate does not pass on the text of an error that answers `EXEC`.
fn last_reply(server: &Server, requests: &str) -> Reply {
    let requests = Vec::from_iter(requests.split(", ").map(|line| Vec::from_iter(line.split(' '))));
    server.raw().call_all(requests.iter().map(Vec::as_slice)).unwrap().pop().unwrap()
}

/// Long, so that the log soon fills its half of the file and moves to the other.
fn value(step: usize) -> String {
    format!("{step:08}").repeat(1000)
}

fn write_step(client: &mut Connection, step: usize) -> RedisResult<()> {
    let mut transaction = redis::pipe();
    transaction.atomic().incr("steps", 1).hset("values", step % 8, value(step));
    transaction.rpush("recent", step).ltrim("recent", -3, -1).query(client)
}

/// Checks that the keys are just what some number of whole steps leave, and returns that number.
fn steps_done(client: &mut Connection) -> usize {
    let done: usize = client.get::<_, Option<_>>("steps").unwrap().unwrap_or(0);
    let last = |count| done.saturating_sub(count)..done;
    let values: HashMap<_, _> = last(8).map(|step| (step % 8, value(step))).collect();
    assert!(client.hgetall("values") == Ok(values), "a step is in part");
    assert_eq!(client.lrange("recent", 0, -1), Ok(Vec::from_iter(last(3))));
    done
}

#[test]
fn killed_at_any_moment_it_restarts_with_every_acknowledged_write() {
    let (folder, mut rng) = (TempDir::new().unwrap(), Rng::with_seed(1));
    let mut acknowledged = 0;
    while acknowledged * value(0).len() < 2 * FILE_BYTES {
        let server = start(&folder);
        let mut client = server.redis();
        let done = steps_done(&mut client);
        assert!(done == acknowledged || done == acknowledged + 1, "{done} of {acknowledged}");
        // These steps bound the number of rounds, however slow the machine is.
        let racing = done + rng.usize(..20);
        (done..racing).for_each(|step| write_step(&mut client, step).unwrap());
        let writer = thread::spawn(move || {
            (racing..).find_map(|step| write_step(&mut client, step).err().map(|why| (step, why)))
        });
        thread::sleep(Duration::from_micros(rng.u64(..20_000)));
        assert_eq!(server.stop(), "");
        let (step, why) = writer.join().unwrap().unwrap();
        assert!(why.is_io_error(), "{why}");
        acknowledged = step;
    }
    assert!(steps_done(&mut start(&folder).redis()) >= acknowledged);
    assert_eq!(contents(&folder).len(), FILE_BYTES);
}

#[test]
fn deadlines_pass_while_it_is_stopped() {
    let folder = TempDir::new().unwrap();
    let mut writes = redis::pipe();
    writes.set("lasting", 1).expire_at("lasting", 4_102_444_800).pset_ex("brief", 1, 200);
    writes.exec(&mut start(&folder).redis()).unwrap();
    thread::sleep(Duration::from_millis(250));

    let server = Server::start_in(folder.path(), "--flash keys.flash --profile classic").unwrap();
    assert_eq!(server.redis().expire_time("lasting"), Ok(4_102_444_800_i64));
    assert_eq!(server.redis().exists("brief"), Ok(false));
}

#[test]
fn a_write_that_does_not_fit_is_an_error_that_changes_nothing() {
    let (folder, value) = (TempDir::new().unwrap(), "v".repeat(100_000));
    let server = start(&folder);
    let mut client = server.redis();
    (0..5).for_each(|key| client.set(key, &value).unwrap());
    assert_fails(client.set(5, &value), "the flash is full");
    let transaction = format!("MULTI, DEL 0, APPEND 1 {value}{value}, EXEC");
    assert!(matches!(last_reply(&server, &transaction), Reply::Error(it) if it.contains("full")));
    assert_eq!(client.exists(&[0, 1, 2, 3, 4, 5]), Ok(5));

    assert_eq!(client.del(0), Ok(1));
    assert_eq!(client.set(5, &value), Ok(()));
    drop(server);
    assert_eq!(start(&folder).redis().exists(&[1, 2, 3, 4, 5]), Ok(5));
}

#[test]
fn expired_keys_take_no_space_after_a_failed_commit() {
    let folder = TempDir::new().unwrap();
    let server = start(&folder);
    assert_eq!(server.redis().pset_ex("brief", "v".repeat(400_000), 1), Ok(()));
    thread::sleep(Duration::from_millis(5));
    let requests = "SETRANGE huge 999999 v, SETRANGE large 399999 v";
    assert_eq!(last_reply(&server, requests), Reply::Integer(400_000));
}

#[cfg(unix)]
#[test]
fn a_write_that_the_disk_refuses_is_an_error() {
    let folder = TempDir::new().unwrap();
    assert_eq!(start(&folder).redis().set("key", "old"), Ok(()));
    // The shell forbids writes past the first few kilobytes of any file.
    let script = "trap '' XFSZ; ulimit -f 8; exec \"$0\" --port 0 --flash keys.flash";
    let mut shell = Command::new("sh");
    let server = Server::spawn(shell.args(["-c", script, PROGRAM]).current_dir(&folder)).unwrap();
    assert_fails(server.redis().set("key", "new".repeat(10_000)), "File too large");
    assert_eq!(server.redis().get("key"), Ok("old".to_owned()));
    drop(server);
    assert_eq!(start(&folder).redis().get("key"), Ok("old".to_owned()));
}

#[test]
fn it_stops_if_it_can_neither_commit_nor_go_back() {
    let folder = TempDir::new().unwrap();
    let server = start(&folder);
    File::create(folder.path().join(FILE)).unwrap();
    assert_fails(server.redis().set("key", "v".repeat(FILE_BYTES)), "the commit failed");
    assert!(server.wait().contains("cannot return to the last commit"));
}

#[test]
fn a_reply_too_long_to_hold_back_is_an_error_that_changes_nothing() {
    let folder = TempDir::new().unwrap();
    let server = start(&folder);
    assert_eq!(server.redis().sadd("s", "m".repeat(100_000)), Ok(1));
    let too_long = Reply::Error("ERR with --flash, a reply may take 64 MiB".into());
    assert_eq!(last_reply(&server, "MULTI, INCR n, SRANDMEMBER s -1000, EXEC"), too_long);
    assert_eq!(server.redis().exists("n"), Ok(false));
}

#[test]
fn a_file_that_is_not_a_store_is_refused_and_left_alone() {
    let folder = TempDir::new().unwrap();
    assert_eq!(start(&folder).redis().set("key", 1), Ok(()));
    let store = contents(&folder);
    for (file, cause) in [
        (rdb(&[PLAIN_KEY]), "it has 27 bytes, and a flash file has 1048576"),
        (store[..FILE_BYTES / 2].into(), "it has 524288 bytes"),
        (vec![0xff; FILE_BYTES + 1], "it has 1048577 bytes"),
        (vec![0; FILE_BYTES], "something other than a store"),
        (b"some text\n".repeat(FILE_BYTES)[..FILE_BYTES].into(), "something other than a store"),
    ] {
        fs::write(folder.path().join(FILE), &file).unwrap();
        assert_refuses(folder.path(), "--flash keys.flash", cause);
        assert!(contents(&folder) == file, "{cause}");
    }
    assert_refuses(folder.path(), "--flash .", "it is not a regular file");
    assert_refuses(folder.path(), "--flash absent/keys", "cannot mount \"absent/keys\": ");
}

#[test]
fn a_name_from_a_script_with_windows_line_ends_is_refused() {
    let (folder, mut command) = (TempDir::new().unwrap(), Command::new(PROGRAM));
    let started = Server::spawn(command.args(["--port=0", "--flash=keys\r"]).current_dir(&folder));
    assert!(started.err().unwrap().contains(r#""keys\r" ends in a carriage return"#));
}

#[test]
fn a_file_that_was_not_finished_is_finished() {
    for len in [0, 5000] {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join(FILE), vec![0xff; len]).unwrap();
        drop(start(&folder));
        assert!(contents(&folder) == vec![0xff; FILE_BYTES]);
    }
}

#[test]
fn damage_is_reported_and_the_commits_before_it_are_served() {
    let folder = TempDir::new().unwrap();
    let mut writes = redis::pipe();
    writes.set("key", "first").set("key", "second").set("key", "third").set("key", "fourth");
    writes.exec(&mut start(&folder).redis()).unwrap();
    let mut file = contents(&folder);
    let second = file.windows(6).position(|bytes| bytes == b"second").unwrap();
    file[second] ^= 1;
    fs::write(folder.path().join(FILE), file).unwrap();

    let server = start(&folder);
    assert_eq!(server.redis().get("key"), Ok("first".to_owned()));
    assert!(server.stop().contains("the flash file is damaged"));
}

#[test]
fn nothing_else_may_write_to_the_file() {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    for _absent_and_then_present in 0..2 {
        let flags = "--flash keys.flash --save sub/../keys.flash";
        assert_refuses(folder.path(), flags, "SAVE would replace \"keys.flash\"");
    }
    let _first = start(&folder);
    assert_refuses(folder.path(), "--flash ./keys.flash", "another server is using it");
}

#[test]
fn load_fills_an_empty_flash_and_replaces_no_keys() {
    let (folder, flags) = (folder_with(&rdb(&[PLAIN_KEY])), "--flash keys.flash --load in.rdb");
    drop(Server::start_in(folder.path(), flags).unwrap());
    assert_refuses(folder.path(), flags, "--load would replace the keys in \"keys.flash\"");
    assert_eq!(start(&folder).redis().get("a"), Ok("first".to_owned()));

    let too_long = [&b"\x00\x01a\x80\x00\x10\x00\x00"[..], &vec![b'v'; 1 << 20]].concat();
    assert_refuses(folder_with(&rdb(&[&too_long])).path(), flags, "the flash is full");
}
