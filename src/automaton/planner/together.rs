//! The product of many constraints at once.
//!
//! A constraint *names* the few letters that it lists as exceptions. All other letters are its *usual* ones, and share
//! its *usual class*. Its *idle* state is the first on which the usual class loops, so a letter that it does not name
//! never takes it out of that state. A constraint without such a state is never idle. See `constraint`.
//!
//! This is the product construction with sparse states. A state of the product lists only the constraints that are
//! *awake*, which means not in their idle state. A step thus costs as much as the constraints that are awake or that
//! its letter affects, however many others there are.
//!
//! A *joint class* is a set of letters that every constraint treats alike. The arcs of the product carry joint classes.
//! A *guard* of a joint class is a constraint that rejects it while idle, so the class can be read only where all its
//! guards are awake.

use super::Constraint;
use crate::automaton::minimise::minimise;
use crate::automaton::types::graph::{Graph, Transition};
use crate::automaton::{Budget, Class, Dfa, NO_CLASS, RowSet, Rows, StateId, classify, cost};
use crate::error::Result;
use crate::id::{Id, numbered};

/// A constraint that is awake, and its state. A state of the product is a sorted list of these.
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

/// What one joint class does to the constraints.
#[derive(Clone, Default)]
struct Effect {
    /// The class that its letters have in each constraint that names them, sorted by constraint.
    roles: Vec<Role>,
    /// The constraints that the joint class takes out of their idle state, each with the state that it then has.
    wakes: Vec<Awake>,
    /// The constraints that reject the joint class while they are idle.
    guards: Vec<u32>,
}

/// The tables from which the states and arcs of the product are computed.
struct Product<'a> {
    constraints: &'a [&'a Constraint],
    /// The effect of each joint class.
    effects: Vec<Effect>,
    /// For each constraint and each of its classes but the usual one, the joint classes that make up that class.
    joint_classes_of: Vec<Rows<Class, Class>>,
    /// The joint classes that have no guard.
    unguarded: Vec<Class>,
    /// For each constraint, some joint classes that it guards. A class with guards is listed under just one of them.
    guarded_by: Vec<Vec<Class>>,
    /// How many constraints must be awake at the end, since their idle state is not final.
    unfinished_when_idle: usize,
}

/// The minimal automaton for the intersection of `constraints`, over an alphabet of `letters` letters.
pub(super) fn together(constraints: &[&Constraint], letters: usize, budget: &Budget) -> Result<Dfa> {
    budget.spend(letters + cost::SORT * constraints.iter().map(|each| each.size()).sum::<usize>())?;
    let (class_of, effects) = joint_classes(constraints, letters);
    let product = Product::new(constraints, effects);

    // Every constraint starts in its state 0, which need not be its idle state.
    let awake_at_start = numbered::<u32, _>(constraints).filter(|(_, each)| each.idle != Some(0));
    let mut here: Vec<Awake> = awake_at_start.map(|(constraint, _)| Awake { constraint, state: 0 }).collect();
    let mut states = RowSet::default();
    let mut graph = Graph::default();
    let mut candidates = Vec::new();
    let mut next = Vec::new();

    // Breadth-first search. States are numbered as they are found, so those not yet in `graph` are the queue.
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

    // Minimising needs only the graph, and can use the memory.
    drop(states);
    minimise(graph, class_of, product.effects.len(), budget)
}

