//! Parsing single characters, anchors and escape sequences.

use super::{Atom, Dialect, Member, Parser, VERTICAL_SPACE, units};
use crate::error::Result;
use crate::pattern::read::sets::class_of;
use crate::pattern::term::{Shape, Term};
use crate::symbol::CharSet;

impl<'a> Parser<'a> {
    /// The atom that matches the code point `code`, in either case if the flags say so.
    pub(super) fn literal(&mut self, code: u32) -> Atom {
        if self.dialect == Dialect::LegacyJavascript && code > units::LAST {
            let halves = units::halves(code).map(|half| self.terms.class(self.range(half, half)));
            // The engine would apply a quantifier to the low surrogate alone, so a quantifier is refused here.
            return Atom { term: self.terms.make(Shape::Row(halves.into())), can_repeat: false };
        }
        self.terms.class(self.in_any_case(self.range(code, code))).into()
    }

    fn line_ends(&self) -> CharSet {
        CharSet::of(if self.dialect.is_javascript() { "\n\r\u{2028}\u{2029}" } else { "\n" }.chars())
    }

    /// The characters that `.` matches under the current flags.
    pub(super) fn dot(&self) -> CharSet {
        if self.flags.dot_is_all { CharSet::all() } else { self.line_ends().complement() }
    }

    /// The anchor `^` under the current flags.
    pub(super) fn caret(&mut self) -> Term {
        let start = self.terms.start();
        if !self.flags.is_multiline {
            return start;
        }
        let line_start = self.terms.start_or_after(&self.line_ends());
        if self.dialect != Dialect::Pcre {
            return line_start;
        }

        // In PCRE, `^` does not match after a line feed that ends the text.
        let before_more = vec![line_start, self.before_anything()];
        let before_more = self.terms.make(Shape::Row(before_more));
        self.terms.make(Shape::Choice(vec![start, before_more]))
    }

    /// The anchor `$` under the current flags.
    pub(super) fn dollar(&mut self) -> Term {
        match self.flags.is_multiline {
            true => self.terms.end_or_before(&self.line_ends()),
            false if self.dialect.is_javascript() => self.terms.end(),
            false => self.terms.end_of_last_line(),
        }
    }

    /// A condition that holds everywhere but at the end of the text.
    fn before_anything(&mut self) -> Term {
        let anything = self.terms.class(CharSet::all());
        self.terms.make(Shape::Ahead(anything, true))
    }

    /// Parses an escape outside a class. `start` begins with its backslash, which has already been read.
    pub(super) fn escape(&mut self, start: &'a str) -> Result<Atom> {
        let anchor = match (self.next(), self.dialect) {
            (Some('B'), Dialect::Python) => self.python_non_boundary(),
            (Some(kind @ ('b' | 'B')), _) => self.terms.boundary(self.word(), kind == 'b'),
            (Some('A'), Dialect::Python | Dialect::Pcre) | (Some('G'), Dialect::Pcre) => self.terms.start(),
            (Some('z'), Dialect::Python | Dialect::Pcre) | (Some('Z'), Dialect::Python) => self.terms.end(),
            (Some('Z'), Dialect::Pcre) => self.terms.end_of_last_line(),
            (Some('K'), Dialect::Pcre) => self.terms.epsilon(),
            (Some('R'), Dialect::Pcre) => return Ok(self.line_break().into()),
            (Some('N'), Dialect::Pcre) if !self.rest.starts_with("{U") => {
                return Ok(self.terms.class(self.line_ends().complement()).into());
            }
            _ => {
                self.rest = &start[1..];
                self.refuse_back_reference(start)?;
                return Ok(match self.escaped_member(start, false)? {
                    Member::Code(code) => self.literal(code),
                    Member::Set(set) => self.terms.class(set).into(),
                });
            }
        };
        Ok(Atom { term: anchor, can_repeat: false })
    }

    /// Python's `\B`, which unlike that of other engines never matches in the empty text.
    fn python_non_boundary(&mut self) -> Term {
        let at_both_ends = vec![self.terms.start(), self.terms.end()];
        let inside = self.terms.boundary(self.word(), false);
        let in_empty_text = self.terms.make(Shape::Row(at_both_ends));
        let in_some_text = self.terms.make(Shape::Ahead(in_empty_text, false));
        self.terms.make(Shape::Row(vec![inside, in_some_text]))
    }

    /// PCRE's `\R`, which never takes the CR of a CR LF alone.
    fn line_break(&mut self) -> Term {
        let both = ['\r', '\n'].map(|c| self.terms.class(CharSet::of([c])));
        let both = self.terms.make(Shape::Row(both.into()));
        let single = vec![self.terms.make(Shape::Ahead(both, false)), self.terms.class(class_of(VERTICAL_SPACE))];
        let single = self.terms.make(Shape::Row(single));
        self.terms.make(Shape::Choice(vec![both, single]))
    }

