//! Questions about asynchronous Boolean networks.

use std::fmt::{self, Display, Formatter};

use certl_logic::{Binary, Formula, Node, Unary};
use serde::{Deserialize, Serialize};

use crate::rewrite::{rebuild, substitute};
use crate::shrink::smaller_formulas;
use crate::swarm::{Scale, formula_on};
use crate::{FormulaRecipe, Logic, Operator, Plan, Query, Random, State, Structure, Weights};
use crate::{atom_names, equivalent, operator_count};

/// The most variables of a network, all of whose states are listed.
const MAX_VARIABLES: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
struct Function(#[serde(with = "crate::files::formula")] Formula);

/// A formula on a network in which one variable changes in a step. All states are initial, and one
/// where nothing can change has a self-loop. `Display` gives the network, and the formula as a comment.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct NetworkQuery {
    /// The update function of each variable, which are named by [`atom_names`].
    functions: Vec<Function>,
    #[serde(with = "crate::files::formula")]
    formula: Formula,
}

impl NetworkQuery {
    /// A question about a new network, and the same with an equivalent formula.
    pub(crate) fn pair(plan: &Plan, random: &mut Random) -> [NetworkQuery; 2] {
        let scale = Scale::draw(plan, random);
        let variables = scale.states.next_power_of_two().ilog2().min(plan.states.max(2).ilog2());
        let names = atom_names((variables as usize).clamp(1, MAX_VARIABLES));
        let mut weights = Weights::new(Logic::Ctl);
        weights.retain(|op| {
            matches!(op, Operator::Unary(Unary::Not) | Operator::Binary(Binary::And | Binary::Or))
        });
        let function = |name: &String| {
            let (weights, size, atoms) =
                (weights.clone(), random.long_tailed(1, 9) - 1, names.clone());
            let recipe = FormulaRecipe { weights, size, atoms, ..FormulaRecipe::new(Logic::Ctl) };
            Function(if random.chance(0.1) { Formula::atom(name) } else { recipe.generate(random) })
        };
        let functions = names.iter().map(function).collect();
        let mut query = NetworkQuery { functions, formula: Formula::constant(true) };
        query.formula =
            formula_on(&query.unfolded().structure, plan, scale.operators, random).formula;
        let formula = equivalent(&query.formula, &plan.weights, random);
        [query.clone(), NetworkQuery { formula, ..query }]
    }

    /// The formula.
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    pub(crate) fn states(&self) -> usize {
        1 << self.functions.len()
    }

    /// The same question about the graph of states. Bit `i` of a state's number is variable `i`.
    pub fn unfolded(&self) -> Query {
        let (count, atoms) = (self.functions.len(), atom_names(self.functions.len()));
        let state = |state: usize| {
            let is_set = |variable: usize| state >> variable & 1 == 1;
            let flips =
                (0..count).filter(|&at| value(&self.functions[at].0, &atoms, state) != is_set(at));
            let mut successors: Vec<usize> = flips.map(|at| state ^ 1 << at).collect();
            successors.extend(successors.is_empty().then_some(state));
            successors.sort_unstable();
            State {
                initial: true,
                labels: (0..count).filter(|&at| is_set(at)).collect(),
                successors,
            }
        };
        let states = (0..1 << count).map(state).collect();
        Query::new(Structure { atoms, states, fairness: Vec::new() }, self.formula.clone())
    }

    /// The network as a `.bnet` file. Tools spell constants differently, so it has none.
    pub fn bnet(&self) -> String {
        let mut text = "targets, factors\n".to_owned();
        for (name, Function(function)) in
            atom_names(self.functions.len()).iter().zip(&self.functions)
        {
            let own = Formula::atom(name);
            let function = rebuild(function, |builder, _, node| match node {
                Node::Constant(value) => {
                    let op = if value { Binary::Or } else { Binary::And };
                    builder.import(&Formula::binary(op, &own, &Formula::unary(Unary::Not, &own)))
                }
                _ => builder.add(node),
            });
            text += &format!("{name}, {function}\n");
        }
        text
    }

    /// Whether it is small enough to unfold, and its functions are Boolean ones of its variables.
    pub(crate) fn is_whole(&self) -> bool {
        let names = atom_names(self.functions.len());
        let is_known = |node: &Node| match node {
            Node::Atom(atom) => names.iter().any(|name| name == atom.text()),
            node => matches!(
                node,
                Node::Constant(_)
                    | Node::Unary(Unary::Not, _)
                    | Node::Binary(Binary::And | Binary::Or, ..)
            ),
        };
        (1..=MAX_VARIABLES).contains(&names.len())
            && self.functions.iter().flat_map(|function| function.0.nodes()).all(is_known)
    }

    /// Questions with a smaller formula, a variable less, or a smaller function.
    pub(crate) fn smaller(&self) -> Vec<NetworkQuery> {
        let with_formula = |formula| NetworkQuery { formula, ..self.clone() };
        let mut smaller: Vec<_> =
            smaller_formulas(&self.formula).into_iter().map(with_formula).collect();
        let count = self.functions.len();
        for gone in (0..count).filter(|_| count > 1) {
            smaller.extend([false, true].map(|value| self.without(gone, value)));
        }
        let names = atom_names(count);
        for (at, function) in self.functions.iter().enumerate() {
            for simpler in
                smaller_formulas(&function.0).into_iter().chain([Formula::atom(&names[at])])
            {
                let mut query = self.clone();
                query.functions[at] = Function(simpler);
                smaller.push(query);
            }
        }
        smaller.retain(|query| query.measure() < self.measure());
        smaller
    }

    fn measure(&self) -> [usize; 4] {
        let leaves = self.formula.atoms().count();
        [operator_count(&self.formula), self.functions.len(), leaves, self.bnet().len()]
    }

    fn without(&self, gone: usize, value: bool) -> NetworkQuery {
        let names = atom_names(self.functions.len());
        let new = |name: &str| match names.iter().position(|known| known == name)? {
            at if at == gone => Some(Formula::constant(value)),
            at => Some(Formula::atom(&names[at - usize::from(at > gone)])),
        };
        let mut functions: Vec<_> =
            self.functions.iter().map(|old| Function(substitute(&old.0, new))).collect();
        functions.remove(gone);
        NetworkQuery { functions, formula: substitute(&self.formula, new) }
    }
}

fn value(function: &Formula, names: &[String], state: usize) -> bool {
    let mut values: Vec<bool> = Vec::with_capacity(function.nodes().len());
    for node in function.nodes() {
        values.push(match *node {
            Node::Constant(value) => value,
            Node::Atom(ref atom) => names
                .iter()
                .position(|name| name == atom.text())
                .is_some_and(|at| state >> at & 1 == 1),
            Node::Unary(_, a) => !values[a.index()],
            Node::Binary(Binary::And, a, b) => values[a.index()] && values[b.index()],
            Node::Binary(_, a, b) => values[a.index()] || values[b.index()],
        });
    }
    values[function.root().index()]
}

impl Display for NetworkQuery {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "{}# spec {}", self.bnet(), self.formula)
    }
}
