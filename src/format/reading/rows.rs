//! Reading a table from a TSV or CSV file.

use std::path::Path;

use hashbrown::HashSet;

use crate::automaton::{Budget, cost};
use crate::error::{Error, Result, Source, counted};
use crate::format::io::text;
use crate::symbol::Word;

/// The memory that must be free for each byte of a table, whose cells may be as short as their separators. It is a
/// round figure.
const MEMORY_PER_BYTE: usize = 16;

/// The cells of each row of the file at `path`. Without a `separator`, the file's extension picks one.
///
/// With `has_header`, the names in the first row must differ, and every row must have one cell for each of them.
pub(crate) fn read_rows(
    path: &Path,
    separator: Option<u8>,
    has_header: bool,
    budget: &Budget,
) -> Result<Vec<Vec<String>>> {
    let is_csv = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("csv"));
    let separator = separator.unwrap_or(if is_csv { b',' } else { b'\t' });
    let source = text::read_verbatim(path, budget.limits())?;
    budget.reserve(source.text.len().saturating_mul(MEMORY_PER_BYTE))?;

    // TSV has no quoting, and its cells often begin with a quote, as those with an expression of a script do.
    let has_quoting = separator != b'\t';
    if has_quoting {
        check_quotes(&source, separator)?;
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).quoting(has_quoting).has_headers(false).flexible(true);

    let mut rows: Vec<Vec<String>> = Vec::new();

    for record in builder.from_reader(source.text.as_bytes()).records() {
        let record = record.map_err(|error| Error::input(format!("cannot read `{}`: {error}", source.name)))?;
        budget.spend(cost::ALLOCATE * (1 + record.len()))?;
        let rest = source.text[record.position().map_or(0, |start| start.byte() as usize)..].trim_start_matches('\n');
        let line = rest.lines().next().unwrap_or(rest);
        match rows.first().filter(|_| has_header) {
            Some(names) if names.len() != record.len() => {
                let cells = counted(record.len(), "cell");
                let number = source.place_of(line).line;
                let message = format!("the row in line {number} has {cells}, but the header has {}", names.len());
                return Err(source.error(line, message).hint("without `header=true`, rows may have any length"));
            }
            None if has_header => {
                // Names are compared as the keys of a map are, by their words.
                let mut seen = HashSet::new();
                if let Some(name) = record.iter().find(|name| !seen.insert(Word::from_text(name))) {
                    return Err(source.error(line, format!("two columns have the name `{name}`")));
                }
            }
            _ => {}
        }
        rows.push(record.iter().map(String::from).collect());
    }

    Ok(rows)
}

/// Checks that each cell which begins with a quote also ends with one.
///
/// The crate `csv` accepts any text. It would drop the quotes of `"a"+`, and take all rows after an unclosed quote as
/// one cell.
fn check_quotes(source: &Source, separator: u8) -> Result<()> {
    let bytes = source.text.as_bytes();
    let ends_cell = |at: usize| bytes.get(at).is_none_or(|&byte| byte == separator || byte == b'\n');
    let mut at = 0;
    while at < bytes.len() {
        if bytes[at] == b'"' {
            let opening = &source.text[at..=at];
            let fault = |what: &str| {
                let message = format!("a quoted cell in line {} {what}", source.place_of(opening).line);
                source.error(opening, message).hint("in CSV, a cell with quotes is written \"like \"\"this\"\"\"")
            };
            // Within the cell, two quotes stand for one. They are read here as closing it and opening it again.
            while bytes.get(at) == Some(&b'"') {
                at += 2 + memchr::memchr(b'"', &bytes[at + 1..]).ok_or_else(|| fault("is never closed"))?;
            }
            if !ends_cell(at) {
                return Err(fault("goes on after its closing quote"));
            }
        }
        while !ends_cell(at) {
            at += 1;
        }
        at += 1;
    }
    Ok(())
}
