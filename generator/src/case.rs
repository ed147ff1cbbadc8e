//! One question for a model checker, and the search for a smaller one.

use std::fmt::{self, Display, Formatter};
use std::path::Path;

use certl_logic::{Atom, Formula, Node};
use certl_model::{Deadlocks, Model, Property, Question, Settings};

use crate::rewrite::{rebuild, replace};
use crate::shrink::{smaller_formulas, smaller_structures};
use crate::{
    Error, Export, Format, Oracle, Program, Structure, Unfolded, atom_names, operator_count,
};

/// A formula to check on a structure.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Query {
    /// The structure.
    pub structure: Structure,
    /// The formula.
    pub formula: Formula,
    /// What a deadlock of the structure means.
    pub deadlocks: Deadlocks,
}

/// Something to put to a model checker. `Display` gives the text of a model file that asks it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Case {
    /// A formula on a structure.
    Query(Query),
    /// An SMV program with its specifications.
    Program(Program),
}

impl Query {
    /// A query on a structure with no deadlock.
    pub fn new(structure: Structure, formula: Formula) -> Query {
        Query { structure, formula, deadlocks: Deadlocks::Refuse }
    }

    /// The structure and the formula in a format.
    pub fn text(&self, format: Format) -> std::io::Result<String> {
        Export::new(&self.structure, &[Property::new("", self.formula.clone())]).text(format)
    }

    /// Reads a Kripke structure with one property. Its question asks for all states.
    pub(crate) fn read(path: &Path, deadlocks: &str) -> Result<(Query, Question), Error> {
        let deadlocks = deadlocks.parse().map_err(|why: String| Error::in_file(path, why))?;
        let (model, _) = Model::read(path, Some(certl_model::Format::Kripke))?;
        let properties = model.properties().to_vec();
        let question = Question::new(
            model,
            properties,
            Settings::default().deadlocks(deadlocks).all_states(true),
        )?;
        let unfolded = Unfolded::new(&question, usize::MAX)?;
        let [Property { formula: Ok(formula), .. }] = unfolded.properties() else {
            return Err(Error::in_file(path, "a case must have exactly one `spec`"));
        };
        Ok((
            Query { structure: unfolded.structure().clone(), formula: formula.clone(), deadlocks },
            question,
        ))
    }

    /// What shrinking lowers. The last two parts only make the order total.
    fn measure(&self) -> ([usize; 8], &Structure, &Formula) {
        let Structure { atoms, states, fairness } = &self.structure;
        let edges = states
            .iter()
            .enumerate()
            .flat_map(|(at, state)| state.successors.iter().map(move |&to| (at, to)));
        let measure = [
            operator_count(&self.formula),
            states.len(),
            fairness.len(),
            self.formula.nodes().iter().map(|node| node.operands().count()).sum(),
            self.formula.atoms().count(),
            atoms.len(),
            edges.map(|(from, to)| if from == to { 2 } else { 3 }).sum(),
            states.iter().map(|state| state.labels.len() + usize::from(state.initial)).sum(),
        ];
        (measure, &self.structure, &self.formula)
    }

    fn smaller(&self, oracle: &Oracle) -> Vec<Query> {
        let with_formula = |formula| Query { formula, ..self.clone() };
        let with_structure = |structure| Query { structure, ..self.clone() };
        let mut smaller: Vec<Query> =
            smaller_formulas(&self.formula).into_iter().map(with_formula).collect();
        let deadlocks = self.deadlocks != Deadlocks::Refuse;
        smaller
            .extend(smaller_structures(&self.structure, deadlocks).into_iter().map(with_structure));
        smaller.extend(self.with_labels_for_subformulas(oracle));
        smaller.extend(self.operands_elsewhere());
        smaller.push(self.with_used_atoms());
        smaller.retain(|query| query.measure() < self.measure());
        smaller
    }

    /// A new atom stands for a subformula, and holds where that did.
    fn with_labels_for_subformulas(&self, oracle: &Oracle) -> impl Iterator<Item = Query> {
        let (formula, is_path) = (&self.formula, self.formula.path_formulas());
        let mut names = atom_names(self.structure.atoms.len() + 1);
        names.retain(|name| !self.structure.atoms.contains(name));
        let inner = formula.ids().rev().skip(1);
        let compound = inner
            .filter(move |&id| !is_path[id.index()] && formula.node(id).operands().count() > 0);
        compound.filter_map(move |id| {
            let set = oracle
                .satisfying(&Query { formula: formula.subformula(id), ..self.clone() })
                .ok()?;
            let mut query =
                Query { formula: replace(formula, id, &Formula::atom(&names[0])), ..self.clone() };
            for (state, _) in query.structure.states.iter_mut().zip(set).filter(|(_, holds)| *holds)
            {
                state.labels.push(self.structure.atoms.len());
            }
            query.structure.atoms.push(names[0].clone());
            Some(query)
        })
    }

