//! What is written for a grammar whose strings are source text, or for an approximation of one. Both are of tokens inside.

use super::{Context, Document, Format, Style};
use crate::approx::exact::exact;
use crate::automaton::{KeySet, StateId, Step, WeightedArc, WeightedPart, cost};
use crate::error::{Error, Result, some_of};
use crate::grammar::Grammar;
use crate::id::Id;
use crate::language::{Language, Regular, Weighted};
use crate::lexer::Lexer;
use crate::pattern::Syntax;
use crate::source_text::{Generating, PatternTexts, for_pattern, generating, texts_of};
use crate::symbol::{Alphabet, Label, Letter};

/// `None` if the document is written as it is.
pub(super) fn over_characters(
    document: &Document,
    format: Format,
    style: &Style,
    context: &Context,
) -> Result<Option<Document>> {
    let (Some(lexer), budget) = (style.file.and_then(|file| file.source_lexer()), context.budget) else {
        return Ok(None);
    };
    let texts = |language: &Language| texts_of(&language.regular(budget)?, lexer, budget);
    let pattern = |language: &Language, is_subset: bool| {
        let syntax = style.options.syntax.unwrap_or(Syntax::Python);
        let PatternTexts { language, is_loose, .. } =
            for_pattern(&language.regular(budget)?, lexer, is_subset, syntax, budget)?;
        if is_loose {
            (context.note)(
                "to stay short, the pattern does not fully ask for the longest match: it may accept tokens that would join",
            );
        }
        Ok::<_, Error>(Document::Language(language))
    };
    Ok(match (document, format) {
        (Document::Grammar(grammar), Format::Gbnf) => Some(for_generating(grammar, lexer, context)?),
        (Document::Language(language), Format::Gbnf) => {
            Some(for_generating(&Grammar::of_language(language, budget)?, lexer, context)?)
        }
        // The grammar itself must get no other texts than its own.
        (Document::Grammar(grammar), Format::Regex) => Some(pattern(&exact(grammar, budget)?, true)?),
        (Document::Language(language), Format::Regex) => Some(pattern(language, style.is_subset)?),
        (Document::Language(language), Format::Att | Format::AttFoma) => {
            Some(in_ascii(&texts(language)?, style.is_subset, context)?)
        }
        (Document::Grammar(_) | Document::Language(_), _) => {
            (context.note)(&format!(
                "`{}` is written over the names of tokens; att, regex and gbnf are over characters",
                format.name()
            ));
            None
        }
        _ => None,
    })
}

fn for_generating(grammar: &Grammar, lexer: &Lexer, context: &Context) -> Result<Document> {
    let Generating { grammar, left_out } = generating(grammar, lexer, context.budget)?;
    let mut note = "the GBNF is for generating: it leaves out comments, and has at most one space or line end between two tokens, \
        and always one where they could join"
        .to_owned();
    if !left_out.is_empty() {
        let names = some_of(left_out.iter().map(|label| format!("`{}`", label.text())));
        note += &format!(
            "\nit also leaves out the tokens that have no text, change or need a mode, or could take the space after them: {names}"
        );
    }
    (context.note)(&note);
    Ok(Document::Grammar(grammar))
}

/// AT&T text has no classes and no line ends, so all but printable ASCII share one wildcard, or in a subset are dropped.
fn in_ascii(texts: &Regular, is_subset: bool, context: &Context) -> Result<Document> {
    let printable: Vec<Label> = (' '..='~').map(Label::character).collect();
    let alphabet = Alphabet::new(printable.iter().cloned());
    let dfa = texts.dfa();
    // For each class of the automaton, the letters that are written for it.
    let mut letters: Vec<KeySet<Letter>> = vec![KeySet::default(); dfa.classes()];
    let mut has_others = false;
    for (class, letter) in dfa.live_letters() {
        let Some(chars) = texts.alphabet().label(letter).chars() else { continue };
        let own: Vec<&Label> =
            printable.iter().filter(|label| label.as_char().is_some_and(|c| chars.contains(c))).collect();
        letters[class.index()].extend(own.iter().map(|label| alphabet.letter_of(label)));
        if chars.size() as usize > own.len() {
            has_others = true;
            letters[class.index()].extend((!is_subset).then_some(Letter::OTHER));
        }
    }
    if has_others {
        let remedy = if is_subset {
            "texts with those are left out"
        } else {
            "one wildcard stands for them all, so a few more texts are accepted"
        };
        (context.note)(&format!("AT&T text cannot name line ends, or all characters beyond ASCII: {remedy}"));
    }
    let mut arcs = Vec::new();
    for (source, arc) in dfa.all_arcs() {
        context.budget.spend(cost::COPY * letters[arc.class.index()].len())?;
        let step = |&letter: &Letter| {
            (source, WeightedArc { step: Some(Step::Read(letter)), target: arc.target, weight: 0.0 })
        };
        arcs.extend(letters[arc.class.index()].iter().map(step));
    }
    // It is not determinised, which the shared wildcard could make very costly.
    let finals =
        StateId::all(dfa.states()).map(|state| if dfa.is_final(state) { 0.0 } else { f64::NEG_INFINITY }).collect();
    Ok(Document::Weighted(Weighted::flat(alphabet, WeightedPart::new(&arcs, finals))))
}
