//! Reading a table from a TSV or CSV file.

use std::path::Path;

use hashbrown::HashSet;

use crate::automaton::{Budget, cost};
use crate::error::{Error, Result, counted};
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
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).quoting(has_quoting).has_headers(false).flexible(true);

    let mut rows: Vec<Vec<String>> = Vec::new();
    let mut last_row = "";
    for record in builder.from_reader(source.text.as_bytes()).records() {
        let record = record.map_err(|error| Error::input(format!("cannot read `{}`: {error}", source.name)))?;
        budget.spend(cost::ALLOCATE * (1 + record.len()))?;
        last_row = source.text[record.position().map_or(0, |start| start.byte() as usize)..].trim_start_matches('\n');
        let line = last_row.lines().next().unwrap_or(last_row);
        match rows.first().filter(|_| has_header) {
            Some(names) if names.len() != record.len() => {
                let cells = counted(record.len(), "cell");
                return Err(source.error(line, format!("this row has {cells}, but the header has {}", names.len())));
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

    // The reader takes all that follows an unclosed quote as one cell, which would silently swallow the later rows.
    let swallows_line_end = rows.last().and_then(|row| row.last()).is_some_and(|cell| cell.contains('\n'));
    if has_quoting && swallows_line_end && !last_row.trim_end().ends_with('"') {
        return Err(source.error(last_row.lines().next().unwrap_or(last_row), "a quote in this row is never closed"));
    }
    Ok(rows)
}
