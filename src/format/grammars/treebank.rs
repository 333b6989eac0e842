//! Reading bracketed treebanks, as a weighted grammar or as a corpus. The terminals are the part-of-speech tags, and
//! the words are dropped.

use foldhash::fast::FixedState;
use indexmap::IndexMap;

use crate::automaton::cost;
use crate::error::{Error, Result, Source, counted};
use crate::format::{Context, ReadOptions};
use crate::grammar::{Builder, Grammar, Item, Nonterminal};
use crate::symbol::{Label, Word};

/// The label of an outer bracket that has none, and the name of the start symbol if the trees have different roots.
const ROOT: &str = "ROOT";

/// A node of a tree by its label. A tag becomes a terminal, and a phrase a nonterminal.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node<'a> {
    Tag(&'a str),
    Phrase(&'a str),
}

/// What is kept of one tree.
#[derive(Default)]
struct Tree<'a> {
    /// The label of each phrase with its children, in post-order.
    phrases: Vec<(&'a str, Vec<Node<'a>>)>,
    /// The tags from left to right, which are the tree's sentence.
    tags: Vec<&'a str>,
}

/// The grammar of the rules that the trees use, with their relative frequencies as weights.
pub(in crate::format) fn grammar(source: &Source, options: &ReadOptions, context: &Context) -> Result<Grammar> {
    let mut counts: IndexMap<(&str, Vec<Node>), usize, FixedState> = IndexMap::default();
    let mut roots: IndexMap<Node, usize, FixedState> = IndexMap::default();
    each_tree(source, options, context, |root, tree| {
        *roots.entry(root).or_default() += 1;
        for rule in tree.phrases.into_iter().rev() {
            *counts.entry(rule).or_default() += 1;
        }
    })?;

    // The phrase labels take their names first, so that a new start symbol cannot take one of them.
    let mut builder = Builder::default();
    for rule in counts.keys() {
        builder.nonterminal(rule.0);
    }

    let item = |builder: &mut Builder, node: &Node| match *node {
        Node::Tag(tag) => builder.terminal(Label::plain(tag)),
        Node::Phrase(label) => Item::Nonterminal(builder.nonterminal(label)),
    };
    let mut rules: Vec<(Nonterminal, Vec<Item>, usize)> = Vec::new();
    let start = match roots.first() {
        None => return Err(Error::input(format!("there are no trees to read in `{}`", source.name))),
        Some((&Node::Phrase(label), _)) if roots.len() == 1 => builder.nonterminal(label),
        Some(_) => {
            let start = builder.fresh(ROOT);
            rules.extend(roots.iter().map(|(root, &count)| (start, vec![item(&mut builder, root)], count)));
            start
        }
    };
    for ((label, children), &count) in &counts {
        rules.push((
            builder.nonterminal(label),
            children.iter().map(|child| item(&mut builder, child)).collect(),
            count,
        ));
    }

    // A rule's weight is its share of all uses of its left-hand side.
    let mut totals: hashbrown::HashMap<Nonterminal, usize> = hashbrown::HashMap::new();
    for &(lhs, _, count) in &rules {
        *totals.entry(lhs).or_default() += count;
    }
    for (lhs, rhs, count) in rules {
        builder.add_weighted(lhs, rhs, Some(count as f64 / totals[&lhs] as f64));
    }
    let grammar = builder.finish(start);
    options.start.as_deref().map_or(Ok(grammar.clone()), |name| Ok(grammar.with_start(grammar.find(name)?)))
}

/// The sequence of tags of each tree, as a corpus.
pub(in crate::format) fn tags(source: &Source, options: &ReadOptions, context: &Context) -> Result<Vec<Word>> {
    let mut sentences = Vec::new();
    each_tree(source, options, context, |_, tree| sentences.push(tree.tags.into_iter().map(Label::plain).collect()))?;
    Ok(sentences)
}

/// A node whose closing bracket has not been read yet.
struct Open<'a> {
    /// The opening bracket in the source, for errors.
    bracket: &'a str,
    label: Option<&'a str>,
    has_word: bool,
    /// Whether any bracket stood within this one. That may have been dropped, so `children` can still be empty.
    has_brackets: bool,
    children: Vec<Node<'a>>,
}

