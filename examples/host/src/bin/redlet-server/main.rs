//! A development server: the console, on a port of 127.0.0.1.

mod connection;
mod database;
mod hasher;
mod load;
mod options;
mod output;
mod save;
mod server;

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use redlet_console::{Group, Host, PerThread, Service};
use redlet_keyspace::{BaseProfile, Classic, Embedded, Keyspace, Modern};

use crate::database::Database;
use crate::hasher::{SecretHasher, random_bits};
use crate::options::{Options, ProfileName, USAGE};
use crate::save::SaveFile;
use crate::server::Server;

fn main() -> ExitCode {
    let Err(error) = run() else { return ExitCode::SUCCESS };
    eprintln!("redlet-server: {error:#}");
    ExitCode::FAILURE
}

fn run() -> Result<()> {
    let Some(options) = Options::from_env()? else {
        return Ok(io::stdout().write_all(USAGE.as_bytes())?);
    };
    match options.profile {
        ProfileName::Embedded => serve::<Embedded>(&options),
        ProfileName::Classic => serve::<Classic>(&options),
        ProfileName::Modern => serve::<Modern>(&options),
    }
}

fn serve<B: BaseProfile>(options: &Options) -> Result<()> {
    let open = |path| SaveFile::new(path).with_context(|| format!("cannot save to {path:?}"));
    let save_file = options.save.as_deref().map(open).transpose()?;
    let mut host = Desktop { save_file, save_error: String::new() };

    let mut keys =
        Keyspace::<PerThread<B, SecretHasher>>::default().with_seed(random_bits() as u32);
    keys.set_time(host.now());
    if let Some(path) = &options.load {
        let loaded =
            load::load(&keys, path, options).with_context(|| format!("cannot load {path:?}"))?;
        ensure!(
            loaded.is_whole || !host.save_file.as_ref().is_some_and(|file| file.is(path)),
            "SAVE would lose what was passed over in {path:?}: give --save another file"
        );
        keys = loaded.keys;
    }

    // Listening comes last, so that a client that can connect knows that the load went well.
    let server = Server::bind(options.port)?;
    // A closed standard output must not stop the server.
    let _ = writeln!(io::stdout(), "Listening on {} (keys: {})", server.address()?, keys.len());
    let service = Service::new(Group::ALL_TUNABLE, host).with_seed(random_bits() as u32);
    match server.run(Database { keys, service })? {}
}

/// Unlike `eprintln!`, it does not end the server when nothing reads its errors any more.
fn warn(message: impl Display) {
    let _ = writeln!(io::stderr(), "redlet-server: warning: {message}");
}

/// The system's clock and files.
struct Desktop {
    save_file: Option<SaveFile>,
    save_error: String,
}

impl Host for Desktop {
    fn now(&mut self) -> u64 {
        SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64)
    }

    fn save(&mut self, read: &mut dyn FnMut(&mut [u8]) -> usize) -> Result<(), &dyn Display> {
        let file = self.save_file.as_ref().context("the server was started without --save FILE");
        let Err(error) = file.and_then(|file| file.replace(read)) else { return Ok(()) };
        self.save_error = format!("{error:#}");
        Err(&self.save_error)
    }
}
