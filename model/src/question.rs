//! A model with its properties and settings: what a certificate must answer.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use certl_logic::{Formula, Fragment, Logic, Nnf, Node, NodeId, Normal, Paths, Unary};

use crate::compassion;
use crate::semantics::Looping;
use crate::{Error, Examination, Kind, Kripke, Model, Property, Semantics};

/// What a state with no successor means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Deadlocks {
    /// A reachable deadlock is an error.
    Refuse,
    /// A deadlock gets a self-loop.
    Loop,
    /// A path may end at a deadlock.
    Stop,
    /// Only infinite paths count.
    Prune,
}

impl Deadlocks {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Deadlocks::Refuse => "refuse",
            Deadlocks::Loop => "loop",
            Deadlocks::Stop => "stop",
            Deadlocks::Prune => "prune",
        }
    }

    /// The end of the message about a refused deadlock.
    pub const CHOICES: &str = "say what a deadlock means: `--deadlocks loop` gives it a self-loop, \
        `--deadlocks stop` lets paths end there, and `--deadlocks prune` counts only infinite paths";

    /// The start of the warning about a deadlock under `prune`.
    pub const HIDDEN: &str = "`--deadlocks prune` hides a deadlock from CTL and LTL properties";
}

impl Display for Deadlocks {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Deadlocks {
    type Err = String;

    fn from_str(name: &str) -> Result<Deadlocks, String> {
        let modes = [Deadlocks::Refuse, Deadlocks::Loop, Deadlocks::Stop, Deadlocks::Prune];
        let mode = modes.into_iter().find(|mode| mode.name() == name);
        mode.ok_or_else(|| "the modes are refuse, loop, stop and prune".to_owned())
    }
}

/// The choices that change what a question means.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// What a deadlock means; `None` for the model's default.
    pub deadlocks: Option<Deadlocks>,
    /// Fairness constraints besides the model's own.
    pub fairness: Vec<Formula>,
    /// Whether each property's satisfying states are asked for too.
    pub all_states: bool,
    /// Whether the goals behind warnings need their proofs, as the properties do.
    pub deny_warnings: bool,
}

impl Settings {
    /// The same with this meaning of a deadlock.
    pub fn deadlocks(self, deadlocks: Deadlocks) -> Settings {
        Settings { deadlocks: Some(deadlocks), ..self }
    }

    /// The same with one more fairness constraint.
    pub fn fair(mut self, constraint: Formula) -> Settings {
        self.fairness.push(constraint);
        self
    }

    /// The same with or without the satisfying states.
    pub fn all_states(self, all_states: bool) -> Settings {
        Settings { all_states, ..self }
    }

    /// The same with or without the need to prove that there is nothing to warn of.
    pub fn deny_warnings(self, deny_warnings: bool) -> Settings {
        Settings { deny_warnings, ..self }
    }
}

/// What must be proved of one property. A goal holds if all initial states satisfy it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Goal {
    /// The property itself. Its satisfying states are those of this formula.
    pub formula: NodeId,
    /// The goal that gives the verdict: the property, or that no path starts here.
    pub root: NodeId,
    /// A goal that holds exactly if no initial state counts, where that is possible.
    pub vacuity: Option<NodeId>,
}

/// A model with its properties and settings, in negation normal form.
#[derive(Clone, Debug)]
pub struct Question {
    model: Model,
    properties: Vec<Property>,
    deadlocks: Deadlocks,
    all_states: bool,
    deny_warnings: bool,
    paths: Paths,
    normal: Normal,
    constraints: Vec<Formula>,
    fairness: Vec<NodeId>,
    goals: Vec<Option<Goal>>,
    deadlock_free: Option<NodeId>,
    hides_no_deadlock: Option<NodeId>,
    has_path: Option<NodeId>,
    warnings: Vec<String>,
}

