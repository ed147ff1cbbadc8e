//! Equality saturation with egg. It is limited by nodes and rounds, never by the clock.

use std::rc::Rc;
use std::sync::LazyLock;
use std::time::Duration;

use certl_logic::{Atom, Builder, Formula, FormulaId, Node};
use certl_validator::equivalence::Law;
use egg::{BackoffScheduler, CostFunction, Extractor, FlatTerm, Rewrite, Runner, TreeTerm};
use rustc_hash::FxHashMap;

use super::chain::Chain;
use super::language::{self, Length, Term, expression, pattern};
use super::size;

/// The most steps in an explanation that is written out.
const MAX_EXPLANATION: usize = 2_000;

/// The e-graph sizes that `simplest` tries, each when the one before has stopped paying off.
const EFFORTS: [usize; 3] = [300, 3_000, 20_000];

/// Laws as rewrite rules.
#[derive(Default)]
pub(crate) struct Rules {
    laws: Vec<Law>,
    rewrites: Vec<Rewrite<Term, ()>>,
}

impl Rules {
    /// The validator's laws.
    pub fn table() -> &'static Rules {
        static TABLE: LazyLock<Rules> = LazyLock::new(|| {
            let mut rules = Rules::default();
            Law::table().iter().for_each(|law| rules.add(law.clone()));
            rules
        });
        &TABLE
    }

    /// Adds a law in each direction that is worth a search: one that would match every formula,
    /// make up a subformula, or only pad what it matches would flood the e-graph.
    pub fn add(&mut self, law: Law) {
        for (sign, from, to) in [('+', &law.left, &law.right), ('-', &law.right, &law.left)] {
            let atoms: Vec<&Atom> = from.atoms().collect();
            let is_leaf = matches!(from.node(from.root()), Node::Atom(_) | Node::Constant(_));
            let pads = to.ids().any(|part| to.subformula(part) == *from);
            if !is_leaf && !pads && to.atoms().all(|atom| atoms.contains(&atom)) {
                let name = format!("{sign}{}", self.laws.len());
                let rewrite = Rewrite::new(name, pattern(from, &atoms), pattern(to, &atoms));
                self.rewrites.push(rewrite.expect("the left side binds every variable"));
            }
        }
        self.laws.push(law);
    }

    fn runner(nodes: usize) -> Runner<Term, ()> {
        Runner::default()
            .with_time_limit(Duration::MAX)
            .with_iter_limit(12)
            .with_node_limit(nodes)
            .with_scheduler(BackoffScheduler::default().with_initial_match_limit(nodes / 2))
    }

    /// Saturates until the two formulas meet, or the e-graph has so many nodes.
    fn meet(
        &self,
        runner: Runner<Term, ()>,
        from: &Formula,
        to: &Formula,
    ) -> Option<Runner<Term, ()>> {
        let have_met = |runner: &Runner<Term, ()>| {
            runner.egraph.find(runner.roots[0]) == runner.egraph.find(runner.roots[1])
        };
        let runner = runner.with_expr(&expression(from)).with_expr(&expression(to));
        let runner = runner
            .with_hook(move |runner| if have_met(runner) { Err("met".into()) } else { Ok(()) });
        Some(runner.run(&self.rewrites)).filter(have_met)
    }

    /// Whether the laws join the two formulas within an e-graph of so many nodes.
    pub fn joins(&self, from: &Formula, to: &Formula, nodes: usize) -> bool {
        self.meet(Self::runner(nodes), from, to).is_some()
    }

    /// The same, with the steps.
    pub fn chain(&self, from: &Formula, to: &Formula, nodes: usize) -> Option<Chain> {
        let mut runner = self.meet(Self::runner(nodes).with_explanations_enabled(), from, to)?;
        let mut chain = Chain::new(from);
        self.follow(&mut runner, &mut chain, to)?;
        chain.straighten();
        Some(chain)
    }

    /// Saturates, moves to the shortest formula found, and starts again from there.
    pub fn simplest(&self, formula: &Formula) -> Chain {
        let mut chain = Chain::new(formula);
        for effort in EFFORTS {
            while let Some(longer) = self.shorten(&chain, effort) {
                chain = longer;
            }
        }
        chain.straighten();
        chain
    }

    fn shorten(&self, chain: &Chain, effort: usize) -> Option<Chain> {
        let current = chain.result();
        let start = expression(&current);
        let runner = Self::runner(effort + 4 * size(&current)).with_explanations_enabled();
        let mut runner = runner.with_expr(&start).run(&self.rewrites);
        let (cost, best) = Extractor::new(&runner.egraph, Length).find_best(runner.roots[0]);
        if cost >= Length.cost_rec(&start) {
            return None;
        }
        let mut chain = chain.clone();
        self.follow(&mut runner, &mut chain, &language::formula(&best))?;
        Some(chain)
    }

    /// Extends the chain to `to` by the runner's explanation, unless that is too long.
    fn follow(&self, runner: &mut Runner<Term, ()>, chain: &mut Chain, to: &Formula) -> Option<()> {
        let from = chain.result();
        let mut explanation = runner.explain_equivalence(&expression(&from), &expression(to));
        if length(&explanation.explanation_trees, &mut FxHashMap::default()) > MAX_EXPLANATION {
            return None;
        }
        for term in explanation.make_flat_explanation() {
            let mut position = Vec::new();
            let Some(changed) = rewritten(term, &mut position) else { continue };
            let rule = changed.forward_rule.or(changed.backward_rule)?.as_str();
            let law = &self.laws[rule[1..].parse::<usize>().ok()?];
            let reversed = rule.starts_with('-') == changed.forward_rule.is_some();
            let result = import(changed, &mut chain.formulas);
            chain.apply(law, reversed, &position, Some(result)).then_some(())?;
        }
        (chain.result() == *to).then_some(())
    }
}

/// The number of steps that an explanation unfolds into. Its parts are shared, so this can be far
/// more than its size.
fn length(
    proof: &[Rc<TreeTerm<Term>>],
    known: &mut FxHashMap<*const TreeTerm<Term>, usize>,
) -> usize {
    let of_tree = |tree: &Rc<TreeTerm<Term>>| {
        known.get(&Rc::as_ptr(tree)).copied().unwrap_or_else(|| {
            let own = usize::from(tree.forward_rule.or(tree.backward_rule).is_some());
            let steps = tree
                .child_proofs
                .iter()
                .map(|below| length(below, known))
                .fold(own, usize::saturating_add);
            known.insert(Rc::as_ptr(tree), steps);
            steps
        })
    };
    proof.iter().map(of_tree).fold(0, usize::saturating_add)
}

/// The one part of a term that a rule has just produced, with its position.
fn rewritten<'a>(term: &'a FlatTerm<Term>, position: &mut Vec<u8>) -> Option<&'a FlatTerm<Term>> {
    if term.forward_rule.is_some() || term.backward_rule.is_some() {
        return Some(term);
    }
    term.children.iter().zip(0..).find_map(|(child, operand)| {
        position.push(operand);
        rewritten(child, position).or_else(|| position.pop().and(None))
    })
}

fn import(term: &FlatTerm<Term>, formulas: &mut Builder) -> FormulaId {
    let operands: Vec<FormulaId> =
        term.children.iter().map(|child| import(child, formulas)).collect();
    formulas.add(term.node.node(&operands))
}
