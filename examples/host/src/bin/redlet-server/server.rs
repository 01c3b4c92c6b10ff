//! The event loop. One thread serves every client in turn, so commands need no lock.

use std::collections::{BTreeMap, BTreeSet};
use std::convert::Infallible;
use std::io::{self, ErrorKind};
use std::net::{Ipv4Addr, SocketAddr};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use mio::net::TcpListener;
use mio::{Events, Interest, Poll, Token};
use redlet_console::Host;
use redlet_keyspace::Profile;

use crate::connection::{Connection, Next};
use crate::database::Database;

const LISTENER: Token = Token(0);

const SWEEP_PERIOD: Duration = Duration::from_millis(100);

pub(crate) struct Server {
    poll: Poll,
    listener: TcpListener,
    connections: BTreeMap<Token, Connection>,
    newest: Token,
}

impl Server {
    /// Listens on `port` of 127.0.0.1, or on a free one if that is 0.
    pub(crate) fn bind(port: u16) -> Result<Self> {
        let address = SocketAddr::from((Ipv4Addr::LOCALHOST, port));
        let mut listener = TcpListener::bind(address)
            .with_context(|| format!("cannot listen on {address} (choose another --port)"))?;
        let poll = Poll::new()?;
        poll.registry().register(&mut listener, LISTENER, Interest::READABLE)?;
        Ok(Self { poll, listener, connections: BTreeMap::new(), newest: LISTENER })
    }

    pub(crate) fn address(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }

    pub(crate) fn run(
        mut self,
        mut database: Database<impl Profile, impl Host>,
    ) -> Result<Infallible> {
        let mut events = Events::with_capacity(256);
        let mut ready = BTreeSet::new();
        let mut swept = Instant::now();
        loop {
            let wait = if ready.is_empty() { SWEEP_PERIOD } else { Duration::ZERO };
            match self.poll.poll(&mut events, Some(wait)) {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                polled => polled.context("cannot wait for clients")?,
            }
            ready.extend(events.iter().map(|event| event.token()));
            if swept.elapsed() >= SWEEP_PERIOD {
                database.sweep();
                swept = Instant::now();
                // Clients that could not be accepted because descriptors ran out raise no new
                // event.
                ready.insert(LISTENER);
            }
            if ready.remove(&LISTENER) {
                while self.accept(&mut database).is_ok() {}
            }
            ready.retain(|token| {
                let next = self.connections.get_mut(token).map(|client| client.turn(&mut database));
                if next == Some(Next::Closing) {
                    self.connections.remove(token);
                    database.service.disconnect();
                }
                next == Some(Next::AnotherTurn)
            });
            database.check()?;
        }
    }

    fn accept(&mut self, database: &mut Database<impl Profile, impl Host>) -> io::Result<()> {
        let (mut socket, _) = self.listener.accept()?;
        socket.set_nodelay(true)?;
        self.newest.0 += 1;
        let both_ways = Interest::READABLE | Interest::WRITABLE;
        self.poll.registry().register(&mut socket, self.newest, both_ways)?;
        self.connections.insert(self.newest, Connection::new(socket, database));
        Ok(())
    }
}
