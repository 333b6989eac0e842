//! The product of many constraints at once. A state lists only the constraints that are *awake*: not in their idle state.

use super::Constraint;
use crate::automaton::minimise::minimise;
use crate::automaton::types::graph::{Graph, Transition};
use crate::automaton::{Budget, Class, Dfa, NO_CLASS, RowSet, Rows, StateId, classify, cost};
use crate::error::Result;
use crate::id::{Id, numbered};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Awake {
    constraint: u32,
    state: StateId,
}

/// The class that a letter has in one constraint that names it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Role {
    constraint: u32,
    class: Class,
}

/// What one class of the product does to the constraints.
#[derive(Clone, Default)]
struct Effect {
    /// By constraint.
    roles: Vec<Role>,
    /// Where it leads those that it wakes.
    wakes: Vec<Awake>,
    /// Those that reject it while they are idle.
    guards: Vec<u32>,
}

struct Product<'a> {
    constraints: &'a [&'a Constraint],
    effects: Vec<Effect>,
    /// For each constraint, the classes of the product that each of its own stands for, apart from the usual one.
    spelt: Vec<Rows<Class, Class>>,
    /// The classes without guards; and each other class, under one of its guards.
    unguarded: Vec<Class>,
    guarded_by: Vec<Vec<Class>>,
    /// How many constraints must be awake at the end, since their idle state is not final.
    unfinished_when_idle: usize,
}

pub(super) fn together(constraints: &[&Constraint], letters: usize, budget: &Budget) -> Result<Dfa> {
    budget.spend(letters + cost::SORT * constraints.iter().map(|each| each.size()).sum::<usize>())?;
    let (class_of, effects) = joint_classes(constraints, letters);
    let product = Product::new(constraints, effects);

    let asleep_later = numbered::<u32, _>(constraints).filter(|(_, each)| each.idle != Some(0));
    let mut here: Vec<Awake> = asleep_later.map(|(constraint, _)| Awake { constraint, state: 0 }).collect();
    let mut states = RowSet::default();
    let mut graph = Graph::default();
    let mut candidates = Vec::new();
    let mut next = Vec::new();
    states.insert(&here);
    while graph.states() < states.rows().count() {
        here.clear();
        here.extend_from_slice(&states.rows()[graph.states() as StateId]);
        graph.finals.push(product.is_final(&here));
        product.find_candidates(&here, &mut candidates);
        budget.grow(states.rows().count(), cost::VISIT * (1 + here.len() + candidates.len()))?;
        for &class in &candidates {
            if product.step(&here, class, &mut next) {
                budget.spend(cost::LOOKUP + cost::SORT * (here.len() + next.len()))?;
                graph.arcs.push(Transition { class, target: states.insert(&next).0 });
            }
        }
        graph.arcs.end_row();
    }
    drop(states);
    minimise(graph, class_of, product.effects.len(), budget)
}

/// The class of each letter in the product, and the roles of each class. The last is for the letters that none names.
fn joint_classes(constraints: &[&Constraint], letters: usize) -> (Vec<Class>, Vec<Effect>) {
    let named = numbered::<u32, _>(constraints).flat_map(|(constraint, each)| {
        each.exceptions.iter().map(move |&(letter, class)| (letter, Role { constraint, class }))
    });
    let roles = Rows::group(letters, named);
    let (mut class_of, classes) = classify(&roles);
    let mut effects = vec![Effect::default(); classes + usize::from(class_of.contains(&NO_CLASS))];
    for (class, roles) in class_of.iter_mut().zip(roles.iter()) {
        if *class == NO_CLASS {
            *class = Class::new(classes);
        } else if effects[*class].roles.is_empty() {
            effects[*class].roles = roles.to_vec();
        }
    }
    (class_of, effects)
}

