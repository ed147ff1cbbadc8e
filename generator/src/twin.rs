//! Metamorphic cases: another question with the same verdict.

use certl_logic::Formula;
use certl_rewriter::{Form, normalize};

use crate::rewrite::substitute;
use crate::{Query, Random, Structure, Weights, equivalent, operator_count};

impl Query {
    /// The query with a bisimilar structure, with its atoms renamed or its states reordered, or with
    /// an equivalent formula of the operators that `weights` draws. The verdict is the same.
    pub fn twin(&self, weights: &Weights, random: &mut Random) -> Query {
        // A law that unfolds a fixpoint fails in a state with no path that counts.
        let has_laws = self.structure.fairness.is_empty() && !self.structure.has_deadlock();
        let with_formula = |formula| Query { formula, ..self.clone() };
        let with_structure =
            |structure| Query { structure, formula: self.formula.clone(), ..*self };
        match random.below(if has_laws { 8 } else { 4 }) {
            0 | 1 => with_structure(with_copies(&self.structure, random)),
            2 => self.renamed(random),
            3 => with_structure(
                self.structure.select(&random.permutation(self.structure.states.len())),
            ),
            4 if let Some(normal) = normal_form(&self.formula, weights, random) => {
                with_formula(normal)
            }
            _ => with_formula(equivalent(&self.formula, weights, random)),
        }
    }

    /// The atoms swap names, and are declared in another order.
    fn renamed(&self, random: &mut Random) -> Query {
        let mut query = self.clone();
        let old = &self.structure.atoms;
        let (names, positions) = (random.permutation(old.len()), random.permutation(old.len()));
        for atom in 0..old.len() {
            query.structure.atoms[positions[atom]].clone_from(&old[names[atom]]);
        }
        for state in &mut query.structure.states {
            state.labels.iter_mut().for_each(|label| *label = positions[*label]);
            state.labels.sort_unstable();
        }
        let new =
            |name: &str| Some(Formula::atom(&old[names[old.iter().position(|old| old == name)?]]));
        for formula in query.structure.fairness.iter_mut().chain([&mut query.formula]) {
            *formula = substitute(formula, new);
        }
        query
    }
}

/// The rewriter's negation or existential normal form, if it is new, drawn and not far longer.
pub(crate) fn normal_form(
    formula: &Formula,
    weights: &Weights,
    random: &mut Random,
) -> Option<Formula> {
    let normal = normalize(formula, *random.pick(&[Form::Nnf, Form::Enf])).ok()?.result();
    let is_short = operator_count(&normal) <= 3 * operator_count(formula) + 8;
    (normal != *formula && is_short && weights.cover(&normal)).then_some(normal)
}

/// A bisimilar structure: some states get a copy, and an edge leads to either or to both.
fn with_copies(structure: &Structure, random: &mut Random) -> Structure {
    let (mut larger, size) = (structure.clone(), structure.states.len());
    let mut copies = vec![None; size];
    for state in random.permutation(size).into_iter().take(random.long_tailed(1, size)) {
        copies[state] = Some(larger.states.len());
        larger.states.push(structure.states[state].clone());
    }
    for state in &mut larger.states {
        let targets =
            state.successors.iter().flat_map(|&next| match (copies[next], random.below(3)) {
                (Some(copy), 0) => vec![copy],
                (Some(copy), 1) => vec![next, copy],
                _ => vec![next],
            });
        state.successors = targets.collect();
        state.successors.sort_unstable();
    }
    larger
}
