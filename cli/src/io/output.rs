//! Standard output, or a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use same_file::Handle;
use tempfile::TempPath;

use super::Input;
use crate::failure::{Failure, Result};

pub struct Output {
    file: File,
    /// The file that is being written, and the name that it takes at the end.
    draft: Option<(TempPath, PathBuf)>,
    is_gzip: bool,
}

impl Output {
    /// No path, or `-`, is standard output.
    pub fn create(path: Option<&Path>, input: &Input) -> Result<Self> {
        let Some(path) = path.filter(|path| *path != Path::new("-")) else {
            refuse_to_print_into(input)?;
            let file = Handle::stdout()?.as_file().try_clone()?;
            return Ok(Self { file, draft: None, is_gzip: false });
        };
        // Opening a named pipe to look at it would wait for a writer.
        if path.is_file() {
            refuse_if_same(Handle::from_path(path), input)?;
        }
        Self::at(path).map_err(|error| Failure::io(&format!("create {}", path.display()), &error))
    }

    fn at(path: &Path) -> io::Result<Self> {
        let is_gzip = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz"));
        let existing = fs::metadata(path).ok();
        // A device or a pipe cannot be replaced, and nor can the file behind `/dev/stdout`.
        let is_descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"]
            .iter()
            .any(|it| path.starts_with(it));
        if is_descriptor || existing.as_ref().is_some_and(|it| !it.is_file()) {
            return Ok(Self {
                file: File::options().append(true).open(path)?,
                draft: None,
                is_gzip,
            });
        }
        // A symbolic link stays one, and its target is replaced.
        let path =
            if existing.is_some() { path.canonicalize() } else { std::path::absolute(path) }?;
        let folder = path.parent().unwrap_or(&path);
        let create = |draft: &Path| File::create_new(draft);
        let (file, draft) =
            tempfile::Builder::new().prefix(".csvpp-").make_in(folder, create)?.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        #[cfg(unix)]
        remove_on_signal(draft.to_path_buf())?;
        Ok(Self { file, draft: Some((draft, path)), is_gzip })
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Lets `write` fill the output. Only if that succeeds does a file get its name.
    pub fn fill(self, write: impl FnOnce(&mut (dyn Write + Send)) -> Result) -> Result {
        let mut buffer = BufWriter::with_capacity(64 << 10, &self.file);
        if self.is_gzip {
            let mut encoder = BufWriter::new(GzEncoder::new(&mut buffer, Compression::default()));
            write(&mut encoder)?;
            encoder.into_inner().map_err(io::Error::from)?.finish()?;
        } else {
            write(&mut buffer)?;
        }
        buffer.flush()?;
        if let Some((draft, path)) = self.draft {
            self.file.sync_all()?;
            let action = format!("create {}", path.display());
            draft.persist(&path).map_err(|failure| Failure::io(&action, &failure.error))?;
        }
        Ok(())
    }
}

/// With `csvpp view a.csv >> a.csv` the command would read what it prints, without end.
pub fn refuse_to_print_into(input: &Input) -> Result {
    refuse_if_same(Handle::stdout(), input)
}

fn refuse_if_same(output: io::Result<Handle>, input: &Input) -> Result {
    if output.is_ok_and(|output| input.is(&output)) {
        return Err(Failure::call(format!("the output is the input, {}", input.name()))
            .with_remedy("write to another file"));
    }
    Ok(())
}

/// A signal runs no destructor, so Ctrl-C would leave the draft behind.
#[cfg(unix)]
fn remove_on_signal(draft: PathBuf) -> io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    let mut signals = signal_hook::iterator::Signals::new([SIGINT, SIGTERM])?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            // The draft may have its name by now, and the process ends either way.
            let _ = fs::remove_file(draft);
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}
