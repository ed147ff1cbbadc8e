//! Finds laws by listing formulas, and grouping them by their values on random structures.

use certl_logic::{Binary, Builder, Formula, Normal, Paths, Unary};
use certl_model::Verdict;
use certl_validator::Rejection;
use rustc_hash::FxHashMap;

use super::Law;
use crate::limits::Budget;
use crate::rewrite::{Rules, matches};
use crate::structure::{Evaluator, Random};
use crate::{Conjecture, Limits, settle_by_cases};

/// The largest size that [`discover`] goes to. Each size has about ten times as many formulas.
pub const MAX_DISCOVERY_SIZE: usize = 6;

const UNARY: [Unary; 7] =
    [Unary::Not, Unary::EX, Unary::AX, Unary::EF, Unary::AF, Unary::EG, Unary::AG];
const BINARY: [Binary; 4] = [Binary::And, Binary::Or, Binary::EU, Binary::AU];
const ATOMS: [&str; 2] = ["p", "q"];

/// The e-graph in which earlier laws may give a candidate.
const DERIVATION_NODES: usize = 300;

/// The random graphs, each of which has 64 labellings.
const GRAPHS: usize = 24;

/// The laws among all formulas up to some size.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Discovery {
    /// Each has a validated refutation, and a short search did not derive it from earlier ones.
    pub laws: Vec<Law>,
    /// The formulas that were looked at: those whose operands have no shorter or earlier equivalent.
    pub formulas: usize,
    /// How many of them differ in meaning.
    pub classes: usize,
    /// The comparisons that a limit left open.
    pub undecided: usize,
}

/// Lists the formulas over `p` and `q` of up to `size` symbols, and finds the laws among them. The
/// limits are for each comparison, and `size` is capped at [`MAX_DISCOVERY_SIZE`].
pub fn discover(size: usize, limits: Limits) -> Result<Discovery, Rejection> {
    let mut random = Random::default();
    let sample = |index| {
        let states = 2 + index % 6;
        (random.graph(states), ATOMS.map(|_| random.labellings(states)))
    };
    let samples = (0..GRAPHS).map(sample).collect();
    let (rules, groups, found) = Default::default();
    let mut explorer = Explorer { samples, rules, groups, found, limits };
    // For each size from 1, the first formula of each new meaning.
    let mut firsts: Vec<Vec<Formula>> = Vec::new();
    while firsts.len() < size.min(MAX_DISCOVERY_SIZE) {
        let mut new = Vec::new();
        for formula in next_size(&firsts) {
            if explorer.is_new(&formula)? {
                new.push(formula);
            }
        }
        firsts.push(new);
    }
    Ok(explorer.found)
}

/// The formulas one symbol larger than the last of `firsts`, with operands from there.
fn next_size(firsts: &[Vec<Formula>]) -> Vec<Formula> {
    let Some((last, smaller)) = firsts.split_last() else {
        return [ATOMS.map(Formula::atom), [true, false].map(Formula::constant)].concat();
    };
    let mut formulas = Vec::new();
    for op in UNARY {
        formulas.extend(last.iter().map(|a| Formula::unary(op, a)));
    }
    for op in BINARY {
        for (lefts, rights) in smaller.iter().zip(smaller.iter().rev()) {
            formulas.extend(
                lefts.iter().flat_map(|a| rights.iter().map(move |b| Formula::binary(op, a, b))),
            );
        }
    }
    formulas
}

/// A graph, and the labellings of its states by each atom.
type Sample = (Vec<Vec<u32>>, [Vec<u64>; 2]);

struct Explorer {
    samples: Vec<Sample>,
    rules: Rules,
    /// The formulas of distinct meanings that the samples do not tell apart.
    groups: FxHashMap<Vec<u64>, Vec<Formula>>,
    found: Discovery,
    limits: Limits,
}

impl Explorer {
    /// Whether no earlier formula means the same. If one does, that may be a new law.
    fn is_new(&mut self, formula: &Formula) -> Result<bool, Rejection> {
        self.found.formulas += 1;
        let values = self.values(formula);
        for earlier in self.groups.get(&values).cloned().unwrap_or_default() {
            if self.is_instance(formula, &earlier) {
                return Ok(false);
            }
            let conjecture = Conjecture::Equiv(formula.clone(), earlier.clone());
            match settle_by_cases(&conjecture, self.limits).validated()?.verdict() {
                Verdict::Holds if self.rules.joins(formula, &earlier, DERIVATION_NODES) => {
                    return Ok(false);
                }
                Verdict::Holds => {
                    let name = format!("law{}", self.found.laws.len() + 1);
                    let law = Law { name, left: formula.clone(), right: earlier };
                    self.rules.add(law.clone());
                    self.found.laws.push(law);
                    return Ok(false);
                }
                Verdict::Fails => {}
                Verdict::Unknown(_) => self.found.undecided += 1,
            }
        }
        self.found.classes += 1;
        self.groups.entry(values).or_default().push(formula.clone());
        Ok(true)
    }

    /// Whether one law gives the equivalence in one step, which is far quicker to see.
    fn is_instance(&self, left: &Formula, right: &Formula) -> bool {
        let mut formulas = Builder::new();
        let (left, right) = (formulas.import(left), formulas.import(right));
        self.found.laws.iter().any(|law| {
            let mut values = Vec::new();
            let mut fits =
                |side: &Formula, id| matches(side, side.root(), &formulas, id, &mut values);
            fits(&law.left, left) && fits(&law.right, right)
        })
    }

    fn values(&self, formula: &Formula) -> Vec<u64> {
        let mut normal = Normal::new();
        ATOMS.iter().for_each(|name| _ = normal.add(&Formula::atom(name), Paths::Maximal));
        let root = normal.add(formula, Paths::Maximal);
        let evaluator = Evaluator::new(&normal, &[root], Budget::start(Limits::default(), None));
        let mut evaluator = evaluator.expect("CTL needs no automaton");
        evaluator.allow(usize::MAX);
        let mut values = Vec::new();
        for (graph, labels) in &self.samples {
            evaluator.evaluate(graph, |atom, state| labels[atom][state]);
            values.extend((0..graph.len()).map(|state| evaluator.value(root, state)));
        }
        values
    }
}
