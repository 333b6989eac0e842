//! Writing files whole or not at all.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::error::{Error, ErrorKind, Result};

/// Files that are written under temporary names, and take their places only when all are complete.
#[derive(Default)]
pub(in crate::format) struct Files {
    /// Each temporary file, and the path that it is to get. Dropping a `TempPath` deletes its file.
    staged: Vec<(TempPath, PathBuf)>,
}

impl Files {
    /// Writes `contents` to a temporary file, which [`Self::commit`] moves to `path`. A device or a pipe is written to
    /// at once.
    pub fn add(&mut self, path: &Path, contents: &(impl AsRef<[u8]> + ?Sized)) -> Result<()> {
        self.stage(path, contents.as_ref()).map_err(|error| unwritable(path, &error))
    }

    /// Adds a companion file, which has the name of `path` with another extension. A device or a pipe gets none.
    pub fn add_beside(&mut self, path: &Path, extension: &str, text: &str) -> Result<()> {
        match path.with_extension(extension) {
            _ if is_special(path) => Ok(()),
            beside if beside == path => Err(Error::input(format!(
                "cannot write `{}`: the `.{extension}` file that goes beside it would have the same name",
                path.display()
            ))),
            beside => self.add(&beside, text),
        }
    }

    fn stage(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        if is_special(path) {
            return std::fs::OpenOptions::new().append(true).open(path)?.write_all(bytes);
        }
        // If `path` is a link, the file behind it is replaced and the link stays. The temporary file goes into the same
        // folder, because renaming is atomic only within one file system.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let folder = target.parent().unwrap_or(Path::new("."));
        folder.metadata()?;
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut file = tempfile::Builder::new().prefix(".fsc-").make_in(folder, create)?;
        if let Ok(old) = target.metadata() {
            // Renaming would replace even a read-only file, so check that this one may be written.
            std::fs::OpenOptions::new().append(true).open(&target)?;
            file.as_file().set_permissions(old.permissions())?;
        }
        file.as_file_mut().write_all(bytes)?;
        self.staged.push((file.into_temp_path(), target));
        Ok(())
    }

    /// Moves all files to their places.
    pub fn commit(self) -> Result<()> {
        for (staged, path) in self.staged {
            staged.persist(&path).map_err(|failure| unwritable(&path, &failure.error))?;
        }
        Ok(())
    }
}

/// Writes one file, whole or not at all.
pub(crate) fn write_text(path: &Path, text: &str) -> Result<()> {
    let mut files = Files::default();
    files.add(path, text)?;
    files.commit()
}

/// Fails if `path` cannot be written or is one of `inputs`, so that the user learns it before any long work.
pub(crate) fn check_destination<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    if path.is_dir() {
        return Err(unwritable(path, &io::ErrorKind::IsADirectory.into()));
    }
    if is_special(path) {
        return Ok(());
    }
    check_is_no_input(path, inputs)?;
    // Without a commit, this only makes a temporary file and deletes it again.
    Files::default().add(path, "")
}

/// Fails if writing `path` would overwrite one of `inputs`.
pub(crate) fn check_is_no_input<'a>(path: &Path, inputs: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    if inputs.into_iter().any(|input| is_same_file(input, path)) {
        return Err(Error::input(format!("`{}` is an input as well, and would be lost", path.display()))
            .hint("name another file with `-o`"));
    }
    Ok(())
}

/// Whether both paths exist and lead to the same file.
pub(in crate::format) fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}

/// Whether `path` is a device, a pipe or a folder, none of which can be replaced by renaming a file.
fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_file())
        || path == Path::new("/dev/stdout")
        || path == Path::new("/dev/stderr")
}

/// The error for a failure to write `path`. A closed pipe has a kind of its own, since it is no fault of the input.
pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Error {
    let kind = if error.kind() == io::ErrorKind::BrokenPipe { ErrorKind::OutputClosed } else { ErrorKind::Input };
    Error::new(kind, format!("cannot write `{}`: {error}", path.display()))
}