impl Question {
    /// Puts a question together, unless its parts do not fit.
    pub fn new(
        model: impl Into<Model>,
        properties: Vec<Property>,
        settings: Settings,
    ) -> Result<Question, Error> {
        let mut model = model.into();
        if let Model::Net(net) = &mut model
            && !properties.is_empty()
            && properties.iter().all(asks_for_soundness)
        {
            net.start_case()?;
        }
        let deadlocks = settings.deadlocks.unwrap_or(model.default_deadlocks());
        let constraints = [model.fairness(), &settings.fairness].concat();
        let is_fair = constraints.len() + model.step_constraints() > 0;
        if is_fair && deadlocks == Deadlocks::Stop {
            return Err(needs_infinite_paths("fairness"));
        }
        let is_pruned = is_fair || deadlocks == Deadlocks::Prune;
        let warnings = model.warnings();
        let mut question = Question {
            model,
            properties: Vec::new(),
            deadlocks,
            all_states: settings.all_states,
            deny_warnings: settings.deny_warnings,
            paths: if is_pruned { Paths::Fair } else { Paths::Maximal },
            normal: Normal::new(),
            constraints: Vec::new(),
            fairness: Vec::new(),
            goals: Vec::new(),
            deadlock_free: None,
            hides_no_deadlock: None,
            has_path: None,
            warnings,
        };
        question.has_path = is_pruned.then(|| question.normal.has_path(Paths::Fair));
        constraints.iter().try_for_each(|constraint| question.constrain(constraint))?;
        match deadlocks {
            Deadlocks::Refuse => question.refuse_deadlocks()?,
            Deadlocks::Prune => question.look_for_hidden_deadlocks(),
            Deadlocks::Loop | Deadlocks::Stop => {}
        }
        properties.into_iter().try_for_each(|property| question.ask(property))?;
        Ok(question)
    }

    /// Adds a property.
    pub fn ask(&mut self, mut property: Property) -> Result<(), Error> {
        property.name_by(self.properties.len());
        if let Model::Net(net) = &self.model
            && asks_for_soundness(&property)
            && net.start_of_case()? != net.initial()
        {
            return Err(Error::new(
                "soundness is about one token on the source, and the other properties are about \
                 the file's own marking, which differs; check them in separate runs",
            ));
        }
        // Only in a graph can a deadlock that `refuse` lets pass, an unreachable one, be asked about.
        let paths_end = self.deadlocks == Deadlocks::Stop
            || (self.deadlocks == Deadlocks::Refuse && matches!(self.model, Model::Kripke(_)));
        if !paths_end && property.kind != Kind::Invariant {
            property.assume_infinite_paths();
        }
        let goal = match &property.formula {
            Ok(formula) => Some(self.goal(&property, formula)?),
            Err(_) => None,
        };
        self.goals.push(goal);
        self.properties.push(property);
        Ok(())
    }

    fn goal(&mut self, property: &Property, formula: &Formula) -> Result<Goal, Error> {
        if self.deadlocks == Deadlocks::Stop && (!formula.is_ctl() || property.kind == Kind::Ltl) {
            let mut error =
                needs_infinite_paths(&format!("`{}` is beyond CTL, and", property.name));
            if let Err(why) = self.model.formula(&property.text, Logic::Ctl) {
                error.message += &format!("\n{why}");
            }
            return Err(error);
        }
        self.admit(formula)?;
        self.warn_of_compassion(property);
        self.warnings.extend(formula.warning().map(|why| format!("in `{}`, {why}", property.name)));
        let ignores_fairness = property.kind == Kind::Invariant || property.examination.is_some();
        let paths = if ignores_fairness { Paths::Maximal } else { self.paths };
        let (formula, left_out) = match self.compassion_for(property) {
            _ if let Some(delay) = &property.bounded_delay => {
                (delay.is_bounded(&mut self.normal, paths), !self.normal.has_path(paths))
            }
            None => (self.normal.add(formula, paths), !self.normal.has_path(paths)),
            Some(compassion) => {
                let some_path = Formula::unary(Unary::E, compassion);
                let assumed = compassion::assuming(compassion, formula);
                (self.normal.add(&assumed, paths), !self.normal.add(&some_path, paths))
            }
        };
        // Only in a circuit can the constraints on initial states contradict each other.
        let has_initial = matches!(self.model, Model::Kripke(_) | Model::Net(_));
        let vacuity = (paths == Paths::Fair || !has_initial).then_some(left_out);
        Ok(Goal { formula, root: self.normal.insert(Nnf::Or(formula, left_out)), vacuity })
    }

    /// The model's strong fairness, if it applies to a property. As in NuSMV, CTL ignores it.
    fn compassion_for(&self, property: &Property) -> Option<&Formula> {
        self.model.compassion().filter(|_| matches!(property.kind, Kind::Ltl | Kind::CtlStar))
    }

