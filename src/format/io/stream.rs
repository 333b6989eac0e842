//! Reading input record by record, as a filter does. The input may be endless, so it is never held as a whole.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::text::{normalise, sniff, unreadable};
use crate::automaton::Limits;
use crate::error::{Error, Result};

/// A line may take one part in this many of the memory limit, which leaves room for the copies that cleaning it makes.
/// The value is a round figure.
const SHARE_OF_MEMORY_FOR_LINE: u64 = 4;

/// How a stream is cut into records, which are usually its lines.
#[derive(Clone, Copy)]
pub(crate) struct Records {
    pub end: RecordEnd,
    /// Whether every character within a record is data, so that no-break spaces and the like are not tidied.
    pub is_verbatim: bool,
}

/// What ends a record.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RecordEnd {
    ZeroByte,
    /// LF alone, for input in which CR is data.
    LineFeed,
    /// LF, CR LF or CR.
    AnyLineEnd,
}

/// The receiver of a stream's lines.
pub(crate) trait LineSink {
    /// Takes one line, without its end.
    fn line(&mut self, line: &[u8]) -> Result<()>;
    /// Called before a read that may block. The sink should flush its output, since someone may be waiting for it.
    fn pause(&mut self) -> Result<()>;
}

/// Passes each record of `input` to `sink`, without its end. It holds only a buffer and the present record.
///
/// Records are converted to UTF-8, except that verbatim ones are passed on as they are unless the input is UTF-16.
pub(crate) fn stream(input: impl Read, records: Records, limits: &Limits, sink: &mut impl LineSink) -> Result<()> {
    // The usual capacity of a pipe on Linux, so that one read can empty it.
    const BUFFER: usize = 1 << 16;
    let failed = |error: io::Error| unreadable("<stdin>", &error);
    let mut input = BufReader::with_capacity(BUFFER, input);
    let ends = match records.end {
        RecordEnd::ZeroByte => (0, 0),
        RecordEnd::LineFeed => (b'\n', b'\n'),
        RecordEnd::AnyLineEnd => (b'\n', b'\r'),
    };

    let head = input.fill_buf().map_err(failed)?;
    // The first of these marks begins like that of UTF-16, as which the input would be misread.
    if head.starts_with(b"\xff\xfe\0\0") || head.starts_with(b"\0\0\xfe\xff") {
        return Err(Error::input("standard input is in UTF-32, which is not read; convert it to UTF-8"));
    }
    // Where zero bytes may be data, only a byte-order mark tells UTF-16.
    let encoding =
        if records.end == RecordEnd::AnyLineEnd { sniff(head) } else { Encoding::for_bom(head).map(|found| found.0) };
    let input: Box<dyn Read> = match encoding.filter(|&encoding| encoding != UTF_8) {
        None => Box::new(input),
        utf16 => Box::new(DecodeReaderBytesBuilder::new().encoding(utf16).build(input)),
    };

    let mut input = BufReader::with_capacity(BUFFER, input);
    // `unfinished` is the start of a line whose end has not been read yet.
    let mut unfinished = Vec::new();
    let mut after_return = false;
    let sink = &mut WithoutByteOrderMark { sink, is_at_start: true };
    loop {
        let chunk = input.fill_buf().map_err(failed)?;
        if chunk.is_empty() {
            return if unfinished.is_empty() { Ok(()) } else { sink.line(&records.clean(&unfinished)) };
        }
        let mut start = 0;
        // ASCII needs no cleaning, and one test of the whole chunk is cheaper than one for each line.
        let is_ascii = chunk.is_ascii();
        for end in memchr::memchr2_iter(ends.0, ends.1, chunk) {
            let line = &chunk[start..end];
            start = end + 1;
            // CR LF is found as two ends, perhaps in two chunks. The empty line between them must be dropped.
            let ends_crlf = after_return && chunk[end] == b'\n';
            after_return = chunk[end] == b'\r';
            if !unfinished.is_empty() {
                unfinished.extend_from_slice(line);
                sink.line(&records.clean(&std::mem::take(&mut unfinished)))?;
            } else if !(ends_crlf && line.is_empty()) {
                sink.line(&if is_ascii { Cow::Borrowed(line) } else { records.clean(line) })?;
            }
        }
        unfinished.extend_from_slice(&chunk[start..]);
        let by_file_size = (limits.max_file_size, "--max-file-size");
        let by_memory = (limits.max_memory / SHARE_OF_MEMORY_FOR_LINE, limits.memory_setting());
        let (limit, setting) = by_file_size.min(by_memory);
        if unfinished.len() as u64 > limit {
            return Err(Error::limit(format!("a line is longer than the limit of {limit} bytes ({setting})")));
        }
        let length = chunk.len();
        input.consume(length);
        sink.pause()?;
    }
}

/// Takes the byte-order mark off the first line. The mark tells the encoding, and is no character of the text.
struct WithoutByteOrderMark<'a, S> {
    sink: &'a mut S,
    is_at_start: bool,
}

impl<S: LineSink> LineSink for WithoutByteOrderMark<'_, S> {
    #[inline]
    fn line(&mut self, mut line: &[u8]) -> Result<()> {
        if self.is_at_start {
            self.is_at_start = false;
            line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        }
        self.sink.line(line)
    }

    fn pause(&mut self) -> Result<()> {
        self.sink.pause()
    }
}

impl Records {
    /// Unless records are verbatim, decodes `line` as UTF-8 or else as Windows-1252, and normalises it as a file is.
    fn clean(self, line: &[u8]) -> Cow<'_, [u8]> {
        if self.is_verbatim || line.is_ascii() {
            return Cow::Borrowed(line);
        }
        let text =
            str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::Borrowed);
        Cow::Owned(normalise(text.into_owned()).into_bytes())
    }
}
