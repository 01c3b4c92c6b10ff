use std::fs;

use redis::{Commands, RedisResult};
use tempfile::TempDir;

use crate::process::{Server, assert_refuses};

// Records of an RDB file, by the format's rules.
pub(crate) const PLAIN_KEY: &[u8] = b"\x00\x01a\x05first";
const EXPIRED_KEY: &[u8] = b"\xfc\x01\0\0\0\0\0\0\0\x00\x03old\x01v";
const FUNCTION: &[u8] = b"\xf5\x04code";
const EMPTY_STREAM: &[u8] = b"\x0f\x05\x1b[2J\n\0\0\0\0\0";
const KEY_IN_DATABASE_3: &[u8] = b"\xfe\x03\x00\x01a\x05third";

/// A file of `records` whose checksum is zero, which means unchecked.
pub(crate) fn rdb(records: &[&[u8]]) -> Vec<u8> {
    [&b"REDIS0011"[..], &records.concat(), b"\xff\0\0\0\0\0\0\0\0"].concat()
}

pub(crate) fn folder_with(file: &[u8]) -> TempDir {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("in.rdb"), file).unwrap();
    folder
}

fn save(server: &Server) -> RedisResult<()> {
    redis::cmd("SAVE").query(&mut server.redis())
}

#[test]
fn one_database_is_loaded_and_the_rest_is_reported() {
    let file = rdb(&[FUNCTION, PLAIN_KEY, EXPIRED_KEY, KEY_IN_DATABASE_3, EMPTY_STREAM]);
    let folder = folder_with(&file);
    for (flags, value, other) in
        [("", "first", "database 3"), ("--db 3 --skip-unsupported", "third", "database 0")]
    {
        let server = Server::start_in(folder.path(), &format!("--load in.rdb {flags}")).unwrap();
        assert_eq!(server.redis().keys("*"), Ok(vec!["a".to_owned()]));
        assert_eq!(server.redis().get("a"), Ok(value.to_owned()));
        assert!(save(&server).unwrap_err().to_string().contains("without --save"));
        let warnings = server.stop();
        assert!(warnings.contains(other) && warnings.contains("function library"), "{warnings}");
    }
    assert_eq!(fs::read(folder.path().join("in.rdb")).unwrap(), file);
}

#[test]
fn a_key_that_cannot_be_stored_stops_the_load_unless_skipped() {
    let folder = folder_with(&rdb(&[EMPTY_STREAM, PLAIN_KEY]));
    let finding = r#"key "\u{1b}[2J\n" holds a stream"#;
    assert_refuses(folder.path(), "--load in.rdb", finding);
    let server = Server::start_in(folder.path(), "--load in.rdb --skip-unsupported").unwrap();
    assert_eq!(server.redis().exists("a"), Ok(true));
    assert!(server.stop().contains(finding));
}

#[test]
fn a_file_that_cannot_be_read_is_named_with_the_cause() {
    let whole = rdb(&[PLAIN_KEY]);
    let mismatched = [&whole[..whole.len() - 1], &[1]].concat();
    for (file, cause) in [
        (&whole[..14], "cut short"),
        (&mismatched, "checksum"),
        (b"SET greeting hello\n", "not an RDB file"),
        (b"\x1f\x8b\x08\0\0\0\0\0\0\x03", "gzip"),
    ] {
        assert_refuses(folder_with(file).path(), "--load in.rdb --skip-unsupported", cause);
    }
    let folder = TempDir::new().unwrap();
    assert_refuses(folder.path(), "--load absent.rdb", "cannot load \"absent.rdb\": ");
    assert_refuses(folder.path(), "--load .", "os error");
}

#[test]
fn save_replaces_the_file_and_never_writes_into_it() {
    let before = rdb(&[PLAIN_KEY]);
    let folder = folder_with(&before);
    // A second name for the old file shows any write to it.
    fs::hard_link(folder.path().join("in.rdb"), folder.path().join("witness")).unwrap();
    let start = || Server::start_in(folder.path(), "--load in.rdb --save ./in.rdb").unwrap();

    let server = start();
    let () = server.redis().zadd("z", "m", 1.5).unwrap();
    let () = server.redis().expire_at("z", 4_102_444_800).unwrap();
    save(&server).unwrap();
    assert_eq!(fs::read(folder.path().join("witness")).unwrap(), before);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);

    let restarted = start();
    let mut client = restarted.redis();
    assert_eq!((client.get("a"), client.zscore("z", "m")), (Ok("first".to_owned()), Ok(1.5)));
    assert_eq!(client.expire_time("z"), Ok(4_102_444_800_i64));
}

#[test]
fn save_may_not_replace_a_file_that_was_only_partly_loaded() {
    let folder = folder_with(&rdb(&[PLAIN_KEY, KEY_IN_DATABASE_3]));
    assert_refuses(folder.path(), "--load in.rdb --save ./in.rdb", "give --save another file");
    save(&Server::start_in(folder.path(), "--load in.rdb --save out.rdb").unwrap()).unwrap();
}

#[test]
fn a_save_that_fails_says_so_and_leaves_nothing_behind() {
    let folder = TempDir::new().unwrap();
    let server = Server::start_in(folder.path(), "--save out.rdb").unwrap();
    fs::create_dir(folder.path().join("out.rdb")).unwrap();
    assert!(save(&server).unwrap_err().to_string().contains("cannot save to"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
