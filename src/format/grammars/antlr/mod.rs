//! ANTLR 4, as a grammar of tokens, with a lexer beside it for source text.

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
use crate::lexer::LexerFile;

pub(in crate::format) fn read(path: &Path, options: &ReadOptions, context: &Context) -> Result<Grammar> {
    let mut loaded: Vec<LexerFile> = Vec::new();
    let mut paths = Vec::new();
    let mut missing_lexer = None;
    // Depth first, since the first rule of a name is the one that counts.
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
                error.hint("`with=` (--with) names one that is elsewhere")
            })
        };
        match file.vocabulary.map(find) {
            Some(Ok(lexer)) => pending.push((lexer, false)),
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
            .hint("a grammar is read as one of tokens; name the parser's file, which finds its lexer"));
    }
    let mut grammar = rules::grammar(&files, missing_lexer.clone(), options.start.as_deref(), context)?;
    let lexer = missing_lexer.map_or_else(|| lexer_of(loaded, context.budget).map(Arc::new), Err);
    // A fault in the lexer matters only to whoever uses that.
    let is_of_source_text = options.of == Some(Level::Characters);
    match &lexer {
        Err(error) if is_of_source_text || error.kind() != ErrorKind::Input => return Err(error.clone()),
        Ok(lexer) if is_of_source_text => lexer.doubt(context.warn),
        _ => {}
    }
    grammar.file = Some(Arc::new(Provenance { paths, lexer: Some(lexer), is_of_source_text, ..Provenance::default() }));
    Ok(grammar)
}

fn find(name: &str, user: &Path, others: &[PathBuf]) -> Option<PathBuf> {
    let beside = user.with_file_name(format!("{name}.g4"));
    others
        .iter()
        .find(|other| other.file_name() == beside.file_name())
        .cloned()
        .or(Some(beside).filter(|path| path.is_file()))
}
