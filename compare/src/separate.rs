//! Builds a formula that holds at some vertices and fails at others, from the reasons why a
//! refinement parted them. It keeps its own stack, since a formula may be as deep as a path is long.

use certl_model::comparison::Vertex;
use rustc_hash::FxHashMap;

use crate::effort::{Effort, GaveUp};
use crate::formulas::{Formulas, Id, MAX_VALUES, Node, TRUE};

/// Vertices with one label at which a formula must hold, and vertices at which it must fail.
pub(crate) type Task = (Vec<Vertex>, Vec<Vertex>);

#[derive(Clone, Copy)]
pub(crate) enum Shape {
    Next,
    Until,
    Globally,
}

/// How to make a formula that holds where it must, and fails at one or more of the others.
pub(crate) struct Recipe {
    pub shape: Shape,
    pub is_negated: bool,
    pub operands: Vec<Task>,
}

/// What a refinement knows of why vertices differ.
pub(crate) trait Separation {
    /// All vertices have the same label. The tasks of a recipe must have parted earlier.
    fn recipe(&self, holds: &[Vertex], fails: &[Vertex]) -> Option<Recipe>;
}

/// A task under way.
struct Frame {
    task: Task,
    /// The vertices at which the conjunction so far still holds, and must not.
    open: Vec<Vertex>,
    conjunction: Id,
    /// The next conjunct, with those of its operands that are done.
    pending: Option<(Recipe, Vec<Id>)>,
}

impl Frame {
    fn new(task: Task) -> Frame {
        Frame { open: task.1.clone(), task, conjunction: TRUE, pending: None }
    }

    fn conjoin(
        &mut self,
        formulas: &mut Formulas,
        node: Node,
        is_negated: bool,
    ) -> Result<(), GaveUp> {
        let formula = formulas.add(node)?;
        let formula = if is_negated { formulas.add(Node::Not(formula))? } else { formula };
        let before = self.open.len();
        self.open.retain(|&vertex| formulas.holds(formula, vertex));
        assert!(self.open.len() < before, "each conjunct rules out a vertex");
        self.conjunction = formulas.add(Node::And(self.conjunction, formula))?;
        Ok(())
    }

    /// The observation that tells the most open vertices from ours at sight, with its value at ours.
    fn best_literal(&self, formulas: &Formulas) -> Option<(usize, bool)> {
        let values = |vertex: Vertex| &formulas.labels[formulas.graph.label(vertex) as usize];
        let own = values(self.task.0[0]);
        let differing = |seen: usize| {
            self.open.iter().filter(|&&other| values(other)[seen] != own[seen]).count()
        };
        // Of two that are as good, one that holds reads better than one that does not.
        let merits = (0..own.len()).rev().map(|seen| ((differing(seen), own[seen]), seen));
        let ((count, value), seen) = merits.max_by_key(|merit| merit.0)?;
        (count > 0).then_some((seen, value))
    }
}

pub(crate) fn separate(
    formulas: &mut Formulas,
    separation: &dyn Separation,
    task: Task,
    effort: &Effort,
) -> Result<Id, GaveUp> {
    let mut known: FxHashMap<Task, Id> = FxHashMap::default();
    let mut stack = vec![Frame::new(task.clone())];
    while let (depth, Some(frame)) = (stack.len(), stack.last_mut()) {
        effort.spend(formulas.graph.len())?;
        if depth * formulas.graph.len() > MAX_VALUES {
            return Err(GaveUp::TooLarge);
        }
        match frame.pending.take() {
            Some((recipe, mut done)) if done.len() < recipe.operands.len() => {
                let operand = &recipe.operands[done.len()];
                let unknown = match known.get(operand) {
                    Some(&formula) => {
                        done.push(formula);
                        None
                    }
                    None => Some(Frame::new(operand.clone())),
                };
                frame.pending = Some((recipe, done));
                stack.extend(unknown);
            }
            Some((recipe, done)) => {
                let node = match recipe.shape {
                    Shape::Next => Node::EX(done[0]),
                    Shape::Until => Node::EU(done[0], done[1]),
                    Shape::Globally => Node::EG(done[0]),
                };
                frame.conjoin(formulas, node, recipe.is_negated)?;
            }
            None if frame.open.is_empty() => {
                effort.keep(size_of::<Vertex>() * (frame.task.0.len() + frame.task.1.len()))?;
                known.insert(std::mem::take(&mut frame.task), frame.conjunction);
                stack.pop();
            }
            None => match frame.best_literal(formulas) {
                Some((seen, value)) => frame.conjoin(formulas, Node::Observed(seen), !value)?,
                None => {
                    let recipe = separation.recipe(&frame.task.0, &frame.open);
                    frame.pending =
                        Some((recipe.expect("the refinement has parted them"), Vec::new()));
                }
            },
        }
    }
    Ok(known[&task])
}
