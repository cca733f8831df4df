//! The JDK's `lib/modules`, in the format that `jdk.internal.jimage` defines.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use flate2::read::ZlibDecoder;
use hashbrown::HashMap;
use rawzip::{FileReader, RangeReader};

use super::{read_within_limit, shared_strings};

const MAGIC: u32 = 0xCAFE_DADA;
const HEADER_BYTES: usize = 28;
const HASH_MULTIPLIER: u32 = 0x0100_0193;
const COMPRESSED_MAGIC: u32 = 0xCAFE_FAFA;
const COMPRESSED_HEADER_BYTES: usize = 29;
/// jlink shares strings, or zips, or does both.
const MOST_COMPRESSIONS: usize = 2;

pub struct Image {
    path: PathBuf,
    file: FileReader,
    index: Index,
    /// The module of each package that has classes.
    packages: HashMap<Box<str>, Box<str>>,
}

/// The start of the file: a header, two tables that make a perfect hash, locations, and strings.
struct Index {
    bytes: Vec<u8>,
    is_big_endian: bool,
    slots: usize,
    locations: Range<usize>,
}

/// The first four are places in the string table.
struct Location {
    module: u64,
    parent: u64,
    base: u64,
    extension: u64,
    offset: u64,
    compressed_size: u64,
    size: u64,
}

impl Image {
    pub fn open(path: &Path) -> io::Result<Image> {
        let file = FileReader::from(File::open(path)?);
        let index = Index::read(&file)?;
        let mut modules = HashMap::new();
        let mut class_extension = None;
        for slot in 0..index.slots {
            let location = index.location(slot).ok_or_else(damaged)?;
            if class_extension.is_none() && index.string(location.extension) == Some("class") {
                class_extension = Some(location.extension);
            }
            if Some(location.extension) == class_extension {
                modules.insert(location.parent, location.module);
            }
        }
        let named = |(package, module)| Some((index.string(package)?.into(), index.string(module)?.into()));
        let mut packages: HashMap<Box<str>, _> =
            modules.into_iter().map(named).collect::<Option<_>>().ok_or_else(damaged)?;
        // That is where the module descriptors are.
        packages.remove("");
        Ok(Image { path: path.to_owned(), file, index, packages })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn module_of(&self, package: &str) -> Option<&str> {
        self.packages.get(package).map(|module| &**module)
    }

    pub fn class(&self, module: &str, name: &str) -> io::Result<Option<Vec<u8>>> {
        let slot = self.index.slot(&format!("/{module}/{name}.class"));
        let location = slot.and_then(|slot| self.index.location(slot)).filter(|location| {
            self.index.string(location.module) == Some(module)
                && self.index.class_name(location).as_deref() == Some(name)
        });
        location.map(|location| self.content(&location)).transpose()
    }

    pub fn class_names(&self) -> impl Iterator<Item = String> {
        (0..self.index.slots).filter_map(|slot| self.index.class_name(&self.index.location(slot)?))
    }

    fn content(&self, location: &Location) -> io::Result<Vec<u8>> {
        let start = location.offset.saturating_add(self.index.bytes.len() as u64);
        if location.compressed_size == 0 {
            return read_range(&self.file, start, location.size);
        }
        let mut content = read_range(&self.file, start, location.compressed_size)?;
        for _ in 0..MOST_COMPRESSIONS {
            if self.index.word(&content, 0) != Some(COMPRESSED_MAGIC) {
                break;
            }
            let packed = content.get(COMPRESSED_HEADER_BYTES..).ok_or_else(damaged)?;
            content = match self.index.word(&content, 20).and_then(|name| self.index.string(name.into())) {
                Some("zip") => read_within_limit(ZlibDecoder::new(packed), location.size)?,
                Some("compact-cp") => {
                    shared_strings::restore(packed, |place| self.index.raw_string(place.into())).ok_or_else(damaged)?
                }
                _ => return Err(io::Error::other("it is compressed in an unknown way")),
            };
        }
        Ok(content)
    }
}

impl Index {
    fn read(file: &FileReader) -> io::Result<Index> {
        let header = read_range(file, 0, HEADER_BYTES as u64)?;
        let is_big_endian = header.starts_with(&MAGIC.to_be_bytes());
        let mut index = Index { bytes: Vec::new(), is_big_endian, slots: 0, locations: 0..0 };
        let field = |number: usize| index.word(&header, 4 * number).map_or(0, u64::from);
        if field(0) != u64::from(MAGIC) || field(1) >> 16 != 1 {
            return Err(io::Error::other("it is not a module image of a known version"));
        }
        let (slots, location_bytes, string_bytes) = (field(4), field(5), field(6));
        let locations = HEADER_BYTES as u64 + 8 * slots;
        index.bytes = read_range(file, 0, locations + location_bytes + string_bytes)?;
        index.slots = slots as usize;
        index.locations = locations as usize..(locations + location_bytes) as usize;
        Ok(index)
    }

