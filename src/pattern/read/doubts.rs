//! Warnings about constructs that Rust's engine accepts, but that Python, PCRE or JavaScript read differently.

use std::convert::Infallible;
use std::ops::Range;

use regex_syntax::ast::{self, Ast, ClassSetBinaryOp, ClassSetItem, RepetitionKind};

use super::sets::class_of;
use crate::error::{Result, Warning};
use crate::symbol::{Alphabet, CharSet, Label, Word};

/// A warning, and the bytes of the pattern that it is about.
pub(super) struct Doubt {
    pub span: Range<usize>,
    pub warning: Warning,
}

/// The warnings for the pattern `text`, whose syntax tree is `tree`. Only the first of each kind is reported.
pub(super) fn doubts(text: &str, tree: &Ast) -> Vec<Doubt> {
    let mut finder = Finder { text, found: Vec::new() };
    if is_between_slashes(text) {
        finder.found.push(Doubt { span: 0..1, warning: slashes_as_characters() });
    }
    let Ok(found) = ast::visit(tree, finder);
    found
}

pub(super) fn slashes_as_characters() -> Warning {
    Warning::new("these slashes, and any letters after them, are taken as characters")
        .hint(r#"`syntax="javascript"` takes them as delimiters; to match a slash without this warning, write `\/`"#)
}

/// Whether `text` looks like a regex literal such as `/^a+$/i`. A path such as `/usr/[a-z]+/` does not: there must be
/// an anchor beside a slash, or flags after a body that has operators.
pub(super) fn is_between_slashes(text: &str) -> bool {
    let Some((body, flags)) = text.strip_prefix('/').and_then(|rest| rest.rsplit_once('/')) else { return false };
    let is_anchored = body.starts_with('^') || body.ends_with('$');
    let are_flags = flags.chars().all(|flag| "gimsuy".contains(flag) && flags.matches(flag).count() == 1);
    are_flags && (is_anchored || !flags.is_empty() && body.contains(['[', '(', '+', '*', '\\']))
}

/// A visitor that collects the warnings from a syntax tree.
struct Finder<'a> {
    text: &'a str,
    found: Vec<Doubt>,
}

fn bytes(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

impl Finder<'_> {
    fn add(&mut self, span: Range<usize>, message: &str, hint: &str) {
        if self.found.iter().all(|doubt| doubt.warning.message() != message) {
            self.found.push(Doubt { span, warning: Warning::new(message).hint(hint) });
        }
    }

    /// Whether the text of `class` has a space that belongs to none of its items, and so was skipped under `(?x)`.
    fn skips_space(&self, class: &ast::ClassBracketed) -> bool {
        let ast::ClassSet::Item(item) = &class.kind else { return false };
        let items = if let ClassSetItem::Union(union) = item { &union.items[..] } else { std::slice::from_ref(item) };
        let is_space = |item: &ClassSetItem| match item {
            ClassSetItem::Literal(literal) => self.text[bytes(&literal.span)].contains(' '),
            ClassSetItem::Range(range) => self.text[bytes(&range.span)].contains(' '),
            _ => false,
        };
        self.text[bytes(&class.span)].contains(' ') && !items.iter().any(is_space)
    }
}

impl ast::Visitor for Finder<'_> {
    type Output = Vec<Doubt>;
    type Err = Infallible;

    fn finish(self) -> Result<Vec<Doubt>, Infallible> {
        Ok(self.found)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Infallible> {
        match tree {
            Ast::Repetition(outer)
                if outer.op.kind == RepetitionKind::OneOrMore && matches!(*outer.ast, Ast::Repetition(_)) =>
            {
                self.add(
                    bytes(&outer.op.span),
                    "this `+` repeats the repetition before it; in Python and PCRE it makes that possessive",
                    "name the engine with `syntax=`, or put what it repeats in `(?:…)`",
                )
            }
            Ast::ClassBracketed(class) if self.skips_space(class) => self.add(
                bytes(&class.span),
                "under `(?x)` the space in this class is ignored; Python and PCRE keep it",
                r"write `\x20`, or leave it out",
            ),
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Infallible> {
        if let ClassSetItem::Bracketed(inner) = item {
            self.add(
                bytes(&inner.span),
                "this is a class within a class; in Python, PCRE and JavaScript its `[` is a character",
                r"write `\[` for the character",
            );
        }
        Ok(())
    }

    fn visit_class_set_binary_op_pre(&mut self, operation: &ClassSetBinaryOp) -> Result<(), Infallible> {
        self.add(
            bytes(&operation.span),
            "`&&`, `--` and `~~` combine classes here; in Python, PCRE and JavaScript they are characters",
            "put a backslash before each character, or combine whole patterns with `&` and `-`",
        );
        Ok(())
    }
}

/// A note for the user if `word`, a string of a language over `alphabet`, may be in that language only because `\d` and
/// `\w` match characters beyond ASCII.
pub(crate) fn remark_on_unicode(word: &Word, alphabet: &Alphabet) -> Option<String> {
    let text = word.as_text()?;
    let sets: Vec<CharSet> = alphabet.labels().iter().filter_map(Label::chars).collect();
    [(r"\d", "digit", "[0-9]"), (r"\w", "letter, mark or digit", "[0-9A-Za-z_]")].into_iter().find_map(
        |(name, kind, ascii)| {
            let class = class_of(name);
            let foreign = text.chars().find(|&c| !c.is_ascii() && class.contains(c))?;
            // The pattern itself is not known here. It probably used the class if, beyond ASCII, the class is exactly a
            // union of the alphabet's labels.
            let within = sets.iter().filter(|set| set.intersection(&class) == **set);
            let ascii_part = CharSet::of_codes([(0, 0x7f)]);
            let has_class = CharSet::union(within.chain([&ascii_part])).intersection(&class) == class;
            has_class.then(|| {
                format!("`{foreign}` is a {kind} to Unicode, so `{name}` matches it; for ASCII alone, write `{ascii}`")
            })
        },
    )
}
