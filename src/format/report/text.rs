//! The aligned table for a terminal.

use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::cells::{Table, series_table};
use crate::compare::Comparison;
use crate::error::counted;

pub(crate) fn table(series: &[Arc<Comparison>]) -> String {
    let [comparison] = series else { return aligned(&series_table(series)) };
    let mut sections = vec![comparison.grammar.summary(), aligned(&comparison.table())];
    let groups = 0..comparison.inclusions.groups.len();
    let equal = groups
        .map(|group| comparison.group_names(group))
        .filter(|names| names.len() > 1)
        .map(|names| names.join(" == "));
    let name = |group: usize| comparison.group_names(group)[0];
    let within = comparison.inclusions.covers.chunk_by(|a, b| a.0 == b.0).map(|run| {
        format!("{} < {}", name(run[0].0), run.iter().map(|pair| name(pair.1)).collect::<Vec<_>>().join("; "))
    });
    for (title, lines) in
        [("Equal:", equal.collect::<Vec<_>>()), ("Properly contained (the nearest only):", within.collect())]
    {
        sections.extend((!lines.is_empty()).then(|| format!("{title}\n  {}", lines.join("\n  "))));
    }
    if comparison.inclusions.undecided > 0 {
        sections.push(format!(
            "Too costly to decide: {} (--effort).",
            counted(comparison.inclusions.undecided, "inclusion")
        ));
    }
    sections.join("\n\n")
}

fn aligned(table: &Table) -> String {
    let lines = || std::iter::once(&table.header).chain(&table.rows);
    let width = |column: usize| lines().map(|cells| cells[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..table.header.len()).map(width).collect();
    let line = |cells: &Vec<String>| {
        let padded = cells.iter().zip(&widths).enumerate().map(|(column, (cell, width))| {
            let padding = " ".repeat(width - cell.width());
            if table.text_columns.contains(&column) { format!("{cell}{padding}") } else { format!("{padding}{cell}") }
        });
        padded.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    format!(
        "{}\n\n{}",
        lines().map(line).chain(table.remarks.iter().cloned()).collect::<Vec<_>>().join("\n"),
        table.notes.join("\n")
    )
}
