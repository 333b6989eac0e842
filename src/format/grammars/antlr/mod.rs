//! Reading ANTLR 4 grammars. The parser rules become a grammar of tokens, and the lexer rules a lexer for source text.
//!
//! `tokens` and `file` split each file into declarations and rules, and `vocabulary` settles the terminals. `parse`,
//! `start` and `rules` then make the grammar, and `lexer_body`, `sets` and `lexer` make the lexer.

mod file;
mod lexer;
mod lexer_body;
mod parse;
mod rules;
mod sets;
mod start;
mod tokens;
mod vocabulary;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use lexer::lexer_of;

use crate::error::{Error, ErrorKind, Result};
use crate::format::io::text;
use crate::format::{Context, Level, ReadOptions};
use crate::grammar::{Grammar, Provenance};
use crate::lexer::{LexerFile, Segmentation};

/// Reads the grammar at `path`, with the files that it names by `import` and `tokenVocab`.
pub(in crate::format) fn read(path: &Path, options: &ReadOptions, context: &Context) -> Result<Grammar> {
    let mut loaded: Vec<LexerFile> = Vec::new();
    let mut paths = Vec::new();
    let mut missing_lexer = None;

    // Files are loaded depth first, because of two rules with one name, the first in that order counts. The flag says
    // whether a file's parser rules count, which they do not in a file that only supplies the tokens.
    let mut pending = vec![(path.to_owned(), true)];
    while let Some((path, gives_rules)) = pending.pop() {
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if paths.contains(&identity) {
            continue;
        }
        // A literal may hold a no-break space or the like, so the text is not tidied.
        let source = text::read_verbatim(&path, context.budget.limits())?;
        let file = file::read(&source, context.budget)?;
        let find = |name: &str| {
            find(name, &path, &options.with).ok_or_else(|| {
                let error = source.error(name, format!("there is no file `{name}.g4` beside this one"));
                error.hint("if it is in another folder, name it with `with=` (--with)")
            })
        };
        match file.vocabulary.map(find) {
            Some(Ok(lexer)) => pending.push((lexer, false)),
            // A grammar of tokens can often do without its lexer, so this error waits until the lexer is needed.
            Some(Err(error)) => missing_lexer = Some(error),
            None if file.is_parser_only && loaded.is_empty() => {
                pending.extend(options.with.iter().map(|lexer| (lexer.clone(), false)))
            }
            None => {}
        }
        for name in file.imports.iter().rev() {
            pending.push((find(name)?, gives_rules));
        }
        paths.push(identity);
        loaded.push(LexerFile { source, gives_rules });
    }

    let files = file::read_all(&loaded, context.budget)?;
    if files.iter().all(|file| file.rules.is_empty()) {
        return Err(Error::input(format!("`{}` has no rules of a parser", loaded[0].source.name))
            .hint("if this is a lexer grammar, read the parser grammar instead; that loads its lexer"));
    }
    let mut grammar = rules::grammar(&files, missing_lexer.clone(), options.start.as_deref(), context)?;
    let lexer = missing_lexer.map_or_else(|| lexer_of(loaded, context.budget).map(Arc::new), Err);

    // A fault in the lexer is an error now only if source text was asked for. Otherwise it is kept, for whatever uses
    // the lexer later. Reaching a limit stops the work in any case.
    let is_of_source_text = options.of == Some(Level::Characters);
    let segmentation = match &lexer {
        Err(error) if is_of_source_text || error.kind() != ErrorKind::Input => return Err(error.clone()),
        Ok(lexer) if is_of_source_text => {
            lexer.doubt(context.warn);
            Segmentation::Lexer(lexer.clone())
        }
        _ => Segmentation::Words,
    };
    grammar.file = Some(Arc::new(Provenance { paths, lexer: Some(lexer), segmentation, ..Provenance::default() }));
    Ok(grammar)
}

/// The file `name.g4`: one of `others` with that file name, or else the one beside the file `user`.
fn find(name: &str, user: &Path, others: &[PathBuf]) -> Option<PathBuf> {
    let beside = user.with_file_name(format!("{name}.g4"));
    others
        .iter()
        .find(|other| other.file_name() == beside.file_name())
        .cloned()
        .or(Some(beside).filter(|path| path.is_file()))
}
