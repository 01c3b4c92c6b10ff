//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use lexopt::Arg::{Long, Short};
use redlet_keyspace::Value;

pub(crate) const USAGE: &str = "\
Serves a Redlet keyspace to Redis clients on 127.0.0.1. It is a development tool.

Usage: redlet-server [OPTIONS]

  --port N             The port, or 0 for any that is free [default: 6379]
  --profile NAME       embedded, classic or modern [default: embedded]
  --load FILE          Start from this RDB file
  --save FILE          The file that SAVE replaces
  --flash FILE         Keep the keys in this file of 1 MiB, and commit each write before its reply
  --db N               Which of the file's databases to load, as database 0 [default: 0]
  --skip-unsupported   Skip keys that Redlet does not store, instead of stopping
  -h, --help           Print this
";

#[derive(Clone, Copy)]
pub(crate) enum ProfileName {
    Embedded,
    Classic,
    Modern,
}

pub(crate) struct Options {
    pub(crate) port: u16,
    pub(crate) profile: ProfileName,
    pub(crate) load: Option<PathBuf>,
    pub(crate) save: Option<PathBuf>,
    pub(crate) flash: Option<PathBuf>,
    pub(crate) database: u32,
    pub(crate) skip_unsupported: bool,
}

impl Options {
    /// `None` if help is asked for.
    pub(crate) fn from_env() -> Result<Option<Self>> {
        let (mut port, mut profile, mut database) = (None, None, None);
        let (mut load, mut save, mut flash, mut skip_unsupported) = (None, None, None, false);
        let mut parser = lexopt::Parser::from_env();
        while let Some(argument) = parser.next()? {
            let (flag, slot) = match argument {
                Long("port") => ("--port", &mut port),
                Long("profile") => ("--profile", &mut profile),
                Long("load") => ("--load", &mut load),
                Long("save") => ("--save", &mut save),
                Long("flash") => ("--flash", &mut flash),
                Long("db") => ("--db", &mut database),
                Long("skip-unsupported") => {
                    skip_unsupported = true;
                    continue;
                }
                Long("help") | Short('h') => return Ok(None),
                other => bail!("{}; see --help", Value::from(&other.unexpected().to_string())),
            };
            let value = parser.value()?;
            if value.is_empty() || value.as_encoded_bytes().starts_with(b"--") {
                bail!("{flag} needs a value");
            }
            if slot.replace(value).is_some() {
                bail!("{flag} is given twice");
            }
        }
        // Such a name would make a new, empty file beside the one that was meant.
        if let Some(path) = flash.as_ref().filter(|path| path.as_encoded_bytes().ends_with(b"\r")) {
            bail!("--flash {path:?} ends in a carriage return: save the script with LF line ends");
        }
        let port = read(port, "--port takes a number from 0 to 65535", |text| text.parse().ok())?;
        let database = read(database, "--db takes a whole number", |text| text.parse().ok())?;
        let profile = read(profile, "--profile takes embedded, classic or modern", profile_name)?;
        Ok(Some(Self {
            port: port.unwrap_or(6379),
            profile: profile.unwrap_or(ProfileName::Embedded),
            load: load.map(PathBuf::from),
            save: save.map(PathBuf::from),
            flash: flash.map(PathBuf::from),
            database: database.unwrap_or(0),
            skip_unsupported,
        }))
    }
}

fn read<T>(value: Option<OsString>, rule: &str, parse: fn(&str) -> Option<T>) -> Result<Option<T>> {
    let parse = |value: OsString| {
        value
            .to_str()
            .map(str::trim)
            .and_then(parse)
            .with_context(|| format!("{rule}, not {value:?}"))
    };
    value.map(parse).transpose()
}

fn profile_name(text: &str) -> Option<ProfileName> {
    match &*text.to_ascii_lowercase() {
        "embedded" => Some(ProfileName::Embedded),
        "classic" => Some(ProfileName::Classic),
        "modern" => Some(ProfileName::Modern),
        _ => None,
    }
}
