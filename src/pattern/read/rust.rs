//! Parsing a pattern in Rust's syntax with `regex-syntax`, extended by look-around, and converting it to a term.

use std::ops::Range;

use regex_syntax::ast::parse::ParserBuilder;
use regex_syntax::ast::{Ast, ErrorKind};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use super::doubts::doubts;
use super::sets::{class_of, set_of};
use crate::automaton::{Budget, Limits, cost, deeper};
use crate::error::{Error, Result, Source, Warning};
use crate::pattern::term::{Shape, Term, Terms};
use crate::symbol::CharSet;

/// A function that makes the shape of a look-around from its body.
type Enclose = fn(Term) -> Shape;

/// A replacement that lengthened the pattern so that `regex-syntax` accepts it. It is recorded so that errors can point
/// into the original text.
struct Edit {
    /// The offset in the edited text at which the replacement ends.
    end: usize,
    /// The number of bytes that the replacement added.
    growth: usize,
}

/// How each kind of look-around opens, and its shape for a body.
const LOOKS: [(&str, Enclose); 4] = [
    ("(?=", |body| Shape::Ahead(body, true)),
    ("(?!", |body| Shape::Ahead(body, false)),
    ("(?<=", |body| Shape::Behind(body, true)),
    ("(?<!", |body| Shape::Behind(body, false)),
];

/// The names of the groups that stand in for look-around, which `regex-syntax` refuses.
struct LookNames {
    /// The prefix of all these names. It occurs nowhere in the pattern, so the user's groups cannot clash with them.
    stem: String,
}

impl LookNames {
    fn for_pattern(pattern: &str) -> Self {
        let mut stems = (0..).map(|number| format!("look{number}_"));
        Self { stem: stems.find(|stem| !pattern.contains(stem)).unwrap_or_default() }
    }

    /// The opening of the named group that replaces `opening`, if that opens a look-around. `number` makes it unique.
    fn group_for(&self, opening: &str, number: usize) -> Option<String> {
        let kind = LOOKS.iter().position(|&(known, _)| known == opening)?;
        Some(format!("(?<{}{kind}_{number}>", self.stem))
    }

    /// The kind of look-around for which the group `name` stands in, or `None` for a group of the user's.
    fn shape_of(&self, name: &str) -> Option<Enclose> {
        let (kind, _number) = name.strip_prefix(&self.stem)?.split_once('_')?;
        let &(_, enclose) = LOOKS.get(kind.parse::<usize>().ok()?)?;
        Some(enclose)
    }
}

/// Parses `pattern`, which must be a slice of `source`.
pub(super) fn parse(
    source: &Source,
    pattern: &str,
    terms: &mut Terms,
    warn: &dyn Fn(Warning),
    budget: &Budget,
) -> Result<Term> {
    let mut text = pattern.to_owned();
    let mut edits: Vec<Edit> = Vec::new();
    // `regex-syntax` counts up to four levels for each bracket: the group, its alternation, a concatenation and a
    // repetition.
    let levels = 4 * budget.limits().max_nesting.min(Limits::NESTING_CEILING) as u32 + 4;
    let names = LookNames::for_pattern(pattern);
    let place = |span: Range<usize>, edits: &[Edit]| {
        let original =
            |at: usize| at - edits.iter().filter(|edit| edit.end <= at).map(|edit| edit.growth).sum::<usize>();
        source.place_of(pattern.get(original(span.start)..original(span.end)).unwrap_or(pattern))
    };

    // The parser stops at each look-around. That one is replaced by a group, and the text is parsed again.
    let hir = loop {
        budget.spend(cost::LOOKUP * text.len())?;
        let (span, cause) = match parse_plain(&text, levels).map_err(|error| *error) {
            Ok((tree, hir)) => {
                for doubt in doubts(&text, &tree) {
                    warn(doubt.warning.at(|| place(doubt.span, &edits)));
                }
                break hir;
            }
            Err(regex_syntax::Error::Parse(error)) => {
                let span = error.span().start.offset..error.span().end.offset;
                let is_look = *error.kind() == ErrorKind::UnsupportedLookAround;
                if let Some(group) = names.group_for(&text[span.clone()], edits.len()).filter(|_| is_look) {
                    edits.push(Edit { end: span.start + group.len(), growth: group.len() - span.len() });
                    text.replace_range(span, &group);
                    continue;
                }
                let cause = match error.kind() {
                    ErrorKind::UnsupportedBackreference => Error::input("a back-reference is not regular"),
                    ErrorKind::NestLimitExceeded(_) => {
                        budget.limits().check_nesting(usize::MAX).err().unwrap_or(Error::limit("too deep"))
                    }
                    _ if is_irregular(&text, span.start) => {
                        Error::input("a back-reference or recursion is not regular")
                    }
                    kind => Error::input(format!("in this pattern: {kind}")),
                };
                (span, cause)
            }
            Err(regex_syntax::Error::Translate(error)) => (
                error.span().start.offset..error.span().end.offset,
                Error::input(format!("in this pattern: {}", error.kind())),
            ),
            Err(other) => (0..0, Error::input(other.to_string())),
        };
        return Err(cause.at(|| place(span, &edits)));
    };
    Reader { terms, budget, names: &names }.term(&hir).map_err(|error| error.at(|| source.place_of(pattern)))
}

