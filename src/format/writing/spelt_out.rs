//! Spelling out classes of characters, such as `[a-z]`, for the formats that have only single symbols.

use crate::automaton::Budget;
use crate::error::{Error, Result};
use crate::format::io::text;
use crate::format::{Document, Format};
use crate::language::Weighted;
use crate::symbol::{Alphabet, Label};

/// A class of more characters than this is refused, since each becomes an arc or a rule. The value admits any class of
/// bytes, but not a complement such as `[^"]`, which has over a million characters.
const LARGEST_CLASS: u32 = 256;

/// `document` with a plain symbol for each character of each class, or `None` if `format` can hold it as it is.
pub(in crate::format) fn spelt_out(document: &Document, format: Format, budget: &Budget) -> Result<Option<Document>> {
    if !format.lacks_classes() {
        return Ok(None);
    }
    let name = format.name();
    let is_text = match document {
        Document::Language(language) => language.alphabet().is_text(),
        Document::Weighted(weighted) => weighted.alphabet().is_text(),
        Document::Transducer(transducer) => transducer.alphabet().is_text(),
        Document::Grammar(grammar) => grammar.is_text(),
        _ => false,
    };
    if !is_text && !matches!(document, Document::Grammar(_)) {
        return Ok(None);
    }
    if is_text && format == Format::Abnf {
        return Err(Error::input("`.abnf` is written as SRGS, which would make each character a word")
            .hint("`.gbnf` and `.regex` hold characters; if you do mean SRGS, name the file `.srgs`"));
    }

    let symbols = |label: &Label| match label.chars() {
        Some(set) => set.chars().map(|c| Label::plain(c.encode_utf8(&mut [0; 4]))).collect(),
        None => vec![label.clone()],
    };
    let check = |labels: &mut dyn Iterator<Item = &Label>| {
        for label in labels {
            // Reading the file back would turn these characters into ordinary spaces, drop them or refuse them.
            let is_tidied = |c: char| c == '\0' || c != '\r' && text::normalise(c.to_string()) != c.to_string();
            if label.chars().is_some_and(|set| set.size() > LARGEST_CLASS || set.chars().any(is_tidied)) {
                return Err(Error::input(format!("the format `{name}` cannot hold {}", label.literal())).hint(
                    format!(
                        "this format lists each character of a class, which works for up to {LARGEST_CLASS} ordinary \
                     characters; `.regex` and `.gbnf` can hold any class"
                    ),
                ));
            }
        }
        Ok(())
    };
    let refine = |weighted: &Weighted| {
        check(&mut weighted.alphabet().labels().iter())?;
        let alphabet = Alphabet::new(weighted.alphabet().labels().iter().flat_map(symbols));
        weighted.over(alphabet, &[], budget)
    };

    Ok(Some(match document {
        Document::Language(language) => {
            let tidy =
                language.regular_if_cheap(budget)?.map(|regular| regular.with_fewest_labels(budget)).transpose()?;
            Document::Language(
                refine(&Weighted::of(&tidy.map_or_else(|| language.clone(), Into::into), budget)?)?.support(budget)?,
            )
        }
        Document::Weighted(weighted) => Document::Weighted(refine(weighted)?),
        Document::Transducer(transducer) => {
            let labels = transducer.alphabet().labels();
            check(&mut labels.iter())?;
            Document::Transducer(transducer.refined(&Alphabet::new(labels.iter().flat_map(symbols)), budget)?)
        }
        Document::Grammar(grammar) if grammar.has_wildcard() && !format.is_srgs() => {
            return Err(Error::input(format!("the format `{name}` cannot hold a grammar's wildcard")));
        }
        Document::Grammar(grammar) if is_text => {
            check(&mut grammar.used_terminals())?;
            let spell = |terminal: &Label| symbols(terminal).into_iter().map(|symbol| vec![symbol]).collect();
            Document::Grammar(grammar.with_terminals_replaced(spell, budget)?)
        }
        _ => return Ok(None),
    }))
}