    fn word(&self, bytes: &[u8], offset: usize) -> Option<u32> {
        let word = *bytes.get(offset..)?.first_chunk()?;
        Some(if self.is_big_endian { u32::from_be_bytes(word) } else { u32::from_le_bytes(word) })
    }

    /// The only slot that can hold this name.
    fn slot(&self, name: &str) -> Option<usize> {
        let hash = |seed: u32| {
            let hash = name.bytes().fold(seed, |hash, byte| hash.wrapping_mul(HASH_MULTIPLIER) ^ u32::from(byte));
            ((hash & 0x7FFF_FFFF) as usize).checked_rem(self.slots)
        };
        match self.word(&self.bytes, HEADER_BYTES + 4 * hash(HASH_MULTIPLIER)?)? {
            0 => None,
            slot if slot.cast_signed() < 0 => Some(!slot as usize),
            seed => hash(seed),
        }
    }

    fn location(&self, slot: usize) -> Option<Location> {
        let start = self.word(&self.bytes, HEADER_BYTES + 4 * (self.slots + slot))?;
        let mut stream = self.bytes[self.locations.clone()].get(start as usize..)?;
        let mut attributes = [0; 32];
        while let Some((&tag, rest)) = stream.split_first().filter(|(tag, _)| **tag >> 3 != 0) {
            let (value, rest) = rest.split_at_checked(usize::from(tag & 7) + 1)?;
            attributes[usize::from(tag >> 3)] = value.iter().fold(0, |value, &byte| value << 8 | u64::from(byte));
            stream = rest;
        }
        let [_, module, parent, base, extension, offset, compressed_size, size, ..] = attributes;
        Some(Location { module, parent, base, extension, offset, compressed_size, size })
    }

    fn class_name(&self, location: &Location) -> Option<String> {
        if self.string(location.extension)? != "class" {
            return None;
        }
        let (parent, base) = (self.string(location.parent)?, self.string(location.base)?);
        Some(if parent.is_empty() { base.to_owned() } else { format!("{parent}/{base}") })
    }

    fn raw_string(&self, place: u64) -> Option<&[u8]> {
        let rest = self.bytes[self.locations.end..].get(usize::try_from(place).ok()?..)?;
        Some(&rest[..memchr::memchr(0, rest)?])
    }

    fn string(&self, place: u64) -> Option<&str> {
        str::from_utf8(self.raw_string(place)?).ok()
    }
}

fn read_range(file: &FileReader, start: u64, length: u64) -> io::Result<Vec<u8>> {
    let bytes = read_within_limit(RangeReader::new(file, start..start.saturating_add(length)), length)?;
    if bytes.len() as u64 == length { Ok(bytes) } else { Err(damaged()) }
}

fn damaged() -> io::Error {
    io::Error::other("it is damaged or cut short")
}
