//! The sections and symbols of a linked firmware.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use elf::ElfBytes;
use elf::endian::AnyEndian;

/// An ELF file.
#[derive(Debug)]
pub struct Image {
    path: PathBuf,
    sections: Vec<(String, u64)>,
    symbols: Vec<Symbol>,
}

/// A function or variable that an [`Image`] holds.
#[derive(Debug)]
pub struct Symbol {
    /// Its demangled name, without a hash.
    pub name: String,
    /// The section that it is in, such as `.bss`.
    pub section: String,
    /// Its size in bytes.
    pub size: u64,
}

impl Image {
    /// Reads the file at `path`.
    pub fn open(path: impl Into<PathBuf>) -> Result<Self> {
        let path = path.into();
        Self::read(&path).with_context(|| format!("cannot read {path:?} as an ELF file"))
    }

    fn read(path: &Path) -> Result<Self> {
        let bytes = fs::read(path)?;
        let elf = ElfBytes::<AnyEndian>::minimal_parse(&bytes)?;
        let (headers, names) = elf.section_headers_with_strtab()?;
        let (headers, names) = headers.zip(names).context("it has no sections")?;
        let mut sections: Vec<(String, u64)> = Vec::new();
        for header in headers {
            sections.push((names.get(header.sh_name as usize)?.into(), header.sh_size));
        }

        let (table, names) = elf.symbol_table()?.context("it has no symbols")?;
        let mut symbols = Vec::new();
        for symbol in table.iter().filter(|symbol| !symbol.is_undefined()) {
            if let Some((section, _)) = sections.get(usize::from(symbol.st_shndx)) {
                let name = rustc_demangle::demangle(names.get(symbol.st_name as usize)?);
                let (name, section) = (format!("{name:#}"), section.clone());
                symbols.push(Symbol { name, section, size: symbol.st_size });
            }
        }
        Ok(Self { path: path.into(), sections, symbols })
    }

    /// Where the file is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The size in bytes of the section `name`, which is 0 if there is none.
    pub fn section_size(&self, name: &str) -> u64 {
        self.sections.iter().filter(|(section, _)| section == name).map(|(_, size)| size).sum()
    }

    /// The bytes of code and constants: `.text` and `.rodata`.
    pub fn flash_bytes(&self) -> u64 {
        self.section_size(".text") + self.section_size(".rodata")
    }

    /// Every symbol that it defines.
    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }
}
