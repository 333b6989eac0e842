//! What a speech recogniser would fail on, or miss, in a file that is right in itself.

use std::collections::BTreeSet;
use std::path::Path;

use super::io::text;
use super::{Context, Document, Format, Style};
use crate::error::{Result, Warning, counted};
use crate::model::Token;
use crate::symbol::Label;

/// The warning is a list to work through, so it names many.
const MISSING_WORDS_SHOWN: usize = 500;

/// For a document whose classes are spelt out.
pub(super) fn remark_on(document: &Document, format: Format, style: &Style, context: &Context) -> Result<()> {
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

/// A line of the dictionary has a word and its sounds. `word(2)` is a second way to say it.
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
    (context.warn)(
        Warning::new(doubt).hint("Pocketsphinx loads no grammar with such a word, and never hears it in n-grams"),
    );
    Ok(())
}
