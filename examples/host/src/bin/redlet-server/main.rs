//! A development server: the console, on a port of 127.0.0.1.

mod connection;
mod database;
mod flash;
mod hasher;
mod load;
mod options;
mod output;
mod save;
mod server;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::SystemTime;

use anyhow::{Context, Result, ensure};
use redlet_console::{Group, Host, PerThread, Service};
use redlet_keyspace::{BaseProfile, Classic, Embedded, Keyspace, Modern, Profile};

use crate::database::Database;
use crate::flash::Flash;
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
    let flash = fill(&mut keys, options, host.save_file.as_ref())?;

    // Listening comes last, so that a client that can connect knows that the load went well.
    let server = Server::bind(options.port)?;
    // A closed standard output must not stop the server.
    let _ = writeln!(io::stdout(), "Listening on {} (keys: {})", server.address()?, keys.len());
    let service = Service::new(Group::ALL_TUNABLE, host).with_seed(random_bits() as u32);
    match server.run(Database::new(keys, service, flash))? {}
}

/// Puts in `keys` what `--flash` and `--load` hold, and returns the flash.
fn fill(
    keys: &mut Keyspace<impl Profile>,
    options: &Options,
    save_file: Option<&SaveFile>,
) -> Result<Option<Flash>> {
    let is_saved_over = |path: &Path| save_file.is_some_and(|file| file.is(path));
    let mut flash = None;
    if let Some(path) = &options.flash {
        let mounted = Flash::open(path).and_then(|opened| flash.insert(opened).mount(keys));
        mounted.with_context(|| format!("cannot mount {path:?}"))?;
        ensure!(!is_saved_over(path), "SAVE would replace {path:?}: give --save another file");
        ensure!(
            keys.is_empty() || options.load.is_none(),
            "--load would replace the keys in {path:?}: leave it out, or give --flash a new file"
        );
    }
    if let Some(path) = &options.load {
        let cannot_load = || format!("cannot load {path:?}");
        let loaded = load::load(keys, path, options).with_context(cannot_load)?;
        ensure!(
            loaded.is_whole || !is_saved_over(path),
            "SAVE would lose what was passed over in {path:?}: give --save another file"
        );
        *keys = loaded.keys;
        flash.as_mut().map_or(Ok(()), |flash| flash.commit(keys)).with_context(cannot_load)?;
    }
    Ok(flash)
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
