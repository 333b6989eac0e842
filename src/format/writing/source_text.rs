//! Converting a grammar of source text, or an approximation of one, from tokens to characters before it is written.
//!
//! Such a grammar is kept as a grammar of tokens with a lexer. The crate's `source_text` module does the converting,
//! and this one chooses the way for each format.

use crate::automaton::{KeySet, StateId, Step, WeightedArc, WeightedPart, cost};
use crate::error::{Result, some_of};
use crate::format::{Context, Document, Format, Style};
use crate::grammar::Grammar;
use crate::id::Id;
use crate::language::{Language, Regular, Weighted};
use crate::lexer::Lexer;
use crate::pattern::Syntax;
use crate::source_text::{Generating, PatternTexts, for_pattern, generating, texts_of};
use crate::symbol::{Alphabet, Label, Letter};

/// `document` converted to characters, or `None` if it is to be written as it is: because it does not come from a
/// grammar of source text, or because there is no conversion for it in `format`.
pub(in crate::format) fn over_characters(
    document: &Document,
    format: Format,
    style: &Style,
    context: &Context,
) -> Result<Option<Document>> {
    let Some(lexer) = style.lexer() else {
        return Ok(None);
    };
    let budget = context.budget;
    let texts = |language: &Language| texts_of(&language.regular(budget)?, lexer, budget);
    Ok(match (document, format) {
        (Document::Grammar(grammar), Format::Gbnf) => Some(for_generating(grammar, lexer, context)?),
        (Document::Language(language), Format::Gbnf) => {
            Some(for_generating(&Grammar::of_language(language, budget)?, lexer, context)?)
        }
        // A pattern is no document. Its writer calls `pattern`.
        (_, Format::Regex) => None,
        (Document::Language(language), Format::Att | Format::AttFoma) => {
            Some(in_ascii(&texts(language)?, style.is_subset(), context)?)
        }
        (Document::Grammar(_) | Document::Language(_), _) => {
            (context.note)(&format!(
                "the format `{}` is written with the names of tokens as its symbols; only att, regex and gbnf are \
                 written over characters",
                format.name()
            ));
            None
        }
        _ => None,
    })
}

/// The pattern for the texts whose tokens are a string of `language`. A note says if it matches some more.
pub(super) fn pattern(
    language: &Language,
    lexer: &Lexer,
    is_subset: bool,
    syntax: Syntax,
    context: &Context,
) -> Result<String> {
    let budget = context.budget;
    let PatternTexts { written, is_loose } = for_pattern(&language.regular(budget)?, lexer, is_subset, syntax, budget)?;
    if is_loose {
        (context.note)(
            "to stay short, the pattern does not fully enforce the lexer's longest match: it may accept a text as two \
             tokens where the lexer would read one",
        );
    }
    crate::pattern::write(&written.language, Some(&written.pattern), syntax, context.warn, budget)
}

/// The grammar over characters that is written as GBNF. A note says which valid texts it leaves out.
fn for_generating(grammar: &Grammar, lexer: &Lexer, context: &Context) -> Result<Document> {
    let Generating { grammar, left_out } = generating(grammar, lexer, context.budget)?;
    let mut note = "the GBNF is for generating text: it leaves out comments, and allows at most one space or line end \
        between two tokens; it requires one where they could run together"
        .to_owned();
    if !left_out.is_empty() {
        let names = some_of(left_out.iter().map(|label| format!("`{}`", label.text())));
        note += &format!(
            "\nit also leaves out these tokens, which have no text, change or need a mode of the lexer, or could \
             absorb the space after them: {names}"
        );
    }
    (context.note)(&note);
    Ok(Document::Grammar(grammar))
}

/// The automaton of `texts` in a form that AT&T text can hold, which has neither classes nor line ends.
///
/// Each printable ASCII character becomes a symbol. In a superset, all other characters share one wildcard. In a
/// subset, they are dropped.
fn in_ascii(texts: &Regular, is_subset: bool, context: &Context) -> Result<Document> {
    let printable: Vec<Label> = (' '..='~').map(Label::character).collect();
    let alphabet = Alphabet::new(printable.iter().cloned());
    let dfa = texts.dfa();
    // For each class of the automaton, the letters that are written for it.
    let mut letters: Vec<KeySet<Letter>> = vec![KeySet::default(); dfa.classes()];
    let mut has_others = false;
    for (class, letter) in dfa.live_letters() {
        let Some(chars) = texts.alphabet().label(letter).chars() else { continue };
        let listed: Vec<&Label> =
            printable.iter().filter(|label| label.as_char().is_some_and(|c| chars.contains(c))).collect();
        letters[class.index()].extend(listed.iter().map(|label| alphabet.letter_of(label)));
        if chars.size() as usize > listed.len() {
            has_others = true;
            letters[class.index()].extend((!is_subset).then_some(Letter::OTHER));
        }
    }
    if has_others {
        let remedy = if is_subset {
            "texts that have such characters are left out"
        } else {
            "one wildcard stands for them all, so a few more texts are accepted"
        };
        (context.note)(&format!(
            "in AT&T text, line ends and other characters outside printable ASCII get no symbols: {remedy}"
        ));
    }

    let mut arcs = Vec::new();
    for (source, arc) in dfa.all_arcs() {
        context.budget.spend(cost::COPY * letters[arc.class.index()].len())?;
        let step = |&letter: &Letter| {
            (source, WeightedArc { step: Some(Step::Read(letter)), target: arc.target, weight: 0.0 })
        };
        arcs.extend(letters[arc.class.index()].iter().map(step));
    }
    // The shared wildcard can make the automaton nondeterministic, and determinising it could be very costly. A
    // weighted automaton is written as it is, so the result is one in which every weight is 1.
    let finals =
        StateId::all(dfa.states()).map(|state| if dfa.is_final(state) { 0.0 } else { f64::NEG_INFINITY }).collect();
    Ok(Document::Weighted(Weighted::flat(alphabet, WeightedPart::new(&arcs, finals))))
}
