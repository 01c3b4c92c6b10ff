//! Redlet's side: the console, in this process and on a clock that stands still.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;
use std::time::SystemTime;

use anyhow::Result;
use redlet_console::{Console, Host, Parser, PerThread, RequestLimits, Tunable};
use redlet_keyspace::rdb::Unsupported;
use redlet_keyspace::{
    BaseProfile, Classic, Embedded, Encoding, Keyspace, Limits, LoadOptions, Modern,
};
use redlet_servers::{Release, Reply, encode};

use crate::{Command, command};

/// One of Redlet's three profiles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Profile {
    /// Ziplists and linked lists.
    Classic,
    /// Listpacks and quicklists.
    Modern,
    /// The same with small limits.
    Embedded,
}

impl Profile {
    /// All of them.
    pub const ALL: [Self; 3] = [Self::Classic, Self::Modern, Self::Embedded];

    /// Its name in lower case.
    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The server whose answers it must give.
    pub fn counterpart(self) -> Release {
        if self == Self::Classic { Release::Redis62 } else { Release::Valkey91 }
    }
}

/// What each skipped key of a file holds.
type Skipped = BTreeMap<String, Option<Unsupported>>;

/// A console with its profile's own limits. A thread may use one of each profile at a time.
pub struct Redlet {
    console: Box<dyn AnyConsole>,
    /// The client of [`call`](Self::call), and that of [`converse`](Self::converse).
    clients: [Parser<Vec<u8>>; 2],
    host: FixedHost,
}

impl Redlet {
    /// An empty one, whose clock stays at the present moment.
    pub fn new(profile: Profile) -> Self {
        let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64);
        let host = FixedHost { now, saved: Rc::default() };
        let console = match profile {
            Profile::Classic => start::<Classic>(host.clone()),
            Profile::Modern => start::<Modern>(host.clone()),
            Profile::Embedded => start::<Embedded>(host.clone()),
        };
        let clients = [(); 2].map(|()| Parser::new(Vec::new(), RequestLimits::REDIS));
        Self { console, clients, host }
    }

    /// Runs `command`.
    ///
    /// # Panics
    ///
    /// If the console does not send exactly one reply.
    pub fn call(&mut self, command: &Command) -> Reply {
        self.call_as(0, command)
    }

    /// The same for a second client, whose protocol and transactions do not affect the first.
    pub fn converse(&mut self, command: &Command) -> Reply {
        self.call_as(1, command)
    }

    fn call_as(&mut self, client: usize, command: &Command) -> Reply {
        let mut request = Vec::new();
        encode(command, &mut request);
        let output = self.console.serve(&mut self.clients[client], &request);
        let mut rest = output.as_slice();
        match Reply::read(&mut rest) {
            Ok(reply) if rest.is_empty() => reply,
            _ => panic!("{command} got the malformed reply {}", output.escape_ascii()),
        }
    }

    /// The encoding of the value at `key`.
    pub fn encoding(&mut self, key: &[u8]) -> Option<Encoding> {
        self.console.encoding(key)
    }

    /// The limits as they are now.
    pub fn limits(&self) -> Limits {
        self.console.limits()
    }

    /// Changes the limits, further than `CONFIG SET` can.
    pub fn tune(&mut self, change: fn(&mut Limits)) {
        self.console.tune(change);
    }

    /// The RDB file that `SAVE` writes.
    pub fn snapshot(&mut self) -> Result<Vec<u8>> {
        self.call(&command!["SAVE"]).into_result()?;
        Ok(self.host.saved.take())
    }

    /// Replaces the data with that of an RDB file, and returns the keys that it had to skip.
    pub fn load(&mut self, file: &[u8]) -> Result<Skipped> {
        self.console.load(file)
    }
}

impl fmt::Debug for Redlet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Redlet").finish_non_exhaustive()
    }
}

fn start<B: BaseProfile>(host: FixedHost) -> Box<dyn AnyConsole> {
    PerThread::<B>::set_limits(B::limits());
    let mut keys = Keyspace::<PerThread<B>>::default();
    keys.set_time(host.now);
    Box::new(Console::new(keys, host))
}

trait AnyConsole {
    fn serve(&mut self, parser: &mut Parser<Vec<u8>>, request: &[u8]) -> Vec<u8>;
    fn encoding(&mut self, key: &[u8]) -> Option<Encoding>;
    fn limits(&self) -> Limits;
    fn tune(&mut self, change: fn(&mut Limits));
    fn load(&mut self, file: &[u8]) -> Result<Skipped>;
}

impl<P: Tunable> AnyConsole for Console<P, FixedHost> {
    fn serve(&mut self, parser: &mut Parser<Vec<u8>>, mut request: &[u8]) -> Vec<u8> {
        let mut output = Vec::new();
        let _ = self.serve_next(parser, &mut request, &mut output);
        output
    }

    fn encoding(&mut self, key: &[u8]) -> Option<Encoding> {
        self.keyspace().peek(key).map(|object| object.encoding())
    }

    fn limits(&self) -> Limits {
        P::limits()
    }

    fn tune(&mut self, change: fn(&mut Limits)) {
        let mut limits = P::limits();
        change(&mut limits);
        P::set_limits(limits);
    }

    fn load(&mut self, file: &[u8]) -> Result<Skipped> {
        let mut skipped = Skipped::new();
        *self.keyspace() = self.keyspace().load_skipping(file, LoadOptions::new(), |record| {
            skipped.insert(record.key().to_string(), record.unsupported());
            Ok(())
        })?;
        Ok(skipped)
    }
}

#[derive(Clone)]
struct FixedHost {
    now: u64,
    saved: Rc<RefCell<Vec<u8>>>,
}

impl Host for FixedHost {
    fn now(&mut self) -> u64 {
        self.now
    }

    fn save(&mut self, read: &mut dyn FnMut(&mut [u8]) -> usize) -> Result<(), &dyn fmt::Display> {
        let (mut file, mut piece) = (Vec::new(), [0; 4096]);
        while let len @ 1.. = read(&mut piece) {
            file.extend_from_slice(&piece[..len]);
        }
        self.saved.replace(file);
        Ok(())
    }
}
