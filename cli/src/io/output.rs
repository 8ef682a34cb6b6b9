//! Standard output, or a file that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;
use same_file::Handle;
use tempfile::TempPath;

use super::Input;
#[cfg(unix)]
use super::unix::{create_draft, inherited};
use crate::failure::{Failure, Result};

/// As many symbolic links in a row as Linux follows.
const MOST_LINKS: usize = 40;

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
        let in_place = |file| Self { file, draft: None, is_gzip };
        // A symbolic link stays one, and its target is replaced or created.
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            if let Some(file) = inherited(&path) {
                return file.map(in_place);
            }
            // A device or a pipe cannot be replaced.
            if fs::metadata(&path).is_ok_and(|it| !it.is_file()) {
                return File::options().append(true).open(path).map(in_place);
            }
            let Ok(target) = fs::read_link(&path) else { return Self::draft_for(path, is_gzip) };
            path.pop();
            path.push(target);
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }

    fn draft_for(path: PathBuf, is_gzip: bool) -> io::Result<Self> {
        let permissions = fs::metadata(&path).ok().map(|existing| existing.permissions());
        if let Some(permissions) = &permissions {
            // Renaming asks only the folder for permission, so the file is asked here.
            if permissions.readonly() {
                return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
            }
            File::options().write(true).open(&path)?;
        }
        let folder = path.parent().unwrap_or(&path);
        let draft = tempfile::Builder::new().prefix(".csvpp-").make_in(folder, create_draft)?;
        let (file, draft) = draft.into_parts();
        permissions.map_or(Ok(()), |permissions| file.set_permissions(permissions))?;
        let path = folder.canonicalize()?.join(path.file_name().unwrap_or_default());
        Ok(Self { file, draft: Some((draft, path)), is_gzip })
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Whether writing to both would mix their bytes, or let one replace the other.
    pub fn is(&self, other: &Self) -> bool {
        let regular_file = |it: &Self| {
            let file = it.draft.as_ref().map_or(it.file.try_clone(), |(_, path)| File::open(path));
            let file = file.ok().filter(|file| file.metadata().is_ok_and(|it| it.is_file()))?;
            Handle::from_file(file).ok()
        };
        let paths = self.draft.as_ref().zip(other.draft.as_ref());
        paths.is_some_and(|((_, own), (_, others))| own == others)
            || regular_file(self).is_some_and(|own| Some(own) == regular_file(other))
    }

    /// Tells whether the name ends in `.gz`, and leaves it to the caller to compress.
    pub fn take_gzip(&mut self) -> bool {
        std::mem::take(&mut self.is_gzip)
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

#[cfg(not(unix))]
fn inherited(_: &Path) -> Option<io::Result<File>> {
    None
}

#[cfg(not(unix))]
fn create_draft(path: &Path) -> io::Result<File> {
    File::create_new(path)
}
