//! `--vacuity`: finds the subformulas that do not affect a property that holds.
//!
//! An occurrence of a subformula does not matter if the property still holds with the worst
//! constant in its place: `FALSE` under an even number of negations, and `TRUE` under an odd one.
//! Each such stronger property joins the question, so the one certificate proves it too.

use std::collections::VecDeque;

use certl_logic::{Binary, Builder, Formula, FormulaId, Logic, Node, Unary};
use certl_model::{Error, Findings, Kind, Model, Property, Question, Verdict};

/// The most occurrences that are tried in one property, outermost first.
const MAX_OCCURRENCES: usize = 64;

/// The parts of a property that holds which have no say in that.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Vacuity {
    /// The outermost subformulas that do not matter.
    pub unused: Vec<Unused>,
    /// Whether every occurrence was tried, and every trial settled.
    pub is_complete: bool,
}

/// An occurrence of a subformula that does not matter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unused {
    /// The subformula.
    pub subformula: Formula,
    /// The property with the worst constant in its place, which holds too.
    pub stronger: Property,
}

/// A place in a formula's tree.
struct Occurrence {
    subformula: FormulaId,
    /// The occurrence that this one is an operand of, and which operand.
    parent: Option<(usize, usize)>,
    is_positive: bool,
}

/// A stronger property that was added to the question.
struct Trial {
    subformula: Formula,
    /// Its position among the question's properties.
    property: usize,
    /// The trial for the occurrence just above.
    parent: Option<usize>,
}

/// The trials for each of a question's own properties.
pub struct Trials {
    /// With each list, whether it covers every occurrence.
    trials: Vec<(Vec<Trial>, bool)>,
}

impl Trials {
    /// Adds the trials for each of the question's properties to it.
    pub fn ask(question: &mut Question) -> Result<Trials, Error> {
        // A program reads `a -> FALSE` as one atom. The proof must be of the text as that reads it,
        // or a user could not put the text to the validator.
        let mut program =
            matches!(question.model(), Model::Smv(_)).then(|| question.model().clone());
        let mut as_read = |formula: Formula| {
            let read =
                |program: &mut Model| program.formula(&formula.to_string(), Logic::CtlStar).ok();
            program.as_mut().and_then(read).unwrap_or(formula)
        };
        let mut all = Vec::new();
        for property in question.properties().to_vec() {
            let (mut trials, mut is_complete) = (Vec::new(), true);
            if let (Ok(formula), None) = (&property.formula, property.examination) {
                let mut occurrences = occurrences(formula);
                is_complete = occurrences.len() <= MAX_OCCURRENCES + 1;
                occurrences.truncate(MAX_OCCURRENCES + 1);
                // The whole formula comes first, and gets no trial.
                for (index, occurrence) in occurrences.iter().enumerate().skip(1) {
                    trials.push(Trial {
                        subformula: formula.subformula(occurrence.subformula),
                        property: question.properties().len(),
                        parent: occurrence.parent.and_then(|(parent, _)| parent.checked_sub(1)),
                    });
                    let mut stronger =
                        Property::new("", as_read(strengthened(formula, &occurrences, index)));
                    if property.kind == Kind::Invariant {
                        stronger.kind = Kind::Invariant;
                    }
                    question.ask(stronger)?;
                }
            }
            all.push((trials, is_complete));
        }
        Ok(Trials { trials: all })
    }

    /// What the trials of one property show. There is nothing to show unless it holds on some path.
    pub fn vacuity(
        &self,
        question: &Question,
        findings: &Findings,
        property: usize,
    ) -> Option<Vacuity> {
        let (trials, are_all) = self.trials.get(property)?;
        if findings.verdict(question, property) != Verdict::Holds
            || findings.is_vacuous(question, property)
        {
            return None;
        }
        let verdict = |trial: &Trial| findings.verdict(question, trial.property);
        let is_outermost_unused = |trial: &&Trial| {
            let mut above = std::iter::successors(trial.parent, |&parent| trials[parent].parent);
            verdict(trial) == Verdict::Holds
                && above.all(|parent| verdict(&trials[parent]) != Verdict::Holds)
        };
        let unused = trials.iter().filter(is_outermost_unused).map(|trial| Unused {
            subformula: trial.subformula.clone(),
            stronger: question.properties()[trial.property].clone(),
        });
        let is_open = |trial: &Trial| matches!(verdict(trial), Verdict::Unknown(_));
        let is_complete = *are_all && !trials.iter().any(is_open);
        Some(Vacuity { unused: unused.collect(), is_complete })
    }
}

/// The occurrences with one polarity, in breadth-first order, until there are more than are tried.
/// Constants are left out: `EG TRUE` means to say nothing of its operand.
fn occurrences(formula: &Formula) -> Vec<Occurrence> {
    let mut found = Vec::new();
    let mut open = VecDeque::from([Occurrence {
        subformula: formula.root(),
        parent: None,
        is_positive: true,
    }]);
    while let Some(occurrence) = open.pop_front().filter(|_| found.len() <= MAX_OCCURRENCES + 1) {
        let node = formula.node(occurrence.subformula);
        for (side, subformula) in node.operands().enumerate() {
            let flips = match node {
                _ if matches!(formula.node(subformula), Node::Constant(_)) => continue,
                Node::Binary(Binary::Iff | Binary::Xor, ..) => continue,
                Node::Unary(Unary::Not, _) => true,
                Node::Binary(Binary::Implies, ..) => side == 0,
                _ => false,
            };
            let parent = Some((found.len(), side));
            open.push_back(Occurrence {
                subformula,
                parent,
                is_positive: occurrence.is_positive != flips,
            });
        }
        found.push(occurrence);
    }
    found
}

/// The formula with the worst constant for one occurrence.
fn strengthened(formula: &Formula, occurrences: &[Occurrence], mut index: usize) -> Formula {
    let (mut builder, mut ids) = (Builder::new(), Vec::new());
    for node in formula.nodes() {
        ids.push(builder.add(node.map(|operand| ids[operand.index()])));
    }
    let mut changed = builder.add(Node::Constant(!occurrences[index].is_positive));
    while let Some((parent, side)) = occurrences[index].parent {
        let mut sides = 0..;
        let operand = |operand: FormulaId| {
            if sides.next() == Some(side) { changed } else { ids[operand.index()] }
        };
        changed = builder.add(formula.node(occurrences[parent].subformula).map(operand));
        index = parent;
    }
    builder.finish(changed)
}