    fn warn_of_compassion(&mut self, property: &Property) {
        const IGNORED: &str = "as in NuSMV, `COMPASSION` does not apply to CTL properties";
        let is_ignored = self.model.compassion().is_some() && property.kind == Kind::Ctl;
        if is_ignored && !self.warnings.iter().any(|warning| warning == IGNORED) {
            self.warnings.push(IGNORED.to_owned());
        }
    }

    /// A property whose formula says what is checked with no help from the model: it assumes the
    /// model's strong fairness, if there is any.
    pub fn self_contained(&self, property: &Property) -> Property {
        let mut property = property.clone();
        if let (Some(compassion), Ok(formula)) = (self.compassion_for(&property), &property.formula)
        {
            property.formula = Ok(compassion::assuming(compassion, formula));
        }
        property
    }

    /// Makes sure that the model has each atom, and that no proof can take one for another.
    ///
    /// Proofs know an atom by how it prints. A net reads an atom from just that. Other models read
    /// its text, which differs between the name `a b` and the expression `"a b"`.
    fn admit(&mut self, formula: &Formula) -> Result<(), Error> {
        let mut own = Normal::new();
        for atom in formula.atoms() {
            self.model.admit(atom)?;
            let namesake = self.normal.namesake(atom).or(own.namesake(atom));
            let differs = namesake.is_some_and(|other| other.text() != atom.text());
            if differs && !matches!(self.model, Model::Net(_)) {
                return Err(Error::new(format!("two different atoms are both written `{atom}`")));
            }
            own.atom(atom);
        }
        Ok(())
    }

    fn constrain(&mut self, constraint: &Formula) -> Result<(), Error> {
        // A condition on an SMV step reads as `X` of an atom, and `X p` recurs exactly if `p` does.
        if let (Model::Smv(_), &Node::Unary(Unary::X, operand)) =
            (&self.model, constraint.node(constraint.root()))
        {
            return self.constrain(&constraint.subformula(operand));
        }
        if constraint.fragment() != Fragment::Propositional {
            let text = constraint.excerpt(200);
            return Err(Error::new(format!(
                "the fairness constraint `{text}` has a temporal operator; give just the condition \
                 that must hold infinitely often"
            )));
        }
        self.admit(constraint)?;
        self.constraints.push(constraint.clone());
        self.fairness.push(self.normal.add(constraint, Paths::Maximal));
        Ok(())
    }

    /// A graph is at hand, so we look. Of any other model it takes a proof of `AG EX TRUE`.
    fn refuse_deadlocks(&mut self) -> Result<(), Error> {
        let Model::Kripke(kripke) = &self.model else {
            self.deadlock_free = Some(self.always_moves());
            return Ok(());
        };
        let Some(deadlock) = kripke.states().find(|&s| kripke.successors(s).is_empty()) else {
            return Ok(());
        };
        if let Some(path) = kripke.path_to_deadlock() {
            return Err(deadlock_error(kripke, &path));
        }
        if self.all_states {
            self.warnings.push(format!(
                "the unreachable state `{}` has no successor; paths end there, as under \
                 `--deadlocks stop`",
                kripke.name(deadlock)
            ));
        }
        Ok(())
    }

    /// Under `prune` no property can see a deadlock, so the user must be told of one.
    fn look_for_hidden_deadlocks(&mut self) {
        let Model::Kripke(kripke) = &self.model else {
            self.hides_no_deadlock = Some(self.always_moves());
            return;
        };
        if let Some(path) = kripke.path_to_deadlock() {
            self.warnings.push(format!("{}: {}", Deadlocks::HIDDEN, reached_by(kripke, &path)));
        }
    }

    /// `AG EX TRUE` over all maximal paths: no deadlock is reachable.
    fn always_moves(&mut self) -> NodeId {
        let moves = self.normal.insert(Nnf::EX(NodeId::TRUE));
        self.normal.insert(Nnf::AR(NodeId::FALSE, moves))
    }

    /// The same with goals only for some properties, by position. Unless `is_whole`, the goals on
    /// the model itself go too. This is for a search in several parts, never for a validator.
    pub fn narrowed(&self, keeps: impl Fn(usize, &Goal) -> bool, is_whole: bool) -> Question {
        let mut question = self.clone();
        for (position, goal) in question.goals.iter_mut().enumerate() {
            goal.take_if(|goal| !keeps(position, goal));
        }
        if !is_whole {
            question.goals.iter_mut().flatten().for_each(|goal| goal.vacuity = None);
            question.all_states = false;
            question.deadlock_free = None;
            question.hides_no_deadlock = None;
            question.has_path = None;
        }
        question
    }

