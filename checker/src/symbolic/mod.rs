//! The symbolic engine: sets of states of an SMV program as binary decision diagrams.
//!
//! | module | job |
//! |---|---|
//! | `manager`, `diagrams`, `table` | OxiDD, with limits and memory that grows with need |
//! | `order`, `slices`, `sifting` | the order of the bits, at first and later |
//! | `gates`, `relation`, `system`, `reachable` | the circuit as diagrams, images, reachable states |
//! | `cone` | the bits that a goal depends on |
//! | `paths`, `solver` | fair paths, and the fixpoints of CTL |
//! | `search`, `lemmas` | from goals to fixpoints, and from those to a proof |

mod cone;
mod diagrams;
mod gates;
mod lemmas;
mod manager;
mod order;
mod paths;
mod reachable;
mod relation;
mod search;
mod sifting;
mod slices;
mod solver;
mod system;
mod table;

use certl_certificate::{Conclusion, Evidence, Proof};
use certl_logic::Nnf;
use certl_model::circuit::{Circuit, PathAutomaton, Role, Wire};
use certl_model::{Deadlocks, Question};

pub use order::VariableOrder;

use crate::engines::DEEP_STACK;
use crate::options::Stop;
use crate::schedule::{Agenda, Budget};
use crate::{Options, Survey};
use diagrams::Diagrams;
use reachable::Reachable;
use search::Search;
use system::System;

/// The most bits that a certificate may have, those of automata included.
const MAX_BITS: u32 = 1 << 15;

/// Where there are two orders, the steps that the first gets to build the relation in. They take
/// turns, and each turn has twice the steps of the one before.
const FIRST_BUILD: u64 = 1 << 23;

/// The interval engine is far better at an asynchronous network, but knows no path formulas.
pub(crate) fn suits(question: &Question) -> bool {
    let has_paths = question.normal().nodes().iter().any(|node| matches!(node, Nnf::E(_)));
    let is_suited = |circuit: &Circuit| has_paths || circuit.interleaving().is_none();
    !question.all_states() && question.model().circuit().is_some_and(is_suited)
}

/// Settles the open goals of a question about a circuit, in one proof.
pub(crate) fn search(agenda: &mut Agenda) -> Result<(), Stop> {
    let (question, normal) = (agenda.question, agenda.question.normal());
    let circuit = question.model().circuit().ok_or(Stop::Unsuited)?;
    let automaton = |id| match normal.node(id) {
        Nnf::E(path) => PathAutomaton::new(normal, path).bits,
        Nnf::A(path) => PathAutomaton::new(normal, !path).bits,
        _ => 0,
    };
    let extra = normal.subformulas(question.roots()).into_iter().map(automaton).max().unwrap_or(0);
    let has_loops = question.deadlocks() == Deadlocks::Loop;
    with_system(circuit, extra, has_loops, agenda.options, agenda.budget.clone(), |system| {
        let mut search = Search::new(system, question);
        let mut conclusions: Vec<Conclusion> = Vec::new();
        let outcome = search.run(agenda, &mut conclusions);
        if !conclusions.is_empty() {
            let evidence = Evidence::Symbolic(search.draft.finish(system));
            agenda.prove(Proof { conclusions, evidence });
        }
        outcome
    })
}

/// Counts the reachable states, and the deadlocks among them.
pub(crate) fn survey(circuit: &Circuit, options: &Options) -> Result<Survey, Stop> {
    with_stack(|| with_system(circuit, 0, false, options, Budget::alone(options), count_states))
}

fn count_states(system: &System) -> Result<Survey, Stop> {
    let (diagrams, circuit) = (system.diagrams, system.circuit);
    let mut reachable = Reachable::new(system);
    reachable.complete(system)?;
    let bits = |role| {
        circuit.variables().iter().filter(move |v| v.role == role).flat_map(|v| v.bits.clone())
    };
    let records =
        diagrams.cube(&bits(Role::Record).map(|bit| (Wire::Now(bit), true)).collect::<Vec<_>>())?;
    let count = |set| {
        let visible = diagrams.and_exists(set, set, &records)?;
        Ok::<_, Stop>(diagrams.count(&visible, bits(Role::State).count() as u32))
    };
    let moving =
        system.backward.between(diagrams, &diagrams.constant(true), Some(&reachable.states))?;
    let stuck = diagrams.without(&reachable.states, &moving)?;
    let (reachable, deadlocks) =
        (f64::from(&count(&reachable.states)?), u64::try_from(&count(&stuck)?).ok());
    if reachable.is_infinite() {
        return Err(Stop::Limit("there are more than 10^308 reachable states".to_owned()));
    }
    Ok(Survey { reachable, edges: None, deadlocks })
}

/// Builds a circuit's diagrams, with so many extra bits for automata, and works on them.
fn with_system<T>(
    circuit: &Circuit,
    extra: u32,
    has_loops: bool,
    options: &Options,
    budget: Budget,
    work: impl FnOnce(&System) -> Result<T, Stop>,
) -> Result<T, Stop> {
    if circuit.bits() + extra > MAX_BITS {
        return Err(Stop::Limit(format!("the model and a path formula need over {MAX_BITS} bits")));
    }
    let (mut order, groups) = order::initial(circuit, extra, options.order.as_ref());
    let groups = options.order.is_none().then_some(groups);
    let mut other = groups.as_ref().and_then(|_| slices::sliced(circuit, &order));
    let mut steps = FIRST_BUILD;
    loop {
        let diagrams = Diagrams::new(order.clone(), groups.clone(), budget.clone())?;
        diagrams.fuel.set(if other.is_some() { steps } else { u64::MAX });
        match (System::new(&diagrams, circuit, has_loops), &mut other) {
            (Err(Stop::Fuel), Some(other)) => std::mem::swap(&mut order, other),
            (system, _) => {
                diagrams.fuel.set(u64::MAX);
                return work(&system?);
            }
        }
        steps = steps.saturating_mul(2);
    }
}

fn with_stack<T: Send>(work: impl FnOnce() -> Result<T, Stop> + Send) -> Result<T, Stop> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(DEEP_STACK).spawn_scoped(scope, work);
        let joined = thread.map_err(|_| Stop::Memory)?.join();
        joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
