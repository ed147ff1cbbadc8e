//! The rules for simulation and for the inclusion of traces.
//!
//! Both work on the quotient by a confirmed bisimulation. A class simulates itself and has its own
//! traces, so a certificate need not say so.

use std::collections::HashSet;

use certl_certificate::comparison::Inclusion;
use certl_model::comparison::LabelledGraph;

use crate::limits::Budget;
use crate::rejection::{Rejection, malformed};

fn broken(rule: &'static str, class: u32, cause: &str) -> Rejection {
    Rejection::new(rule, cause).at(format!("class {class}"))
}

fn well_formed(graph: &LabelledGraph, class: u32) -> Result<(), Rejection> {
    if class as usize >= graph.len() {
        return Err(malformed(format!("there is no class {class}")));
    }
    Ok(())
}

/// `simulates`: the two of a pair look alike, and each step of the first is matched by one of the
/// second that leads to a pair. `initial`: each of `left` is in a pair with one of `right`.
pub(super) fn simulation(
    graph: &LabelledGraph,
    pairs: &[(u32, u32)],
    left: &[u32],
    right: &[u32],
    budget: &Budget,
) -> Result<(), Rejection> {
    let relation: HashSet<(u32, u32)> = pairs.iter().copied().collect();
    let are_matched = |lower: &[u32], upper: &[u32]| -> Result<bool, Rejection> {
        budget.spend(lower.len().saturating_mul(upper.len()))?;
        let is_pair = |a: u32, b: u32| a == b || relation.contains(&(a, b));
        Ok(lower.iter().all(|&a| upper.iter().any(|&b| is_pair(a, b))))
    };
    for &(lower, upper) in pairs {
        well_formed(graph, lower.max(upper))?;
        if graph.label(lower) != graph.label(upper) {
            return Err(broken(
                "same_label",
                lower,
                "it is paired with a class that looks otherwise",
            ));
        }
        if !are_matched(graph.successors(lower), graph.successors(upper))? {
            return Err(broken("simulates", lower, "one of its steps is not matched"));
        }
    }
    if !are_matched(left, right)? {
        return Err(Rejection::new("initial", "an initial state is simulated by no initial state"));
    }
    Ok(())
}

/// Inclusions of traces that the rules have confirmed.
pub(super) struct Family<'a> {
    /// For each class, the sets that have all its traces.
    sets: Vec<Vec<&'a [u32]>>,
    budget: &'a Budget,
}

impl<'a> Family<'a> {
    /// `same_label`: a set is not empty, and looks like its class. `follows`: each successor of the
    /// class is covered by the successors of the set. So by induction on its length, each finite trace
    /// of the class is one of the set; and as the graph is finite, so is each infinite one.
    pub fn new(
        graph: &LabelledGraph,
        inclusions: &'a [Inclusion],
        budget: &'a Budget,
    ) -> Result<Family<'a>, Rejection> {
        let mut family = Family { sets: vec![Vec::new(); graph.len()], budget };
        for Inclusion { class, within } in inclusions {
            within.iter().chain([class]).try_for_each(|&class| well_formed(graph, class))?;
            if within.is_empty()
                || within.iter().any(|&other| graph.label(other) != graph.label(*class))
            {
                return Err(broken("same_label", *class, "its set is empty, or looks otherwise"));
            }
            family.sets[*class as usize].push(within);
        }
        for Inclusion { class, within } in inclusions {
            let mut after = HashSet::new();
            for &other in within {
                budget.spend(1 + graph.successors(other).len())?;
                after.extend(graph.successors(other));
            }
            if !family.covers(graph.successors(*class), &after)? {
                return Err(broken("follows", *class, "its set cannot follow one of its steps"));
            }
        }
        Ok(family)
    }

    /// `initial`: each trace of `lower` is one of `upper`.
    pub fn includes(&self, lower: &[u32], upper: &[u32]) -> Result<(), Rejection> {
        if !self.covers(lower, &upper.iter().copied().collect())? {
            return Err(Rejection::new(
                "initial",
                "the traces of an initial state are not covered",
            ));
        }
        Ok(())
    }

    /// Whether each of some classes is in `upper`, or has a set that lies within it.
    fn covers(&self, classes: &[u32], upper: &HashSet<u32>) -> Result<bool, Rejection> {
        for class in classes {
            let sets = &self.sets[*class as usize];
            self.budget.spend(1 + sets.iter().map(|set| set.len()).sum::<usize>())?;
            let lies_within = |set: &&[u32]| set.iter().all(|member| upper.contains(member));
            if !upper.contains(class) && !sets.iter().any(lies_within) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
