//! Connects the UART to one TCP client at a time.
//!
//! A UART cannot see a client leave. So the relay then sends a break, at which the firmware forgets
//! any half-read request, and an `ECHO` of a random token. The board answers in order, so whatever
//! comes before the token is the old client's, and nothing after it is.

use std::convert::Infallible;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread;

use anyhow::{Context, Result, bail};

use crate::qemu::TIME_LIMIT;

/// Telnet's escape, which stands for itself when doubled. QEMU looks for it only on the way in.
const IAC: u8 = 0xff;
const BREAK: [u8; 2] = [IAC, 243];

enum Event {
    /// A client's turn begins.
    Joined(TcpStream),
    /// The client has finished sending, and the board will end its replies with these bytes.
    Left(Vec<u8>),
    Output(Vec<u8>),
    Failed(anyhow::Error),
}

pub(super) struct Relay {
    uart: TcpStream,
    events: Receiver<Event>,
    sender: SyncSender<Event>,
}

impl Relay {
    /// Waits until the board answers.
    pub(super) fn new(mut uart: TcpStream) -> Result<Self> {
        uart.set_nodelay(true)?;
        // The bound makes a client that does not read hold up the board, instead of filling memory.
        let (sender, events) = mpsc::sync_channel(1024);
        let output = uart.try_clone()?;
        spawn(&sender, move |events| read_board(output, events));

        let (request, reply) = fence();
        uart.write_all(&request)?;
        let mut held = Vec::new();
        while !held.ends_with(&reply) {
            match events.recv_timeout(TIME_LIMIT).context("the board does not answer")? {
                Event::Output(bytes) => held.extend(bytes),
                Event::Failed(error) => return Err(error),
                Event::Joined(_) | Event::Left(_) => {}
            }
        }
        Ok(Self { uart, events, sender })
    }

    /// Serves clients until the board stops.
    pub(super) fn serve(self, clients: TcpListener) -> Result<Infallible> {
        let Self { uart, events, sender } = self;
        let (turn_over, next_turn) = mpsc::channel();
        spawn(&sender, move |events| read_clients(&clients, uart, events, &next_turn));
        let (mut client, mut end, mut held) = (None, None, Vec::new());
        loop {
            match events.recv()? {
                Event::Joined(stream) => client = Some(stream),
                Event::Left(reply) => end = Some(reply),
                Event::Output(bytes) => held.extend(bytes),
                Event::Failed(error) => return Err(error),
            }
            // Bytes that may be the start of the end marker are held back from the client.
            let ready = held.len().saturating_sub(end.as_ref().map_or(0, Vec::len));
            if let Some(gone) = client.take_if(|client| client.write_all(&held[..ready]).is_err()) {
                let _ = gone.shutdown(Shutdown::Both);
            }
            held.drain(..ready);
            if end.take_if(|end| *end == held).is_some() {
                (client, held) = (None, Vec::new());
                turn_over.send(())?;
            }
        }
    }
}

fn spawn(
    events: &SyncSender<Event>,
    work: impl FnOnce(&SyncSender<Event>) -> Result<Infallible> + Send + 'static,
) {
    let events = events.clone();
    thread::spawn(move || {
        let Err(error) = work(&events);
        let _ = events.send(Event::Failed(error));
    });
}

/// A break and an `ECHO`, and what the board will answer.
fn fence() -> (Vec<u8>, Vec<u8>) {
    let token = format!("{:016x}", RandomState::new().hash_one(()));
    let request = [&BREAK, format!("ECHO {token}\n").as_bytes()].concat();
    (request, format!("${}\r\n{token}\r\n", token.len()).into())
}

fn read_board(mut uart: TcpStream, events: &SyncSender<Event>) -> Result<Infallible> {
    let mut buffer = [0; 4096];
    while let Ok(len @ 1..) = uart.read(&mut buffer) {
        events.send(Event::Output(buffer[..len].into()))?;
    }
    bail!("the board has stopped")
}

fn read_clients(
    clients: &TcpListener,
    mut uart: TcpStream,
    events: &SyncSender<Event>,
    next_turn: &Receiver<()>,
) -> Result<Infallible> {
    loop {
        let mut client = match clients.accept() {
            Ok((client, _)) => client,
            Err(error) if error.kind() == io::ErrorKind::ConnectionAborted => continue,
            Err(error) => return Err(error).context("cannot accept a client"),
        };
        // This fails only if the client has disconnected, which the next read detects.
        let _ = client.set_nodelay(true);
        events.send(Event::Joined(client.try_clone()?))?;
        let mut buffer = [0; 4096];
        while let Ok(len @ 1..) = client.read(&mut buffer) {
            uart.write_all(&escaped(&buffer[..len]))?;
        }
        drop(client);
        let (request, reply) = fence();
        events.send(Event::Left(reply))?;
        uart.write_all(&request)?;
        next_turn.recv()?;
    }
}

fn escaped(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|&byte| std::iter::repeat_n(byte, 1 + usize::from(byte == IAC))).collect()
}
