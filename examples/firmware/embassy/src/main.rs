//! A gateway whose tasks share one keyspace. No task holds it across an `await`.
//!
//! It asks a server for its data at boot, records packets, serves Redis clients, and sends the
//! server a snapshot when a client says `BACKUP`. `cargo xtask test embassy` plays both of them.

#![no_std]
#![no_main]

mod hardware;

use core::convert::Infallible;

use defmt::{info, unwrap, warn};
use embassy_executor::{Spawner, task};
use embassy_sync::blocking_mutex::raw::ThreadModeRawMutex;
use embassy_sync::{mutex::Mutex, signal::Signal};
use embassy_time::Instant;
use embedded_io_async::Write;
use redlet_console::{Command, Group, Parser, RequestLimits, Service};
use redlet_keyspace::kinds::{Hashes, Lists};
use redlet_keyspace::rdb::ReadError;
use redlet_keyspace::{Error, Formatted, Keyspace, LoadOptions, SaveError};

use hardware::{Packet, Radio, Uart};

static KEYS: Mutex<ThreadModeRawMutex, Keyspace> =
    Mutex::new(Keyspace::new().with_budget(24 * 1024));
static BACKUP: Signal<ThreadModeRawMutex, ()> = Signal::new();

const GROUPS: &[Group] = &[Group::CONNECTION, Group::KEYS, Group::HASHES, Group::LISTS];
const COMMANDS: &[Command] = &[
    Command::write("backup", 0, |call| {
        BACKUP.signal(());
        call.reply.ok();
        Ok(())
    }),
    Command::write("shutdown", 0, |_| board::exit(0)),
];

#[embassy_executor::main]
async fn main(spawner: Spawner) {
    let hardware::Peripherals { console, mut link } = hardware::init();
    spawner.spawn(unwrap!(serve(console)));
    match restore(&mut link).await {
        Ok(keys) => info!("restored {} keys", keys),
        Err(error) => warn!("starting empty: {}", error),
    }
    spawner.spawn(unwrap!(listen(Radio::start())));
    loop {
        BACKUP.wait().await;
        match back_up(&mut link).await {
            Ok(()) => info!("sent a snapshot"),
            Err(error) => warn!("the snapshot is incomplete: {}", error),
        }
    }
}

async fn restore(link: &mut Uart) -> Result<usize, ReadError<Infallible>> {
    let Ok(()) = link.write_all(b"restore\n").await;
    let mut loader = KEYS.lock().await.loader((Hashes, Lists), LoadOptions::new());
    loader.push_from(link).await?;
    let mut keys = KEYS.lock().await;
    *keys = loader.finish()?;
    Ok(keys.len())
}

async fn back_up(link: &mut Uart) -> Result<(), SaveError> {
    let (mut saver, mut buffer) = (KEYS.lock().await.saver(), [0; 128]);
    loop {
        // The guard ends with this statement, before the link is awaited.
        let len = saver.read(&mut *KEYS.lock().await, &mut buffer)?;
        if len == 0 {
            return Ok(());
        }
        let Ok(()) = link.write_all(&buffer[..len]).await;
    }
}

#[task]
async fn serve(mut uart: Uart) {
    let mut service = Service::new(GROUPS, || Instant::now().as_millis()).with_commands(COMMANDS);
    let mut parser = Parser::new([0; 256], RequestLimits::REDIS);
    loop {
        let Ok(()) = service.serve(&mut uart, &mut parser, || KEYS.lock()).await;
    }
}

#[task]
async fn listen(mut radio: Radio) {
    loop {
        let packet = radio.receive().await;
        if let Err(error) = record(&mut *KEYS.lock().await, &packet) {
            warn!("lost packet {}: {}", packet.number, error);
        }
    }
}

fn record(keys: &mut Keyspace, packet: &Packet) -> Result<(), Error> {
    keys.set_time(Instant::now().as_millis());
    let name = Formatted::new(format_args!("device:{}", packet.device))?;
    let mut device = keys.hash_mut(&name)?;
    device.insert("rssi", packet.rssi)?;
    device.insert("packet", packet.number)?;

    let reading = Formatted::new(format_args!("{} {} dBm", packet.number, packet.rssi))?;
    keys.list_mut("readings")?.push_back_bounded(&reading, 300)?;

    let millis_waited = packet.arrived.elapsed().as_millis() as u32;
    keys.hash_mut("waits")?.increment(millis_waited, 1).map(drop)
}
