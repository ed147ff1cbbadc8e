//! One question for a model checker, and the search for a smaller one.

use std::borrow::Cow;
use std::fmt::{self, Display, Formatter};
use std::path::Path;

use certl_logic::{Atom, Formula, Node};
use certl_model::{Deadlocks, Model, Property, Question, Settings};

use crate::rewrite::{rebuild, replace};
use crate::shrink::{far_smaller_structures, smaller_formulas, smaller_structures};
use crate::{
    Error, Export, Format, Oracle, Program, Structure, Unfolded, atom_names, operator_count,
};
use crate::{FormulaQuery, NetQuery, NetworkQuery};

/// How many of the smallest formulas are tried before the structure gets its turn.
const MAX_BOLD_FORMULAS: usize = 24;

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

/// Something to put to a model checker. `Display` gives its text, which for a query or a program is
/// a model file that asks it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Case {
    /// A formula on a structure.
    Query(Query),
    /// An SMV program with its specifications.
    Program(Program),
    /// A question about a Petri net.
    Net(NetQuery),
    /// A formula on a Boolean network.
    Network(NetworkQuery),
    /// A question about a formula alone.
    Formula(FormulaQuery),
}

/// Which steps shrinking takes.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Steps {
    /// Small ones. The suites that a seed gives depend on just these.
    Fine,
    /// First those that take much off a large case, and that cost little to make.
    Bold,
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

    pub(crate) fn is_large(&self) -> bool {
        self.structure.states.len() > 8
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

    fn far_smaller(&self) -> Vec<Query> {
        let deadlocks = self.deadlocks != Deadlocks::Refuse;
        let formulas = smaller_formulas(&self.formula).into_iter().take(MAX_BOLD_FORMULAS);
        let structures = far_smaller_structures(&self.structure, deadlocks).into_iter();
        let mut smaller: Vec<Query> =
            formulas.map(|formula| Query { formula, ..self.clone() }).collect();
        smaller.push(self.with_used_atoms());
        smaller.extend(structures.map(|structure| Query {
            structure,
            formula: self.formula.clone(),
            ..*self
        }));
        smaller.retain(|query| query.measure().0 < self.measure().0);
        smaller
    }

    /// A new atom stands for a subformula, and holds where that did.
    fn with_labels_for_subformulas(&self, oracle: &Oracle) -> impl Iterator<Item = Query> {
        let (formula, is_path) = (&self.formula, self.formula.path_formulas());
        let inner = formula.ids().rev().skip(1);
        let compound = inner
            .filter(move |&id| !is_path[id.index()] && formula.node(id).operands().count() > 0);
        compound.filter_map(move |id| {
            let set = oracle
                .satisfying(&Query { formula: formula.subformula(id), ..self.clone() })
                .ok()?;
            let mut query = self.clone();
            query.formula = replace(formula, id, &query.structure.add_atom(&set));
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
                query.structure.start_in(|state| state == start);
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
        (oracle, steps): (&Oracle, Steps),
        (batch, mut budget): (usize, usize),
        mut first: impl FnMut(&[Case]) -> Result<Option<usize>, Error>,
    ) -> Result<Case, Error> {
        // Steps that have just failed mostly fail again, so they are tried last.
        let (mut resume, mut stage) = (0, steps);
        'smaller: loop {
            let mut candidates = self.smaller(oracle, stage);
            let is_small_query =
                matches!(&self, Case::Query(query) if steps == Steps::Fine || !query.is_large());
            if resume >= candidates.len() || is_small_query {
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
            if stage == Steps::Fine {
                return Ok(self);
            }
            (resume, stage) = (0, Steps::Fine);
        }
    }

    fn smaller(&self, oracle: &Oracle, steps: Steps) -> Vec<Case> {
        fn cases<T>(all: Vec<T>, case: fn(T) -> Case) -> Vec<Case> {
            all.into_iter().map(case).collect()
        }
        match (self, steps) {
            (Case::Query(query), Steps::Bold) if query.is_large() => {
                cases(query.far_smaller(), Case::Query)
            }
            (Case::Program(program), Steps::Bold) => cases(program.far_smaller(), Case::Program),
            (_, Steps::Bold) => Vec::new(),
            (Case::Query(query), _) => cases(query.smaller(oracle), Case::Query),
            (Case::Program(program), _) => cases(program.smaller(), Case::Program),
            (Case::Net(query), _) => cases(query.smaller(), Case::Net),
            (Case::Network(query), _) => cases(query.smaller(), Case::Network),
            (Case::Formula(query), _) => cases(query.smaller(), Case::Formula),
        }
    }

    /// The case as a formula on a structure, if it is one or unfolds to one.
    pub(crate) fn query(&self) -> Option<Cow<'_, Query>> {
        match self {
            Case::Query(query) => Some(Cow::Borrowed(query)),
            Case::Network(network) => Some(Cow::Owned(network.unfolded())),
            _ => None,
        }
    }

    /// The number of states that an answer may name: none, unless they are listed.
    pub(crate) fn states(&self) -> usize {
        match self {
            Case::Query(query) => query.structure.states.len(),
            Case::Network(network) => network.states(),
            _ => 0,
        }
    }

    /// The formula, unless its atoms are those of a program or a net.
    pub(crate) fn formula(&self) -> Option<&Formula> {
        match self {
            Case::Query(Query { formula, .. }) | Case::Formula(FormulaQuery { formula, .. }) => {
                Some(formula)
            }
            Case::Network(network) => Some(network.formula()),
            Case::Program(_) | Case::Net(_) => None,
        }
    }

    /// The files that ask this case, each with its text. certl reads the first, and of a net both.
    pub(crate) fn files(&self) -> Result<Vec<(&'static str, String)>, Error> {
        Ok(match self {
            Case::Query(_) => vec![("case.kripke", self.to_string())],
            Case::Program(_) => vec![("case.smv", self.to_string())],
            Case::Net(query) => {
                let xml = query.xml().map_err(Error::at(Path::new("case.xml")))?;
                vec![("case.pnml", query.pnml()), ("case.xml", xml)]
            }
            Case::Network(query) => {
                vec![
                    ("case.kripke", Case::Query(query.unfolded()).to_string()),
                    ("case.bnet", query.bnet()),
                ]
            }
            Case::Formula(query) => vec![("case.formula", format!("{}\n", query.formula))],
        })
    }

    /// What a deadlock means in this case.
    pub(crate) fn deadlocks(&self) -> Deadlocks {
        match self {
            Case::Query(query) => query.deadlocks,
            Case::Program(_) => Deadlocks::Prune,
            Case::Net(query) => query.deadlocks(),
            Case::Network(_) | Case::Formula(_) => Deadlocks::Refuse,
        }
    }
}

impl Display for Case {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Case::Query(query) => f.write_str(&query.text(Format::Kripke).map_err(|_| fmt::Error)?),
            Case::Program(program) => program.fmt(f),
            Case::Net(query) => query.fmt(f),
            Case::Network(query) => query.fmt(f),
            Case::Formula(query) => query.fmt(f),
        }
    }
}