/// Returns the joint class of each letter, and an `Effect` for each joint class in which only the roles are filled in.
/// If there are letters that no constraint names, the last class is theirs.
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
    /// Fills in the wakes and guards of `effects`, and builds the tables that `find_candidates` uses.
    fn new(constraints: &'a [&'a Constraint], mut effects: Vec<Effect>) -> Self {
        let mut unguarded = Vec::new();
        let mut guarded_by = vec![Vec::new(); constraints.len()];
        let mut members = vec![Vec::new(); constraints.len()];
        for (joint, effect) in Class::all(effects.len()).zip(&mut effects) {
            for &Role { constraint, class } in &effect.roles {
                let affected = constraints[constraint.index()];
                if class != NO_CLASS {
                    members[constraint.index()].push((class, joint));
                }
                let Some(idle) = affected.idle else { continue };
                match affected.dfa.step(idle, class) {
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

        let joint_classes_of = constraints
            .iter()
            .zip(members)
            .map(|(constraint, members)| Rows::group(constraint.dfa.classes(), members.into_iter()))
            .collect();
        let unfinished_when_idle = constraints.iter().filter(|constraint| is_unfinished_when_idle(constraint)).count();
        Self { constraints, effects, joint_classes_of, unguarded, guarded_by, unfinished_when_idle }
    }

    /// Whether every constraint is in a final state, given that those in `here` are awake and all others idle.
    fn is_final(&self, here: &[Awake]) -> bool {
        let constraint_of = |awake: &Awake| self.constraints[awake.constraint.index()];
        here.iter().all(|awake| constraint_of(awake).dfa.is_final(awake.state))
            && here.iter().filter(|awake| is_unfinished_when_idle(constraint_of(awake))).count()
                == self.unfinished_when_idle
    }

    /// Fills `candidates` with a sorted list of joint classes that includes all which can be read in the state `here`.
    ///
    /// Trying every class in every state would be slow for a large alphabet. This takes the shorter of two lists that
    /// are each known to be complete.
    fn find_candidates(&self, here: &[Awake], candidates: &mut Vec<Class>) {
        // The first list has the classes without a guard, and those that are listed under a guard which is awake.
        let behind_awake_guards = || here.iter().map(|awake| &self.guarded_by[awake.constraint.index()]);
        let mut fewest = self.unguarded.len() + behind_awake_guards().map(Vec::len).sum::<usize>();

        // The second list comes from a constraint that rejects the usual letters in its present state: only the classes
        // on its arcs can follow. Such a constraint is awake, since an idle state loops on the usual letters. Of
        // several such constraints, the one that allows the fewest is taken.
        let mut strictest = None;
        for &Awake { constraint, state } in here {
            let awake = self.constraints[constraint.index()];
            let joint_classes = &self.joint_classes_of[constraint.index()];
            if awake.dfa.step(state, awake.usual).is_none() {
                let allowed = awake.dfa.arcs(state).iter().map(|arc| &joint_classes[arc.class]);
                let count: usize = allowed.clone().map(<[Class]>::len).sum();
                if count < fewest {
                    fewest = count;
                    strictest = Some(allowed);
                }
            }
        }

        candidates.clear();
        match strictest {
            Some(allowed) => candidates.extend(allowed.flatten()),
            None => candidates.extend(behind_awake_guards().flatten().chain(&self.unguarded)),
        }
        candidates.sort_unstable();
    }

    /// Fills `next` with the state that the joint class `class` leads to from `here`. Returns `false` if some
    /// constraint rejects the class.
    fn step(&self, here: &[Awake], class: Class, next: &mut Vec<Awake>) -> bool {
        let effect = &self.effects[class];
        let is_awake = |constraint: u32| here.binary_search_by_key(&constraint, |awake| awake.constraint).is_ok();
        if !effect.guards.iter().all(|&guard| is_awake(guard)) {
            return false;
        }

        // The constraints that are awake take their step, and drop out of the list if it makes them idle.
        next.clear();
        for &Awake { constraint, state } in here {
            let awake = self.constraints[constraint.index()];
            let role = effect.roles.binary_search_by_key(&constraint, |role| role.constraint);
            let Some(state) = awake.dfa.step(state, role.map_or(awake.usual, |at| effect.roles[at].class)) else {
                return false;
            };
            if Some(state) != awake.idle {
                next.push(Awake { constraint, state });
            }
        }

        // An idle constraint that does not name the letters needs no step, since its idle state loops on the usual
        // class. One that names them is a guard, is in `wakes`, or loops on them too. Sorting gives each state a single
        // spelling.
        next.extend(effect.wakes.iter().filter(|woken| !is_awake(woken.constraint)));
        next.sort_unstable();
        true
    }
}

/// Whether the constraint has an idle state that is not final, so that no string is accepted while it is idle.
fn is_unfinished_when_idle(constraint: &Constraint) -> bool {
    constraint.idle.is_some_and(|idle| !constraint.dfa.is_final(idle))
}
