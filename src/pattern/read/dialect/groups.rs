//! Parsing the structure of a pattern: alternatives, repetitions, groups and subroutine calls.
//!
//! A parameter called `start` is the text from the beginning of the current construct on. Errors use it to point there.

use super::{Atom, Dialect, Group, Parser};
use crate::automaton::{cost, deeper};
use crate::error::Result;
use crate::pattern::PCRE_MAX_COUNT;
use crate::pattern::term::{Shape, Term};

/// The bounds of a quantifier. A `most` of `None` means no upper bound.
struct Count {
    least: usize,
    most: Option<usize>,
}

impl<'a> Parser<'a> {
    /// Parses alternatives separated by `|`, up to a closing bracket or the end of the pattern.
    pub(super) fn alternatives(&mut self) -> Result<Term> {
        if self.dialect == Dialect::Python && self.depth == 0 {
            self.leading_flags()?;
        }
        let mut rows = vec![self.row()?];
        while self.eat("|") {
            rows.push(self.row()?);
        }
        Ok(if let [only] = rows[..] { only } else { self.terms.make(Shape::Choice(rows)) })
    }

    /// Parses flags such as `(?i)` at the start of the pattern, the only place where Python allows them without a body.
    fn leading_flags(&mut self) -> Result<()> {
        loop {
            self.skip_ignored()?;
            let start = self.rest;
            let is_just_flags = start.strip_prefix("(?").is_some_and(|inside| {
                inside.split_once(')').is_some_and(|(flags, _)| flags.chars().all(|c| c.is_ascii_lowercase()))
            });
            if !is_just_flags {
                return Ok(());
            }
            self.eat("(?");
            self.set_flags(start)?;
            self.eat(")");
        }
    }

    /// Parses one alternative: a concatenation of items.
    fn row(&mut self) -> Result<Term> {
        let mut items = Vec::new();
        loop {
            self.skip_ignored()?;
            if self.rest.is_empty() || !self.is_quoting && self.rest.starts_with(['|', ')']) {
                return Ok(if let [only] = items[..] { only } else { self.terms.make(Shape::Row(items)) });
            }
            self.budget.spend(cost::SET_UP)?;
            items.push(self.repetition()?);
        }
    }

    /// Skips what matches nothing: comments, PCRE's `\Q` and `\E`, and white space under the flag `x`.
    fn skip_ignored(&mut self) -> Result<()> {
        let is_pcre = self.dialect == Dialect::Pcre;
        let is_space =
            |c: char| " \t\n\r\x0b\x0c".contains(c) || is_pcre && "\u{85}\u{200e}\u{200f}\u{2028}\u{2029}".contains(c);
        loop {
            let start = self.rest;
            if is_pcre && self.eat(r"\E") {
                self.is_quoting = false;
            } else if self.is_quoting || self.dialect.is_javascript() {
                return Ok(());
            } else if is_pcre && self.eat(r"\Q") {
                self.is_quoting = true;
            } else if self.eat("(?#") {
                self.skip_comment(')').ok_or_else(|| self.fault(&start[..3], "no `)` closes this comment"))?;
            } else if self.flags.is_extended && self.eat("#") {
                self.skip_comment('\n');
            } else if self.flags.is_extended && self.rest.starts_with(is_space) {
                self.next();
            } else {
                return Ok(());
            }
        }
    }

    /// Skips a comment up to and including `end`. Returns `None` if the pattern ends first.
    fn skip_comment(&mut self, end: char) -> Option<()> {
        loop {
            match self.next()? {
                '\\' if self.dialect == Dialect::Python => _ = self.next(),
                c if c == end => return Some(()),
                _ => {}
            }
        }
    }

