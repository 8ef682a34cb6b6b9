//! A file or standard input, unzipped if need be, with a progress bar.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read, Seek};
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use same_file::Handle;

use super::Signature;
use super::gunzip::Gunzip;
use crate::failure::{Failure, Result};

/// One pass over the input's bytes.
pub type Bytes<'i> = Box<dyn BufRead + 'i>;

const BUFFER_SIZE: usize = 64 << 10;

pub struct Input {
    name: String,
    file: File,
    /// Where the data starts, if the file can be read again. A shell may have read a part of it.
    start: Option<u64>,
    /// Known once a pass has started.
    is_gzip: Cell<bool>,
    progress: ProgressBar,
}

impl Input {
    /// No path, or `-`, is standard input.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        if path.is_none() && io::stdin().is_terminal() {
            return Err(Failure::call("there is no input")
                .with_remedy("name a file, pipe one in, or give `-` to type the records"));
        }
        let (name, file) = match path.filter(|path| *path != Path::new("-")) {
            Some(path) => (path.display().to_string(), File::open(path)),
            None => {
                let file = Handle::stdin().and_then(|stdin| stdin.as_file().try_clone());
                ("standard input".to_owned(), file)
            }
        };
        let cannot_open = |error| Failure::io(&format!("open {name}"), &error);
        let mut file = file.map_err(cannot_open)?;
        let is_regular = file.metadata().map_err(cannot_open)?.is_file();
        let start = file.stream_position().ok().filter(|_| is_regular);
        Ok(Self { name, file, start, is_gzip: Cell::new(false), progress: ProgressBar::hidden() })
    }

    /// Shows a progress bar, if standard error is a terminal and nobody is typing the input.
    pub fn show_progress(&mut self) {
        if io::stderr().is_terminal() && !self.file.is_terminal() {
            self.progress = ProgressBar::no_length().with_finish(ProgressFinish::AndClear);
        }
    }

    pub fn progress(&self) -> &ProgressBar {
        &self.progress
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether `other` is this very file, under whatever name.
    pub fn is(&self, other: &Handle) -> bool {
        let this = self.file.try_clone().and_then(Handle::from_file);
        self.start.is_some() && this.is_ok_and(|this| this == *other)
    }

    /// Allows several passes. A pipe is copied to a nameless temporary file for that.
    pub fn keep(&mut self) -> Result {
        if self.start.is_none() {
            self.begin("Receiving", None);
            self.file = self.copy(&mut self.progress.wrap_read(&self.file))?;
            self.start = Some(0);
        }
        Ok(())
    }

    /// The data as a file of its own, for a format that is not read from its start to its end.
    pub fn whole_file(&mut self) -> Result<File> {
        let (mut bytes, _) = self.read("Receiving")?;
        let is_ready = self.start == Some(0) && !self.is_gzip.get();
        let copy = (!is_ready).then(|| self.copy(&mut bytes)).transpose()?;
        drop(bytes);
        if let Some(copy) = copy {
            (self.file, self.start) = (copy, Some(0));
        }
        self.file.try_clone().map_err(|error| self.cannot_read(&error))
    }

    fn copy(&self, bytes: &mut dyn Read) -> Result<File> {
        let copy =
            tempfile::tempfile().and_then(|mut copy| io::copy(bytes, &mut copy).map(|_| copy));
        copy.map_err(|error| match error.kind() {
            io::ErrorKind::InvalidData => self.cannot_read(&error),
            _ => {
                let action = format!("copy {} to {}", self.name, std::env::temp_dir().display());
                Failure::io(&action, &error)
                    .with_remedy("it has to be read twice: name a file, or another `TMPDIR`")
            }
        })
    }

    /// Starts a pass, and tells what its first bytes look like. `task` labels the progress bar.
    pub fn read(&self, task: &'static str) -> Result<(Bytes<'_>, Option<Signature>)> {
        let (bytes, signature) = self.rewind(task).map_err(|error| self.cannot_read(&error))?;
        if let Some(Signature::Compressed { name, unpacker }) = signature {
            let cause = format!("{} is compressed with {name}, and only gzip is read", self.name);
            return Err(
                Failure::data(cause).with_remedy(format!("pipe it in through `{unpacker}`"))
            );
        }
        Ok((bytes, signature))
    }

    fn cannot_read(&self, error: &io::Error) -> Failure {
        Failure::io(&format!("read {}", self.name), error)
    }

    fn rewind(&self, task: &'static str) -> io::Result<(Bytes<'_>, Option<Signature>)> {
        let mut length = None;
        if let Some(start) = self.start {
            (&self.file).seek(io::SeekFrom::Start(start))?;
            length = Some(self.file.metadata()?.len().saturating_sub(start));
        }
        self.begin(task, length);
        let (bytes, signature) = with_signature(self.progress.wrap_read(&self.file))?;
        self.is_gzip.set(signature == Some(Signature::Gzip));
        if self.is_gzip.get() { with_signature(Gunzip::new(bytes)) } else { Ok((bytes, signature)) }
    }

    /// Starts the progress bar anew.
    pub fn begin(&self, task: &'static str, length: Option<u64>) {
        let template = match length {
            Some(_) => "{prefix} {wide_bar} {bytes}/{total_bytes}, {eta} left",
            None => "{prefix} {spinner} {bytes}",
        };
        self.progress.set_style(ProgressStyle::with_template(template).expect("a valid template"));
        self.progress.set_prefix(task);
        length.into_iter().for_each(|length| self.progress.set_length(length));
        self.progress.reset();
    }
}

/// Looks at the first bytes, and leaves them to be read.
fn with_signature<'i>(mut source: impl Read + 'i) -> io::Result<(Bytes<'i>, Option<Signature>)> {
    let mut start = Vec::new();
    source.by_ref().take(32).read_to_end(&mut start)?;
    let signature = Signature::of(&start);
    // A terminal would wait for more after it has said that there is none.
    let rest = source.take(if start.len() < 32 { 0 } else { u64::MAX });
    Ok((Box::new(BufReader::with_capacity(BUFFER_SIZE, Cursor::new(start).chain(rest))), signature))
}
