//! Notes and warnings about a written file that is valid, but that a speech recogniser would refuse or partly miss.

use std::collections::BTreeSet;
use std::path::Path;

use crate::error::{Result, Warning, counted};
use crate::format::io::text;
use crate::format::{Context, Document, Format, Style};
use crate::model::Token;
use crate::symbol::Label;

/// The warning names at most this many words that the dictionary lacks. The user has to add each of them, so the number
/// is large. It is a round figure.
const MISSING_WORDS_SHOWN: usize = 500;

/// Tells the user if the grammar's tags were dropped, or if the dictionary in the options lacks words of `document`.
/// The document's classes of characters must have been spelt out.
pub(in crate::format) fn remark_on(
    document: &Document,
    format: Format,
    style: &Style,
    context: &Context,
) -> Result<()> {
    let labels: Vec<&Label> = match document {
        _ if matches!(format, Format::Dot | Format::Svg | Format::Png | Format::Pdf) => return Ok(()),
        Document::Language(language) => language.alphabet().labels().iter().collect(),
        Document::Weighted(weighted) => weighted.alphabet().labels().iter().collect(),
        Document::Grammar(grammar) => grammar.used_terminals().collect(),
        Document::Ngrams(ngrams) => {
            let tokens = ngrams.orders[0].iter().flat_map(|unigram| ngrams.tokens(unigram));
            tokens.filter_map(|token| if let Token::Word(label) = token { Some(label) } else { None }).collect()
        }
        _ => return Ok(()),
    };
    if style.file.is_some_and(|file| file.has_tags) {
        (context.note)("the grammar's tags were dropped; only its words are written");
    }
    match &style.options.dictionary {
        Some(path) => look_up(&labels, path, context),
        None => Ok(()),
    }
}

/// Warns of the words in `labels` that the pronunciation dictionary lacks.
///
/// Each of its lines has a word and its sounds. An entry such as `word(2)` is a second pronunciation, and does not
/// count as the word.
fn look_up(labels: &[&Label], dictionary: &Path, context: &Context) -> Result<()> {
    let mut missing: BTreeSet<&str> =
        labels.iter().filter_map(|label| label.as_plain()).flat_map(str::split_whitespace).collect();
    let source = text::read(dictionary, context.budget.limits())?;
    for line in source.text.lines() {
        context.budget.spend(1 + line.len())?;
        if let Some(word) = line.split_whitespace().next() {
            missing.remove(word);
        }
    }
    if missing.is_empty() {
        return Ok(());
    }
    let shown: Vec<&str> = missing.iter().copied().take(MISSING_WORDS_SHOWN).collect();
    let more = if shown.len() < missing.len() { " …" } else { "" };
    let doubt = format!("`{}` lacks {}: {}{more}", source.name, counted(missing.len(), "word"), shown.join(" "));
    (context.warn)(Warning::new(doubt).hint(
        "Pocketsphinx refuses a grammar that has such a word, and with an n-gram model it never recognises the word",
    ));
    Ok(())
}
