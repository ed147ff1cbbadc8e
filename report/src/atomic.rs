//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::Failure;

/// The temporary files that are being written.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Writes a file. If that fails or is cut short, an earlier file of that name stays as it was.
pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    write_atomically_with(path, |file| file.write_all(contents))
}

/// As [`write_atomically`], for contents that are made piece by piece.
pub fn write_atomically_with(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    replace(path, write)
        .map_err(|error| Failure::bad_input(format!("{}: cannot write: {error}", path.display())))
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    static SERIAL: AtomicU64 = AtomicU64::new(0);
    let fill = |file: File| {
        let mut buffered = BufWriter::with_capacity(1 << 16, file);
        write(&mut buffered)?;
        buffered.into_inner().map_err(|error| error.into_error())
    };
    let earlier = fs::metadata(path).ok();
    // A device or a pipe must be written to, and never replaced.
    if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        return fill(File::options().write(true).open(path)?).map(drop);
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let serial = SERIAL.fetch_add(1, Ordering::Relaxed);
    let nanos = std::time::UNIX_EPOCH.elapsed().map_or(0, |time| time.subsec_nanos());
    let temporary = path.with_file_name(format!(".certl-{}-{serial}-{nanos}", std::process::id()));
    let file = {
        let mut unfinished = unfinished();
        let file = File::create_new(&temporary)?;
        unfinished.push(temporary.clone());
        file
    };
    let result = fill(file).and_then(|file| {
        if let Some(earlier) = earlier {
            file.set_permissions(earlier.permissions())?;
            file.sync_all()?;
        }
        fs::rename(&temporary, &path)
    });
    if result.is_err() {
        _ = fs::remove_file(&temporary);
    }
    unfinished().retain(|other| *other != temporary);
    result
}

/// Removes what is half written, for a program that is about to exit on a signal. No further write
/// can start while the result is held.
pub fn abandon_writes() -> impl Sized {
    let unfinished = unfinished();
    unfinished.iter().for_each(|temporary| _ = fs::remove_file(temporary));
    unfinished
}
