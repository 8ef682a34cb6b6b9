//! A file or standard input, unzipped if need be, with a progress bar.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read, Seek};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use same_file::Handle;

use crate::failure::{Failure, Result};

/// One pass over the input's bytes.
pub type Source<'i> = Box<dyn BufRead + 'i>;

pub struct Input {
    name: String,
    file: File,
    /// Where the data starts, if the file can be read again. A shell may have read a part of it.
    start: Option<u64>,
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
        Ok(Self { name, file, start, progress: ProgressBar::hidden() })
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
            let copy = tempfile::tempfile().and_then(|mut copy| {
                io::copy(&mut self.progress.wrap_read(&self.file), &mut copy).map(|_| copy)
            });
            let folder = std::env::temp_dir();
            self.file = copy.map_err(|error| {
                Failure::io(&format!("copy {} to {}", self.name, folder.display()), &error)
                    .with_remedy("it has to be read twice: name a file, or another `TMPDIR`")
            })?;
            self.start = Some(0);
        }
        Ok(())
    }

    /// Starts a pass. `task` labels the progress bar.
    pub fn read(&self, task: &'static str) -> Result<Source<'_>> {
        self.rewind(task).map_err(|error| Failure::io(&format!("read {}", self.name), &error))
    }

    fn rewind(&self, task: &'static str) -> io::Result<Source<'_>> {
        let mut length = None;
        if let Some(start) = self.start {
            (&self.file).seek(io::SeekFrom::Start(start))?;
            length = Some(self.file.metadata()?.len().saturating_sub(start));
        }
        self.begin(task, length);
        let mut signature = Vec::new();
        (&self.file).take(2).read_to_end(&mut signature)?;
        let is_gzip = signature == [0x1f, 0x8b];
        let bytes = Cursor::new(signature).chain(self.progress.wrap_read(&self.file));
        Ok(match is_gzip {
            true => Box::new(BufReader::new(Gunzip(MultiGzDecoder::new(bytes)))),
            false => Box::new(BufReader::new(bytes)),
        })
    }

    fn begin(&self, task: &'static str, length: Option<u64>) {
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

/// Says that an error is about gzip, which "unexpected end of file" alone does not.
struct Gunzip<R>(MultiGzDecoder<R>);

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.raw_os_error() {
            Some(_) => error,
            None => {
                let cause = format!("the gzip data is damaged or cut short ({error})");
                io::Error::new(io::ErrorKind::InvalidData, cause)
            }
        })
    }
}
