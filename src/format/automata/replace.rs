//! Writing a network without expanding it, as the parts that OpenFst's `fstreplace` takes.
//!
//! `NAME.replace` has a line for each part, the root first: its AT&T file in `NAME.parts/`, and the number of the
//! symbol that calls it. All parts share the symbol table `NAME.syms`.

use std::path::Path;

use super::att::{Lines, SymbolNames};
use crate::automaton::Budget;
use crate::error::{Error, Result};
use crate::format::io::output::{Files, unwritable};
use crate::language::Weighted;
use crate::symbol::Label;

/// Adds the index file `path`, the symbol table and the file of each part to `files`.
pub(in crate::format) fn write(weighted: &Weighted, path: &Path, files: &mut Files, budget: &Budget) -> Result<()> {
    let alphabet = weighted.alphabet();
    let parts = &weighted.network().parts;

    // A call is written as a symbol, whose name must differ from those of all real symbols.
    let mut prefix = String::from("$part");
    while alphabet.labels().iter().filter_map(Label::as_plain).any(|text| text.starts_with(&prefix)) {
        prefix.insert(0, '$');
    }
    let calls: Vec<String> = (0..parts.len()).map(|index| format!("{prefix}{index}")).collect();
    let names = SymbolNames::default();
    let mut lines = Lines::new(alphabet, &names);
    let texts = parts.iter().map(|part| lines.part(part, &calls, budget).map(|()| lines.take_text()));
    let texts: Vec<String> = texts.collect::<Result<_>>()?;
    if lines.has_wildcard() {
        return Err(Error::input("`fstreplace` knows no wildcards")
            .hint("intersect the language with the symbols that you mean"));
    }

    let folder = path.with_extension("parts");
    files.add_beside(path, "syms", &Lines::table(lines.symbols().chain(calls.iter().map(String::as_str))))?;
    std::fs::create_dir_all(&folder).map_err(|error| unwritable(&folder, &error))?;
    let folder_name = folder.file_name().unwrap_or_default().to_string_lossy();
    let first_call = lines.symbols().count();
    let mut index = String::new();
    for (number, text) in texts.iter().enumerate().rev() {
        files.add(&folder.join(format!("{number}.att")), text)?;
        index += &format!("{folder_name}/{number}.att\t{}\n", first_call + number);
    }
    files.add(path, &index)
}
