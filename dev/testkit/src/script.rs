//! The `.commands` files from which fixtures are captured, and which tests replay.
//!
//! A line is a Redis command, or a comment after `#`. The word `a*300` stands for 300 letters `a`,
//! and `""` for the empty string.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// The commands that build one fixture.
#[derive(Debug)]
pub struct Script {
    /// Where it was read from. Its fixtures are beside it, under other extensions.
    pub path: PathBuf,
    /// The words of each command.
    pub commands: Vec<Vec<String>>,
}

impl Script {
    /// Every script in `folder`, by name.
    pub fn all_in(folder: impl AsRef<Path>) -> io::Result<Vec<Self>> {
        let mut paths =
            fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "commands"));
        paths.sort();
        paths.into_iter().map(Self::read).collect()
    }

    /// The bytes that a server held after these commands.
    pub fn fixture(&self, extension: &str) -> io::Result<Vec<u8>> {
        fs::read(self.path.with_extension(extension))
    }

    fn read(path: PathBuf) -> io::Result<Self> {
        let text = fs::read_to_string(&path)?;
        let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        let commands = lines.map(|line| line.split_whitespace().map(expand).collect()).collect();
        Ok(Self { path, commands })
    }
}

fn expand(word: &str) -> String {
    match word.split_once('*').map(|(text, count)| (text, count.parse())) {
        Some((text, Ok(count))) => text.repeat(count),
        _ if word == "\"\"" => String::new(),
        _ => word.into(),
    }
}
