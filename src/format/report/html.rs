//! The report as one self-contained page.

use std::fmt::Write;
use std::sync::Arc;

use html_escape::encode_text;

use super::Reader;
use super::advice::{Tip, tips};
use super::cells::{KIND, Table, method_names, series_table};
use super::charts::{Chart, Scale, Series};
use crate::ErrorKind;
use crate::automaton::Budget;
use crate::compare::{AtLength, Comparison, Measures, Relation, Row};
use crate::error::Result;
use crate::format::picture::drawing::{Drawing, Edge, Node, Shape};
use crate::format::picture::svg;
use crate::sorting::Order;

/// The most states of an automaton that the page draws. A round figure: larger drawings are hard to read.
const MAX_DRAWN_STATES: usize = 16;

/// The opening paragraph, which explains the terms of the table.
const PROMISES: &str = "<p>A <strong>superset</strong> accepts every sentence of the grammar, so what it rejects is \
surely wrong. <strong>Caught</strong> is the share of errors that it rejects, measured on made-up sentences with one \
symbol deleted, inserted or replaced. A <strong>subset</strong> accepts only sentences, and <strong>held</strong> is \
the share of made-up ones that it accepts.</p>\n";

const STYLE: &str = "body { font: 15px/1.45 system-ui, sans-serif; color: #1b1b1b; background: #fff; max-width: 82rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.2rem; font-size: 1.2rem }
.wide { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 13px }
th, td { padding: .2rem .4rem; text-align: right; white-space: nowrap; border-bottom: 1px solid #e2e2e2 }
th { border-bottom: 2px solid #555 }
.section { text-align: left; padding-top: .7rem; border-bottom: 1px solid #999 }
.tip { margin: .4rem 0; padding: .4rem .7rem; background: #eef4fa; overflow-wrap: anywhere }
.text { text-align: left; white-space: normal }
.text:last-child { min-width: 9rem; overflow-wrap: anywhere }
h1 { font-size: 1.5rem; overflow-wrap: anywhere }
.narrow { display: none }
@media (max-width: 700px) { .detail { display: none } .narrow { display: block } }
.note { color: #555 }
figure { margin: 1rem 0 }
figcaption { font-weight: 600 }
svg { max-width: 100%; height: auto }
.chart { display: flex; flex-wrap: wrap; align-items: center }
.chart ul { list-style: none; padding-left: 1rem; max-width: 32rem }
.chart ol { margin: .3rem 0; font-size: 13px }
.wide svg { max-width: none }
.gallery { display: flex; flex-wrap: wrap; gap: 0 2.5rem }";

/// The whole page, for one comparison or a series of them.
pub fn html(series: &[Arc<Comparison>], reader: Reader, budget: &Budget) -> Result<String> {
    let file =
        if let [comparison] = series { comparison.grammar.file.as_ref().map(|file| file.name.as_str()) } else { None };
    let title = file
        .map_or("Regular approximations".to_owned(), |file| format!("Regular approximations of {}", encode_text(file)));
    let body = match series {
        [comparison] => [
            PROMISES.to_owned(),
            html_table(comparison, reader),
            charts(comparison),
            inclusion_diagram(comparison, budget)?,
            drawings(comparison, budget)?,
        ]
        .concat(),
        _ => table(&series_table(series)) + &series_charts(series),
    };
    Ok(format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}\n</style>\n</head>\n\
         <body>\n<h1>{title}</h1>\n{body}</body>\n</html>\n"
    ))
}

/// An HTML fragment with the advice, the grammar's size and the table.
pub fn html_table(comparison: &Comparison, reader: Reader) -> String {
    let advice: String = tips(comparison, reader.command).iter().map(tip).collect();
    format!("{advice}<p>{}</p>\n{}", encode_text(&comparison.grammar.summary()), table(&comparison.table()))
}

fn tip(Tip { lead, take }: &Tip) -> String {
    format!(
        "<p class=\"tip\"><strong>{}</strong> <code>{}</code></p>\n",
        encode_text(lead),
        encode_text(&take.join(" "))
    )
}

fn table(table: &Table) -> String {
    let has_titles = table.sections.iter().any(|section| section.title.is_some());
    let cells = |tag: &str, cells: &[String]| -> String {
        let class = |column: usize| match (table.text_columns.contains(&column), table.spare_columns.contains(&column))
        {
            (true, true) => " class=\"text detail\"",
            (true, false) => " class=\"text\"",
            (false, true) => " class=\"detail\"",
            (false, false) => "",
        };
        cells
            .iter()
            .enumerate()
            .filter(|&(column, _)| column != KIND || !has_titles)
            .map(|(column, cell)| format!("<{tag}{}>{}</{tag}>", class(column), encode_text(cell)))
            .collect()
    };
    let mut html = format!("<div class=\"wide\"><table>\n<tr>{}</tr>\n", cells("th", &table.header));
    for section in &table.sections {
        if let Some(title) = section.title {
            let _ =
                writeln!(html, "<tr><th class=\"section\" colspan=\"{}\">{title}</th></tr>", table.header.len() - 1);
        }
        html.extend(section.rows.iter().map(|row| format!("<tr>{}</tr>\n", cells("td", row))));
    }
    html += "</table></div>\n";
    html.extend(table.remarks.iter().map(|remark| format!("<p>{}</p>\n", encode_text(remark))));
    let legend: String = table.notes.iter().map(|note| format!("<li>{}</li>\n", encode_text(note))).collect();
    html + &format!("<ul class=\"note\">\n{legend}</ul>\n")
}

/// The names and measures of each distinct language.
fn distinct(comparison: &Comparison) -> impl Iterator<Item = (String, &Measures)> {
    let groups = comparison.inclusions.groups.iter().enumerate();
    groups.filter_map(|(group, rows)| {
        Some((comparison.group_names(group).join(" = "), comparison.rows[rows[0]].measures.as_ref()?))
    })
}

/// Whether the row is one call of `best`.
fn is_best(row: &Row) -> bool {
    row.name.strip_prefix("best(").is_some_and(|rest| rest.find(')') == Some(rest.len().saturating_sub(1)))
}

/// Whether a language belongs in a chart of subsets, if `of_subsets`, or else in a chart of all other languages.
fn is_on_side(measures: &Measures, of_subsets: bool) -> bool {
    (measures.relation == Relation::Subset) == of_subsets
}

/// The data for a chart of `share` against states: a curve for `best`, and a point for each other language.
fn by_size(comparison: &Comparison, of_subsets: bool, share: impl Fn(&Measures) -> Option<f64>) -> Vec<Series> {
    let point = |row: &Row| {
        let measures = row.measures.as_ref().filter(|measures| is_on_side(measures, of_subsets))?;
        Some((measures.states? as f64, share(measures)?))
    };
    let mut curve: Vec<(f64, f64)> = comparison.rows.iter().filter(|row| is_best(row)).filter_map(point).collect();
    curve.order_by(|one, other| one.0.total_cmp(&other.0));
    curve.dedup();
    let other = |group: &Vec<usize>| {
        let rows: Vec<&Row> = group.iter().map(|&row| &comparison.rows[row]).filter(|row| !is_best(row)).collect();
        let name = rows.iter().map(|row| row.name.as_str()).collect::<Vec<_>>().join(" = ");
        Some(Series { name, style: 1, points: vec![point(rows.first()?)?] })
    };
    let best = Series { name: "best".to_owned(), style: 0, points: curve };
    std::iter::once(best).chain(comparison.inclusions.groups.iter().filter_map(other)).collect()
}

/// The data for a chart of `share` against length: a curve for each distinct language.
fn by_length(comparison: &Comparison, of_subsets: bool, share: impl Fn(&AtLength) -> Option<f64>) -> Vec<Series> {
    // A length without sentences would only make the line jump to 0.
    let points = |measures: &Measures| {
        let lengths =
            measures.telling().iter().enumerate().filter(|&(length, _)| comparison.may_have_sentences(length));
        lengths.filter_map(|(length, at)| Some((length as f64, share(at)?))).collect()
    };
    let chosen = distinct(comparison).filter(|(_, measures)| is_on_side(measures, of_subsets));
    chosen.enumerate().map(|(style, (name, measures))| Series { name, style, points: points(measures) }).collect()
}

fn charts(comparison: &Comparison) -> String {
    let precision = |at: &AtLength| at.precision.map(|share| share.value);
    let recall = |at: &AtLength| at.recall.map(|share| share.value);
    let main = comparison.main_length().unwrap_or(comparison.settings.max_length);
    let [precision_title, recall_title] = ["precision", "recall"].map(|share| format!("{share} at length {main}"));
    let states = ("states", Scale::Logarithmic);
    let length = ("length", Scale::Whole);
    let chart = |title, x, y, series| Chart { title, x, y: (y, Scale::Share), series }.html();
    let precisions = by_size(comparison, false, |measures| precision(&measures.telling()[main]));
    let recalls = by_size(comparison, true, |measures| recall(&measures.telling()[main]));
    [
        chart(
            "Size against near misses caught",
            states,
            "near misses caught",
            by_size(comparison, false, Measures::caught),
        ),
        chart("Size against precision", states, &precision_title, precisions),
        chart("Size against recall, for the subsets", states, &recall_title, recalls),
        chart("Precision by length", length, "precision", by_length(comparison, false, precision)),
        chart("Recall of the subsets by length", length, "recall", by_length(comparison, true, recall)),
    ]
    .concat()
}

/// The charts of a series: each method's states and its share of the corpus, against the number of rules.
fn series_charts(series: &[Arc<Comparison>]) -> String {
    let line = |name: &str, style: usize, value: &dyn Fn(&Comparison) -> Option<f64>| {
        let points = series.iter().filter_map(|each| Some((each.grammar.rules().len() as f64, value(each)?))).collect();
        Series { name: name.to_owned(), style, points }
    };
    let methods = |value: &dyn Fn(&Comparison, &Row) -> Option<f64>| -> Vec<Series> {
        let of_method = |(style, name): (usize, &str)| {
            line(name, style + 1, &|each| value(each, each.rows.iter().find(|row| row.name == name)?))
        };
        method_names(series).into_iter().enumerate().map(of_method).collect()
    };
    let sizes = methods(&|_, row| Some(row.states()? as f64));
    let mut shares = methods(&|each, row| each.of_corpus(row.accepted));
    shares.push(line("the grammar", 0, &|each| each.of_corpus(each.grammatical)));
    let rules = ("rules", Scale::Logarithmic);
    Chart { title: "Size of the automaton", x: rules, y: ("states", Scale::Logarithmic), series: sizes }.html()
        + &Chart { title: "Share of the corpus accepted", x: rules, y: ("accepted", Scale::Share), series: shares }
            .html()
}

/// The Hasse diagram of the results. It leaves out each that neither equals, contains nor lies within another.
fn inclusion_diagram(comparison: &Comparison, budget: &Budget) -> Result<String> {
    let groups = &comparison.inclusions.groups;
    let inclusions = comparison.telling_inclusions();
    let says_something = |&group: &usize| {
        groups[group].len() > 1 || inclusions.iter().any(|&(small, large)| small == group || large == group)
    };
    let shown: Vec<usize> = (0..groups.len()).filter(says_something).collect();
    if shown.is_empty() {
        return Ok(String::new());
    }
    let nodes = shown
        .iter()
        .map(|&group| Node { label: comparison.group_names(group).join("\n"), shape: Shape::Box })
        .collect();
    let node_of = |group: usize| shown.partition_point(|&other| other < group);
    let edges =
        inclusions.iter().map(|&(small, large)| Edge::plain(node_of(large), node_of(small), String::new())).collect();
    let picture = or_reason(svg::render(&Drawing { nodes, edges, start: None }, budget))?;
    Ok(format!(
        "<h2>Inclusions</h2>\n<p class=\"note\">Results in one box are equal. An arrow leads to a proper subset. \
         That each subset lies within each superset is not shown.</p>\n<figure class=\"wide\">{picture}</figure>\n"
    ))
}

/// A gallery of the automata that are small enough to draw.
fn drawings(comparison: &Comparison, budget: &Budget) -> Result<String> {
    let mut html = String::new();
    let automata = distinct(comparison).filter_map(|(name, measures)| Some((name, measures.regular.as_ref()?)));
    for (name, regular) in automata.filter(|(_, regular)| (1..=MAX_DRAWN_STATES).contains(&regular.states())) {
        let picture = or_reason(svg::of_language(regular, budget))?;
        let _ = writeln!(html, "<figure><figcaption>{}</figcaption>{picture}</figure>", encode_text(&name));
    }
    Ok(if html.is_empty() {
        html
    } else {
        format!("<h2>The automata of at most {MAX_DRAWN_STATES} states</h2>\n<div class=\"gallery\">\n{html}</div>\n")
    })
}

/// Replaces a picture that could not be made by the reason, so that the page survives. Ctrl-C remains an error.
fn or_reason(picture: Result<String>) -> Result<String> {
    match picture {
        Err(error) if error.kind() != ErrorKind::Interrupted => Ok(encode_text(error.message()).into_owned()),
        other => other,
    }
}
