//! Reading text in whatever encoding it was saved. All files that are read come in through here.
//!
//! [`read`] gives UTF-8 with LF line ends, no byte-order mark, and ordinary spaces for no-break ones. [`read_verbatim`]
//! and [`read_exact`] change less, for files in which such characters matter.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::automaton::Limits;
use crate::error::{Error, ErrorKind, Result, Source};

const STDIN: &str = "<stdin>";

// These constants are round figures, and no measurement of them is recorded.

/// For a missing file, a similar name is looked for among at most this many entries of its folder.
const MOST_NEIGHBOURS: usize = 10_000;
/// UTF-16 without a byte-order mark is detected from this many bytes at the start of a file.
const SNIFFED_BYTES: usize = 1024;
/// In UTF-16, the high bytes that are zero must be more than one in this many of all bytes.
const BYTES_PER_ZERO: usize = 8;
/// Each low byte that is zero asks for this many more high ones, since binary data has zeros in both places.
const WEIGHT_OF_LOW_ZERO: usize = 4;
/// A run of this many accented letters is taken as a sign that a file is not in Windows-1252.
const SUSPECT_RUN_OF_LETTERS: usize = 4;
/// A run of this many characters beyond ASCII is such a sign too, unless they are all letters.
const SUSPECT_RUN_WITH_SIGNS: usize = 2;

/// Whether `path` is `-`, which stands for standard input or output. A file of that name is written `./-`.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Reads a file, decodes it, and tidies it with [`normalise`].
pub(crate) fn read(path: &Path, limits: &Limits) -> Result<Source> {
    decode(path.display().to_string(), read_bytes(path, limits)?, None)
}

/// Reads a file whose characters are data. Only its line ends and a byte-order mark are tidied.
pub(crate) fn read_verbatim(path: &Path, limits: &Limits) -> Result<Source> {
    decode_with(path.display().to_string(), read_bytes(path, limits)?, None, with_plain_line_ends)
}

/// Reads source text, in which even the line ends are data. It is decoded, but not tidied.
fn read_exact(path: &Path, limits: &Limits) -> Result<Source> {
    let name = path.display().to_string();
    let bytes = read_bytes(path, limits)?;
    // Plain UTF-8 bypasses `decode_with`, which would refuse a zero byte. Source text may have one.
    match str::from_utf8(&bytes).ok().filter(|_| sniff(&bytes).is_none()) {
        Some(text) => Ok(Source::new(name, text)),
        None => decode_with(name, bytes, None, |text| text),
    }
}