/// Parses `text` into its syntax tree, which says how it is written, and its HIR, which says what it means.
fn parse_plain(text: &str, levels: u32) -> Result<(Ast, Hir), Box<regex_syntax::Error>> {
    let tree = ParserBuilder::new().nest_limit(levels).build().parse(text).map_err(regex_syntax::Error::from)?;
    let hir = Translator::new().translate(text, &tree).map_err(regex_syntax::Error::from)?;
    Ok((tree, hir))
}

/// Whether the syntax error at offset `at` belongs to a back-reference or a recursive call, such as `(?P=name)`,
/// `\k<name>` or `(?R)`.
fn is_irregular(text: &str, at: usize) -> bool {
    let begins_near = |form: &&str| {
        (at.saturating_sub(3)..=at).any(|start| text.get(start..).is_some_and(|rest| rest.starts_with(form)))
    };
    ["(?P=", "(?P>", "(?R)", "(?&", "(?0", "(?1", "(?2", "\\k", "\\g"].iter().any(begins_near)
}

/// Converts the HIR of `regex-syntax` to terms.
struct Reader<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    names: &'a LookNames,
}

impl Reader<'_> {
    /// The term for `hir`. Nothing is simplified here, so that reading a written pattern back checks the simplifier.
    fn term(&mut self, hir: &Hir) -> Result<Term> {
        self.budget.spend(cost::SET_UP)?;
        let shape = match hir.kind() {
            HirKind::Empty => Shape::Row(Vec::new()),
            HirKind::Literal(literal) => Shape::Row(
                String::from_utf8_lossy(&literal.0).chars().map(|c| self.terms.class(CharSet::of([c]))).collect(),
            ),
            HirKind::Class(Class::Unicode(class)) => Shape::Class(set_of(class)),
            HirKind::Class(Class::Bytes(class)) => {
                Shape::Class(CharSet::of_codes(class.iter().map(|range| (range.start().into(), range.end().into()))))
            }
            HirKind::Concat(items) => Shape::Row(self.all(items)?),
            HirKind::Alternation(items) => Shape::Choice(self.all(items)?),
            HirKind::Repetition(repetition) => {
                self.budget.limits().check_repeat(repetition.max.unwrap_or(repetition.min) as usize)?;
                Shape::Repeat(
                    deeper(|| self.term(&repetition.sub))?,
                    repetition.min as usize,
                    repetition.max.map(|most| most as usize),
                )
            }
            HirKind::Capture(group) => {
                let body = deeper(|| self.term(&group.sub))?;
                let Some(enclose) = group.name.as_ref().and_then(|name| self.names.shape_of(name)) else {
                    return Ok(body);
                };
                enclose(body)
            }
            &HirKind::Look(look) => return self.anchor(look),
        };
        Ok(self.terms.make(shape))
    }

    fn all(&mut self, items: &[Hir]) -> Result<Vec<Term>> {
        items.iter().map(|item| deeper(|| self.term(item))).collect()
    }

    fn anchor(&mut self, look: Look) -> Result<Term> {
        let line_feed = CharSet::of(['\n']);
        Ok(match look {
            Look::Start => self.terms.start(),
            Look::End => self.terms.end(),
            Look::StartLF => self.terms.start_or_after(&line_feed),
            Look::EndLF => self.terms.end_or_before(&line_feed),
            Look::WordUnicode | Look::WordUnicodeNegate => {
                self.terms.boundary(class_of(r"\w"), look == Look::WordUnicode)
            }
            Look::WordAscii | Look::WordAsciiNegate => {
                self.terms.boundary(class_of("[[:word:]]"), look == Look::WordAscii)
            }
            // The rest include `\<` and `\>`, which other engines take for plain characters, hence the hint.
            _ => {
                let refusal =
                    Error::input(r"the only anchors are `^`, `$`, `\A`, `\z`, `\b` and `\B`, and none under `(?R)`");
                return Err(refusal.hint("write `<` and `>` without a backslash"));
            }
        })
    }
}
