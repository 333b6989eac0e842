//! Parsing sets of characters: bracketed classes, shorthands such as `\d`, Unicode properties and ignoring case.

use std::sync::LazyLock;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::{Dialect, Member, Parser, VERTICAL_SPACE, units};
use crate::automaton::cost;
use crate::error::Result;
use crate::pattern::read::sets::{class_of, parse_class, set_of};
use crate::symbol::CharSet;

pub(super) const NO_SUCH_PROPERTY: &str = "there is no such property";

impl<'a> Parser<'a> {
    /// Parses a bracketed class. `start` begins with its opening bracket, which has already been read.
    pub(super) fn class(&mut self, start: &'a str) -> Result<CharSet> {
        let is_negated = self.eat("^");
        let mut ranges = Vec::new();
        let mut sets = Vec::new();
        // Only JavaScript has an empty class; elsewhere a `]` that comes first is a member.
        let mut can_end = self.dialect.is_javascript();
        while !(can_end && self.eat("]")) {
            self.budget.spend(cost::SET_UP)?;
            can_end = true;
            let before = self.rest;
            let mut members = vec![self.member(start)?];
            if !self.rest.starts_with("-]") && self.eat("-") {
                members.extend([Member::Code('-'.into()), self.member(start)?]);
            }
            match members[..] {
                [Member::Code(first), _, Member::Code(last)] if first <= last => ranges.push(self.range(first, last)),
                [Member::Code(_), _, Member::Code(_)] => {
                    return Err(self.fault(self.since(before), "this range runs backwards"));
                }
                [_, _, _] if self.dialect != Dialect::LegacyJavascript => {
                    let fault = self.fault(self.since(before), "a range needs a single character at each end");
                    return Err(fault.hint(r"write `\-` for the hyphen"));
                }
                _ => {
                    for member in members {
                        match member {
                            Member::Code(code) => ranges.push(self.range(code, code)),
                            Member::Set(set) => sets.push(set),
                        };
                    }
                }
            }
        }

        // Ignoring case widens the literal characters and ranges, but not the shorthands, and comes before negation.
        sets.push(self.in_any_case(CharSet::union(&ranges)));
        let all = CharSet::union(&sets);
        Ok(if is_negated { all.complement() } else { all })
    }

    /// Parses one member of a bracketed class. `class` begins with the opening bracket of that class.
    fn member(&mut self, class: &'a str) -> Result<Member> {
        let start = self.rest;
        let member = match self.next().ok_or_else(|| self.fault(&class[..1], "this class is never closed"))? {
            '\\' => self.escaped_member(start, true)?,
            '[' if self.dialect == Dialect::Pcre => {
                self.posix_class(start)?.map_or(Member::Code('['.into()), Member::Set)
            }
            c => Member::Code(c.into()),
        };
        if self.dialect == Dialect::LegacyJavascript && matches!(member, Member::Code(code) if code > units::LAST) {
            return Err(self.refusal(start, "without the flag `u`, a character beyond U+FFFF in a class"));
        }
        Ok(member)
    }

    /// Parses a POSIX class such as `[:alpha:]` after its `[`. Returns `None` if no such class comes next.
    fn posix_class(&mut self, start: &'a str) -> Result<Option<CharSet>> {
        let inside = self.rest.split_once(']').and_then(|(inside, _)| inside.strip_prefix(':')?.strip_suffix(':'));
        let Some(inside) = inside else { return Ok(None) };
        self.until(']', start)?;
        let name = match inside.strip_prefix('^').unwrap_or(inside) {
            "lower" | "upper" if self.flags.ignores_case => "alpha",
            name => name,
        };
        let set =
            regex_syntax::ast::ClassAsciiKind::from_name(name).and_then(|_| parse_class(&format!("[[:{name}:]]")));
        let set = set.ok_or_else(|| self.refusal(start, "this POSIX class"))?;
        Ok(Some(if inside.starts_with('^') { set.complement() } else { set }))
    }

    /// The set of the code points, or UTF-16 units, from `first` to `last` inclusive.
    pub(super) fn range(&self, first: u32, last: u32) -> CharSet {
        match self.dialect {
            Dialect::LegacyJavascript => units::range(first, last),
            _ => CharSet::of_codes([(first, last)]),
        }
    }

    fn is_unicode_python(&self) -> bool {
        self.dialect == Dialect::Python && !self.flags.is_ascii
    }

    /// The characters of `\w` in this dialect, under the current flags.
    pub(super) fn word(&self) -> CharSet {
        match self.dialect {
            _ if self.is_unicode_python() => class_of(r"[\p{L}\p{N}_]"),
            Dialect::Javascript => self.in_any_case(class_of("[[:word:]]")),
            _ => class_of("[[:word:]]"),
        }
    }