/// The names of the files that lie directly in `folder`, sorted and without hidden ones.
pub(crate) fn file_names(folder: &Path) -> Result<Vec<String>> {
    let failed = |error: io::Error| unreadable(&folder.display().to_string(), &error);
    let mut names = Vec::new();
    // The empty path stands for the working directory.
    for entry in Path::new(".").join(folder).read_dir().map_err(failed)? {
        let entry = entry.map_err(failed)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && entry.path().is_file() {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}

/// All files within the folder `path` at any depth, sorted and without hidden ones. If it is no folder, just `path`.
fn files_within(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    let mut folders = vec![path.to_owned()];
    while let Some(folder) = folders.pop() {
        let failed = |error: io::Error| unreadable(&folder.display().to_string(), &error);
        for entry in folder.read_dir().map_err(failed)? {
            let entry = entry.map_err(failed)?;
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            // A link to a folder is not followed, since it may lead round in a circle.
            if entry.file_type().map_err(failed)?.is_dir() {
                folders.push(entry.path());
            } else if entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    files.sort();
    Ok(files)
}

/// `text` without a byte-order mark, and with LF for CR LF. A lone CR is a line end only in a text that has no LF.
pub(crate) fn with_plain_line_ends(text: String) -> String {
    if !text.contains('\r') && !text.starts_with('\u{feff}') {
        return text;
    }
    let text = text.trim_start_matches('\u{feff}');
    if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") }
}

/// Reads the bytes of a file or of standard input, within the limits on size and memory.
pub(in crate::format) fn read_bytes(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    if is_standard_stream(path) {
        // Standard input can be read only once, but is needed both to detect its format and for its content.
        static INPUT: OnceLock<Result<Vec<u8>>> = OnceLock::new();
        return INPUT.get_or_init(|| read_all(io::stdin(), 0, STDIN, limits)).clone();
    }
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| suggest_neighbour(unreadable(&name, &error), path))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_all(file, size, &name, limits)
}

/// Reads all of standard input, and tidies it as [`read_verbatim`] does.
pub(crate) fn read_stdin(limits: &Limits) -> Result<Source> {
    decode_with(STDIN.to_owned(), read_all(io::stdin(), 0, STDIN, limits)?, None, with_plain_line_ends)
}

/// Reads all of `reader`, unless it is larger than the limits allow. `expected` is its size if that is known, or 0.
fn read_all(reader: impl Read, expected: u64, name: &str, limits: &Limits) -> Result<Vec<u8>> {
    let by_file_size = (limits.max_file_size, "--max-file-size");
    let by_memory = (limits.max_memory, limits.memory_setting());
    let (limit, flag) = by_file_size.min(by_memory);
    let mut bytes = Vec::new();
    if expected <= limit {
        bytes.reserve(expected as usize + 1);
        // A pipe has no size to check in advance. Reading one byte beyond the limit shows that it is too large.
        reader.take(limit.saturating_add(1)).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    }
    if expected.max(bytes.len() as u64) > limit {
        return Err(Error::limit(format!("`{name}` is larger than the limit of {limit} bytes ({flag})")));
    }
    Ok(bytes)
}

pub(in crate::format) fn unreadable(name: &str, error: &io::Error) -> Error {
    Error::input(format!("cannot read `{name}`: {error}"))
}

/// Adds to `error` the name of a file in the same folder for which `path` may be a typo.
fn suggest_neighbour(error: Error, path: &Path) -> Error {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = folder.read_dir().into_iter().flatten().flatten().take(MOST_NEIGHBOURS);
    let names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    error.suggest(&wanted, names.iter().map(String::as_str).filter(|&name| name != wanted))
}

/// The encoding that a byte-order mark names. Without a mark, it is UTF-16 if many bytes at odd offsets or many at even
/// offsets are zero, as the high bytes of ASCII characters are. Otherwise it is `None`.
pub(in crate::format) fn sniff(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(SNIFFED_BYTES) & !1];
    let zeros = |offset: usize| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / BYTES_PER_ZERO + WEIGHT_OF_LOW_ZERO * even => Some(UTF_16LE),
        (even, odd) if even > head.len() / BYTES_PER_ZERO + WEIGHT_OF_LOW_ZERO * odd => Some(UTF_16BE),
        _ => None,
    })
}

/// Decodes and normalises `bytes`. Without a byte-order mark or a `declared` encoding, they are taken as UTF-8 if they
/// are valid as that, and otherwise as Windows-1252, which includes the printable characters of Latin-1.
fn decode(name: String, bytes: Vec<u8>, declared: Option<&'static Encoding>) -> Result<Source> {
    decode_with(name, bytes, declared, normalise)
}

/// Like [`decode`], for a file whose header may name its `encoding`. It warns if the header seems to be wrong.
pub(in crate::format) fn decode_declared(
    name: String,
    bytes: Vec<u8>,
    encoding: Option<&'static Encoding>,
    context: &crate::format::Context,
) -> Result<Source> {
    if encoding.is_some_and(Encoding::is_single_byte)
        && !bytes.is_ascii()
        && Encoding::for_bom(&bytes).is_none()
        && str::from_utf8(&bytes).is_ok()
    {
        context.warn(format!("`{name}` is read in the encoding that its header names, but it looks like UTF-8"));
    }
    decode(name, bytes, encoding)
}