    /// Parses an atom and its quantifier, if it has one.
    fn repetition(&mut self) -> Result<Term> {
        let start = self.rest;
        if self.count()?.is_some() {
            return Err(self.fault(self.since(start), "there is nothing to repeat here"));
        }
        let Atom { term, can_repeat } = self.atom()?;
        self.skip_ignored()?;
        let before_count = self.rest;
        let Some(Count { least, most }) = self.count()? else { return Ok(term) };
        if !can_repeat {
            return Err(self.fault(self.since(before_count), "what stands before this cannot be repeated"));
        }

        let repeated = self.terms.make(Shape::Repeat(term, least, most));
        if self.dialect == Dialect::Pcre {
            self.skip_ignored()?;
        }
        if !self.is_quoting && !self.dialect.is_javascript() && self.eat("+") {
            let what = "a possessive repetition whose body has no fixed length";
            return self.possessive(repeated).ok_or_else(|| self.refusal(start, what));
        }

        // A lazy repetition matches the same whole strings as a greedy one. The difference matters only in an atomic
        // group, for which the last greedy repetition is noted.
        let is_lazy = (!self.is_quoting && self.eat("?")) != self.flags.is_ungreedy;
        if !is_lazy {
            self.last_greedy = self.since(start);
        }
        Ok(repeated)
    }

    /// The possessive form of the repetition `repeated`. Since it gives nothing back, it stops only at its upper bound
    /// or where its body does not match again.
    ///
    /// This translation is exact only if all matches of the body end in the same place. So the result is `None` unless
    /// the body has a fixed, positive length.
    fn possessive(&mut self, repeated: Term) -> Option<Term> {
        let Shape::Repeat(body, least, most) = *self.terms.shape(repeated) else { return None };
        self.terms.width(body).filter(|&width| width > 0)?;
        let stopped =
            vec![self.terms.make(Shape::Repeat(body, least, most)), self.terms.make(Shape::Ahead(body, false))];
        let mut ways = vec![self.terms.make(Shape::Row(stopped))];
        ways.extend(most.map(|most| self.terms.make(Shape::Repeat(body, most, Some(most)))));
        Some(self.terms.make(Shape::Choice(ways)))
    }

    /// Parses a quantifier. If none comes next, consumes nothing and returns `None`.
    fn count(&mut self) -> Result<Option<Count>> {
        let start = self.rest;
        let count = match self.next().filter(|_| !self.is_quoting) {
            Some('*') => Some(Count { least: 0, most: None }),
            Some('+') => Some(Count { least: 1, most: None }),
            Some('?') => Some(Count { least: 0, most: Some(1) }),
            Some('{') => self.braces(start),
            _ => None,
        };
        let Some(Count { least, most }) = count else {
            self.rest = start;
            return Ok(None);
        };
        self.source.locate(self.since(start), self.budget.limits().check_repeat(most.unwrap_or(least)))?;
        if self.dialect == Dialect::Pcre && most.unwrap_or(least) > PCRE_MAX_COUNT {
            return Err(self.fault(self.since(start), &format!("a repetition count is at most {PCRE_MAX_COUNT}")));
        }
        if most.is_some_and(|most| most < least) {
            return Err(self.fault(self.since(start), "the least count is above the greatest"));
        }
        Ok(count)
    }

