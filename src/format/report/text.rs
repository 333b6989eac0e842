//! The aligned table for a terminal.

use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::Reader;
use super::advice::{Tip, tips};
use super::cells::{KIND, Table, series_table};
use crate::compare::Comparison;
use crate::error::counted;

/// The longest line of prose, used if the terminal is wider or its width is unknown.
const PROSE_WIDTH: usize = 120;
/// The space between two columns, and one level of indentation.
const GAP: &str = "  ";
/// The least width to which the column of errors is cut. Spare columns are dropped to keep this much for it.
const ERROR_ROOM: usize = 20;
/// The least width to which the names of methods are cut.
const NAME_ROOM: usize = 12;

/// The lines that recommend rows, without the table.
pub(crate) fn advice(comparison: &Comparison, reader: Reader) -> String {
    let width = reader.width.unwrap_or(usize::MAX);
    tips(comparison, reader.command).iter().map(|tip| fitted_tip(tip, width)).collect::<Vec<_>>().join("\n")
}

/// The whole report for a terminal. For one comparison it has the advice, the table and the inclusions.
pub(crate) fn table(series: &[Arc<Comparison>], reader: Reader) -> String {
    let width = reader.width.unwrap_or(usize::MAX);
    let [comparison] = series else { return aligned(&series_table(series), width) };

    let summary = wrapped(&comparison.grammar.summary(), "", width);
    let mut sections = vec![advice(comparison, reader), summary, aligned(&comparison.table(), width)];
    let groups = 0..comparison.inclusions.groups.len();
    let equal = groups
        .map(|group| comparison.group_names(group))
        .filter(|names| names.len() > 1)
        .map(|names| names.join(" == "));
    let name = |group: usize| comparison.group_names(group)[0];
    let inclusions = comparison.telling_inclusions();
    let within = inclusions.chunk_by(|a, b| a.0 == b.0).map(|run| {
        format!("{} < {}", name(run[0].0), run.iter().map(|pair| name(pair.1)).collect::<Vec<_>>().join("; "))
    });
    for (title, lines) in
        [("Equal:", equal.collect::<Vec<_>>()), ("Properly contained (the nearest only):", within.collect())]
    {
        let lines: Vec<String> = lines.iter().map(|line| wrapped(line, GAP, width)).collect();
        if !lines.is_empty() {
            sections.push(format!("{title}\n{}", lines.join("\n")));
        }
    }
    if comparison.inclusions.undecided > 0 {
        let undecided = counted(comparison.inclusions.undecided, "inclusion");
        let note = format!("Too costly to decide: {undecided} between rows. A higher --effort may decide more.");
        sections.push(wrapped(&note, "", width));
    }
    sections.retain(|section| !section.is_empty());
    sections.join("\n\n")
}

/// Breaks a tip to fit `width`. A command is broken only with a backslash, so that it can still be pasted.
fn fitted_tip(Tip { lead, take }: &Tip, width: usize) -> String {
    let whole = take.join(" ");
    if lead.width() + 1 + whole.width() <= width {
        format!("{lead} {whole}")
    } else if GAP.len() + whole.width() <= width {
        format!("{lead}\n{GAP}{whole}")
    } else {
        format!("{lead}\n{GAP}{}", take.join(" \\\n    "))
    }
}

/// Wraps `text` to `width`, with a hanging indent.
fn wrapped(text: &str, indent: &str, width: usize) -> String {
    let hanging = format!("{indent}{GAP}");
    let options = textwrap::Options::new(width.min(PROSE_WIDTH)).word_splitter(textwrap::WordSplitter::NoHyphenation);
    let options = options.word_separator(textwrap::WordSeparator::Custom(words_and_calls));
    textwrap::fill(text, options.initial_indent(indent).subsequent_indent(&hanging))
}

/// Splits a line at the spaces outside brackets, so that a call such as `best(g, 100)` is never broken.
fn words_and_calls(line: &str) -> Box<dyn Iterator<Item = textwrap::core::Word<'_>> + '_> {
    let mut depth = 0;
    let may_break = move |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ' ' && depth <= 0
    };
    Box::new(line.split_inclusive(may_break).map(textwrap::core::Word::from))
}

/// The width of each column in a table that is to fit `width`. It is 0 for a column that is left out.
fn column_widths(table: &Table, width: usize) -> Vec<usize> {
    let lines = || std::iter::once(&table.header).chain(table.sections.iter().flat_map(|section| &section.rows));
    let widest = |column: usize| lines().map(|cells| cells[column].width()).max().unwrap_or(0);
    let mut widths: Vec<usize> = (0..table.header.len()).map(widest).collect();
    let excess = |widths: &[usize]| {
        let total: usize =
            widths.iter().filter(|&&column_width| column_width > 0).map(|column_width| column_width + GAP.len()).sum();
        (total - GAP.len()).saturating_sub(width)
    };
    let last = widths.len() - 1;
    let may_be_cut =
        |widths: &[usize]| if table.text_columns.contains(&last) { widths[last].saturating_sub(ERROR_ROOM) } else { 0 };

    // Drop spare columns until cutting the errors can do the rest. Names are cut only as a last resort.
    for &column in &table.spare_columns {
        if excess(&widths) > may_be_cut(&widths) {
            widths[column] = 0;
        }
    }
    widths[last] -= excess(&widths).min(may_be_cut(&widths));
    widths[0] -= excess(&widths).min(widths[0].saturating_sub(NAME_ROOM));
    widths
}

/// Shortens `cell` to `width` with an ellipsis. The star that marks a recommended call is kept.
fn cut(cell: &str, width: usize) -> String {
    if cell.width() <= width {
        return cell.to_owned();
    }
    let ending = if cell.ends_with(") *") { "… *" } else { "…" };
    let beginnings = cell.char_indices().map(|(end, _)| &cell[..end]);
    let kept = beginnings.take_while(|kept| kept.width() + ending.width() <= width).last();
    format!("{}{ending}", kept.unwrap_or_default())
}

/// The table in aligned columns, followed by its remarks and its legend.
fn aligned(table: &Table, width: usize) -> String {
    let widths = column_widths(table, width);
    let line = |cells: &Vec<String>| {
        let shown = cells.iter().zip(&widths).enumerate().filter(|(_, (_, width))| **width > 0);
        let padded = shown.map(|(column, (cell, &width))| {
            let cell = cut(cell, width);
            let padding = " ".repeat(width.saturating_sub(cell.width()));
            if table.text_columns.contains(&column) { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
        });
        padded.collect::<Vec<_>>().join(GAP).trim_end().to_owned()
    };
    let mut lines = vec![line(&table.header)];
    for section in &table.sections {
        lines.extend(section.title.filter(|_| widths[KIND] == 0).map(|title| format!("{title}:")));
        lines.extend(section.rows.iter().map(line));
    }
    lines.extend(table.remarks.iter().map(|remark| wrapped(remark, "", width)));
    lines.push(String::new());
    lines.extend(table.notes.iter().map(|note| wrapped(note, "", width)));
    lines.join("\n")
}
