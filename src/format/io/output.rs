//! Writing files whole or not at all.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, ErrorKind, Result};

/// Files that are written under temporary names, and take their places only when all are complete.
#[derive(Default)]
pub(in crate::format) struct Files {
    staged: Vec<(TempPath, PathBuf)>,
}

impl Files {
    pub fn add(&mut self, path: &Path, contents: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
        self.stage(path, contents.as_ref()).map_err(|error| unwritable(path, &error))
    }

    /// Adds the file that has the name of `path` and another extension. A device or pipe has no such companion.
    pub fn add_beside(&mut self, path: &Path, extension: &str, text: &str) -> Result<()> {
        match path.with_extension(extension) {
            _ if is_special(path) => Ok(()),
            beside if beside == path => {
                Err(Error::input(format!("`{}` is the name of the file that goes with it", path.display())))
            }
            beside => self.add(&beside, text),
        }
    }

    fn stage(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        if is_special(path) {
            return std::fs::OpenOptions::new().append(true).open(path)?.write_all(bytes);
        }
        // Through a link, it is the file behind it that is replaced.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(Path::new("."));
        folder.metadata()?;
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut file = tempfile::Builder::new().prefix(".fsc-").make_in(folder, create)?;
        if let Ok(old) = target.metadata() {
            std::fs::OpenOptions::new().append(true).open(&target)?;
            file.as_file().set_permissions(old.permissions())?;
        }
        file.as_file_mut().write_all(bytes)?;
        self.staged.push((file.into_temp_path(), target));
        Ok(())
    }

    pub fn commit(self) -> Result<()> {
        for (staged, path) in self.staged {
            staged.persist(&path).map_err(|failure| unwritable(&path, &failure.error))?;
        }
        Ok(())
    }
}

/// One file, whole or not at all.
pub(crate) fn write_text(path: &Path, text: &str) -> Result<()> {
    let mut files = Files::default();
    files.add(path, text)?;
    files.commit()
}

/// Finds out before the work what would keep its result from being written to `path`.
pub(crate) fn check_destination<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    if path.is_dir() {
        return Err(unwritable(path, &io::ErrorKind::IsADirectory.into()));
    }
    if is_special(path) {
        return Ok(());
    }
    check_is_no_input(path, inputs)?;
    Files::default().add(path, "")
}

pub(crate) fn check_is_no_input<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    if inputs.into_iter().any(|input| is_same_file(input, path)) {
        return Err(Error::input(format!("`{}` is an input as well, and would be lost", path.display()))
            .hint("name another file with `-o`"));
    }
    Ok(())
}

pub(in crate::format) fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// A device, a pipe or a folder: nothing that could be replaced.
fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
        || path == Path::new("/dev/stdout")
        || path == Path::new("/dev/stderr")
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Error {
    let kind = if error.kind() == io::ErrorKind::BrokenPipe { ErrorKind::OutputClosed } else { ErrorKind::Input };
    Error::new(kind, format!("cannot write `{}`: {error}", path.display()))
}
