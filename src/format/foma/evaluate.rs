//! Computing the net that a node of a script stands for. Every net is held as a transducer, a language as its identity.
//!
//! The *edge*, `.#.`, marks the ends of a string in the context of a rule. It is treated as a symbol that no wildcard
//! matches. But a wildcard does match every symbol that its net's alphabet does not name, and a net names the edge only
//! if it was made from an expression that has it. So before two nets are combined, if one of them names the edge, the
//! other is made to name it too and to exclude it from its wildcards.

use super::nodes::{Binary, Kind, Node, Nodes, Right, Rules, Unary};
use crate::automaton::{Budget, Combine, Dfa, deeper, product};
use crate::error::{Error, Result, Warning};
use crate::format::{Context, Document};
use crate::language::{Regular, Surroundings, SymbolSet};
use crate::symbol::{Label, Word};
use crate::transducer::{Replacement, Rivals, RuleSet, Tape, Transducer, replace};

/// Computes the nets of nodes on demand.
pub(super) struct Evaluator<'a> {
    nodes: &'a Nodes,
    /// The net of each shared node that has been computed.
    known: Vec<Option<Transducer>>,
    context: &'a Context<'a>,
    budget: &'a Budget,
}

fn edge() -> Label {
    Label::plain(".#.")
}

/// Whether the edge is in the alphabet of `net`, even if no arc has it.
fn names_edge(net: &Transducer) -> bool {
    net.alphabet().labels().binary_search(&edge()).is_ok()
}

/// `net` as a language. It is an error if it is a transducer that changes something.
fn language(net: &Transducer) -> Result<Regular> {
    net.as_language().ok_or_else(|| {
        Error::input("this needs a language, but was given a transducer")
            .hint("`.u` gives a transducer's upper (input) side, and `.l` its lower (output) side")
    })
}

impl<'a> Evaluator<'a> {
    pub fn new(nodes: &'a Nodes, context: &'a Context<'a>) -> Self {
        Self { nodes, known: vec![None; nodes.count()], context, budget: context.budget }
    }

    /// The net of `node`, as a language if it is one, and otherwise as a transducer.
    pub fn document(&mut self, node: Node) -> Result<Document> {
        let mut net = self.net(node)?;
        // Outside the script `.#.` is an ordinary symbol, which the wildcards should match again.
        if !net.uses(&edge()) {
            net = net.forgetting(&edge(), self.budget)?;
        }
        Ok(net.as_language().map_or(Document::Transducer(net), |language| Document::Language(language.into())))
    }

    /// The net of `node`. That of a shared node is computed only once.
    fn net(&mut self, node: Node) -> Result<Transducer> {
        if let Some(known) = &self.known[node] {
            return Ok(known.clone());
        }
        let net = deeper(|| self.compute(node)).map_err(|error| error.at(|| self.nodes.place(node)))?;
        if self.nodes.is_shared(node) {
            self.known[node] = Some(net.clone());
        }
        Ok(net)
    }

    /// The nets of `nodes`, ready to be combined.
    fn nets(&mut self, nodes: &[Node]) -> Result<Vec<Transducer>> {
        let nets = nodes.iter().map(|&node| self.net(node)).collect::<Result<_>>()?;
        self.agreeing_on_edge(nets)
    }

    /// If one of `nets` names the edge, this makes all of them name it, and exclude it from their wildcards.
    fn agreeing_on_edge(&self, nets: Vec<Transducer>) -> Result<Vec<Transducer>> {
        if !nets.iter().any(names_edge) {
            return Ok(nets);
        }
        Ok(nets.iter().map(|net| net.leaving_out(&edge())).collect())
    }

    /// `made` without the strings that contain the edge, if `operand` names the edge. A complement of `operand` would
    /// otherwise have such strings.
    fn closed_like(&self, made: &Regular, operand: &Transducer) -> Result<Regular> {
        if !names_edge(operand) {
            return Ok(made.clone());
        }
        made.difference(&Regular::label(edge()).contained(self.budget)?, self.budget)
    }

