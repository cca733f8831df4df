//! Reads each file or pipe on a thread of its own, so that nothing else waits for it.

mod blocks;
mod pipe;
mod rotation;
mod tail;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread;
use std::time::Duration;

use flate2::bufread::MultiGzDecoder;

use self::blocks::{BLOCK_BYTES, Blocks};
pub(super) use self::blocks::{Block, as_text};
use self::pipe::Pipe;
use self::rotation::Log;
use crate::diagnostic::Diagnostic;
use crate::text;

const BLOCKS_AHEAD: usize = 8;
const POLL: Duration = Duration::from_millis(50);
/// Text in UTF-16 or UTF-32 can begin with fewer NUL bytes.
const SHORTEST_HOLE: [u8; 4] = [0; 4];

/// The channel closes when the input has ended.
pub(super) enum Delivery {
    Block(Block),
    /// The last line, which had no end when the reading was stopped.
    Unfinished(Block),
    /// A followed file has no more lines for now.
    CaughtUp,
    /// A followed file was emptied, and the next block is its new start.
    Emptied,
    /// Another file has taken the name of this one. Both may grow.
    Replaced(Receiver<Delivery>),
    Warning(Diagnostic),
    Failed(Diagnostic),
}

/// Asks followed logs to end with what they hold now.
#[derive(Clone, Default)]
pub(super) struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn ask(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    fn is_asked(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Whether `path` is a file, as against a pipe or standard input.
pub(super) fn is_file(path: &Path) -> bool {
    path != "-" && path.is_file()
}

/// Reads to the end.
pub(super) fn read(path: &Path) -> Result<Receiver<Delivery>, Diagnostic> {
    let owned = PathBuf::from(path);
    spawn(path, move |sender| {
        let (path, stop, failed) = (&*owned, Stop::default(), |cause| Diagnostic::io("read", &owned, cause));
        match path {
            _ if path == "-" => deliver(path, io::stdin().lock(), &stop, sender),
            _ if is_file(path) => deliver(path, File::open(path).and_then(past_hole).map_err(failed)?, &stop, sender),
            _ => deliver(path, File::open(path).map_err(failed)?, &stop, sender),
        }
    })
}

/// Reads a pipe to its end, and a file for ever, unless asked to `stop`.
pub(super) fn follow(path: &Path, stop: Stop) -> Result<Receiver<Delivery>, Diagnostic> {
    let log = Arc::new(Log::new(path, stop));
    spawn(path, move |sender| {
        let failed = |cause| Diagnostic::io("read", &log.path, cause);
        if !is_file(&log.path) {
            return deliver(&log.path, Pipe::open(&log.path, &log.stop).map_err(failed)?, &log.stop, sender);
        }
        let (file, (changed, changes), watched) = (log.open().map_err(failed)?, channel(), log.clone());
        thread::Builder::new().spawn(move || watched.watch(&changed)).map_err(failed)?;
        tail::follow(&log, (file, 0), changes, sender)
    })
}

fn spawn(
    path: &Path,
    deliver_all: impl FnOnce(&SyncSender<Delivery>) -> Result<(), Diagnostic> + Send + 'static,
) -> Result<Receiver<Delivery>, Diagnostic> {
    let (sender, receiver) = sync_channel(BLOCKS_AHEAD);
    let read = move || {
        if let Err(error) = deliver_all(&sender) {
            // The reader may have stopped listening.
            let _ = sender.send(Delivery::Failed(error));
        }
    };
    thread::Builder::new().spawn(read).map_err(|cause| Diagnostic::io("read", path, cause))?;
    Ok(receiver)
}

fn deliver(path: &Path, input: impl Read, stop: &Stop, sender: &SyncSender<Delivery>) -> Result<(), Diagnostic> {
    let content = decompressed(input).map_err(|cause| Diagnostic::io("read", path, cause))?;
    for block in Blocks::new(path, text::utf8_stream(path, content)?) {
        let block = block?;
        let is_cut_off = stop.is_asked() && block.is_unfinished();
        if sender.send(if is_cut_off { Delivery::Unfinished(block) } else { Delivery::Block(block) }).is_err() {
            break;
        }
    }
    Ok(())
}

/// When a log is emptied under a writer that keeps its own place in it, NUL bytes fill the file up to there.
fn past_hole(file: impl Read) -> io::Result<impl Read> {
    let (mut file, mut start) = (BufReader::with_capacity(BLOCK_BYTES / 4, file), Vec::new());
    (&mut file).take(SHORTEST_HOLE.len() as u64).read_to_end(&mut start)?;
    // A file that has nothing else keeps its start, and so is refused.
    while start == SHORTEST_HOLE
        && let bytes @ [_, ..] = file.fill_buf()?
    {
        let (length, zeros) = (bytes.len(), bytes.iter().take_while(|&&byte| byte == 0).count());
        file.consume(zeros);
        if zeros < length {
            start.clear();
        }
    }
    Ok(Cursor::new(start).chain(file))
}

fn decompressed<'r>(mut input: impl Read + 'r) -> io::Result<Box<dyn Read + 'r>> {
    let mut start = Vec::new();
    (&mut input).take(4).read_to_end(&mut start)?;
    let refuse = |tool| Err(io::Error::other(format!("it is compressed with {tool}; pipe it in with `{tool} -dc`")));
    let is_gzip = match start[..] {
        [0x28, 0xB5, 0x2F, 0xFD] => return refuse("zstd"),
        [0xFD, b'7', b'z', b'X'] => return refuse("xz"),
        [b'B', b'Z', b'h', b'1'..=b'9'] => return refuse("bzip2"),
        _ => start.starts_with(&[0x1F, 0x8B]),
    };
    let whole = Cursor::new(start).chain(input);
    Ok(match is_gzip {
        true => Box::new(Gzip(MultiGzDecoder::new(BufReader::with_capacity(BLOCK_BYTES, whole)))),
        false => Box::new(whole),
    })
}

/// Says in its errors that they come from decompressing.
struct Gzip<R>(R);

impl<R: Read> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let explain = |cause: io::Error| format!("its gzip data is damaged or cut short: {cause}");
        self.0.read(buffer).map_err(|cause| io::Error::new(cause.kind(), explain(cause)))
    }
}
