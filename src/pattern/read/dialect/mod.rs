//! Patterns as Python, PCRE and JavaScript read them.
//!
//! One parser reads all three, and asks its [`Dialect`] where they differ: `groups` has the structure, `escapes` the
//! single characters and anchors, and `classes` the sets. What it cannot read exactly, it refuses by name.
//!
//! A call of a subroutine, and JavaScript's `\1`, depend on groups that come later. So the parser makes *passes* over the
//! text, each with the groups that the one before has found.

mod classes;
mod escapes;
mod groups;
pub(super) mod units;

use super::doubts::{is_between_slashes, slashes_as_characters};
use crate::automaton::Budget;
use crate::error::{Error, ErrorKind, Result, Source, Warning};
use crate::pattern::Syntax;
use crate::pattern::term::{Term, Terms};
use crate::symbol::CharSet;

const VERTICAL_SPACE: &str = r"[\n-\r\x85\u2028\u2029]";

#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    /// `re` of Python 3.11 to 3.13, for `str`.
    Python,
    /// PCRE2 in UTF mode, without UCP.
    Pcre,
    /// With the flag `u`.
    Javascript,
    /// Without it: a looser syntax, and [`units`] in the place of characters.
    LegacyJavascript,
}

impl Dialect {
    fn is_javascript(self) -> bool {
        matches!(self, Self::Javascript | Self::LegacyJavascript)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Python => "Python",
            Self::Pcre => "PCRE",
            Self::Javascript | Self::LegacyJavascript => "JavaScript",
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    is_multiline: bool,
    dot_is_all: bool,
    /// Space and comments are skipped.
    is_extended: bool,
    is_ascii: bool,
    is_ungreedy: bool,
}

impl Flags {
    /// Returns whether the dialect has that flag.
    fn set(&mut self, flag: char, is_on: bool, dialect: Dialect) -> bool {
        match (flag, dialect) {
            ('i', _) => self.ignores_case = is_on,
            ('m', _) => self.is_multiline = is_on,
            ('s', _) => self.dot_is_all = is_on,
            ('x', Dialect::Python | Dialect::Pcre) => self.is_extended = is_on,
            ('a' | 'u', Dialect::Python) if is_on => self.is_ascii = flag == 'a',
            ('U', Dialect::Pcre) => self.is_ungreedy = is_on,
            _ => return false,
        }
        true
    }
}

/// What a count may follow.
struct Atom {
    term: Term,
    can_repeat: bool,
}

impl From<Term> for Atom {
    fn from(term: Term) -> Self {
        Self { term, can_repeat: true }
    }
}

/// What may stand in a class too.
enum Member {
    /// A code point, which may be a surrogate.
    Code(u32),
    /// Such as `\d`. Ignoring case does not change it any more.
    Set(CharSet),
}

/// A capturing group.
#[derive(Clone, PartialEq)]
struct Group<'a> {
    name: Option<&'a str>,
    /// Missing while it is open, and while it calls a group that has none.
    term: Option<Term>,
}

struct Parser<'a> {
    source: &'a Source,
    dialect: Dialect,
    terms: &'a mut Terms,
    budget: &'a Budget,
    rest: &'a str,
    flags: Flags,
    /// Between PCRE's `\Q` and `\E`.
    is_quoting: bool,
    depth: usize,
    groups: Vec<Group<'a>>,
    /// Those of the pass before.
    all_groups: Option<Vec<Group<'a>>>,
    /// What this pass could not read for want of those.
    postponed: Vec<&'a str>,
    /// The text of the last greedy repetition.
    last_greedy: &'a str,
    warnings: Vec<Warning>,
}

pub(super) struct Parsed {
    pub term: Term,
    pub is_over_units: bool,
    pub warnings: Vec<Warning>,
}

