//! A question's model as events on interval diagrams.

use certl_logic::AtomId;

use super::diagrams::{Built, Diagrams, Halt, Meter};
use super::events::{Event, Events, Group, Update};
use super::nodes::{Level, Set};
use super::sums::Comparison;
use crate::circuit::{Circuit, Gate, Literal, Role};
use crate::{Deadlocks, Model, Net, Proposition, Question, Sum, Transition};

/// The most variables. Operations recurse through all levels.
const MAX_VARIABLES: usize = 1 << 15;

/// The most events, and the most transitions in all atoms together.
const MAX_EVENTS: usize = 1 << 27;

/// What an atom says.
#[derive(Clone)]
enum Test {
    Member(Set),
    AtLeastZero(Sum),
    Zero(Sum),
    /// Some event of the group is enabled.
    Enabled(Group),
}

/// The model of a question, with its variables in some order.
pub struct System<'a> {
    /// The sets.
    pub diagrams: Diagrams<'a>,
    /// The steps, but for the self-loops of states in which no event is enabled.
    pub events: Events,
    /// The initial states.
    pub initial: Set,
    question: &'a Question,
    /// The level of each place, or of each bit of a network.
    levels: Vec<Level>,
    has_loops: bool,
    /// For each atom that has been asked for: a test, and whether the atom is its negation.
    tests: Vec<Option<(Test, bool)>>,
}

impl<'a> System<'a> {
    /// The number of variables of a model that is a net or an asynchronous network, and not too large.
    pub fn variables(model: &Model) -> Option<usize> {
        let count = match model {
            Model::Net(net) if net.transitions().len() <= MAX_EVENTS => net.places().len(),
            _ => model.circuit().filter(|c| c.interleaving().is_some())?.bits() as usize,
        };
        (count <= MAX_VARIABLES).then_some(count)
    }

