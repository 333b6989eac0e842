//! The built-ins that make an automaton from a list of arcs, and that list the arcs of one.

use super::{Arg, Builtin, Call, Value, code};
use crate::automaton::{Budget, Dfa, KeySet, StateId, Step};
use crate::error::{Error, Result};
use crate::id::Id;
use crate::language::{ArcList, LanguageArc, Regular};
use crate::script::value::map::Key;
use crate::script::{Map, Number};
use crate::symbol::{Alphabet, Letter};

pub(super) const TABLE: &[Builtin] = &[
    Builtin {
        name: "from_arcs",
        summary: "The language of the automaton with these arcs and this list of final states.\n\
                  An arc is `[source, label, target]`. Its label is a symbol, ε, or any other language. A state\n\
                  is a number, text or a list of these. The automaton need not be deterministic.\n\
                  If an arc has a weight as its fourth item, or `finals` is a map from states to weights, the\n\
                  result is a weighted automaton.",
        example: "counter = map(range(3), def(n) = [n, 'a', (n + 1) % 3])\nassert from_arcs(counter, [0]) == ('a' 'a' 'a')*\nassert score(from_arcs([[0, \"a b\", 1, 0.5]], [1]), \"a b\") == 0.5",
        code: code!(|call, arcs: Required, finals: Required, start: Whole<0>| from_arcs(call, arcs, finals, start)),
    },
    Builtin {
        name: "arc_list",
        summary: "A list of the arcs of the minimal automaton of x, each as `[source, label, target]`. The\n\
                  states are numbered as by `table`, and the start is 0. A label is a symbol, or the language\n\
                  of a class or a wildcard.\n\
                  The arcs of a weighted automaton are not determinised, and have their weights as a fourth item.",
        example: "x = 'a' 'b'*\nassert arc_list(x) == [[0, 'a', 1], [1, 'b', 1]]\nassert from_arcs(arc_list(x), final_states(x)) == x",
        code: code!(|call, x: Required| arc_list(call, x)),
    },
    Builtin {
        name: "final_states",
        summary: "A list of the final states of x, numbered as by `arc_list`.\n\
                  For a weighted automaton, it is a map from each final state to its weight.",
        example: "assert final_states('a' 'b'?) == [1, 2]",
        code: code!(|call, x: Required| {
            if let Value::Weighted(weighted) = x.value {
                let flat = weighted.network().flatten(call.budget)?.trimmed(call.budget)?;
                let entries = flat.final_states().map(|(state, weight)| (state.index().into(), weight_value(weight)));
                return Map::of(entries).map(Value::from);
            }
            let finals = x.regular()?.transitions(call.budget)?.finals;
            Ok(Value::list((0..finals.len()).filter(|&state| finals[state])))
        }),
    },
];

fn weight_value(logarithm: f64) -> Value {
    Number::from_logarithm(logarithm).into()
}

/// The logarithm of a weight that a script has given.
fn logarithm_of(weight: &Value) -> Result<f64> {
    let logarithm = match weight.to_number()? {
        Number::Extreme(logarithm) => *logarithm,
        number => libm::log(number.real()?),
    };
    if logarithm < f64::INFINITY {
        Ok(logarithm)
    } else {
        Err(Error::input(format!("a weight must be finite and not negative, but this is {}", weight.brief())))
    }
}

