//! Corpora, with a sentence on each line, and lexicons, with a word and its tags on each line.

use std::path::Path;

use smol_str::SmolStr;

use crate::format::Context;
use crate::format::io::text;

use crate::automaton::{Budget, cost};
use crate::error::{Error, Result, Source, some_of};
use crate::symbol::{Label, Word, words_of_line};

/// Reads a sentence from each line. Blank lines are skipped, so the empty sentence is written `ε`.
pub(in crate::format) fn read(source: &Source, budget: &Budget) -> Result<Vec<Word>> {
    let mut sentences = Vec::new();
    for line in source.text.lines().filter(|line| !line.trim().is_empty()) {
        budget.spend(cost::SORT * line.len())?;
        sentences.push(words_of_line(line).map(Label::plain).collect());
    }
    Ok(sentences)
}

/// Reads each file in a folder as one string of characters. A file that is not text is left out, with a warning.
pub(in crate::format) fn read_folder(path: &Path, context: &Context) -> Result<Vec<Word>> {
    let mut texts = Vec::new();
    let mut unreadable = Vec::new();
    text::visit_files(path, context.budget.limits(), &mut |file, text| {
        let Some(text) = text else {
            unreadable.push(format!("`{}`", file.display()));
            return Ok(());
        };
        context.budget.reserve(size_of::<Label>() * text.len())?;
        context.budget.spend(cost::SORT * text.len())?;
        texts.push(Word::of_chars(text));
        Ok(())
    })?;
    if !unreadable.is_empty() {
        context.warn(format!("files that cannot be read as text are left out: {}", some_of(unreadable)));
    }
    Ok(texts)
}

/// Writes each string on a line: a string of characters as its text, and any other with spaces between its words.
pub(in crate::format) fn write(words: &[Word]) -> Result<String> {
    if words.iter().any(|word| word.as_text().is_some()) {
        let line = |word: &Word| {
            let text = word
                .as_text()
                .or(word.0.is_empty().then(String::new))
                .filter(|text| !text.contains(['\n', '\r', '\0']));
            text.map(|text| text + "\n")
                .ok_or_else(|| Error::input(format!("a line of characters cannot hold `{word}`")))
        };
        return words.iter().map(line).collect();
    }
    let is_writable = |symbol: &&Label| symbol.as_plain().is_some_and(|text| text == symbol.to_string());
    match words.iter().flat_map(|word| &word.0).find(|symbol| !is_writable(symbol)) {
        Some(symbol) => Err(Error::input(format!("a line of a corpus cannot hold the symbol {}", symbol.literal()))),
        None => Ok(words.iter().map(|word| format!("{word}\n")).collect()),
    }
}

/// Reads a word and its tags from each line that is not blank.
pub(crate) fn read_lexicon(source: &Source) -> Result<Vec<(SmolStr, Vec<SmolStr>)>> {
    let entry = |line: &str| {
        let mut fields = line.split_whitespace().map(SmolStr::from);
        match (fields.next()?, fields.collect::<Vec<_>>()) {
            (word, tags) if tags.is_empty() => {
                Some(Err(source.error(line, format!("expected the tags of `{word}` after it"))))
            }
            entry => Some(Ok(entry)),
        }
    };
    source.text.lines().filter_map(entry).collect()
}
