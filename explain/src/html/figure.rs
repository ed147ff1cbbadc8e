//! What validated proofs say of each subformula in the states of a drawing.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use certl_certificate::{Certificate, Conclusion, Statement};
use certl_checker::{Options, Outcome};
use certl_logic::{Formula, FormulaId, Nnf, Node, NodeId, Paths};
use certl_model::{Kind, Question};
use certl_report::Failure;

use super::graph::{Caption, Graph};
use super::svg::Layout;
use crate::accounts::{path_from, verdict_path};
use crate::evidence::{Evidence, State};
use crate::labelling::Labelling;
use crate::paths::{End, Path};
use crate::proofs::read_proofs;
use crate::recheck::in_every_state;
use crate::words::Words;

/// The most subformulas of one property that can be chosen.
const MAX_VIEWS: usize = 40;

/// A subformula is cut off after so many characters.
const FORMULA_WIDTH: usize = 160;

/// A graph, ready to be drawn.
pub struct Drawing {
    pub graph: Graph,
    pub captions: Vec<Caption>,
    pub layout: Layout,
}

/// A drawing with a view for each subformula, the whole property first.
pub struct Figure {
    pub drawing: Arc<Drawing>,
    pub views: Vec<(Subformula, View)>,
}

/// A state formula within a property.
pub struct Subformula {
    pub text: String,
    /// The number of state formulas around it.
    pub depth: usize,
    id: FormulaId,
}

/// What is proved of one formula in the states of a drawing.
#[derive(Clone)]
pub struct View {
    /// For each state, whether the formula holds, if the proof says.
    pub values: Vec<Option<bool>>,
    /// For each state, the rank of the formula or of its negation, if that is an until.
    pub ranks: Vec<Option<u32>>,
    /// The drawn states along a path that shows the value in the first of them, or none.
    pub path: Vec<usize>,
    pub end: End,
}

impl Drawing {
    fn new(words: Words, graph: Graph) -> Arc<Drawing> {
        let captions = graph.captions(words);
        Arc::new(Drawing { layout: Layout::new(&graph, &captions), graph, captions })
    }
}

impl Figure {
    /// The same drawing, with a view for each round of each fixpoint, and then for the subformula.
    pub fn in_rounds(&self, labelling: &Labelling) -> Option<Figure> {
        let (graph, whole) = (&self.drawing.graph, self.views[0].0.id);
        let view = |set: &[usize]| {
            let is_member =
                |state: &State| set.iter().any(|&member| labelling.states[member] == *state);
            View {
                values: graph.states.iter().map(|state| Some(is_member(state))).collect(),
                ..View::blank(graph)
            }
        };
        let mut views = Vec::new();
        for labelled in &labelling.subformulas {
            let text = labelled.formula.excerpt(FORMULA_WIDTH);
            let earlier = labelled.rounds.split_last().map_or(&[][..], |(_, earlier)| earlier);
            for (round, set) in earlier.iter().enumerate() {
                views.push((
                    Subformula { text: format!("{text}: round {round}"), depth: 1, id: whole },
                    view(set),
                ));
            }
            views.push((Subformula { text, depth: 0, id: whole }, view(&labelled.satisfying)));
        }
        graph.is_whole().then(|| Figure { drawing: self.drawing.clone(), views })
    }

    /// Figures that follow each other with the same drawing become one.
    pub fn merged(figures: impl Iterator<Item = Figure>) -> Vec<Figure> {
        let mut merged: Vec<Figure> = Vec::new();
        for figure in figures {
            match merged.last_mut() {
                Some(last) if Arc::ptr_eq(&last.drawing, &figure.drawing) => {
                    last.views.extend(figure.views);
                }
                _ => merged.push(figure),
            }
        }
        merged
    }
}

impl View {
    fn new(words: Words, evidence: &dyn Evidence, graph: &Graph, formula: NodeId) -> View {
        let mut view = View::blank(graph);
        for (at, state) in graph.states.iter().enumerate() {
            let rank = |formula| match words.question.normal().node(formula) {
                Nnf::EU(..) | Nnf::AU(..) => evidence.rank(formula, state),
                _ => None,
            };
            // A symbolic chain proves its until in each state with a rank, and claims only the last.
            let is_proved =
                |&formula: &NodeId| evidence.claims(formula, state) || rank(formula).is_some();
            let Some(claimed) = [formula, !formula].into_iter().find(is_proved) else { continue };
            (view.values[at], view.ranks[at]) = (Some(claimed == formula), rank(claimed));
            if view.path.is_empty() {
                view.follow(graph, &path_from(words, evidence, claimed, state));
            }
        }
        view
    }

    fn blank(graph: &Graph) -> View {
        let count = graph.states.len();
        View { values: vec![None; count], ranks: vec![None; count], path: vec![], end: End::Goal }
    }

    /// Takes a path, unless it has no step that is drawn.
    fn follow(&mut self, graph: &Graph, path: &Path) {
        let drawn: Vec<usize> =
            (0..=path.hops.len()).filter_map(|at| graph.find(path.state(at))).collect();
        let joined =
            drawn.windows(2).take_while(|step| graph.edges.contains_key(&(step[0], step[1])));
        if let steps @ 1.. = joined.count() {
            let is_complete = steps + 1 == drawn.len() && graph.find(path.last()).is_some();
            self.end = if is_complete { path.end } else { End::Cut };
            self.path = drawn[..=steps].to_vec();
        }
    }
}

