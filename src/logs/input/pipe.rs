//! Reads a pipe in a way that can be stopped. A plain read would hold on to the start of a line for ever.

use std::fs::File;
use std::io::{self, Cursor, ErrorKind, Read};
use std::path::Path;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::thread;

use super::{POLL, Stop};

/// As much as a pipe holds on Linux.
const CHUNK_BYTES: usize = 64 << 10;
const CHUNKS_AHEAD: usize = 4;

pub(super) struct Pipe<'a> {
    chunks: Receiver<io::Result<Vec<u8>>>,
    chunk: Cursor<Vec<u8>>,
    stop: &'a Stop,
    /// How many more are taken after the request to stop. They cover all that was written before it.
    last_chunks: usize,
}

impl<'a> Pipe<'a> {
    pub fn open(path: &Path, stop: &'a Stop) -> io::Result<Self> {
        let ((sender, chunks), path) = (sync_channel(CHUNKS_AHEAD), path.to_owned());
        thread::Builder::new().spawn(move || {
            if let Err(cause) = pump(&path, &sender) {
                // The reader may have stopped listening.
                let _ = sender.send(Err(cause));
            }
        })?;
        Ok(Self { chunks, chunk: Cursor::default(), stop, last_chunks: CHUNKS_AHEAD + 2 })
    }
}

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.chunk.position() == self.chunk.get_ref().len() as u64 && self.last_chunks > 0 {
            let is_stopping = self.stop.is_asked();
            match self.chunks.recv_timeout(POLL) {
                Ok(chunk) => self.chunk = Cursor::new(chunk?),
                Err(RecvTimeoutError::Timeout) if !is_stopping => {}
                Err(_) => self.last_chunks = 0,
            }
            self.last_chunks = self.last_chunks.saturating_sub(is_stopping.into());
        }
        self.chunk.read(buffer)
    }
}

fn pump(path: &Path, sender: &SyncSender<io::Result<Vec<u8>>>) -> io::Result<()> {
    let mut input: Box<dyn Read> = if path == "-" { Box::new(io::stdin().lock()) } else { Box::new(File::open(path)?) };
    let mut buffer = vec![0; CHUNK_BYTES];
    loop {
        match input.read(&mut buffer) {
            Ok(read) if read == 0 || sender.send(Ok(buffer[..read].to_vec())).is_err() => return Ok(()),
            Err(cause) if cause.kind() != ErrorKind::Interrupted => return Err(cause),
            _ => {}
        }
    }
}