    /// The system with these variables from the root down. `None` unless the model has
    /// [variables](System::variables), and the order lists each once.
    pub fn new(
        question: &'a Question,
        order: &[u32],
        meter: Meter<'a>,
    ) -> Result<Option<Self>, Halt> {
        let mut sorted = order.to_vec();
        sorted.sort_unstable();
        let count = System::variables(question.model());
        if !count.is_some_and(|count| sorted.into_iter().eq(0..count as u32)) {
            return Ok(None);
        }
        let mut levels = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&variable, level)| levels[variable as usize] = level);
        let is_net = matches!(question.model(), Model::Net(_));
        let mut system = System {
            diagrams: Diagrams::new(if is_net { u32::MAX } else { 1 }, meter),
            events: Events::new(Vec::new()),
            initial: Set::ALL,
            question,
            levels,
            // A steady state of a network has its self-loop in every mode.
            has_loops: !is_net || question.deadlocks() == Deadlocks::Loop,
            tests: vec![None; question.normal().atoms().len()],
        };
        match (question.model(), question.model().circuit()) {
            (Model::Net(net), _) => system.read_net(net)?,
            (_, Some(circuit)) => system.read_network(circuit)?,
            _ => return Ok(None),
        }
        Ok(Some(system))
    }

    fn read_net(&mut self, net: &Net) -> Result<(), Halt> {
        let events = net.transitions().iter().map(|transition| self.transition(transition));
        self.events = Events::new(events.collect::<Result<_, _>>()?);
        self.initial = self.diagrams.only(&self.by_level(net.initial()))?;
        Ok(())
    }

    fn transition(&mut self, transition: &Transition) -> Result<Event, Halt> {
        let level = |place: u32| self.levels[place as usize];
        let mut conditions = Vec::new();
        for arc in &transition.inputs {
            conditions.push(self.diagrams.between(level(arc.place), arc.weight.into(), None)?);
        }
        for arc in &transition.inhibitors {
            conditions.push(self.diagrams.between(level(arc.place), 0, Some(arc.weight.into()))?);
        }
        let added = transition.effect.iter().map(|&(place, n)| (level(place), Update::Add(n)));
        let reset =
            transition.resets.iter().map(|arc| (level(arc.place), Update::Assign(arc.weight)));
        let updates = added.chain(reset).collect();
        let guard = self.intersection(conditions)?;
        Ok(Event::new(&self.diagrams, guard, updates))
    }

    fn read_network(&mut self, circuit: &Circuit) -> Result<(), Halt> {
        let mut events = Vec::new();
        for flip in circuit.interleaving().iter().flat_map(|steps| &steps.flips) {
            let guard = self.literal(circuit, flip.enabled)?;
            let updates = vec![(self.levels[flip.bit as usize], Update::Flip)];
            events.push(Event::new(&self.diagrams, guard, updates));
        }
        self.events = Events::new(events);
        let conditions = circuit.initial().iter().map(|&literal| self.literal(circuit, literal));
        let conditions = conditions.collect::<Result<_, _>>()?;
        self.initial = self.intersection(conditions)?;
        Ok(())
    }

    /// From the bottom up, each set adds little to what is there.
    fn intersection(&mut self, mut sets: Vec<Set>) -> Built {
        sets.sort_by_key(|&set| self.diagrams.level(set));
        sets.into_iter().rev().try_fold(Set::ALL, |all, set| self.diagrams.and(all, set))
    }

    /// The states in which a literal holds that reads the present state alone.
    fn literal(&mut self, circuit: &Circuit, root: Literal) -> Built {
        let cone = circuit.gates().cone([root]);
        let mut built: Vec<Set> = Vec::new();
        let of = |built: &[Set], literal: Literal| {
            built[cone.partition_point(|&gate| gate < literal.gate())]
                .negated_if(literal.is_negated())
        };
        for &gate in &cone {
            built.push(match circuit.gates().all()[gate] {
                Gate::False => Set::EMPTY,
                Gate::Source(wire) => {
                    self.diagrams.between(self.levels[wire.bit() as usize], 1, None)?
                }
                Gate::And(a, b) => self.diagrams.and(of(&built, a), of(&built, b))?,
            });
        }
        Ok(of(&built, root))
    }

    /// The level of each place, or of each bit of a network.
    pub fn levels(&self) -> &[Level] {
        &self.levels
    }

    /// A value for each variable, put in the order of the levels.
    pub fn by_level(&self, values: &[u32]) -> Vec<u32> {
        let mut state = vec![0; self.levels.len()];
        self.levels.iter().zip(values).for_each(|(&level, &value)| state[level as usize] = value);
        state
    }

    /// The least state of a set that is not empty, with a value for each variable.
    pub fn member(&self, set: Set) -> Vec<u32> {
        let state = self.diagrams.least(set, self.levels.len());
        self.levels.iter().map(|&level| state[level as usize]).collect()
    }

    /// That state in the model's own terms.
    pub fn name(&self, set: Set) -> String {
        let values = self.member(set);
        match self.question.model().circuit() {
            Some(circuit) => circuit.describe(Role::State, |bit| values[bit as usize] == 1),
            None => {
                self.question.semantics().map(|net| net.state_name(&values)).unwrap_or_default()
            }
        }
    }

    /// Whether a state in which no event is enabled is its own successor.
    pub fn has_loops(&self) -> bool {
        self.has_loops
    }

    /// The states of `from` in which an event is enabled and leads into `into`.
    pub fn step(&mut self, event: u32, from: Set, into: Set) -> Built {
        self.events.step(&mut self.diagrams, event, from, into)
    }

    /// The states of `from` in which some event is enabled.
    pub fn live(&mut self, from: Set) -> Built {
        self.events.any_step(&mut self.diagrams, self.events.whole_group(), from, Set::ALL)
    }

    /// The states of `from` that have a successor in `into`.
    pub fn any_step(&mut self, from: Set, into: Set) -> Built {
        let moving =
            self.events.any_step(&mut self.diagrams, self.events.whole_group(), from, into)?;
        if !self.has_loops {
            return Ok(moving);
        }
        let both = self.diagrams.and(from, into)?;
        let live = self.live(both)?;
        let looping = self.diagrams.without(both, live)?;
        self.diagrams.or(moving, looping)
    }

    /// The states of `among` in which an atom of the question holds.
    pub fn satisfying(&mut self, atom: AtomId, among: Set) -> Built {
        let (test, is_negated) = match self.tests[atom.index()].clone() {
            Some(known) => known,
            None => self.test(atom)?,
        };
        let passing = match &test {
            Test::Member(set) => self.diagrams.and(among, *set)?,
            Test::AtLeastZero(sum) => self.at_least_zero(sum, among)?,
            Test::Zero(sum) => {
                let not_negative = self.at_least_zero(sum, among)?;
                self.at_least_zero(&sum.scaled(-1, 0), not_negative)?
            }
            Test::Enabled(group) => {
                self.events.any_step(&mut self.diagrams, group.clone(), among, Set::ALL)?
            }
        };
        self.tests[atom.index()] = Some((test, is_negated));
        if is_negated { self.diagrams.without(among, passing) } else { Ok(passing) }
    }

    fn test(&mut self, atom: AtomId) -> Result<(Test, bool), Halt> {
        const ADMITTED: &str = "a question admits each of its atoms";
        let (model, atom) = (self.question.model(), &self.question.normal().atoms()[atom.index()]);
        let none_is_enabled = (Test::Enabled(self.events.whole_group()), true);
        if let Model::Net(net) = model {
            return Ok(match net.proposition(atom).expect(ADMITTED) {
                Proposition::AtLeastZero(sum) => (Test::AtLeastZero(sum), false),
                Proposition::Zero(sum) => (Test::Zero(sum), false),
                Proposition::NotZero(sum) => (Test::Zero(sum), true),
                Proposition::Deadlock => none_is_enabled,
                Proposition::Fireable(some) => match self.events.group(&some) {
                    group if group.end as usize > 2 * MAX_EVENTS => return Err(Halt::Full),
                    group => (Test::Enabled(group), false),
                },
            });
        }
        let circuit = model.circuit().expect("`new` has seen that the model is a net or a circuit");
        let literal = circuit.atom(atom).expect(ADMITTED);
        // The diagram of all steady states is far larger than those of a set mostly are.
        match circuit.interleaving().is_some_and(|steps| steps.steady == literal) {
            true => Ok(none_is_enabled),
            false => Ok((Test::Member(self.literal(circuit, literal)?), false)),
        }
    }

    fn at_least_zero(&mut self, sum: &Sum, among: Set) -> Built {
        let terms = sum.terms.iter().map(|&(place, factor)| (self.levels[place as usize], factor));
        let mut comparison = Comparison::new(terms.collect());
        let bytes_before = self.diagrams.other_bytes;
        let passing = comparison.filter(&mut self.diagrams, among, 0, sum.constant.into());
        self.diagrams.other_bytes = bytes_before;
        passing
    }

    /// Frees all that neither these sets nor the system needs. Any other set must not be used again.
    pub fn keep_only(&mut self, mut roots: Vec<Set>) {
        roots.push(self.initial);
        roots.extend(self.events.all().iter().map(|event| event.guard));
        for (test, _) in self.tests.iter().flatten() {
            if let Test::Member(set) = test {
                roots.push(*set);
            }
        }
        self.diagrams.keep_only(roots);
    }
}
