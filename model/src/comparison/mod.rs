//! Whether two models behave alike: the question, and the graph that its proofs speak of.

mod graph;
mod listing;
mod observations;

use std::collections::HashMap;
use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

pub use graph::{LabelledGraph, Vertex};
pub use listing::Listing;
pub use observations::Observation;

use crate::{Deadlocks, Error, Model};

/// A way for two models to be alike.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relation {
    /// Each initial state of either has a bisimilar one in the other.
    #[default]
    Bisimulation,
    /// The same for divergence-sensitive stuttering equivalence.
    Stutter,
    /// Each initial state of the left one is simulated by one of the right one.
    Simulation,
    /// Both have the same traces.
    Traces,
    /// Each trace of the left one is a trace of the right one.
    TraceInclusion,
}

impl Relation {
    /// All relations.
    pub const ALL: [Relation; 5] = [
        Relation::Bisimulation,
        Relation::Stutter,
        Relation::Simulation,
        Relation::Traces,
        Relation::TraceInclusion,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Relation::Bisimulation => "bisimulation",
            Relation::Stutter => "stutter",
            Relation::Simulation => "simulation",
            Relation::Traces => "traces",
            Relation::TraceInclusion => "trace-inclusion",
        }
    }

    /// Whether the two models may change places.
    pub fn is_symmetric(self) -> bool {
        !matches!(self, Relation::Simulation | Relation::TraceInclusion)
    }

    /// Whether related models satisfy the same formulas of the relation's logic where paths may end.
    fn allows_paths_to_end(self) -> bool {
        matches!(self, Relation::Bisimulation | Relation::Stutter)
    }
}

impl Display for Relation {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Relation {
    type Err = String;

    fn from_str(name: &str) -> Result<Relation, String> {
        let relation = Relation::ALL.into_iter().find(|relation| relation.name() == name);
        let known =
            "the relations are bisimulation, stutter, simulation, traces and trace-inclusion";
        relation.ok_or_else(|| known.to_owned())
    }
}

/// One of the two models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The first.
    Left = 0,
    /// The second.
    Right = 1,
}

impl Side {
    /// The other one.
    pub fn other(self) -> Side {
        if self == Side::Left { Side::Right } else { Side::Left }
    }

    /// `left` or `right`.
    pub fn name(self) -> &'static str {
        if self == Side::Left { "left" } else { "right" }
    }
}

/// The choices that change what a comparison means.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Viewpoint {
    /// The relation.
    pub relation: Relation,
    /// The atoms or variables that can be seen; if there are none, the default for the models.
    pub observe: Vec<String>,
    /// What a deadlock means; `None` for the models' default.
    pub deadlocks: Option<Deadlocks>,
    /// The most reachable states of a net or a program to list.
    pub max_states: usize,
}

impl Viewpoint {
    /// The default for [`Viewpoint::max_states`].
    pub const MAX_STATES: usize = 5_000_000;

    /// This relation, with the defaults for all else.
    pub fn new(relation: Relation) -> Viewpoint {
        Viewpoint { relation, observe: Vec::new(), deadlocks: None, max_states: Self::MAX_STATES }
    }

    /// The mode for these models. A graph has no convention of its own, so it follows the other.
    fn deadlocks(&self, models: &[(String, Model)]) -> Result<Deadlocks, Error> {
        let is_possible = |mode| mode != Deadlocks::Stop || self.relation.allows_paths_to_end();
        let defaults = models.iter().map(|(_, model)| model.default_deadlocks());
        let conventions: Vec<Deadlocks> =
            defaults.filter(|&mode| mode != Deadlocks::Refuse).collect();
        match (self.deadlocks, conventions.first()) {
            (Some(mode), _) if is_possible(mode) => Ok(mode),
            (Some(_), _) => Err(Error::new(format!(
                "`--relation {}` needs infinite paths; use `--deadlocks loop` or `--deadlocks prune`",
                self.relation
            ))),
            (None, Some(&mode)) if is_possible(mode) && conventions.iter().all(|&m| m == mode) => {
                Ok(mode)
            }
            (None, _) => Ok(Deadlocks::Refuse),
        }
    }
}

/// The reachable states of some models, side by side in one graph, labelled with what can be seen.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Observed {
    /// The relation that they are held to.
    pub relation: Relation,
    /// What a deadlock means.
    pub deadlocks: Deadlocks,
    /// Each model with its states. The vertices of each follow those of the one before.
    pub listings: Vec<Listing>,
    /// What can be seen.
    pub observations: Vec<Observation>,
    /// All states and steps.
    pub graph: LabelledGraph,
    /// For each label of the graph, whether each observation holds.
    pub labels: Vec<Vec<bool>>,
    /// What the user should know.
    pub warnings: Vec<String>,
}

impl Observed {
    /// Lists the states of models, each of which comes with its name.
    pub fn new(models: Vec<(String, Model)>, viewpoint: &Viewpoint) -> Result<Observed, Error> {
        let deadlocks = viewpoint.deadlocks(&models)?;
        let mut graph = LabelledGraph::default();
        let mut warnings = Vec::new();
        let mut listings = Vec::new();
        for (name, model) in models {
            let listing =
                Listing::new(&name, model, deadlocks, viewpoint, &mut graph, &mut warnings);
            listings.push(listing.map_err(|error| Error::in_file(&name, error.message))?);
        }
        let observations = observations::choose(&mut listings, &viewpoint.observe, &mut warnings)?;

        let mut numbers: HashMap<Vec<bool>, u32> = HashMap::new();
        let mut labels = Vec::new();
        let mut of_vertices = Vec::with_capacity(graph.len());
        for (index, listing) in listings.iter().enumerate() {
            let formulas: Vec<_> = observations.iter().map(|seen| &seen.formulas[index]).collect();
            listing.evaluate(&formulas, |values| {
                if !numbers.contains_key(values) {
                    numbers.insert(values.to_vec(), labels.len() as u32);
                    labels.push(values.to_vec());
                }
                of_vertices.push(numbers[values]);
            })?;
        }
        graph.set_labels(of_vertices);
        let relation = viewpoint.relation;
        Ok(Observed { relation, deadlocks, listings, observations, graph, labels, warnings })
    }
}

/// Whether two models are related: the question that a certificate of comparison answers.
#[derive(Clone, Debug)]
pub struct Comparison(Observed);

impl Comparison {
    /// Lists the states of both models, each of which comes with its name.
    pub fn new(
        left: (String, Model),
        right: (String, Model),
        viewpoint: &Viewpoint,
    ) -> Result<Comparison, Error> {
        Observed::new(vec![left, right], viewpoint).map(Comparison)
    }

    /// Both models, as one graph.
    pub fn observed(&self) -> &Observed {
        &self.0
    }

    /// One of the models.
    pub fn side(&self, side: Side) -> &Listing {
        &self.0.listings[side as usize]
    }
}
