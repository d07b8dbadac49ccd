//! Writes a file whole or not at all.

use super::console::Console;
use crate::error::{Error, Result};
use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Writes to `path`, or to standard output for `-` or no path.
pub(crate) fn deliver(path: Option<&Path>, content: &str, out: &mut Console) -> Result<()> {
    match path.filter(|path| !is_stdout(path)) {
        Some(path) => replace(path, content)
            .map_err(|error| Error::Input(format!("cannot write {}: {error}", path.display()))),
        None => {
            out.write(content);
            Ok(())
        }
    }
}

pub(crate) fn is_stdout(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

fn replace(path: &Path, content: &str) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe must be written to, not replaced.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, content);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened as any new file is, so that it gets the usual permissions.
    let mut draft = tempfile::Builder::new().make_in(folder, |path| fs::File::create_new(path))?;
    draft.write_all(content.as_bytes())?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(target).map(drop).map_err(|failure| failure.error)
}

/// Rows as CSV text.
pub(crate) fn csv(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    rows.into_iter().try_for_each(|row| writer.write_record(row)).expect("the rows are equally long");
    String::from_utf8_lossy(&writer.into_inner().expect("memory takes every write")).into_owned()
}
