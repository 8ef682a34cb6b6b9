//! Signals and inherited descriptors. The standard library has no safe call for the two questions
//! that are asked of the system here.

#![allow(unsafe_code)]

use std::fs::{self, File};
use std::io;
use std::os::fd::{FromRawFd, RawFd};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

/// The descriptor that a path such as `/dev/stdout` stands for, at the offset that it shares with
/// the shell. Linux would open the file behind it anew, at an offset of its own.
pub fn inherited(path: &Path) -> Option<io::Result<File>> {
    let standard = ["/dev/stdin", "/dev/stdout", "/dev/stderr"].map(Path::new);
    let number: RawFd = match standard.iter().zip(0..).find(|(name, _)| **name == path) {
        Some((_, number)) => number,
        None => {
            let name = path.strip_prefix("/dev/fd").or(path.strip_prefix("/proc/self/fd")).ok()?;
            name.to_str()?.parse().ok()?
        }
    };
    // SAFETY: the call takes no pointer, and fails if the number is no open descriptor.
    Some(match unsafe { libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the copy is open, and nothing else owns it.
        copy => Ok(unsafe { File::from_raw_fd(copy) }),
    })
}

/// The files to remove on a signal. `None` until the signals are being watched.
static DRAFTS: Mutex<Option<Vec<PathBuf>>> = Mutex::new(None);

/// Creates a file that a signal removes, as a signal runs no destructor.
pub fn create_draft(path: &Path) -> io::Result<File> {
    // The lock is held until the file is listed, so that no signal can come between.
    let mut drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
    if drafts.is_none() {
        watch_signals()?;
    }
    let drafts = drafts.get_or_insert_default();
    let file = File::create_new(path)?;
    drafts.push(path.to_owned());
    Ok(file)
}

fn watch_signals() -> io::Result<()> {
    let ending = [SIGHUP, SIGINT, SIGQUIT, SIGTERM];
    let mut signals = Signals::new(ending.into_iter().filter(|&signal| !is_ignored(signal)))?;
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
            // A draft may have its final name by now, and the process ends either way.
            drafts.iter().flatten().for_each(|draft| _ = fs::remove_file(draft));
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    Ok(())
}

/// Whether the caller has asked for that, as `nohup` does and a script does for `csvpp ... &`.
fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`. With no new action, the call only fills in the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
