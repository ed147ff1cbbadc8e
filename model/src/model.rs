//! The kinds of model.

use std::path::Path;

use certl_logic::{Atom, Formula, Logic, ParseError};

use crate::circuit::{Circuit, Enumeration};
use crate::{
    Deadlocks, Error, Examination, Format, Input, Kripke, Net, Network, Property, Semantics, Smv,
};
use crate::{Source, net, property};

/// A system to check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Model {
    /// A graph with labelled states.
    Kripke(Kripke),
    /// A place/transition net.
    Net(Net),
    /// An SMV program.
    Smv(Smv),
    /// A Boolean network.
    Network(Network),
}

impl From<Kripke> for Model {
    fn from(kripke: Kripke) -> Model {
        Model::Kripke(kripke)
    }
}

impl Model {
    /// Reads a model file, or standard input for `-`, and says which files it read. Unless the
    /// format is given, the extension tells it. A `.tra`, its `.lab` and its `.sta` share a name.
    pub fn read(
        path: impl AsRef<Path>,
        format: Option<Format>,
    ) -> Result<(Model, Vec<Input>), Error> {
        let path = path.as_ref();
        format.map_or_else(|| Format::of(path), Ok)?.read(path)
    }

    /// Reads a model that is one file. [`Kripke::from_tra`] reads PRISM's format from two.
    pub fn parse(source: &Source, format: Format) -> Result<Model, Error> {
        format.parse(source)
    }

    /// The properties in the model's own file.
    pub fn properties(&self) -> &[Property] {
        match self {
            Model::Kripke(kripke) => kripke.properties(),
            Model::Net(net) => net.properties(),
            Model::Smv(program) => program.properties(),
            Model::Network(_) => &[],
        }
    }

    /// What the user should know about how the model and its properties were read.
    pub fn warnings(&self) -> Vec<String> {
        match self {
            Model::Kripke(kripke) => kripke.warnings().to_vec(),
            Model::Net(net) => net.warnings(),
            _ => Vec::new(),
        }
    }

    /// The circuit that the model means, unless it is a graph or a net.
    pub fn circuit(&self) -> Option<&Circuit> {
        match self {
            Model::Kripke(_) | Model::Net(_) => None,
            Model::Smv(program) => Some(program.circuit()),
            Model::Network(network) => Some(network.circuit()),
        }
    }

    /// Reads a formula over this model's atoms.
    pub fn formula(&mut self, text: &str, logic: Logic) -> Result<Formula, ParseError> {
        match self {
            Model::Kripke(kripke) => kripke.formula(text, logic),
            Model::Net(net) => net.users_formula(text, logic),
            Model::Smv(program) => program.formula(text, logic),
            Model::Network(network) => network.formula(text, logic),
        }
    }

    /// Reads a property, `[name:] formula`.
    pub fn property(&mut self, text: &str) -> Result<Property, ParseError> {
        Property::from_line(text, |text| self.formula(text, Logic::CtlStar))
    }

    /// An examination of a net, as a property.
    pub fn examination(&mut self, examination: Examination) -> Result<Property, Error> {
        match self {
            Model::Net(net) => net.examine(examination),
            _ => Err(Error::new(format!("the examination {examination} is for Petri nets only"))),
        }
    }

    /// Reads a file of properties: the contest's XML, TAPAAL's `.q`, or a `[name:] formula` on
    /// each line.
    pub fn specification(&mut self, source: &Source) -> Result<Vec<Property>, Error> {
        let start = source.text().trim_start();
        let is_query = source.input().path.to_ascii_lowercase().ends_with(".q");
        match (&mut *self, start.starts_with('<') && !start.starts_with("<>")) {
            (Model::Net(net), true) => net::read_contest(source, net),
            (Model::Net(net), false) if is_query => net::read_queries(source, net),
            (_, true) => Err(source.error_at(start, "the contest's XML is for Petri nets only")),
            (model, false) => {
                let hash_in_names = matches!(model, Model::Smv(_));
                property::read_lines(source, hash_in_names, |f| self.formula(f, Logic::CtlStar))
            }
        }
    }

    /// What a deadlock means unless the user says otherwise.
    pub fn default_deadlocks(&self) -> Deadlocks {
        match self {
            Model::Kripke(_) => Deadlocks::Refuse,
            Model::Net(_) => Deadlocks::Stop,
            Model::Smv(_) => Deadlocks::Prune,
            // A network has no deadlock, and this mode asks for no proof of that.
            Model::Network(_) => Deadlocks::Loop,
        }
    }

    /// The fairness constraints in the model's file that are formulas on states.
    pub(crate) fn fairness(&self) -> &[Formula] {
        match self {
            Model::Kripke(kripke) => kripke.fairness(),
            _ => &[],
        }
    }

    /// The path formula of the model's strong fairness constraints, if it has any.
    pub fn compassion(&self) -> Option<&Formula> {
        if let Model::Smv(program) = self { program.compassion() } else { None }
    }

    /// How many fairness constraints the model puts on its steps.
    pub(crate) fn step_constraints(&self) -> usize {
        self.circuit().map_or(0, |circuit| circuit.fairness().len())
    }

    /// Makes sure that the model has an atom, so that [`Model::semantics`] will find it.
    pub(crate) fn admit(&mut self, atom: &Atom) -> Result<(), Error> {
        match self {
            Model::Kripke(kripke) => kripke.admit(atom),
            Model::Net(net) => net.proposition(atom).map(drop),
            Model::Smv(program) => program.admit(atom),
            Model::Network(network) => network.literal(atom.text()).map(drop).map_err(Error::new),
        }
    }

    /// The reference semantics, with deadlocks left as they are.
    pub(crate) fn semantics(&self, atoms: &[Atom]) -> Result<Box<dyn Semantics + '_>, Error> {
        Ok(match self {
            Model::Kripke(kripke) => Box::new(kripke.bind(atoms)?),
            Model::Net(net) => Box::new(net.bind(atoms)?),
            Model::Smv(program) => Box::new(Enumeration::new(program.circuit(), atoms)?),
            Model::Network(network) => Box::new(Enumeration::new(network.circuit(), atoms)?),
        })
    }
}
