//! `redlet-console`. An `async fn` has a panic of its own, so `Service::serve` is left out.

use redlet_console::{Call, Command, Failure, Group, Parser, RequestLimits, Service, Sink};
use redlet_keyspace::{Embedded, Keyspace, Value};

use crate::opaque::{answer, see};

type Clock = fn() -> u64;
type Requests = Parser<[u8; 64]>;

pub fn strings_and_hashes() {
    calls!((clock: Clock, parser: &mut Requests, keys: &mut Keyspace, sink: &mut dyn Sink) {
        Service::new(&[Group::CONNECTION, Group::KEYS, Group::STRINGS, Group::HASHES], clock)
            .serve_next(keys, parser, &mut answer(()), sink);
    });
}

pub fn all() {
    calls!((clock: Clock, commands: &'static [Command], limits: RequestLimits, size: usize) {
        Service::new(Group::ALL, clock).with_commands(commands).with_seed(answer(()));
        Parser::new([0; 64], limits).with_transaction_bytes(size);
    });
    calls!((
        service: &mut Service<Embedded, Clock>,
        parser: &mut Requests,
        keys: &mut Keyspace,
        input: &mut &[u8],
        sink: &mut dyn Sink
    ) {
        service.serve_next(keys, parser, input, sink);
        (service.connect(parser), service.disconnect(), service.has_written(), see(service.host()));
        (parser.is_midway(), see(parser.read(input)), parser.reset());
    });
    calls!((name: &'static str, count: u8, run: fn(&mut Call) -> Result<(), Failure>) {
        (Command::read(name, count, run), Command::write(name, count, run).or_more());
        Failure::new(name);
    });
    calls!((call: &mut Call, value: Value, size: usize) {
        (call.args.word(), call.args.integer());
        (call.reply.ok(), call.reply.nil(), call.reply.integer(answer(())), call.reply.bulk(value));
        (call.reply.array(size), call.reply.map(size), call.reply.reserve(|it| it.bulk(value)));
    });
}