    /// The language of all strings, without the edge if `other` names it, so that the two can be combined.
    fn any_beside(&self, other: &Transducer) -> Result<Transducer> {
        Ok(Transducer::from(&self.closed_like(&Regular::all_strings(self.budget)?, other)?))
    }

    fn compute(&mut self, node: Node) -> Result<Transducer> {
        let budget = self.budget;
        budget.spend(crate::automaton::cost::SET_UP)?;
        match self.nodes.kind(node) {
            Kind::Word(word) => Ok((&Regular::word(word)).into()),
            Kind::AnySymbol => Ok((&Regular::label(Label::ANY)).into()),
            Kind::Ready(net) => Ok(net.clone()),
            Kind::Union(operands) => Transducer::union(&self.nets(operands)?.iter().collect::<Vec<_>>(), budget),
            Kind::Concatenation(parts) => {
                Transducer::concatenation(&self.nets(parts)?.iter().collect::<Vec<_>>(), budget)
            }
            &Kind::Repeat(operand, least, most) => {
                budget.limits().check_repeat(most.unwrap_or(least).max(least))?;
                self.net(operand)?.repeat(least, most.map(|most| most.max(least)), budget)
            }
            &Kind::Side(operand, tape) => self.side(operand, tape),
            &Kind::Unary(operator, operand) => {
                let operand = self.net(operand)?;
                self.unary(operator, &operand)
            }
            &Kind::Binary(operator, left, right) => {
                let both = self.nets(&[left, right])?;
                self.binary(operator, &both[0], &both[1], node)
            }
            Kind::Rename(operand, old, new) => self.net(*operand)?.renamed(old, new.as_ref(), budget),
            Kind::Restriction(centre, contexts) => {
                let centre = language(&self.without_edge(*centre)?)?;
                Ok((&centre.restricted_to_contexts(&self.surroundings(contexts)?, budget)?).into())
            }
            Kind::Replace(sets) => {
                let sets = sets.iter().map(|set| self.rule_set(set)).collect::<Result<Vec<_>>>()?;
                replace(&sets, Rivals::SameRule, budget)
            }
        }
    }

    /// The language on one side of the net of `node`.
    ///
    /// The output side of `a .o. b` is the image under `b` of the output side of `a`, and likewise for the input side.
    /// The image is far less to build than the composition, so it is used unless the composition is shared.
    fn side(&mut self, node: Node, tape: Tape) -> Result<Transducer> {
        let (&Kind::Binary(Binary::Compose, first, second), false) =
            (self.nodes.kind(node), self.nodes.is_shared(node))
        else {
            return Ok((&self.net(node)?.side(tape, self.budget)?).into());
        };
        let (near, far) = if tape == Tape::Output { (second, first) } else { (first, second) };
        let both = vec![deeper(|| self.side(far, tape))?, self.net(near)?];
        let both = self.agreeing_on_edge(both)?;
        let mapping = if tape == Tape::Output { both[1].clone() } else { both[1].inverse() };
        Ok((&mapping.image(&language(&both[0])?, self.budget)?).into())
    }

    fn unary(&self, operator: Unary, net: &Transducer) -> Result<Transducer> {
        let budget = self.budget;
        let truth = |holds: bool| if holds { Ok(Regular::word(&Word::default())) } else { Regular::empty(budget) };
        let contains = |net: &Transducer| {
            let any = self.any_beside(net)?;
            Transducer::concatenation(&[&any, net, &any], budget)
        };
        let made = match operator {
            Unary::Reverse => return net.reverse(budget),
            Unary::Inverse => return Ok(net.inverse()),
            Unary::Contains => return contains(net),
            Unary::Complement => self.closed_like(&language(net)?.complement(budget)?, net)?,
            Unary::OtherSymbol => {
                self.closed_like(&Regular::label(Label::ANY).difference(&language(net)?, budget)?, net)?
            }
            Unary::ContainsOnce => language(&contains(net)?)?.difference(&twice(&language(net)?, budget)?, budget)?,
            Unary::ContainsAtMostOnce => self.closed_like(&twice(&language(net)?, budget)?.complement(budget)?, net)?,
            Unary::Prefixes => language(net)?.prefixes(budget)?,
            Unary::Symbols => {
                let named =
                    net.alphabet().labels()[1..].iter().filter(|label| net.uses(label)).cloned().map(Regular::label);
                Regular::union(&named.collect::<Vec<_>>(), budget)?
            }
            Unary::IsIdentity => truth(net.changed_input(budget)?.is_none())?,
            Unary::IsFunction => truth(net.ambiguous_input(budget)?.is_none())?,
        };
        Ok((&made).into())
    }