/// A figure for each of some properties that a validated certificate settles.
pub fn draw(
    question: &Question,
    certificate: &Certificate,
    properties: &[usize],
    options: &Options,
) -> Result<BTreeMap<usize, Figure>, Failure> {
    if properties.is_empty() {
        return Ok(BTreeMap::new());
    }
    let words = Words { question, semantics: &*question.semantics()? };
    let formulas = properties
        .iter()
        .filter_map(|&at| Some((at, question.properties()[at].formula.as_ref().ok()?)));
    let formulas: Vec<(usize, &Formula)> = formulas.collect();
    // Any one proof can list the model's steps.
    let (mut whole, first) = (None, question.goals()[properties[0]].map(|goal| goal.root));
    let is_first = |conclusion: &Conclusion| Some(conclusion.formula) == first;
    // A proof that cannot be read gives no drawing, and the page has its verdicts all the same.
    _ = read_proofs(words, certificate, is_first, |_, evidence| {
        whole = Graph::whole(words, evidence)
    });
    match whole {
        Some(graph) => everywhere(question, Drawing::new(words, graph), &formulas, options),
        None => Ok(along_proofs(words, certificate, &formulas)),
    }
}

/// A certificate has only what its verdicts need, so a small model is checked again, for every
/// subformula in every state.
fn everywhere(
    question: &Question,
    drawing: Arc<Drawing>,
    formulas: &[(usize, &Formula)],
    options: &Options,
) -> Result<BTreeMap<usize, Figure>, Failure> {
    let parts = formulas.iter().flat_map(|&(at, formula)| {
        subformulas(formula).into_iter().map(move |part| (at, formula.subformula(part.id)))
    });
    let (detailed, Outcome { certificate, .. }) = in_every_state(question, parts, options)?;
    let words = Words { question: &detailed, semantics: &*detailed.semantics()? };
    let mut views = HashMap::new();
    _ = read_proofs(
        words,
        &certificate,
        |conclusion| conclusion.statement == Statement::Partition,
        |Conclusion { formula, .. }, evidence| {
            views.insert(formula, View::new(words, evidence, &drawing.graph, formula));
        },
    );
    let mut goals = detailed.goals().iter().flatten();
    let mut figure = |formula| {
        let pairs = subformulas(formula).into_iter().zip(&mut goals).map(|(subformula, goal)| {
            let view = views.get(&goal.formula).cloned();
            (subformula, view.unwrap_or_else(|| View::blank(&drawing.graph)))
        });
        Figure { drawing: drawing.clone(), views: pairs.collect() }
    };
    Ok(formulas.iter().map(|&(at, formula)| (at, figure(formula))).collect())
}

/// Of a large model, each property gets the part that its own proof speaks of.
fn along_proofs(
    words: Words,
    certificate: &Certificate,
    formulas: &[(usize, &Formula)],
) -> BTreeMap<usize, Figure> {
    let (question, mut figures) = (words.question, BTreeMap::new());
    // Adding a formula again only looks up the ids that it has.
    let mut normal = question.normal().clone();
    let settled_by = |verdict: Conclusion| {
        let goals = formulas.iter().filter_map(|&(at, f)| Some((at, f, question.goals()[at]?)));
        goals.filter(move |(.., goal)| {
            verdict.statement != Statement::Partition && goal.root == verdict.formula
        })
    };
    let is_wanted = |verdict: &Conclusion| settled_by(*verdict).next().is_some();
    _ = read_proofs(words, certificate, is_wanted, |verdict, evidence| {
        let Some(path) = verdict_path(words, evidence, verdict) else { return };
        for (at, formula, goal) in settled_by(verdict) {
            let is_invariant = question.properties()[at].kind == Kind::Invariant;
            let paths = if is_invariant { Paths::Maximal } else { question.paths() };
            let mut ids = normal.add_each(formula, paths);
            ids[formula.root().index()] = goal.formula;
            let parts = subformulas(formula);
            let matters = |state: &_| {
                let mut formulas = parts.iter().map(|part| ids[part.id.index()]);
                formulas.any(|f| evidence.claims(f, state) || evidence.claims(!f, state))
            };
            let drawing = Drawing::new(words, Graph::around(words, evidence, &path, matters));
            let view = |part: Subformula| {
                let view = View::new(words, evidence, &drawing.graph, ids[part.id.index()]);
                (part, view)
            };
            let mut views: Vec<_> = parts.into_iter().map(view).collect();
            views[0].1.follow(&drawing.graph, &path);
            figures.insert(at, Figure { drawing, views });
        }
    });
    figures
}

/// The formula, and then the distinct state formulas in it but the constants, as a tree is read.
fn subformulas(formula: &Formula) -> Vec<Subformula> {
    let (is_path, mut seen) = (formula.path_formulas(), HashSet::new());
    let (mut found, mut open) = (Vec::new(), vec![(formula.root(), 0)]);
    while let Some((id, mut depth)) = open.pop().filter(|_| found.len() < MAX_VIEWS) {
        if !seen.insert(id) {
            continue;
        }
        let node = formula.node(id);
        if id == formula.root() || !(is_path[id.index()] || matches!(node, Node::Constant(_))) {
            let text = formula.subformula(id).excerpt(FORMULA_WIDTH);
            found.push(Subformula { text, depth, id });
            depth += 1;
        }
        open.extend(node.operands().rev().map(|operand| (operand, depth)));
    }
    found
}
