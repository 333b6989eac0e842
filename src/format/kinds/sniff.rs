//! Detecting the format of a file from its content, where its extension does not settle that.

use std::io::Read;
use std::path::Path;

use crate::format::grammars::bnf;
use crate::format::grammars::cfg::printed;
use crate::format::grammars::cfg::tokens::{Token, Tokens};
use crate::format::io::text;
use crate::format::{Context, Format, Wanted};

use crate::error::{Error, Result};

/// Most tests look at only this many lines that are not blank. The value is a round figure, meant to reach past a
/// licence or other comments at the top of a file.
const LINES: usize = 200;
/// The header of SRGS is looked for in this many bytes at the start of a file, which leaves room for blank lines.
const HEADER_BYTES: u64 = 256;

impl Format {
    /// The format in which to read `path`. The extension decides, unless it is unknown or missing, or is `.txt` where a
    /// corpus is of no use. The content then decides, and a note says so.
    pub(in crate::format) fn of_input(path: &Path, wanted: Wanted, context: &Context) -> Result<Self> {
        let by_name = Self::of(path, None);
        let says_little = match by_name {
            Ok(format) => format == Self::Corpus && wanted == Wanted::GrammarOrAutomaton,
            Err(_) => true,
        };
        // Looking at a named pipe would use up its content. Standard input is safe, because its bytes are cached.
        let is_standard_input = text::is_standard_stream(path);
        if !says_little || !path.is_file() && !is_standard_input {
            return by_name;
        }
        match Self::by_content(&text::read(path, context.budget.limits())?.text) {
            Some(format) => {
                (context.note)(&format!(
                    "by its content, `{}` is read as `{}`; `format=` (--from) names another format",
                    path.display(),
                    format.name()
                ));
                Ok(format)
            }
            None if is_standard_input => Err(Error::input("cannot tell the format of standard input from its content")
                .hint("name it, as in `format=\"abnf\"` or `--from abnf`")),
            None => by_name,
        }
    }

    /// This format, or SRGS if `path` is a `.gram` or `.abnf` file that begins with SRGS's header `#ABNF`.
    pub(in crate::format) fn or_srgs(self, path: &Path) -> Self {
        let mut head = Vec::new();
        if matches!(self, Self::Jsgf | Self::Abnf) && path.is_file() {
            // A file that cannot be read is reported by its reader.
            let _ = std::fs::File::open(path).and_then(|file| file.take(HEADER_BYTES).read_to_end(&mut head));
        }
        // Dropping all but visible ASCII removes a byte-order mark and the zero bytes of UTF-16.
        head.retain(u8::is_ascii_graphic);
        if head.starts_with(b"#ABNF") { Self::Srgs } else { self }
    }

    /// The format that `text` looks like, if any.
    pub(in crate::format) fn by_content(text: &str) -> Option<Self> {
        let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).take(LINES).collect();
        let first = lines.iter().find(|line| !line.starts_with(['#', '%']) && !line.starts_with("//"));
        let begins = |mark: &str| lines.iter().any(|line| line.starts_with(mark));
        let is_rule = |line: &&str| {
            matches!(
                Tokens::new(line, false).map(|token| token.0).take(2).collect::<Vec<_>>()[..],
                [Token::Bare, Token::Arrow]
            )
        };

        // Headers and other sure marks are tested first, and the guesses from the shape of the lines last.
        if begins("#ABNF") {
            Some(Self::Srgs)
        } else if begins("<grammar") {
            Some(Self::Grxml)
        } else if begins("#JSGF") {
            Some(Self::Jsgf)
        } else if begins("FSG_BEGIN") {
            Some(Self::Fsg)
        } else if lines.contains(&"%%") {
            Some(Self::Yacc)
        } else if lines.iter().any(|line| is_antlr_header(line)) && !text.contains("public <") {
            // JSGF has a line `grammar NAME;` too, which is why its public rules must be ruled out.
            Some(Self::Antlr)
        } else if begins("root ::=") {
            Some(Self::Gbnf)
        } else if first.is_some_and(is_rule) || printed::is_printed(text) {
            Some(Self::Cfg)
        } else if bnf::has_ended_rules(text) {
            Some(Self::Ebnf)
        } else {
            is_att(&lines).then_some(Self::Att)
        }
    }
}

fn is_antlr_header(line: &str) -> bool {
    let words: Vec<&str> = line.strip_suffix(';').unwrap_or("").split_whitespace().collect();
    matches!(words[..], ["grammar", _] | ["parser" | "lexer", "grammar", _])
}

/// Whether `lines` look like AT&T text: only arcs and final states, and at least one of each. If the file is longer
/// than [`LINES`], the final states may come later.
fn is_att(lines: &[&str]) -> bool {
    let is_state = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
    let mut has_arc = false;
    let mut has_final = lines.len() == LINES;
    for line in lines {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [state] if is_state(state) => has_final = true,
            [state, weight] if is_state(state) && weight.parse::<f64>().is_ok() => has_final = true,
            [from, to, ..] if is_state(from) && is_state(to) => has_arc = true,
            _ => return false,
        }
    }
    has_arc && has_final
}