    /// The model.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The properties, in order.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }

    /// A goal for each property, or `None` for one that cannot be checked.
    pub fn goals(&self) -> &[Option<Goal>] {
        &self.goals
    }

    /// The goal `AG EX TRUE`, if no verdict stands without it.
    pub fn deadlock_free(&self) -> Option<NodeId> {
        self.deadlock_free
    }

    /// The goal `AG EX TRUE`, if `prune` would hide a deadlock from the properties.
    pub fn hides_no_deadlock(&self) -> Option<NodeId> {
        self.hides_no_deadlock
    }

    /// The goal that fails if some initial state is left out for lack of a fair path.
    pub fn has_path(&self) -> Option<NodeId> {
        self.has_path
    }

    /// Every goal once: those on the model itself, then those of the properties.
    pub fn roots(&self) -> Vec<NodeId> {
        let goals = self.goals.iter().flatten();
        let vacuity = goals.clone().filter_map(|goal| goal.vacuity);
        let all = self.deadlock_free.into_iter().chain(vacuity).chain(self.has_path);
        let mut seen = std::collections::HashSet::new();
        let denied = self.hides_no_deadlock.filter(|_| self.deny_warnings);
        let all = all.chain(goals.map(|goal| goal.root)).chain(denied);
        all.filter(|&root| seen.insert(root)).collect()
    }

    /// The goals that are no [roots](Question::roots), and only give a warning where they fail.
    /// No verdict should wait for them.
    pub fn side_goals(&self) -> Vec<NodeId> {
        let roots = self.roots();
        self.hides_no_deadlock.into_iter().filter(|goal| !roots.contains(goal)).collect()
    }

    /// The table of all formulas.
    #[inline]
    pub fn normal(&self) -> &Normal {
        &self.normal
    }

    /// The fairness constraints on states. A model may have more, on its steps.
    pub fn fairness(&self) -> &[NodeId] {
        &self.fairness
    }

    /// The same constraints as they are written.
    pub fn constraints(&self) -> &[Formula] {
        &self.constraints
    }

    /// What a deadlock means.
    pub fn deadlocks(&self) -> Deadlocks {
        self.deadlocks
    }

    /// The paths that the properties' quantifiers range over.
    pub fn paths(&self) -> Paths {
        self.paths
    }

    /// Whether each property's satisfying states are asked for too.
    pub fn all_states(&self) -> bool {
        self.all_states
    }

    /// Whether the goals behind warnings need their proofs.
    pub fn denies_warnings(&self) -> bool {
        self.deny_warnings
    }

    /// What the user should know about the question.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The reference semantics. Under [`Deadlocks::Loop`] it includes the self-loops.
    pub fn semantics(&self) -> Result<Box<dyn Semantics + '_>, Error> {
        let plain = self.model.semantics(self.normal.atoms())?;
        Ok(if self.deadlocks == Deadlocks::Loop { Box::new(Looping(plain)) } else { plain })
    }
}

fn asks_for_soundness(property: &Property) -> bool {
    property.examination == Some(Examination::Soundness)
}

fn needs_infinite_paths(what: &str) -> Error {
    Error::new(format!(
        "{what} needs infinite paths, but under `--deadlocks stop` a path may end; use \
         `--deadlocks loop`, as the Model Checking Contest does, or `--deadlocks prune`"
    ))
}

fn deadlock_error(kripke: &Kripke, path: &[crate::StateId]) -> Error {
    Error::new(format!("deadlock: {}\n{}", reached_by(kripke, path), Deadlocks::CHOICES))
}

/// A sentence about the deadlock at the end of a path.
fn reached_by(kripke: &Kripke, path: &[crate::StateId]) -> String {
    const SHOWN: usize = 10;
    let mut names: Vec<String> = Vec::new();
    for (index, &state) in path.iter().enumerate() {
        if index < SHOWN || index + SHOWN >= path.len() {
            names.push(kripke.name(state).into_owned());
        } else if index == SHOWN {
            names.push(format!("({} more)", path.len() - 2 * SHOWN));
        }
    }
    let (last, path) = (&names[names.len() - 1], names.join(" -> "));
    format!("state `{last}` has no successor, and is reached by {path}")
}
