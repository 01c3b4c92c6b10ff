//! A service with some of the groups, or with commands of its own.

use redlet_console::{Command, Failure, Group, Parser, RequestLimits, Service};
use redlet_keyspace::{Embedded, Keyspace};

struct Firmware {
    keys: Keyspace,
    service: Service<Embedded, fn() -> u64>,
    parser: Parser<[u8; 256]>,
}

impl Firmware {
    fn new(groups: &'static [Group], commands: &'static [Command]) -> Self {
        let service = Service::new(groups, (|| 0) as fn() -> u64).with_commands(commands);
        Self { keys: Keyspace::new(), service, parser: Parser::new([0; _], RequestLimits::REDIS) }
    }

    /// Types `lines`, and returns the replies with a space for each line end.
    fn replies(&mut self, lines: &str) -> String {
        let (lines, mut output) = (format!("{lines}\n"), Vec::new());
        let mut input = lines.as_bytes();
        while !input.is_empty() {
            let Self { keys, service, parser } = self;
            let _ = service.serve_next(keys, parser, &mut input, &mut output);
        }
        String::from_utf8(output).unwrap().trim_end().replace("\r\n", " ")
    }
}

#[test]
fn a_service_has_only_its_groups_and_borrows_the_keys() {
    let mut firmware = Firmware::new(&[Group::STRINGS], &[]);
    firmware.keys.set("boots", 41).unwrap();
    assert_eq!(firmware.replies("INCR boots"), ":42");
    assert!(firmware.replies("DEL boots").starts_with("-ERR unknown command 'DEL'"));
    assert_eq!(firmware.keys.get_string("boots").unwrap().unwrap().get().to_int(), Some(42));
}

#[test]
fn without_transactions_nothing_from_multi_to_exec_runs() {
    let left_out = "-ERR this console has no transactions: nothing runs until EXEC or DISCARD";
    let aborted = "-EXECABORT Transaction discarded because of previous errors.";
    for (end, reply) in [("EXEC", aborted), ("DISCARD", "+OK")] {
        let mut firmware = Firmware::new(&[Group::STRINGS], &[]);
        let replies = firmware.replies(&format!("MULTI\nSET p 5\nINCR n\n{end}\nINCR n"));
        assert_eq!(replies, format!("{left_out} {left_out} {left_out} {reply} :1"));
        assert_eq!(firmware.keys.len(), 1);
    }
}

#[test]
fn a_fixed_profile_has_limits_that_can_only_be_read() {
    let mut firmware = Firmware::new(Group::ALL, &[]);
    let refusal = firmware.replies("CONFIG SET maxmemory 9000 packed-max-bytes 1");
    assert!(refusal.ends_with("'packed-max-bytes') - can't set immutable config"), "{refusal}");
    assert_eq!(firmware.keys.budget(), None);
    assert_eq!(firmware.replies("CONFIG GET packed-*"), "*2 $16 packed-max-bytes $4 1024");
    assert_eq!(firmware.replies("CONFIG SET maxmemory 9000"), "+OK");
    assert_eq!(firmware.keys.budget(), Some(9000));
}

const OWN: &[Command] = &[
    Command::write("setpoint", 2, |call| {
        let (room, degrees) = (call.args.word(), call.args.integer()?);
        call.keys.hash_mut("setpoints")?.insert(room, degrees)?;
        call.reply.ok();
        Ok(())
    }),
    Command::read("lengths", 1, |call| {
        call.reply.map(call.args.len());
        for word in &mut call.args {
            call.reply.bulk(word);
            call.reply.integer(word.len() as i64);
        }
        Ok(())
    })
    .or_more(),
    Command::read("flushall", 0, |_| Err(Failure::new("NOPERM not\r\nhere"))),
    Command::read("silent", 0, |_| Ok(())),
    Command::read("halfway", 0, |call| {
        call.reply.array(2);
        call.reply.nil();
        Err(Failure::new("ERR no sensor"))
    }),
    Command::read("twice", 0, |call| {
        call.reply.ok();
        call.reply.bulk("again");
        Err(Failure::new("ERR late"))
    }),
];

#[test]
fn own_commands_are_checked_queued_and_listed_as_the_others_are() {
    let mut firmware = Firmware::new(Group::ALL, OWN);
    for (requests, replies) in [
        ("SetPoint hall 19\nHGET setpoints hall", "+OK $2 19"),
        ("SETPOINT hall", "-ERR wrong number of arguments for 'setpoint' command"),
        ("SETPOINT hall 1 2", "-ERR wrong number of arguments for 'setpoint' command"),
        ("SETPOINT hall warm", "-ERR value is not an integer or out of range"),
        ("LENGTHS", "-ERR wrong number of arguments for 'lengths' command"),
        ("MULTI\nLENGTHS a bc\nEXEC", "+OK +QUEUED *1 *4 $1 a :1 $2 bc :2"),
        ("FLUSHALL\nDBSIZE", "-NOPERM not  here :1"),
    ] {
        assert_eq!(firmware.replies(requests), replies);
    }
    assert!(firmware.replies("HELLO 3\nLENGTHS a").ends_with(" %1 $1 a :1"));
    let listed = firmware.replies("COMMAND LIST");
    assert_eq!(["setpoint", "flushall"].map(|name| listed.matches(name).count()), [1, 1]);
}

#[test]
fn an_own_command_cannot_put_its_client_out_of_step() {
    let mut firmware = Firmware::new(&[], OWN);
    assert_eq!(firmware.replies("SILENT"), "-ERR incomplete reply from 'silent' command");
    assert_eq!(firmware.replies("HALFWAY"), "*2 $-1 -ERR no sensor");
    assert_eq!(firmware.replies("TWICE"), "+OK");
}

#[test]
fn a_service_tells_whether_a_request_wrote() {
    let mut firmware = Firmware::new(Group::ALL, OWN);
    for (request, has_written) in [
        ("SET k v", true),
        ("GET k", false),
        ("SETPOINT hall 19", true),
        ("SET k", false),
        ("MULTI\nGETDEL k", false),
        ("GET k\nEXEC", true),
        ("", false),
        ("MULTI\nGET k\nEXEC", false),
    ] {
        firmware.replies(request);
        assert_eq!(firmware.service.has_written(), has_written, "{request}");
    }
}

#[test]
fn info_counts_clients_and_commands() {
    let mut firmware = Firmware::new(Group::ALL, &[]);
    let counts = |firmware: &mut Firmware| {
        let info = firmware.replies("INFO clients stats");
        let fields =
            info.split(' ').filter(|it| it.contains("clients:") || it.starts_with("total"));
        Vec::from_iter(fields.map(|field| field.split_once(':').unwrap().1)).join(" ")
    };
    assert_eq!(counts(&mut firmware), "1 0 1 0");
    firmware.parser.reset();
    assert!(firmware.replies("HELLO").contains(" id :2 "));
    firmware.replies("NOSUCH\nMULTI\nPING\nEXEC");
    assert_eq!(counts(&mut firmware), "1 0 2 5");
    (0..3).for_each(|_| firmware.service.connect(&mut firmware.parser));
    firmware.service.disconnect();
    assert_eq!(counts(&mut firmware), "2 0 5 6");
}
