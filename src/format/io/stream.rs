//! Input that is tested record by record, and may never end.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::text::{normalise, sniff, unreadable};
use crate::automaton::Limits;
use crate::error::{Error, Result};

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

/// Takes the lines of a stream.
pub(crate) trait LineSink {
    fn line(&mut self, line: &[u8]) -> Result<()>;
    /// No more input is at hand, so whoever waits for the output should get it.
    fn pause(&mut self) -> Result<()>;
}

/// Passes on each line as UTF-8 without its end, holding no more than one line at a time.
pub(crate) fn stream(input: impl Read, records: Records, limits: &Limits, sink: &mut impl LineSink) -> Result<()> {
    const BUFFER: usize = 1 << 16;
    let failed = |error: io::Error| unreadable("<stdin>", &error);
    let mut input = BufReader::with_capacity(BUFFER, input);
    let ends = match records.end {
        RecordEnd::ZeroByte => (0, 0),
        RecordEnd::LineFeed => (b'\n', b'\n'),
        RecordEnd::AnyLineEnd => (b'\n', b'\r'),
    };

    let head = input.fill_buf().map_err(failed)?;
    // Where zero bytes may be data, only a byte-order mark tells UTF-16.
    let encoding =
        if records.end == RecordEnd::AnyLineEnd { sniff(head) } else { Encoding::for_bom(head).map(|found| found.0) };
    let input: Box<dyn Read> = match encoding.filter(|&encoding| encoding != UTF_8) {
        None => Box::new(input),
        utf16 => Box::new(DecodeReaderBytesBuilder::new().encoding(utf16).build(input)),
    };
    let mut input = BufReader::with_capacity(BUFFER, input);
    let mut unfinished = Vec::new();
    let mut after_return = false;
    let sink = &mut WithoutByteOrderMark { sink, is_at_start: true };
    loop {
        let chunk = input.fill_buf().map_err(failed)?;
        if chunk.is_empty() {
            return if unfinished.is_empty() { Ok(()) } else { sink.line(&records.clean(&unfinished)) };
        }
        let mut start = 0;
        let is_ascii = chunk.is_ascii();
        for end in memchr::memchr2_iter(ends.0, ends.1, chunk) {
            let line = &chunk[std::mem::replace(&mut start, end + 1)..end];
            let ends_crlf = std::mem::replace(&mut after_return, chunk[end] == b'\r') && chunk[end] == b'\n';
            if !unfinished.is_empty() {
                unfinished.extend_from_slice(line);
                sink.line(&records.clean(&std::mem::take(&mut unfinished)))?;
            } else if !(ends_crlf && line.is_empty()) {
                sink.line(&if is_ascii { Cow::Borrowed(line) } else { records.clean(line) })?;
            }
        }
        unfinished.extend_from_slice(&chunk[start..]);
        if unfinished.len() as u64 > limits.max_file_size.min(limits.max_memory / 4) {
            return Err(Error::limit(format!(
                "a line is longer than the limit of {} bytes (--max-file-size)",
                unfinished.len()
            )));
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
    fn clean(self, line: &[u8]) -> Cow<'_, [u8]> {
        if self.is_verbatim || line.is_ascii() {
            return Cow::Borrowed(line);
        }
        let text =
            str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::Borrowed);
        Cow::Owned(normalise(text.into_owned()).into_bytes())
    }
}
