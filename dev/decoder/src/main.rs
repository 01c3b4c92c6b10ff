//! `redlet-decoder ELF FRAMES` prints the defmt frames that a firmware wrote, one to a line.

use std::{env, fs};

use anyhow::{Context, Result, bail};
use defmt_decoder::{DecodeError, Table};

fn main() -> Result<()> {
    let [_, elf, frames] = &*env::args_os().collect::<Vec<_>>() else {
        bail!("usage: redlet-decoder ELF FRAMES");
    };
    let table = Table::parse(&fs::read(elf)?)?.context("the firmware has no defmt table")?;
    let mut stream = table.new_stream_decoder();
    stream.received(&fs::read(frames)?);
    loop {
        match stream.decode() {
            Ok(frame) => println!("{}", frame.display(false)),
            Err(DecodeError::UnexpectedEof) => return Ok(()),
            Err(DecodeError::Malformed) if table.encoding().can_recover() => {
                println!("(a malformed frame)");
            }
            Err(DecodeError::Malformed) => bail!("the log holds a malformed frame"),
        }
    }
}
