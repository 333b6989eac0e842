//! The parser for patterns in the syntax of Python, PCRE and JavaScript.
//!
//! One parser reads all three, and asks its [`Dialect`] where they differ: `groups` parses the structure, `escapes` the
//! single characters and anchors, and `classes` the character classes. A construct that cannot be translated exactly is
//! refused, with an error that names it.
//!
//! The meaning of a subroutine call, and of JavaScript's `\1`, can depend on groups that come later in the pattern. So
//! the parser makes several *passes* over the text, and each knows the groups that the previous pass found.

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

/// The characters of PCRE's `\v`, in Rust's syntax.
const VERTICAL_SPACE: &str = r"[\n-\r\x85\u2028\u2029]";

/// The variant of the syntax that is being parsed.
#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    /// `re` of Python 3.11 to 3.13, for `str`.
    Python,
    /// PCRE2 in UTF mode, without UCP.
    Pcre,
    /// JavaScript with the flag `u`.
    Javascript,
    /// JavaScript without the flag `u`, which has a looser syntax and matches [`units`] instead of characters.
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

/// The flags in force at a place in the pattern, as set by `(?i)` and its like.
#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    is_multiline: bool,
    dot_is_all: bool,
    /// Whether white space and `#` comments are skipped, as under the flag `x`.
    is_extended: bool,
    is_ascii: bool,
    is_ungreedy: bool,
}

impl Flags {
    /// Turns `flag` on or off. Returns false, and changes nothing, if the flag is not supported in `dialect`.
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

/// The part of a pattern to which a quantifier would apply.
struct Atom {
    term: Term,
    /// Whether a quantifier may follow. Most anchors take none.
    can_repeat: bool,
}

impl From<Term> for Atom {
    fn from(term: Term) -> Self {
        Self { term, can_repeat: true }
    }
}

/// A character or set of characters, which may stand inside a bracketed class as well as outside one.
enum Member {
    /// A code point, which may be a surrogate.
    Code(u32),
    /// A set such as `\d`. The flag for ignoring case has already been applied to it, where the engine applies it.
    Set(CharSet),
}

/// A capturing group.
#[derive(Clone, PartialEq)]
struct Group<'a> {
    name: Option<&'a str>,
    /// The group's body. It is `None` while the group is open, and while it calls a group whose body is not known yet.
    term: Option<Term>,
}

/// A recursive-descent parser for one pattern.
struct Parser<'a> {
    source: &'a Source,
    dialect: Dialect,
    terms: &'a mut Terms,
    budget: &'a Budget,
    /// The text that has not been read yet.
    rest: &'a str,
    flags: Flags,
    /// Whether the parser is between PCRE's `\Q` and `\E`, where every character is literal.
    is_quoting: bool,
    /// The number of groups that are open.
    depth: usize,
    /// The capturing groups that this pass has met so far, in the order in which they open.
    groups: Vec<Group<'a>>,
    /// All capturing groups that the previous pass found, or `None` in the first pass.
    all_groups: Option<Vec<Group<'a>>>,
    /// The calls and escapes that this pass could not resolve, because they depend on groups that are not known yet.
    postponed: Vec<&'a str>,
    /// The text of the last greedy repetition.
    last_greedy: &'a str,
    warnings: Vec<Warning>,
}

/// A parsed pattern, and the warnings about it.
pub(super) struct Parsed {
    pub term: Term,
    /// Whether the term is over UTF-16 code units, and not over characters.
    pub is_over_units: bool,
    pub warnings: Vec<Warning>,
}

/// Parses `pattern`, which must be a slice of `source`. `syntax` must not be Rust's.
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
        // A bare pattern does not say whether it has the flag `u`. Try the stricter syntax, with the flag, first.
        (Syntax::Javascript, _) => match parse_as(Dialect::Javascript, pattern, "") {
            // A pattern that names a Unicode property is meant for the flag `u`, so its error stands.
            Err(error) if error.message().ends_with(classes::NO_SUCH_PROPERTY) => Err(error),
            Err(error) if error.kind() == ErrorKind::Input => parse_as(Dialect::LegacyJavascript, pattern, ""),
            other => other,
        },
        (Syntax::Pcre, Some((body, flags))) if is_between_slashes(pattern) => {
            let mut parsed = parse_as(Dialect::Pcre, body, flags)?;
            let warning = Warning::new("these slashes are taken as the pattern's delimiters, as in PHP and Perl");
            parsed.warnings.push(at_start(warning.hint(r"to match a slash, write `\/`")));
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

    /// Parses the whole pattern `body`, in as many passes as it needs. `letters` are the flags after a closing slash.
    fn whole(mut self, body: &'a str, letters: &'a str) -> Result<Parsed> {
        let mut flags = Flags::default();
        // The flags `d`, `g` and `y` only say how to search, and `u` has already chosen the dialect.
        for flag in letters.chars().filter(|&flag| !"dguy".contains(flag)) {
            if !flags.set(flag, true, self.dialect) {
                return Err(self.source.error(letters, format!("the flag `{flag}` is not read")));
            }
        }

        loop {
            self.rest = body;
            self.flags = flags;
            self.is_quoting = false;
            let term = self.alternatives()?;
            if !self.rest.is_empty() {
                return Err(self.fault(&self.rest[..1], "this bracket closes nothing"));
            }
            let Some(&call) = self.postponed.first() else {
                let is_over_units = self.dialect == Dialect::LegacyJavascript;
                return Ok(Parsed { term, is_over_units, warnings: self.warnings });
            };

            // If a pass resolves no further group, the remaining calls wait for one another.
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

    /// Consumes `text` if it comes next, and returns whether it did.
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// Consumes and returns up to `most` ASCII characters that satisfy `is_wanted`.
    fn take(&mut self, most: usize, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let length = self.rest.chars().take(most).take_while(|&c| c.is_ascii() && is_wanted(c)).count();
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Consumes the text up to and including `end`, and returns the part before `end`. `start` is where the construct
    /// began, for the error if `end` is missing.
    fn until(&mut self, end: char, start: &'a str) -> Result<&'a str> {
        let missing = || self.fault(self.since(start), &format!("no `{end}` closes this"));
        let (inside, rest) = self.rest.split_once(end).ok_or_else(missing)?;
        self.rest = rest;
        Ok(inside)
    }

    /// The text that has been consumed since `self.rest` was `start`.
    fn since(&self, start: &'a str) -> &'a str {
        &start[..start.len() - self.rest.len()]
    }

    /// The error for a malformed `part` of the pattern, which the engine itself rejects too.
    fn fault(&self, part: &str, cause: &str) -> Error {
        self.source.error(part, format!("in this pattern for {}: {cause}", self.dialect.name()))
    }

    /// The error for a construct that the engine may accept, but that cannot be translated exactly.
    fn refusal(&self, start: &'a str, what: &str) -> Error {
        self.source.error(self.since(start), format!("{what} is not read"))
    }

    fn back_reference(&self, start: &'a str) -> Error {
        self.source.error(self.since(start), "a back-reference is not regular")
    }

    /// Adds a warning about `part`, unless there is already one with the same message.
    fn warn(&mut self, part: &str, message: &str) {
        if self.warnings.iter().all(|warning| warning.message() != message) {
            self.warnings.push(self.source.warning(part, message));
        }
    }
}
