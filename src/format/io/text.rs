//! The one door through which all text comes in, however it was saved.
//!
//! Behind it, text is UTF-8 with LF line ends, no byte-order mark, and ordinary spaces for no-break ones.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::automaton::Limits;
use crate::error::{Error, Result, Source};

const STDIN: &str = "<stdin>";

/// `-` is standard input or output, and `./-` the file of that name.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(crate) fn read(path: &Path, limits: &Limits) -> Result<Source> {
    decode(path.display().to_string(), read_bytes(path, limits)?, None)
}

/// For a file whose characters are data: only its line ends and a byte-order mark are tidied.
pub(crate) fn read_verbatim(path: &Path, limits: &Limits) -> Result<Source> {
    decode_with(path.display().to_string(), read_bytes(path, limits)?, None, with_plain_line_ends)
}

/// For source text, in which even the line ends are data.
pub(crate) fn read_exact(path: &Path, limits: &Limits) -> Result<Source> {
    let name = path.display().to_string();
    let bytes = read_bytes(path, limits)?;
    // It may even have a zero byte.
    match str::from_utf8(&bytes).ok().filter(|_| sniff(&bytes).is_none()) {
        Some(text) => Ok(Source::new(name, text)),
        None => decode_with(name, bytes, None, |text| text),
    }
}

/// The file itself; or all files within a folder, at any depth and in order, apart from hidden ones.
pub(crate) fn files_within(path: &Path) -> Result<Vec<PathBuf>> {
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

pub(crate) fn with_plain_line_ends(text: String) -> String {
    if !text.contains('\r') && !text.starts_with('\u{feff}') {
        return text;
    }
    let text = text.trim_start_matches('\u{feff}');
    if text.contains('\n') { text.replace("\r\n", "\n") } else { text.replace('\r', "\n") }
}

pub(in crate::format) fn read_bytes(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    if is_standard_stream(path) {
        // It is read once to tell its format, and again for its content.
        static INPUT: OnceLock<Result<Vec<u8>>> = OnceLock::new();
        return INPUT.get_or_init(|| read_all(io::stdin(), 0, STDIN, limits)).clone();
    }
    let name = path.display().to_string();
    let file = File::open(path).map_err(|error| suggest_neighbour(unreadable(&name, &error), path))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_all(file, size, &name, limits)
}

pub(crate) fn read_stdin(limits: &Limits) -> Result<Source> {
    decode_with(STDIN.to_owned(), read_all(io::stdin(), 0, STDIN, limits)?, None, with_plain_line_ends)
}

fn read_all(reader: impl Read, expected: u64, name: &str, limits: &Limits) -> Result<Vec<u8>> {
    let (limit, flag) = (limits.max_file_size, "--max-file-size").min((limits.max_memory, limits.memory_setting()));
    let mut bytes = Vec::new();
    if expected <= limit {
        bytes.reserve(expected as usize + 1);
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

fn suggest_neighbour(error: Error, path: &Path) -> Error {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = folder.read_dir().into_iter().flatten().flatten().take(10_000);
    let names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    error.suggest(&wanted, names.iter().map(String::as_str).filter(|&name| name != wanted))
}

/// The encoding that a byte-order mark gives, or UTF-16 if every other byte is mostly zero.
pub(in crate::format) fn sniff(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(1024) & !1];
    let zeros = |offset: usize| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    Encoding::for_bom(bytes).map(|(encoding, _)| encoding).or(match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 8 + 4 * even => Some(UTF_16LE),
        (even, odd) if even > head.len() / 8 + 4 * odd => Some(UTF_16BE),
        _ => None,
    })
}

/// Without a mark or a `declared` encoding, text is UTF-8 if it can be, and otherwise Windows-1252 or Latin-1.
fn decode(name: String, bytes: Vec<u8>, declared: Option<&'static Encoding>) -> Result<Source> {
    decode_with(name, bytes, declared, normalise)
}

/// For a file whose header may name its `encoding`.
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

/// Any bytes decode as Windows-1252. Other code pages give themselves away by runs of accents and signs.
fn check_western(source: &Source) -> Result<()> {
    let mut runs = source.text.split(|c: char| c.is_ascii() || "‘’‚“”„«»–—…¿¡".contains(c));
    match runs.find(|run| run.chars().count() >= if run.chars().all(char::is_alphabetic) { 4 } else { 2 }) {
        Some(run) => {
            Err(source.error(run, "this is not UTF-8, and does not look like Latin-1; save the file as UTF-8"))
        }
        None => Ok(()),
    }
}

fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    valid >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

fn malformed(name: String, text: &str, cause: String) -> Error {
    let source = Source::new(name, normalise(text.to_owned()));
    let at = source.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
    Error::input(cause).at(|| source.place(at..at))
}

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