    /// An operand, asked of another state: for a tool that gives only a verdict, that is where a
    /// fault below a temporal operator shows.
    fn operands_elsewhere(&self) -> impl Iterator<Item = Query> {
        let is_path = self.formula.path_formulas();
        let operands =
            self.formula.node(self.formula.root()).operands().filter(move |a| !is_path[a.index()]);
        operands.flat_map(move |operand| {
            (0..self.structure.states.len().min(16)).map(move |start| {
                let mut query = Query { formula: self.formula.subformula(operand), ..self.clone() };
                query
                    .structure
                    .states
                    .iter_mut()
                    .enumerate()
                    .for_each(|(at, state)| state.initial = at == start);
                query
            })
        })
    }

    /// Only the atoms that are used, named in the order of their use.
    fn with_used_atoms(&self) -> Query {
        let mut used: Vec<&str> = Vec::new();
        for atom in
            [&self.formula].into_iter().chain(&self.structure.fairness).flat_map(Formula::atoms)
        {
            if !used.contains(&atom.text()) {
                used.push(atom.text());
            }
        }
        let (atoms, position) =
            (atom_names(used.len()), |name: &str| used.iter().position(|&atom| atom == name));
        let rename = |formula: &Formula| {
            rebuild(formula, |builder, _, node| match &node {
                Node::Atom(atom) if let Some(new) = position(atom.text()) => {
                    builder.add(Node::Atom(Atom::Name(atoms[new].as_str().into())))
                }
                _ => builder.add(node),
            })
        };
        let mut states = self.structure.states.clone();
        for state in &mut states {
            state.labels = state
                .labels
                .iter()
                .filter_map(|&old| position(&self.structure.atoms[old]))
                .collect();
            state.labels.sort_unstable();
        }
        let (formula, fairness) =
            (rename(&self.formula), self.structure.fairness.iter().map(rename).collect());
        Query {
            structure: Structure { atoms, states, fairness },
            formula,
            deadlocks: self.deadlocks,
        }
    }
}

impl Case {
    /// A smaller case that still has some quality, such that no single step makes it smaller again,
    /// unless `budget` cases have been tried. `first` gets up to `batch` cases at a time, and gives
    /// the position of the first with the quality.
    pub(crate) fn minimise(
        mut self,
        oracle: &Oracle,
        (batch, mut budget): (usize, usize),
        mut first: impl FnMut(&[Case]) -> Result<Option<usize>, Error>,
    ) -> Result<Case, Error> {
        // A program's steps that have just failed mostly fail again, so they are tried last.
        let mut resume = 0;
        'smaller: loop {
            let mut candidates: Vec<Case> = match &self {
                Case::Query(query) => query.smaller(oracle).into_iter().map(Case::Query).collect(),
                Case::Program(program) => {
                    program.smaller().into_iter().map(Case::Program).collect()
                }
            };
            if resume >= candidates.len() || matches!(self, Case::Query(_)) {
                resume = 0;
            }
            let count = candidates.len();
            candidates.rotate_left(resume);
            candidates.truncate(budget);
            for (round, chunk) in candidates.chunks(batch).enumerate() {
                budget -= chunk.len();
                if let Some(found) = first(chunk)? {
                    resume = (resume + round * batch + found) % count;
                    self = chunk[found].clone();
                    continue 'smaller;
                }
            }
            return Ok(self);
        }
    }

    /// The name of the model file that asks this case.
    pub(crate) fn file_name(&self) -> &'static str {
        match self {
            Case::Query(_) => "case.kripke",
            Case::Program(_) => "case.smv",
        }
    }

    /// What a deadlock means in this case.
    pub(crate) fn deadlocks(&self) -> Deadlocks {
        match self {
            Case::Query(query) => query.deadlocks,
            Case::Program(_) => Deadlocks::Prune,
        }
    }
}

impl Display for Case {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Case::Query(query) => f.write_str(&query.text(Format::Kripke).map_err(|_| fmt::Error)?),
            Case::Program(program) => program.fmt(f),
        }
    }
}