    /// Parses a quantifier such as `{2,5}` after its opening brace. Returns `None` if the brace is a literal character.
    fn braces(&mut self, start: &'a str) -> Option<Count> {
        let inside = self.take(usize::MAX, |c| c.is_ascii_digit() || c == ',' || c == ' ');
        if !self.eat("}") {
            return None;
        }
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let lacks_least = least.is_empty() && (self.dialect != Dialect::Python || inside.is_empty());
        if most.contains(',') || lacks_least || inside.contains(' ') {
            if self.dialect == Dialect::Pcre && !most.contains(',') && inside.contains(|c: char| c.is_ascii_digit()) {
                let doubt = "these braces are taken as characters, as in PCRE up to 10.42; later versions read a count";
                self.warn(self.since(start), doubt);
            }
            return None;
        }
        let number = |digits: &str| (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX));
        Some(Count { least: number(least).unwrap_or(0), most: number(most) })
    }

    fn atom(&mut self) -> Result<Atom> {
        let start = self.rest;
        match self.next().unwrap_or_default() {
            c if self.is_quoting => Ok(self.literal(c.into())),
            '(' => self.group(start),
            '[' => self.class(start).map(|set| self.terms.class(set).into()),
            '\\' => self.escape(start),
            '.' => Ok(self.terms.class(self.dot()).into()),
            '^' => Ok(Atom { term: self.caret(), can_repeat: false }),
            '$' => Ok(Atom { term: self.dollar(), can_repeat: false }),
            '{' | '}' | ']' if self.dialect == Dialect::Javascript => {
                Err(self.fault(self.since(start), "under the flag `u` this needs a backslash"))
            }
            c => Ok(self.literal(c.into())),
        }
    }

    /// Parses a group of any kind. `start` begins with its opening bracket, which has already been read.
    fn group(&mut self, start: &'a str) -> Result<Atom> {
        let is_pcre = self.dialect == Dialect::Pcre;
        let is_javascript = self.dialect.is_javascript();
        if is_pcre && self.eat("*") {
            self.until(')', start)?;
            return Err(self.refusal(start, "a verb or option in `(*…)`"));
        }
        if !self.eat("?") {
            return self.capture(None, start);
        }

        // Look-around comes before named groups, because `(?<=` and `(?<!` begin as `(?<name>` does.
        for (opening, is_wanted) in [("=", true), ("!", false), ("<=", true), ("<!", false)] {
            if self.eat(opening) {
                let body = self.body(start)?;
                let is_behind = opening.starts_with('<');
                if is_behind {
                    self.check_look_behind(body, start)?;
                }
                let shape = if is_behind { Shape::Behind(body, is_wanted) } else { Shape::Ahead(body, is_wanted) };
                let can_repeat = !is_javascript || !is_behind && self.dialect == Dialect::LegacyJavascript;
                return Ok(Atom { term: self.terms.make(shape), can_repeat });
            }
        }

        let namings = [("P<", '>', !is_javascript), ("<", '>', self.dialect != Dialect::Python), ("'", '\'', is_pcre)];
        for (opening, end, is_known) in namings {
            if is_known && self.eat(opening) {
                let name = self.until(end, start)?;
                return self.capture(Some(name), start);
            }
        }

        if !is_javascript && self.eat(">") {
            return self.atomic(start);
        }
        if self.eat("P=") {
            return Err(self.back_reference(start));
        }
        if is_pcre && self.eat("(DEFINE)") {
            // Definitions match nothing where they stand. They are parsed only to record their groups.
            self.body(start)?;
            return Ok(self.terms.epsilon().into());
        }
        if !is_javascript && self.rest.starts_with(['(', '|']) {
            let what = if self.next() == Some('(') { "a conditional group" } else { "a branch reset group" };
            return Err(self.refusal(start, what));
        }
        let is_number = self.rest.trim_start_matches(['+', '-']).starts_with(|c: char| c.is_ascii_digit());
        if is_pcre && (is_number || self.rest.starts_with("R)") || self.eat("&") || self.eat("P>")) {
            return self.call(start);
        }
        self.flagged(start)
    }

    /// Fails if the engine would reject `body` in a look-behind. Python needs a fixed length, while PCRE from version
    /// 10.43 on accepts any bounded length.
    fn check_look_behind(&self, body: Term, start: &'a str) -> Result<()> {
        let cause = match self.dialect {
            Dialect::Python if self.terms.width(body).is_none() => "a look-behind needs a fixed length",
            Dialect::Pcre if self.terms.is_unbounded(body) => "the length of a look-behind needs a bound",
            _ => return Ok(()),
        };
        Err(self.fault(self.since(start), cause))
    }

    /// Parses the alternatives of a group and its closing bracket. Flags that are set within the group end with it.
    fn body(&mut self, start: &'a str) -> Result<Term> {
        let outer_flags = self.flags;
        self.depth += 1;
        self.source.locate(&start[..1], self.budget.limits().check_nesting(self.depth))?;
        let term = deeper(|| self.alternatives())?;
        self.flags = outer_flags;
        self.depth -= 1;
        if self.eat(")") { Ok(term) } else { Err(self.fault(&start[..1], "this bracket is never closed")) }
    }

    /// Parses the body of a capturing group, and records the group for subroutine calls.
    fn capture(&mut self, name: Option<&'a str>, start: &'a str) -> Result<Atom> {
        let number = self.groups.len();
        let postponed = self.postponed.len();
        self.groups.push(Group { name, term: None });
        let term = self.body(start)?;

        // A body with an unresolved call holds a placeholder, so it must not be copied into a caller.
        self.groups[number].term = (self.postponed.len() == postponed).then_some(term);
        Ok(term.into())
    }

    /// Parses the body of an atomic group, `(?>…)`. Two cases can be translated exactly: a body of fixed length, where
    /// backtracking changes nothing, and a single greedy repetition, which becomes possessive.
    fn atomic(&mut self, start: &'a str) -> Result<Atom> {
        let inside = self.rest;
        let body = self.body(start)?;
        let is_one_repetition =
            self.since(inside).strip_suffix(')').is_some_and(|text| std::ptr::eq(text, self.last_greedy));
        let exact = match self.terms.width(body) {
            Some(_) => Some(body),
            None => self.possessive(body).filter(|_| is_one_repetition),
        };
        let what = "an atomic group that is neither of a fixed length nor one repetition of such a part";
        exact.map(Atom::from).ok_or_else(|| self.refusal(start, what))
    }

    /// Parses a subroutine call of PCRE, by name, by number or by relative number, and returns the called group's term.
    /// If that is not known yet, the call is postponed and the empty string stands in for it in this pass.
    fn call(&mut self, start: &'a str) -> Result<Atom> {
        let called = self.until(')', start)?;
        let opened = self.groups.len() as i64;
        let find = |groups: &[Group]| match called.parse::<i64>() {
            Ok(back @ ..0) => usize::try_from(opened + back).ok(),
            Ok(onward) if called.starts_with('+') => usize::try_from((opened - 1).saturating_add(onward)).ok(),
            Ok(number) => usize::try_from(number - 1).ok(),
            Err(_) => groups.iter().position(|group| group.name == Some(called)),
        };
        let all_groups = self.all_groups.as_deref().unwrap_or_default();
        self.budget.spend(self.groups.len() + all_groups.len())?;
        let in_this_pass = find(&self.groups).and_then(|number| self.groups.get(number));
        let in_last_pass = find(all_groups).and_then(|number| all_groups.get(number));
        if self.all_groups.is_some() && in_last_pass.is_none() && called != "R" && called != "0" {
            return Err(self.fault(self.since(start), "there is no such group"));
        }
        let term = in_this_pass.into_iter().chain(in_last_pass).find_map(|group| group.term);
        if term.is_none() {
            self.postponed.push(self.since(start));
        }
        Ok(term.unwrap_or_else(|| self.terms.epsilon()).into())
    }

    /// Parses a group that may set flags: `(?i:…)`, `(?:…)` or PCRE's `(?i)`.
    fn flagged(&mut self, start: &'a str) -> Result<Atom> {
        let outer_flags = self.flags;
        self.set_flags(start)?;
        if self.dialect == Dialect::Pcre && self.eat(")") {
            return Ok(Atom { term: self.terms.epsilon(), can_repeat: false });
        }
        if !self.eat(":") {
            let cause = match self.dialect {
                Dialect::Python if self.rest.starts_with(')') => "flags for the whole pattern must stand at its start",
                _ => "there is no such kind of group",
            };
            return Err(self.fault(self.since(start), cause));
        }
        let term = self.body(start)?;
        self.flags = outer_flags;
        Ok(term.into())
    }

    /// Parses and applies flag letters such as `i-s`.
    fn set_flags(&mut self, start: &'a str) -> Result<()> {
        let letters = self.take(usize::MAX, |c| c.is_ascii_alphabetic() || c == '-');
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        if on.contains("xx") {
            return Err(self.refusal(start, "the flag `xx`"));
        }
        for (flag, is_on) in on.chars().map(|flag| (flag, true)).chain(off.chars().map(|flag| (flag, false))) {
            if !self.flags.set(flag, is_on, self.dialect) {
                return Err(self.refusal(start, &format!("the flag `{flag}`")));
            }
        }
        Ok(())
    }
}