    fn binary(&self, operator: Binary, left: &Transducer, right: &Transducer, node: Node) -> Result<Transducer> {
        let budget = self.budget;
        let pairwise = |combine: &dyn Fn(&Dfa, &Dfa) -> Result<Dfa>| left.pairwise(right, combine, budget);
        let made = match operator {
            Binary::Compose => return left.compose(right, budget),
            Binary::LenientCompose => return left.compose(right, budget)?.priority_union(left, Tape::Input, budget),
            Binary::Cross => return Transducer::cross(&language(left)?, &language(right)?, budget),
            Binary::PriorityUnion(tape) => return left.priority_union(right, tape, budget),
            Binary::Shuffle => return pairwise(&|left, right| left.shuffled(right, budget)),
            Binary::Ignore => return pairwise(&|left, right| left.ignoring(right, budget)),
            Binary::Intersect | Binary::Minus => {
                if !left.is_aligned() || !right.is_aligned() {
                    let doubt = "as in foma, this operator compares the paths of the transducers, so two paths for the \
                         same pair of strings count as different if they have ε in different places";
                    (self.context.warn)(Warning::new(doubt).at(|| self.nodes.place(node)));
                }
                let how = if operator == Binary::Minus { Combine::Difference } else { Combine::Intersection };
                return pairwise(&|left, right| product(left, right, how, budget));
            }
            Binary::IgnoreInside => ignoring_inside(left, right, budget)?,
            Binary::Precedes => {
                let wrong = Regular::concatenation(
                    &[language(right)?, Regular::all_strings(budget)?, language(left)?],
                    budget,
                )?;
                self.closed_like(&wrong.contained(budget)?.complement(budget)?, left)?
            }
            Binary::LeftQuotient => language(right)?.left_quotient(&language(left)?, budget)?,
            Binary::RightQuotient => language(left)?.right_quotient(&language(right)?, budget)?,
            Binary::InterleavedQuotient => {
                let deleting = Transducer::cross(&language(right)?, &Regular::word(&Word::default()), budget)?;
                let anywhere = deleting.pairwise(
                    &self.any_beside(left)?,
                    |deletions, any| deletions.shuffled(any, budget),
                    budget,
                )?;
                anywhere.image(&language(left)?, budget)?
            }
            Binary::Insert(place) => {
                let Kind::Word(symbol) = self.nodes.kind(place) else { return Ok(left.clone()) };
                if left.alphabet().labels().binary_search(&symbol.0[0]).is_err() {
                    return Ok(left.clone());
                }
                language(left)?.substitute(
                    &SymbolSet::new(Regular::word(symbol), budget)?,
                    &language(right)?,
                    budget,
                )?
            }
        };
        Ok((&made).into())
    }

    /// Converts each context `l _ r` to the languages of all that may stand before and after the centre.
    fn surroundings(&mut self, contexts: &[[Node; 2]]) -> Result<Vec<Surroundings>> {
        let budget = self.budget;
        let mut all = Vec::new();
        let any = Regular::all_strings(budget)?;
        let edge_alone = Regular::label(edge());
        let plain = |side: Regular| language(&Transducer::from(&side).forgetting(&edge(), budget)?);
        for &[left, right] in contexts {
            let mut side = |node: Node| {
                language(&self.net(node)?.leaving_out(&edge())).map_err(|error| error.at(|| self.nodes.place(node)))
            };
            let left = side(left)?;
            let right = side(right)?;
            // The whole text before the centre is an edge and then a string, and must end in `left`. Taking the
            // quotient by the edge leaves those strings, whether `left` reaches the edge or not. Likewise on the right.
            let before = Regular::concatenation(&[any.clone(), left], budget)?.left_quotient(&edge_alone, budget)?;
            let after = Regular::concatenation(&[right, any.clone()], budget)?.right_quotient(&edge_alone, budget)?;
            all.push(Surroundings { before: plain(before)?, after: plain(after)? });
        }
        Ok(all)
    }