    /// Fails if the escape at `start` is a back-reference, and otherwise consumes nothing. Each engine has its own rule
    /// for whether `\12` refers to a group or is an octal character code.
    fn refuse_back_reference(&mut self, start: &'a str) -> Result<()> {
        let before = self.rest;
        let digits = self.take(usize::MAX, |c| c.is_ascii_digit());
        let is_by_name = digits.is_empty() && (self.eat("k") || self.dialect == Dialect::Pcre && self.eat("g"));
        if !is_by_name && digits.chars().next().is_none_or(|first| first == '0') {
            self.rest = before;
            return Ok(());
        }
        let number: usize = digits.parse().unwrap_or(usize::MAX);
        let is_reference = match (self.dialect, &self.all_groups) {
            (Dialect::Python, _) => digits.chars().take(3).filter(|c| c.is_digit(8)).count() < 3,
            (Dialect::Pcre, _) => {
                is_by_name || number < 10 || digits.starts_with(['8', '9']) || number <= self.groups.len()
            }
            (Dialect::Javascript, _) => true,
            (Dialect::LegacyJavascript, Some(groups)) if is_by_name => groups.iter().any(|group| group.name.is_some()),
            (Dialect::LegacyJavascript, Some(groups)) => number <= groups.len(),
            (Dialect::LegacyJavascript, None) => {
                // The answer depends on the groups of the whole pattern, which only the next pass knows.
                self.postponed.push(digits);
                false
            }
        };
        if is_reference {
            return Err(self.back_reference(start));
        }
        self.rest = before;
        Ok(())
    }

    /// Parses an escape that stands for a character or a set of characters. `start` begins with its backslash, which
    /// has already been read.
    pub(super) fn escaped_member(&mut self, start: &'a str, is_in_class: bool) -> Result<Member> {
        use Dialect::{Javascript, LegacyJavascript, Pcre, Python};
        let c = self.next().ok_or_else(|| self.fault(start, "nothing follows this backslash"))?;
        if let Some(set) = self.shorthand(c, start)? {
            return Ok(Member::Set(set));
        }
        let after_letter = self.rest;
        let code = match (c, self.dialect) {
            ('t', _) => Some(0x09),
            ('n', _) => Some(0x0a),
            ('v', _) => Some(0x0b),
            ('f', _) => Some(0x0c),
            ('r', _) => Some(0x0d),
            ('b', _) => Some(0x08),
            ('a', Python | Pcre) => Some(0x07),
            ('e', Pcre) => Some(0x1b),
            ('0', Javascript) => (!self.rest.starts_with(|c: char| c.is_ascii_digit())).then_some(0),
            ('0'..='7', Python | Pcre | LegacyJavascript) => self.octal(c),
            ('8' | '9', Pcre) => Some(c.into()),
            ('x', Pcre) if self.eat("{") => self.number_in_braces(16),
            ('x', Pcre) => Some(u32::from_str_radix(self.take(2, |c| c.is_ascii_hexdigit()), 16).unwrap_or(0)),
            ('o', Pcre) if self.eat("{") => self.number_in_braces(8),
            ('x', _) => self.hexadecimal(2),
            ('u', Javascript) if self.eat("{") => self.number_in_braces(16),
            ('u', Javascript) => self.hexadecimal(4).map(|first| self.with_second_half(first)),
            ('u', Python | LegacyJavascript) => self.hexadecimal(4),
            ('U', Python) => self.hexadecimal(8),
            ('c', Pcre) => {
                self.next().filter(|c| (' '..='~').contains(c)).map(|c| u32::from(c.to_ascii_uppercase()) ^ 0x40)
            }
            ('c', Javascript | LegacyJavascript) => match self.next() {
                Some(letter) if letter.is_ascii_alphabetic() => Some(u32::from(letter) % 32),
                _ => return Err(self.refusal(start, r"`\c` without a letter")),
            },
            ('N', Python | Pcre) => return Err(self.refusal(start, "a character given by its Unicode name")),
            ('X' | 'C' | 'Q' | 'E', Pcre) => return Err(self.refusal(start, &format!(r"`\{c}` in this place"))),
            (_, Javascript) => (r"^$\.*+?()[]{}|/".contains(c) || c == '-' && is_in_class).then_some(c.into()),
            _ => (!c.is_ascii_alphanumeric()).then_some(c.into()),
        };
        match code.filter(|&code| code <= char::MAX.into()) {
            Some(code) => Ok(Member::Code(code)),
            None if self.dialect == LegacyJavascript => {
                self.rest = after_letter;
                if "pPu".contains(c) && self.rest.starts_with('{') || "AZz".contains(c) {
                    self.warn(self.since(start), "JavaScript without the flag `u` takes this for a plain letter");
                }
                Ok(Member::Code(c.into()))
            }
            None => Err(self.fault(self.since(start), "there is no such escape")),
        }
    }

    /// Reads the rest of an octal escape whose first digit is `first`.
    fn octal(&mut self, first: char) -> Option<u32> {
        let more = if self.dialect == Dialect::LegacyJavascript && first > '3' { 1 } else { 2 };
        let code = u32::from_str_radix(&format!("{first}{}", self.take(more, |c| c.is_digit(8))), 8).ok()?;
        (code <= 0o377 || self.dialect == Dialect::Pcre).then_some(code)
    }

    /// Reads a number of exactly `length` hexadecimal digits.
    fn hexadecimal(&mut self, length: usize) -> Option<u32> {
        let digits = self.take(length, |c| c.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).ok().filter(|_| digits.len() == length)
    }

    /// Reads a number and its closing brace. The opening brace has already been read.
    fn number_in_braces(&mut self, radix: u32) -> Option<u32> {
        let number = u32::from_str_radix(self.take(usize::MAX, |c| c.is_digit(radix)), radix).ok()?;
        self.eat("}").then_some(number)
    }

    /// If `first` is a high surrogate and the escape of a low surrogate follows, reads that too and returns the
    /// character that they encode, as JavaScript does under the flag `u`. Otherwise returns `first`.
    fn with_second_half(&mut self, first: u32) -> u32 {
        let before = self.rest;
        let second = self.eat(r"\u").then(|| self.hexadecimal(4)).flatten();
        second.and_then(|second| units::joined(first, second)).unwrap_or_else(|| {
            self.rest = before;
            first
        })
    }
}
