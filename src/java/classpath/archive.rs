//! Zip files, read from many threads at once.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, FileReader, ReaderAt, ZipArchive, ZipArchiveEntryWayfinder, ZipLocator};

use super::read_within_limit;

pub struct Archive {
    zip: ZipArchive<ClosedFile>,
}

#[derive(Clone, Copy)]
pub struct Entry {
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
}

impl Archive {
    /// Opens a zip file and shows each file in it, with its name, to `visit`.
    pub fn open(path: &Path, mut visit: impl FnMut(&str, Entry)) -> io::Result<Archive> {
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let length = fs::metadata(path)?.len();
        let zip = ZipLocator::new().locate_in_reader(ClosedFile(path.to_owned()), &mut buffer, length);
        let zip = zip.map_err(|(_, cause)| io::Error::other(format!("not a jar or zip file ({cause})")))?;
        let mut records = zip.entries(&mut buffer);
        while let Some(record) = records.next_entry().map_err(io::Error::other)? {
            if let Ok(name) = str::from_utf8(record.file_path().as_ref()) {
                visit(name, Entry { place: record.wayfinder(), method: record.compression_method() });
            }
        }
        Ok(Archive { zip })
    }

    pub fn path(&self) -> &Path {
        &self.zip.get_ref().0
    }

    pub fn read(&self, entry: Entry) -> io::Result<Vec<u8>> {
        let size = entry.place.uncompressed_size_hint();
        let stored = self.zip.get_entry(entry.place).map_err(io::Error::other)?;
        let content: Box<dyn Read> = match entry.method {
            CompressionMethod::STORE => Box::new(stored.reader()),
            CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(stored.reader())),
            other => return Err(io::Error::other(format!("Java does not read the compression method {other}"))),
        };
        read_within_limit(stored.verifying_reader(content), size)
    }
}

/// Opened for each read: a class path can have more jars than a process may keep open.
struct ClosedFile(PathBuf);

impl ReaderAt for ClosedFile {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        FileReader::from(File::open(&self.0)?).read_at(buffer, offset)
    }
}
