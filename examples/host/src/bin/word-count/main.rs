//! Counts words with Redlet's types, inside a heap of a fixed size.

#[allow(unsafe_code)]
mod fixed_heap;
mod options;
mod words;

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Read, Write};
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use pico_args::Arguments;
use redlet_object::{Error, Hash, SortedSet, Str};

use crate::options::{Options, USAGE};

struct Tally {
    total: Str,
    /// Scores are negated counts, so that the commonest word is first and ties are alphabetical.
    ranking: SortedSet,
    /// How many words there were of each length.
    lengths: Hash,
}

impl Tally {
    fn new() -> Self {
        Self { total: Str::from(0), ranking: SortedSet::new(), lengths: Hash::new() }
    }

    fn add(&mut self, word: &str) -> Result<(), Error> {
        self.ranking.increment(word, -1.0)?;
        self.lengths.increment(word.chars().count() as i64, 1)?;
        self.total.increment(1)?;
        Ok(())
    }

    fn report(&self, options: &Options, out: &mut impl Write) -> io::Result<()> {
        for (word, score) in self.ranking.iter().take(options.top) {
            writeln!(out, "{:>8}  {word}", -score)?;
        }
        write!(out, "\n{} words, {} distinct", self.total, self.ranking.len())?;
        if let Some((length, _)) = self.lengths.iter().max_by_key(|(_, count)| count.to_int()) {
            write!(out, ", most often of length {length}")?;
        }
        writeln!(out, "\n")?;
        for (name, encoding, bytes) in [
            ("total", self.total.encoding(), self.total.heap_bytes()),
            ("ranking", self.ranking.encoding(), self.ranking.heap_bytes()),
            ("lengths", self.lengths.encoding(), self.lengths.heap_bytes()),
        ] {
            writeln!(out, "{name:<8} {encoding:<9} {bytes:>9} bytes")?;
        }
        writeln!(out, "{:<18} {:>9} of {} bytes", "heap used", fixed_heap::used(), options.heap)
    }
}

fn count_file(name: &OsStr, options: &Options, tally: &mut Tally) -> Result<()> {
    let input: Box<dyn Read> =
        if name == "-" { Box::new(io::stdin().lock()) } else { Box::new(File::open(name)?) };
    let skipped = words::for_each(input, options.encoding, |word| {
        fixed_heap::confined(|| tally.add(word)).map_err(|error| {
            let (size, distinct) = (options.heap, tally.ranking.len());
            anyhow!("{error} after {distinct} distinct words: a heap of {size} bytes is too small; raise --heap")
        })
    })?;
    let name = label(name);
    if skipped.undecodable > 0 {
        let (count, encoding) = (skipped.undecodable, options.encoding.name());
        eprintln!(
            "warning: {name}: {count} places are not {encoding} text, and split words; try --encoding"
        );
    }
    if skipped.overlong > 0 {
        let (count, limit) = (skipped.overlong, words::MAX_WORD);
        eprintln!("warning: {name}: {count} words of over {limit} bytes were left out");
    }
    Ok(())
}

fn label(name: &OsStr) -> String {
    if name == "-" { "standard input".into() } else { format!("{name:?}") }
}

fn run(mut arguments: Arguments) -> Result<()> {
    if arguments.contains(["-h", "--help"]) {
        return Ok(io::stdout().write_all(USAGE.as_bytes())?);
    }
    let options = Options::parse(arguments)?;
    fixed_heap::init(options.heap)?;
    let mut tally = Tally::new();
    for name in &options.files {
        count_file(name, &options, &mut tally).with_context(|| label(name))?;
    }
    match tally.report(&options, &mut io::stdout().lock()) {
        // The reader, such as `head`, has all that it wants.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => Ok(result?),
    }
}

fn main() -> ExitCode {
    run(Arguments::from_env()).map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::FAILURE
    })
}
