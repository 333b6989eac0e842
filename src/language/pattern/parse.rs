//! From `regex-syntax`'s reading of a pattern to a term.

use regex_syntax::ast::ErrorKind;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use super::terms::{Shape, Term, Terms};
use crate::automaton::{Budget, Limits, cost, deeper};
use crate::error::{Error, Result, Source};
use crate::symbol::CharSet;

/// `regex-syntax` refuses lookahead, so each becomes a group whose name begins as none of the pattern's own does.
struct AheadNames {
    positive: String,
    negative: String,
}

impl AheadNames {
    fn for_pattern(pattern: &str) -> Self {
        let stem =
            (0..).map(|number| format!("ahead{number}_")).find(|stem| !pattern.contains(stem)).unwrap_or_default();
        Self { positive: format!("{stem}yes"), negative: format!("{stem}no") }
    }

    /// For the name of a lookahead, whether that is positive.
    fn sign_of(&self, name: &str) -> Option<bool> {
        [(&self.positive, true), (&self.negative, false)]
            .into_iter()
            .find_map(|(own, sign)| name.starts_with(own).then_some(sign))
    }
}

/// `pattern` is a slice of `source`.
pub(super) fn parse(source: &Source, pattern: &str, terms: &mut Terms, budget: &Budget) -> Result<Term> {
    // Where each edit ends, and how much longer it has made the text.
    let (mut text, mut edits): (String, Vec<(usize, usize)>) = (pattern.to_owned(), Vec::new());
    // A group, its alternatives, their rows and a repetition are a level each.
    let levels = 4 * budget.limits().max_nesting.min(Limits::NESTING_CEILING) as u32 + 4;
    let names = AheadNames::for_pattern(pattern);
    let hir = loop {
        budget.spend(cost::LOOKUP * text.len())?;
        let (span, cause) = match regex_syntax::ParserBuilder::new().nest_limit(levels).build().parse(&text) {
            Ok(hir) => break hir,
            Err(regex_syntax::Error::Parse(error)) => {
                let span = error.span().start.offset..error.span().end.offset;
                let cause = match (error.kind(), &text[span.clone()]) {
                    (ErrorKind::UnsupportedLookAround, opening @ ("(?=" | "(?!")) => {
                        let name = if opening == "(?=" { &names.positive } else { &names.negative };
                        let group = format!("(?<{name}{}>", edits.len());
                        edits.push((span.start + group.len(), group.len() - opening.len()));
                        text.replace_range(span, &group);
                        continue;
                    }
                    (ErrorKind::UnsupportedLookAround, _) => {
                        Error::input("look-behind is not read; write the condition with `&` or `-`")
                    }
                    (ErrorKind::UnsupportedBackreference, _) => Error::input("a back-reference is not regular"),
                    (ErrorKind::NestLimitExceeded(_), _) => {
                        budget.limits().check_nesting(usize::MAX).err().unwrap_or(Error::limit("too deep"))
                    }
                    _ if is_irregular(&text, span.start) => {
                        Error::input("a back-reference or recursion is not regular")
                    }
                    (kind, _) => Error::input(format!("in this pattern: {kind}")),
                };
                (span, cause)
            }
            Err(regex_syntax::Error::Translate(error)) => (
                error.span().start.offset..error.span().end.offset,
                Error::input(format!("in this pattern: {}", error.kind())),
            ),
            Err(other) => (0..0, Error::input(other.to_string())),
        };
        let original = |at: usize| at - edits.iter().filter(|edit| edit.0 <= at).map(|edit| edit.1).sum::<usize>();
        return Err(cause.at(|| {
            source.place(source.span_of(pattern.get(original(span.start)..original(span.end)).unwrap_or(pattern)))
        }));
    };
    Reader { terms, budget, names: &names, is_ahead: false }
        .term(&hir)
        .map_err(|error| error.at(|| source.place(source.span_of(pattern))))
}

/// Whether the fault at `at` belongs to `(?P=name)`, `\k<name>`, `(?R)` or their like.
fn is_irregular(text: &str, at: usize) -> bool {
    let begins_near = |form: &&str| {
        (at.saturating_sub(3)..=at).any(|start| text.get(start..).is_some_and(|rest| rest.starts_with(form)))
    };
    ["(?P=", "(?P>", "(?R)", "(?&", "(?0", "(?1", "(?2", "\\k", "\\g"].iter().any(begins_near)
}

struct Reader<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    names: &'a AheadNames,
    is_ahead: bool,
}

impl Reader<'_> {
    /// Nothing is simplified here, so that reading a pattern back is a check of the simplifier.
    fn term(&mut self, hir: &Hir) -> Result<Term> {
        self.budget.spend(cost::SET_UP)?;
        let shape = match hir.kind() {
            HirKind::Empty => Shape::Row(Vec::new()),
            HirKind::Literal(literal) => Shape::Row(
                String::from_utf8_lossy(&literal.0).chars().map(|c| self.terms.class(CharSet::of([c]))).collect(),
            ),
            HirKind::Class(Class::Unicode(class)) => {
                Shape::Class(CharSet::of_codes(class.iter().map(|range| (range.start().into(), range.end().into()))))
            }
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
            HirKind::Capture(group) => match group.name.as_ref().and_then(|name| self.names.sign_of(name)) {
                None => return deeper(|| self.term(&group.sub)),
                Some(is_positive) => {
                    self.refuse_within_lookahead()?;
                    let body = Reader { terms: self.terms, budget: self.budget, names: self.names, is_ahead: true }
                        .term(&group.sub)?;
                    Shape::Ahead(body, is_positive)
                }
            },
            HirKind::Look(look) => {
                self.refuse_within_lookahead()?;
                match look {
                    Look::Start => Shape::Start,
                    Look::End => Shape::Ahead(self.terms.class(CharSet::all()), false),
                    _ => {
                        return Err(Error::input(
                            "word boundaries and line anchors are not read; a pattern matches whole strings",
                        ));
                    }
                }
            }
        };
        Ok(self.terms.make(shape))
    }

    fn all(&mut self, items: &[Hir]) -> Result<Vec<Term>> {
        items.iter().map(|item| deeper(|| self.term(item))).collect()
    }

    fn refuse_within_lookahead(&self) -> Result<()> {
        if self.is_ahead { Err(Error::input("an anchor or lookahead within a lookahead is not read")) } else { Ok(()) }
    }
}