/// The built-in `from_arcs`.
fn from_arcs(call: &Call, arcs: Arg, finals: Arg, start: Arg) -> Result<Value> {
    let mut states = KeySet::from_iter([start.read(Key::of)?]);
    let mut number_of = |state: &Value| Key::of(state).map(|key| StateId::new(states.insert_full(key).0));
    let mut is_weighted = matches!(finals.value, Value::Map(_));

    let mut list = ArcList { arcs: Vec::new(), finals: Vec::new() };
    for (position, arc) in arcs.read(Value::to_list)?.iter().enumerate() {
        let mut read = || {
            let (source, label, target, weight) = match arc.to_list()? {
                [source, label, target] => (source, label, target, None),
                [source, label, target, weight] => (source, label, target, Some(weight)),
                _ => return Err(Error::input("an arc must be `[source, label, target]`, with or without a weight")),
            };
            is_weighted |= weight.is_some();
            Ok(LanguageArc {
                source: number_of(source)?,
                label: call.scope.regular(label, arcs.span)?,
                target: number_of(target)?,
                weight: weight.map_or(Ok(0.0), logarithm_of)?,
            })
        };
        let in_item = |error: Error| error.hint(format!("this is item {position} of the list"));
        list.arcs.push(arcs.read(|_| read().map_err(in_item))?);
    }

    // A state that no arc touches is most likely a typo, which would silently give another language.
    let stranger = |state: &Value| Error::input(format!("no arc has the state {}", state.brief()));
    if !list.arcs.is_empty() && list.arcs.iter().all(|arc| arc.source != 0 && arc.target != 0) {
        return start.read(|state| Err(stranger(state).hint("`start=` names the start state, which is 0 by default")));
    }
    list.finals = vec![f64::NEG_INFINITY; states.len()];
    finals.read(|finals| {
        let weighed: Vec<(&Value, f64)> = match finals {
            Value::Map(map) => {
                map.entries().map(|(state, weight)| Ok((state, logarithm_of(weight)?))).collect::<Result<_>>()?
            }
            other => other.to_list()?.iter().map(|state| (state, 0.0)).collect(),
        };
        for (state, weight) in weighed {
            list.finals[states.get_index_of(&Key::of(state)?).ok_or_else(|| stranger(state))?] = weight;
        }
        Ok(())
    })?;
    if is_weighted {
        list.weighted(call.budget).map(Value::Weighted)
    } else {
        list.language(call.budget).map(Value::from)
    }
}

/// The built-in `arc_list`.
fn arc_list(call: &Call, x: Arg) -> Result<Value> {
    let mut arcs = Vec::new();
    if let Value::Weighted(weighted) = x.value {
        let flat = weighted.network().flatten(call.budget)?.trimmed(call.budget)?;
        let labels = labels_of(weighted.alphabet(), flat.arcs.items().len(), call.budget)?;
        for (source, arc) in flat.arcs.entries() {
            let label = match arc.step {
                Some(Step::Read(letter)) => labels[letter].clone(),
                _ => crate::symbol::Word::default().into(),
            };
            arcs.push(Value::list([source.index().into(), label, arc.target.index().into(), weight_value(arc.weight)]));
        }
    } else {
        let table = x.regular()?.transitions(call.budget)?;
        let labels = labels_of(&table.alphabet, table.arcs.items().len(), call.budget)?;
        for (source, &(letter, target)) in table.arcs.entries() {
            arcs.push(Value::list([source.index().into(), labels[letter].clone(), target.index().into()]));
        }
    }
    Ok(Value::list(arcs))
}

/// The symbol or the language that each letter stands for. Also checks that there is memory for a list of `arcs` arcs.
fn labels_of(alphabet: &Alphabet, arcs: usize, budget: &Budget) -> Result<Vec<Value>> {
    /// A round estimate of the memory for one arc as a list of values.
    const BYTES_PER_ARC: usize = 8 * size_of::<Value>();
    budget.reserve(arcs.saturating_mul(BYTES_PER_ARC))?;
    let label = |letter: Letter| match alphabet.label(letter) {
        // A wildcard stands only for the symbols that no other letter has, so it needs the whole alphabet.
        wildcard if wildcard.is_wildcard() => {
            Regular::new(alphabet.clone(), Dfa::of_word(alphabet.size(), &[letter])).into()
        }
        other => other.clone().into(),
    };
    Ok(Letter::all(alphabet.size()).map(label).collect())
}