/// `pattern` is a slice of `source`, and `syntax` is not Rust's.
pub(super) fn parse(
    source: &Source,
    pattern: &str,
    syntax: Syntax,
    terms: &mut Terms,
    budget: &Budget,
) -> Result<Parsed> {
    let mut parse_as = |dialect, body, flags| Parser::new(source, dialect, terms, budget).whole(body, flags);
    let at_start = |warning: Warning| warning.at(|| source.place_of(&pattern[..1]));
    let between_slashes = pattern.strip_prefix('/').and_then(|rest| rest.rsplit_once('/'));
    match (syntax, between_slashes) {
        (Syntax::Javascript, Some((body, flags))) if flags.chars().all(|flag| "dgimsuvy".contains(flag)) => {
            parse_as(if flags.contains('u') { Dialect::Javascript } else { Dialect::LegacyJavascript }, body, flags)
        }
        (Syntax::Javascript, _) => match parse_as(Dialect::Javascript, pattern, "") {
            // Whoever names a property means the flag `u`.
            Err(error) if error.message().ends_with(classes::NO_SUCH_PROPERTY) => Err(error),
            Err(error) if error.kind() == ErrorKind::Input => parse_as(Dialect::LegacyJavascript, pattern, ""),
            other => other,
        },
        (Syntax::Pcre, Some((body, flags))) if is_between_slashes(pattern) => {
            let mut parsed = parse_as(Dialect::Pcre, body, flags)?;
            let warning = Warning::new("these slashes are taken for the pattern's ends, as in PHP and Perl");
            parsed.warnings.push(at_start(warning.hint(r"`\/` is a slash")));
            Ok(parsed)
        }
        (Syntax::Pcre, _) => parse_as(Dialect::Pcre, pattern.strip_prefix("(*UTF)").unwrap_or(pattern), ""),
        _ => {
            let mut parsed = parse_as(Dialect::Python, pattern, "")?;
            if is_between_slashes(pattern) {
                parsed.warnings.push(at_start(slashes_as_characters()));
            }
            Ok(parsed)
        }
    }
}

impl<'a> Parser<'a> {
    fn new(source: &'a Source, dialect: Dialect, terms: &'a mut Terms, budget: &'a Budget) -> Self {
        Self {
            source,
            dialect,
            terms,
            budget,
            rest: "",
            flags: Flags::default(),
            is_quoting: false,
            depth: 0,
            groups: Vec::new(),
            all_groups: None,
            postponed: Vec::new(),
            last_greedy: "",
            warnings: Vec::new(),
        }
    }

    /// `letters` are the flags after a closing slash.
    fn whole(mut self, body: &'a str, letters: &'a str) -> Result<Parsed> {
        let mut flags = Flags::default();
        // These say how to search, or have chosen the dialect.
        for flag in letters.chars().filter(|&flag| !"dguy".contains(flag)) {
            if !flags.set(flag, true, self.dialect) {
                return Err(self.source.error(letters, format!("the flag `{flag}` is not read")));
            }
        }
        loop {
            (self.rest, self.flags, self.is_quoting) = (body, flags, false);
            let term = self.alternatives()?;
            if !self.rest.is_empty() {
                return Err(self.fault(&self.rest[..1], "this bracket closes nothing"));
            }
            let Some(&call) = self.postponed.first() else {
                let is_over_units = self.dialect == Dialect::LegacyJavascript;
                return Ok(Parsed { term, is_over_units, warnings: self.warnings });
            };
            if self.all_groups.as_ref() == Some(&self.groups) {
                return Err(self.source.error(call, "recursion is not regular"));
            }
            self.all_groups = Some(std::mem::take(&mut self.groups));
            self.postponed.clear();
            self.warnings.clear();
        }
    }

    fn next(&mut self) -> Option<char> {
        let next = self.rest.chars().next()?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// Up to `most` ASCII characters of a kind.
    fn take(&mut self, most: usize, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let length = self.rest.chars().take(most).take_while(|&c| c.is_ascii() && is_wanted(c)).count();
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// The text before `end`, which is passed too. `start` is where the construct began.
    fn until(&mut self, end: char, start: &'a str) -> Result<&'a str> {
        let missing = || self.fault(self.since(start), &format!("no `{end}` closes this"));
        let (inside, rest) = self.rest.split_once(end).ok_or_else(missing)?;
        self.rest = rest;
        Ok(inside)
    }

    /// What has been read since `start` was the rest.
    fn since(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.rest.len()]
    }

    /// What the engine refuses too.
    fn fault(&self, part: &str, cause: &str) -> Error {
        self.source.error(part, format!("in this pattern for {}: {cause}", self.dialect.name()))
    }

    /// What the engine may take, but we cannot read exactly.
    fn refusal(&self, start: &'a str, what: &str) -> Error {
        self.source.error(self.since(start), format!("{what} is not read"))
    }

    fn back_reference(&self, start: &'a str) -> Error {
        self.source.error(self.since(start), "a back-reference is not regular")
    }

    fn warn(&mut self, part: &str, message: &str) {
        if self.warnings.iter().all(|warning| warning.message() != message) {
            self.warnings.push(self.source.warning(part, message));
        }
    }
}
