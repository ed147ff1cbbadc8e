//! The symbolic engine: sets of states of an SMV program as binary decision diagrams.
//!
//! | module | job |
//! |---|---|
//! | `manager`, `diagrams`, `table` | OxiDD, with limits and memory that grows with need |
//! | `order`, `sifting` | the order of the bits, at first and later |
//! | `gates`, `relation`, `system`, `reachable` | the circuit as diagrams, images, reachable states |
//! | `solver`, `paths` | the fixpoints of CTL, and fair paths |
//! | `search`, `lemmas` | from goals to fixpoints, and from those to a proof |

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
mod solver;
mod system;
mod table;

use certl_certificate::{Conclusion, Evidence, Proof};
use certl_logic::Nnf;
use certl_model::Deadlocks;
use certl_model::circuit::{Circuit, PathAutomaton, Role, Wire};

pub use order::VariableOrder;

use crate::agenda::Agenda;
use crate::options::Stop;
use crate::resources::Budget;
use crate::{Engine, Options, Survey, auto};
use diagrams::Diagrams;
use reachable::Reachable;
use search::Search;
use system::System;

/// The most bits that a certificate may have, those of automata included.
const MAX_BITS: u32 = 1 << 15;

/// Room for a recursion through all levels of a diagram, or of a formula.
const STACK_SIZE: usize = 128 << 20;

/// Under `auto`, the steps after which the explicit engine gets a turn if the transition relation
/// is still not built, as happens with wide multipliers.
const PATIENCE: u64 = 1 << 24;

/// Settles the open goals of a question about a circuit. Under `auto`, the explicit and the local
/// engine get those that the diagrams have no room for.
pub(crate) fn run(agenda: &mut Agenda, circuit: &Circuit) {
    match with_stack(|| settle(agenda, circuit)) {
        _ if agenda.open().is_empty() => {}
        Err(stop) if stop == Stop::Time || agenda.options.engine != Engine::Auto => {
            agenda.give_up(&stop)
        }
        _ => auto::run(agenda, true, true),
    }
}

fn settle(agenda: &mut Agenda, circuit: &Circuit) -> Result<(), Stop> {
    let (question, options, memory) = (agenda.question, agenda.options, agenda.memory());
    let (normal, is_auto) = (question.normal(), options.engine == Engine::Auto);
    let automaton = |id| match normal.node(id) {
        Nnf::E(path) => PathAutomaton::new(normal, path).bits,
        Nnf::A(path) => PathAutomaton::new(normal, !path).bits,
        _ => 0,
    };
    let extra = normal.subformulas(question.roots()).into_iter().map(automaton).max().unwrap_or(0);
    let diagrams = start(circuit, extra, options, Budget::new(options.timeout, memory))?;
    let mut fuel = if is_auto { PATIENCE } else { u64::MAX };
    let system = loop {
        diagrams.fuel.set(fuel);
        let built = agenda.work(None, memory, |budget| {
            diagrams.budget.set(budget);
            System::new(&diagrams, circuit, question.deadlocks() == Deadlocks::Loop)
        });
        match built {
            Err(Stop::Fuel) => auto::try_listing(agenda, fuel.saturating_mul(8)),
            built => break built?,
        }
        if agenda.open().is_empty() {
            return Ok(());
        }
        fuel = fuel.saturating_mul(8);
    };
    diagrams.fuel.set(u64::MAX);
    let (mut search, mut conclusions) = (Search::new(&system, question), Vec::new());
    let mut skipped = Vec::new();
    while let Some(&(goal, _)) = agenda.open().iter().find(|(goal, _)| !skipped.contains(goal)) {
        let verdict = agenda.work(Some(goal), memory, |budget| {
            diagrams.budget.set(budget);
            search.decide(goal)
        });
        conclusions.extend(verdict.as_ref().map(|&holds| Conclusion::verdict(goal, holds)));
        match verdict {
            Err(Stop::Memory) if is_auto => skipped.push(goal),
            _ => agenda.close(goal, verdict),
        }
    }
    if !conclusions.is_empty() {
        agenda.add([Proof {
            conclusions,
            evidence: Evidence::Symbolic(search.draft.finish(&system)),
        }]);
    }
    Ok(())
}

/// Counts the reachable states, and the deadlocks among them.
pub(crate) fn survey(circuit: &Circuit, options: &Options) -> Result<Survey, Stop> {
    let memory = usize::try_from(options.memory_limit()).unwrap_or(usize::MAX);
    with_stack(|| {
        let diagrams = start(circuit, 0, options, Budget::new(options.timeout, memory))?;
        let system = System::new(&diagrams, circuit, false)?;
        let mut reachable = Reachable::new(&system);
        reachable.complete(&system)?;
        let bits = |role| {
            circuit.variables().iter().filter(move |v| v.role == role).flat_map(|v| v.bits.clone())
        };
        let records = diagrams
            .cube(&bits(Role::Record).map(|bit| (Wire::Now(bit), true)).collect::<Vec<_>>())?;
        let count = |set| {
            let visible = diagrams.and_exists(set, set, &records)?;
            Ok::<_, Stop>(diagrams.count(&visible, bits(Role::State).count() as u32))
        };
        let moving = system.backward.between(
            &diagrams,
            &diagrams.constant(true),
            Some(&reachable.states),
        )?;
        let stuck = diagrams.without(&reachable.states, &moving)?;
        let (reachable, deadlocks) =
            (f64::from(&count(&reachable.states)?), u64::try_from(&count(&stuck)?).ok());
        if reachable.is_infinite() {
            return Err(Stop::Limit("there are more than 10^308 reachable states".to_owned()));
        }
        Ok(Survey { reachable, edges: None, deadlocks })
    })
}

fn start(
    circuit: &Circuit,
    extra: u32,
    options: &Options,
    budget: Budget,
) -> Result<Diagrams, Stop> {
    if circuit.bits() + extra > MAX_BITS {
        return Err(Stop::Limit(format!("the model and a path formula need over {MAX_BITS} bits")));
    }
    let (order, groups) = order::initial(circuit, extra, options.order.as_ref());
    Diagrams::new(order, options.order.is_none().then_some(groups), budget)
}

fn with_stack<T: Send>(work: impl FnOnce() -> Result<T, Stop> + Send) -> Result<T, Stop> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work);
        let joined = thread.map_err(|_| Stop::Memory)?.join();
        joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