/// Parses the trees that the options `skip` and `trees` select, and calls `take` with each one's root and contents.
fn each_tree<'a>(
    source: &'a Source,
    options: &ReadOptions,
    context: &Context,
    mut take: impl FnMut(Node<'a>, Tree<'a>),
) -> Result<()> {
    let wanted = options.trees.map(|trees| trees.saturating_add(options.skip));
    let mut open = Vec::<Open>::new();
    let mut tree = Tree::default();
    let mut finished = 0;
    let mut skipped = 0;
    let mut comment_end = 0;
    let is_psd = source.name.to_lowercase().ends_with(".psd");
    for token in tokens(&source.text) {
        let at = source.span_of(token).start;

        // Between trees, `#` or `*x*` begins a comment that runs to the end of the line.
        if open.is_empty() && at >= comment_end && (token.starts_with('#') || token.starts_with("*x*")) {
            comment_end = source.text[at..].find('\n').map_or(source.text.len(), |length| at + length);
        }
        if at < comment_end {
            continue;
        }

        if wanted == Some(finished) {
            break;
        }
        context.budget.spend(cost::LOOKUP)?;
        let is_outermost = open.len() == 1;
        match (token, open.last_mut()) {
            ("(", Some(Open { has_word: true, .. })) => {
                return Err(source.error(token, "expected `)` after a tag and its word"));
            }
            ("(", Some(Open { label: None, .. })) if !is_outermost => {
                return Err(source.error(token, "expected a label before this bracket"));
            }
            ("(", _) => {
                open.push(Open {
                    bracket: token,
                    label: None,
                    has_word: false,
                    has_brackets: false,
                    children: Vec::new(),
                });
                context
                    .budget
                    .limits()
                    .check_nesting(open.len())
                    .map_err(|error| error.at(|| source.place_of(token)))?;
            }
            (_, None) => return Err(source.error(token, format!("expected `(` to begin a tree, but found `{token}`"))),
            (")", Some(Open { label: Some(label), has_word: false, has_brackets: false, .. }))
                if !is_outermost && label.contains(char::is_alphanumeric) =>
            {
                return Err(source.error(token, "expected a word or a phrase before `)`"));
            }
            (")", Some(_)) => {
                let is_metadata = |closed: &Open| is_psd && matches!(closed.label, Some("ID" | "CODE"));
                let node = open.pop().filter(|closed| !is_metadata(closed)).and_then(|closed| close(closed, &mut tree));
                if let Some(parent) = open.last_mut() {
                    parent.children.extend(node);
                    parent.has_brackets = true;
                    continue;
                }

                // The outermost bracket has closed. A tree with nothing in it does not count towards `skip` and
                // `trees`.
                let tree = std::mem::take(&mut tree);
                let Some(node) = node else {
                    skipped += 1;
                    continue;
                };
                finished += 1;
                if finished > options.skip {
                    take(node, tree);
                }
            }
            (_, Some(node)) if node.has_brackets => {
                return Err(source.error(token, format!("the word `{token}` has no tag of its own")));
            }
            (_, Some(Open { label: label @ None, .. })) => *label = Some(token),
            (_, Some(node)) => node.has_word = true,
        }
    }

    if let Some(unclosed) = open.first() {
        return Err(source.error(unclosed.bracket, "this tree is never closed"));
    }
    if skipped > 0 {
        context.warn(format!("skipped {} in `{}`", counted(skipped, "empty tree"), source.name));
    }
    if wanted.is_some_and(|wanted| finished < wanted) {
        context.warn(format!("`{}` has only {}, fewer than were asked for", source.name, counted(finished, "tree")));
    }
    Ok(())
}

/// Makes a node of a bracket that has closed, and records it in `tree`. Returns `None` if the bracket is empty.
fn close<'a>(closed: Open<'a>, tree: &mut Tree<'a>) -> Option<Node<'a>> {
    match (closed.label, &closed.children[..]) {
        // A tag may lack its word, as in `(.)`.
        (Some(tag), _) if closed.has_word || !closed.has_brackets && !tag.contains(char::is_alphanumeric) => {
            tree.tags.push(tag);
            Some(Node::Tag(tag))
        }
        (_, []) => None,
        (None, [only]) => Some(*only),
        (label, _) => {
            let label = label.map_or(ROOT, category);
            tree.phrases.push((label, closed.children));
            Some(Node::Phrase(label))
        }
    }
}

/// A phrase label without its function tags and indices: `NP` for `NP-SBJ-1` or `NP=2`. A label that begins with `-`
/// stays whole.
fn category(label: &str) -> &str {
    label.find(['-', '=']).filter(|&at| at > 0).map_or(label, |at| &label[..at])
}

/// Cuts `text` into brackets and words.
///
/// Some treebanks escape a bracket within a word, as in `:\)`, while in others `\` is a word that a real bracket
/// follows. A backslash is taken as an escape if the file's brackets balance that way.
fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let lines = || text.lines().filter(|line| !line.starts_with(['#', '*']));
    let unescaped = |bracket: char| {
        lines()
            .map(|line| line.match_indices(bracket).filter(|found| !line[..found.0].ends_with('\\')).count())
            .sum::<usize>()
    };
    let has_escapes = text.contains('\\') && unescaped('(') == unescaped(')');

    let mut rest = text.trim_start();
    std::iter::from_fn(move || {
        let ends = |&(at, c): &(usize, char)| {
            c.is_whitespace() || "()".contains(c) && !(has_escapes && rest[..at].ends_with('\\'))
        };
        let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at.max(1));
        let token = rest.get(..length).filter(|token| !token.is_empty())?;
        rest = rest[length..].trim_start();
        Some(token)
    })
}
