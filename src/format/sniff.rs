//! Telling a format by its content, where the name of the file says little.

use std::io::Read;
use std::path::Path;

use super::grammars::bnf;
use super::grammars::cfg::printed;
use super::grammars::cfg::tokens::{Token, Tokens};
use super::io::text;
use super::{Context, Format, Wanted};

use crate::error::{Error, Result};

/// So many lines are looked at.
const LINES: usize = 200;

impl Format {
    /// That of its extension. Where that says little, the content decides, and a note says so.
    pub(super) fn of_input(path: &Path, wanted: Wanted, context: &Context) -> Result<Self> {
        let by_name = Self::of(path, None);
        let says_little = match by_name {
            Ok(format) => format == Self::Corpus && wanted == Wanted::GrammarOrAutomaton,
            Err(_) => true,
        };
        // A named pipe can be read only once, but standard input is kept.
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
            None if is_standard_input => Err(Error::input("the format of standard input cannot be told")
                .hint("name it, as in `format=\"abnf\"` or `--from abnf`")),
            None => by_name,
        }
    }

    /// `.gram` and `.abnf` are SRGS if they begin with its header.
    pub(super) fn or_srgs(self, path: &Path) -> Self {
        let mut head = Vec::new();
        if matches!(self, Self::Jsgf | Self::Abnf) && path.is_file() {
            // A file that cannot be read is reported by its reader.
            let _ = std::fs::File::open(path).and_then(|file| file.take(256).read_to_end(&mut head));
        }
        // That leaves the header alike in every encoding.
        head.retain(u8::is_ascii_graphic);
        if head.starts_with(b"#ABNF") { Self::Srgs } else { self }
    }

    pub(super) fn by_content(text: &str) -> Option<Self> {
        let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !line.is_empty()).take(LINES).collect();
        let first = lines.iter().find(|line| !line.starts_with(['#', '%']) && !line.starts_with("//"));
        let begins = |mark: &str| lines.iter().any(|line| line.starts_with(mark));
        let is_rule = |line: &&str| {
            matches!(
                Tokens::new(line, false).map(|token| token.0).take(2).collect::<Vec<_>>()[..],
                [Token::Bare, Token::Arrow]
            )
        };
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

/// Arcs and final states, with some of each unless the file goes on.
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