    /// The set that `letter` stands for after a backslash, if it is a shorthand. A capital means the complement.
    pub(super) fn shorthand(&mut self, letter: char, start: &'a str) -> Result<Option<CharSet>> {
        let set = match (letter.to_ascii_lowercase(), self.dialect) {
            ('d', _) if self.is_unicode_python() => class_of(r"\d"),
            ('d', _) => class_of("[0-9]"),
            ('w', _) => self.word(),
            ('s', _) if self.is_unicode_python() => class_of(r"[\s\x1c-\x1f]"),
            ('s', Dialect::Python | Dialect::Pcre) => class_of(r"[\t-\r ]"),
            ('s', _) => class_of(r"[\t-\r\p{Zs}\u2028\u2029\ufeff]"),
            ('h', Dialect::Pcre) => class_of(r"[\t\p{Zs}\u180e]"),
            ('v', Dialect::Pcre) => class_of(VERTICAL_SPACE),
            ('p', Dialect::Pcre | Dialect::Javascript) => return self.property(letter == 'P', start).map(Some),
            _ => return Ok(None),
        };
        Ok(Some(if letter.is_ascii_uppercase() { set.complement() } else { set }))
    }

    /// Parses the name of a Unicode property after `\p` or `\P`, and returns its characters.
    fn property(&mut self, is_negated: bool, start: &'a str) -> Result<CharSet> {
        let is_pcre = self.dialect == Dialect::Pcre;
        let name =
            if self.eat("{") { self.until('}', start)? } else { self.take(usize::from(is_pcre), char::is_alphabetic) };
        let spelling = name;
        let (name, is_negated) = name.strip_prefix('^').map_or((name, is_negated), |name| (name, !is_negated));
        let named = |kind: &str| parse_class(&format!(r"\p{{{kind}{name}}}"));
        // In PCRE, a script also has the characters that it shares with other scripts (its Script_Extensions).
        let with_extensions = || Some(CharSet::union([&named("sc=")?, &named("scx=")?]));
        let set = is_pcre.then(with_extensions).flatten().or_else(|| named(""));
        let set = set.ok_or_else(|| self.refusal(start, "this property"))?;
        let set = if is_negated { set.complement() } else { set };

        // `regex-syntax` is more lenient about names than JavaScript, so refuse the spellings that JavaScript does.
        if !is_pcre {
            if named("sc=").is_some() {
                let fault = self.fault(self.since(start), NO_SUCH_PROPERTY);
                return Err(fault.hint(format!(r"a script is written `\p{{Script={name}}}`")));
            }
            if !is_spelt_for_javascript(spelling) {
                let fault = self.fault(self.since(start), NO_SUCH_PROPERTY);
                return Err(fault.hint(r"it must be spelt exactly as Unicode does, as in `\p{Lu}`"));
            }
            return Ok(self.in_any_case(set));
        }
        if self.flags.ignores_case && ["Lu", "Ll", "Lt"].iter().any(|cased| cased.eq_ignore_ascii_case(name)) {
            return Err(self.refusal(start, "a case property under `(?i)`, on which PCRE's versions differ,"));
        }
        Ok(set)
    }

    /// `set` with the other cases of its characters added, if the flags say to ignore case.
    pub(super) fn in_any_case(&self, set: CharSet) -> CharSet {
        if !self.flags.ignores_case {
            return set;
        }
        let partners = match self.dialect {
            Dialect::Python if self.flags.is_ascii => {
                let letters = class_of("[[:alpha:]]");
                folded(&set.intersection(&letters)).intersection(&letters)
            }
            Dialect::Python if "iIİı".chars().any(|c| set.contains(c)) => {
                CharSet::union([&folded(&set), &class_of("[iIİı]")])
            }
            Dialect::LegacyJavascript => with_same_capitals(&set),
            _ => folded(&set),
        };
        CharSet::union([&set, &partners])
    }
}

/// Whether `property` is spelt as JavaScript demands. It must be a name that `regex-syntax` knows, which ignores case,
/// spaces and a leading `Is`.
fn is_spelt_for_javascript(property: &str) -> bool {
    let (kind, value) = property.split_once('=').unwrap_or(("gc", property));
    let is_word = |word: &str| {
        word.starts_with(|c: char| c.is_ascii_uppercase()) && word.chars().all(|c| c.is_ascii_alphanumeric())
    };
    ["gc", "General_Category", "sc", "Script", "scx", "Script_Extensions"].contains(&kind)
        && !value.starts_with("Is")
        && (value.split('_').all(is_word) || ["cntrl", "digit", "punct", "space"].contains(&value))
}

/// The closure of `set` under Unicode's simple case folding.
fn folded(set: &CharSet) -> CharSet {
    let mut class = ClassUnicode::new(set.ranges().map(|(first, last)| ClassUnicodeRange::new(first, last)));
    class.case_fold_simple();
    set_of(&class)
}

/// The characters that match one of `set` when JavaScript ignores case without the flag `u`; those without another case
/// are left out. JavaScript compares upper-case forms, but keeps a character as it is if its upper case is several
/// characters, or is ASCII when the character is not.
fn with_same_capitals(set: &CharSet) -> CharSet {
    static CAPITALS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
        let with_capital = |small: char| {
            let capital = small.to_uppercase().next().filter(|_| small.to_uppercase().len() == 1)?;
            (capital != small && capital.is_ascii() == small.is_ascii()).then_some((small, capital))
        };
        ('\0'..='\u{ffff}').filter_map(with_capital).collect()
    });
    let touched = CAPITALS.iter().filter(|&&(small, capital)| set.contains(small) || set.contains(capital));
    let capitals = CharSet::of(touched.map(|&(_, capital)| capital));
    let pairs = CAPITALS.iter().filter(|&&(_, capital)| capitals.contains(capital));
    CharSet::of(pairs.flat_map(|&(small, capital)| [small, capital]))
}