/// Decodes `bytes` as [`decode`] describes, and passes the text through `tidy`.
fn decode_with(
    name: String,
    bytes: Vec<u8>,
    declared: Option<&'static Encoding>,
    tidy: fn(String) -> String,
) -> Result<Source> {
    let mut is_guessed = false;
    let text = match sniff(&bytes).or(declared.filter(|&declared| declared != UTF_8)) {
        Some(encoding) => match encoding.decode_with_bom_removal(&bytes) {
            (text, false) => text.into_owned(),
            (text, true) => {
                return Err(malformed(name, &text, format!("these bytes are not valid {}", encoding.name())));
            }
        },
        None => match String::from_utf8(bytes) {
            Ok(text) => text,
            // Falling back to Windows-1252 would silently garble all the characters that are valid UTF-8.
            Err(error) if is_mostly_utf8(error.as_bytes()) => {
                let cause = "these bytes are not UTF-8, though the rest of the file is; save it in one encoding";
                return Err(malformed(name, &String::from_utf8_lossy(error.as_bytes()), cause.to_owned()));
            }
            Err(error) => {
                is_guessed = true;
                WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
            }
        },
    };
    let source = Source::new(name, tidy(text));
    if is_guessed {
        check_western(&source)?;
    }
    if memchr::memchr(0, source.text.as_bytes()).is_some() {
        return Err(Error::input(format!(
            "`{}` is not text in UTF-8, UTF-16 or Latin-1: it holds zero bytes",
            source.name
        )));
    }
    Ok(source)
}

/// Fails if `source`, which was decoded as Windows-1252 by guess, seems to be in another code page.
///
/// Any bytes decode as Windows-1252. But Cyrillic or Greek, say, then comes out as runs of accented letters and signs,
/// which Western text does not have.
fn check_western(source: &Source) -> Result<()> {
    let mut runs = source.text.split(|c: char| c.is_ascii() || "‘’‚“”„«»–—…¿¡".contains(c));
    let suspect_length =
        |run: &str| if run.chars().all(char::is_alphabetic) { SUSPECT_RUN_OF_LETTERS } else { SUSPECT_RUN_WITH_SIGNS };
    match runs.find(|run| run.chars().count() >= suspect_length(run)) {
        Some(run) => {
            Err(source.error(run, "this is not UTF-8, and does not look like Latin-1; save the file as UTF-8"))
        }
        None => Ok(()),
    }
}

/// Whether `bytes` have at least as many valid UTF-8 characters beyond ASCII as invalid sequences.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    valid >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

/// An error that points at the first character of `text` that could not be decoded.
fn malformed(name: String, text: &str, cause: String) -> Error {
    let source = Source::new(name, normalise(text.to_owned()));
    let at = source.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
    Error::input(cause).at(|| source.place(at..at))
}

/// Tidies what editors leave in a file. All line ends become LF, and no-break spaces ordinary ones. Byte-order marks,
/// zero-width spaces and the Ctrl-Z with which DOS ends a file are dropped.
pub(crate) fn normalise(text: String) -> String {
    const DOS_END: char = '\u{1a}';
    if text.is_ascii() && memchr::memchr2(b'\r', DOS_END as u8, text.as_bytes()).is_none() {
        return text;
    }
    let tidy = |c: char| match c {
        '\u{feff}' | '\u{200b}' => None,
        '\r' => Some('\n'),
        '\u{a0}' | '\u{2007}' | '\u{202f}' => Some(' '),
        _ => Some(c),
    };
    text.trim_end_matches(DOS_END).replace("\r\n", "\n").chars().filter_map(tidy).collect()
}

/// Gives `visit` each file that `path` stands for, with its exact text.
///
/// A folder may hold pictures and the like, so a file within one that is not text comes with `None`. It is an error
/// only if `path` itself is such a file.
pub(crate) fn visit_files(
    path: &Path,
    limits: &Limits,
    visit: &mut dyn FnMut(&Path, Option<&str>) -> Result<()>,
) -> Result<()> {
    for file in files_within(path)? {
        match read_exact(&file, limits) {
            Ok(source) => visit(&file, Some(&source.text))?,
            Err(error) if error.kind() == ErrorKind::Input && file != path => visit(&file, None)?,
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