    /// The net of a part of a rule other than a context, without the strings that have the edge. foma lets the edge
    /// stand there, with erratic results. Here it gives a warning, or an error if no other string is left.
    fn without_edge(&mut self, node: Node) -> Result<Transducer> {
        let net = self.net(node)?;
        let rest = net.forgetting(&edge(), self.budget)?;
        if net.uses(&edge()) {
            let cause = "`.#.` is the edge of the string, which a rule can neither match nor write";
            let remedy = "put it into a context, as in `a -> b || _ .#.`";
            if rest.side(Tape::Input, self.budget)?.is_empty() {
                return Err(Error::input(cause).at(|| self.nodes.place(node)).hint(remedy));
            }
            let doubt = Warning::new(format!("{cause}, so the strings that have it are left out here"));
            (self.context.warn)(doubt.at(|| self.nodes.place(node)).hint(remedy));
        }
        Ok(rest)
    }

    fn rule_set(&mut self, set: &Rules) -> Result<RuleSet> {
        let budget = self.budget;
        let mut rules = Vec::new();
        for rule in &set.rules {
            let mut plain = |node: Node| self.without_edge(node);
            let left = plain(rule.left)?;
            let mapping = match rule.right {
                Right::Nothing => left,
                Right::Language(right) => Transducer::cross(&language(&left)?, &language(&plain(right)?)?, budget)?,
                Right::Marks(before, after) => {
                    left.between(&language(&plain(before)?)?, &language(&plain(after)?)?, budget)?
                }
            };
            let tapes = rule.arrow.tapes.to_vec();
            let arrow = rule.arrow;
            rules.push(Replacement {
                mapping,
                tapes,
                is_optional: arrow.is_optional,
                choice: arrow.choice,
                inserts_once: rule.is_dotted,
            });
        }
        Ok(RuleSet { rules, contexts: self.surroundings(&set.contexts)?, tapes: set.tapes })
    }
}

/// The strings with at least two occurrences of `part`, which may overlap or begin at the same place.
fn twice(part: &Regular, budget: &Budget) -> Result<Regular> {
    let any = Regular::all_strings(budget)?;
    let more = Regular::label(Label::ANY).repeat(1, None, budget)?;
    let concatenated =
        |parts: &[&Regular]| Regular::concatenation(&parts.iter().copied().cloned().collect::<Vec<_>>(), budget);
    // In `later`, one occurrence is at the start and another begins further on. In `longer`, both are at the start.
    let later = concatenated(&[&more, part, &any])?.intersection(&concatenated(&[part, &any])?, budget)?;
    let longer = concatenated(&[part, &more])?.intersection(part, budget)?;
    Regular::union(&[later, longer], budget)?.contained(budget)
}

/// The strings of `net`, with any number of strings of `inserted` between two symbols, but none at either end.
fn ignoring_inside(net: &Transducer, inserted: &Transducer, budget: &Budget) -> Result<Regular> {
    let symbol = Transducer::from(&Regular::label(Label::ANY));
    let insertions =
        Transducer::cross(&Regular::word(&Word::default()), &language(inserted)?.repeat(0, None, budget)?, budget)?;
    let later = Transducer::concatenation(&[&insertions, &symbol], budget)?.repeat(0, None, budget)?;
    Transducer::concatenation(&[&symbol, &later], budget)?.repeat(0, Some(1), budget)?.image(&language(net)?, budget)
}