impl<'a> Product<'a> {
    fn new(constraints: &'a [&'a Constraint], mut effects: Vec<Effect>) -> Self {
        let mut unguarded = Vec::new();
        let mut guarded_by = vec![Vec::new(); constraints.len()];
        let mut members = vec![Vec::new(); constraints.len()];
        for (joint, effect) in Class::all(effects.len()).zip(&mut effects) {
            for &Role { constraint, class } in &effect.roles {
                let own = constraints[constraint.index()];
                if class != NO_CLASS {
                    members[constraint.index()].push((class, joint));
                }
                let Some(idle) = own.idle else { continue };
                match own.dfa.step(idle, class) {
                    None => effect.guards.push(constraint),
                    Some(state) if state != idle => effect.wakes.push(Awake { constraint, state }),
                    Some(_) => {}
                }
            }
            // A guard that names few letters is seldom awake, so the class is seldom tried.
            match effect.guards.iter().min_by_key(|guard| constraints[guard.index()].exceptions.len()) {
                Some(guard) => guarded_by[guard.index()].push(joint),
                None => unguarded.push(joint),
            }
        }
        let spelt = constraints.iter().zip(members);
        let spelt = spelt.map(|(own, members)| Rows::group(own.dfa.classes(), members.into_iter())).collect();
        let unfinished_when_idle = constraints.iter().filter(|own| is_unfinished_when_idle(own)).count();
        Self { constraints, effects, spelt, unguarded, guarded_by, unfinished_when_idle }
    }

    fn is_final(&self, here: &[Awake]) -> bool {
        let own = |awake: &Awake| self.constraints[awake.constraint.index()];
        here.iter().all(|awake| own(awake).dfa.is_final(awake.state))
            && here.iter().filter(|awake| is_unfinished_when_idle(own(awake))).count() == self.unfinished_when_idle
    }

    /// A short sorted list that has all classes which can come next.
    fn find_candidates(&self, here: &[Awake], candidates: &mut Vec<Class>) {
        let lifted = || here.iter().map(|awake| &self.guarded_by[awake.constraint.index()]);
        let mut fewest = self.unguarded.len() + lifted().map(Vec::len).sum::<usize>();
        // A constraint that rejects the usual letters here may allow fewer than that.
        let mut strictest = None;
        for &Awake { constraint, state } in here {
            let own = self.constraints[constraint.index()];
            let spelt = &self.spelt[constraint.index()];
            if own.dfa.step(state, own.usual).is_none() {
                let allowed = own.dfa.arcs(state).iter().map(|arc| &spelt[arc.class]);
                let count: usize = allowed.clone().map(<[Class]>::len).sum();
                if count < fewest {
                    (fewest, strictest) = (count, Some(allowed));
                }
            }
        }
        candidates.clear();
        match strictest {
            Some(allowed) => candidates.extend(allowed.flatten()),
            None => candidates.extend(lifted().flatten().chain(&self.unguarded)),
        }
        candidates.sort_unstable();
    }

    /// Fills `next`, unless some constraint rejects the class.
    fn step(&self, here: &[Awake], class: Class, next: &mut Vec<Awake>) -> bool {
        let effect = &self.effects[class];
        let is_awake = |constraint: u32| here.binary_search_by_key(&constraint, |awake| awake.constraint).is_ok();
        if !effect.guards.iter().all(|&guard| is_awake(guard)) {
            return false;
        }
        next.clear();
        for &Awake { constraint, state } in here {
            let own = self.constraints[constraint.index()];
            let role = effect.roles.binary_search_by_key(&constraint, |role| role.constraint);
            let Some(state) = own.dfa.step(state, role.map_or(own.usual, |at| effect.roles[at].class)) else {
                return false;
            };
            if Some(state) != own.idle {
                next.push(Awake { constraint, state });
            }
        }
        next.extend(effect.wakes.iter().filter(|woken| !is_awake(woken.constraint)));
        next.sort_unstable();
        true
    }
}

fn is_unfinished_when_idle(constraint: &Constraint) -> bool {
    constraint.idle.is_some_and(|idle| !constraint.dfa.is_final(idle))
}
