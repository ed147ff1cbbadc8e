//! The table of engines. A new one is a module with a function over an [`Agenda`], and a row here.
//!
//! [`Agenda`]: crate::schedule::Agenda

use certl_model::{Error, Question};

use crate::schedule::Method;
use crate::{Engine, bounded, explicit, intervals, local, symbolic};

/// The stack of an engine that does not recurse on its input.
const PLAIN_STACK: usize = 8 << 20;

/// Room for a recursion through all levels of a diagram, or of a formula.
pub(crate) const DEEP_STACK: usize = 128 << 20;

struct Row {
    /// The choice of the user that selects it, besides `auto`.
    engine: Engine,
    suits: fn(&Question) -> bool,
    method: Method,
}

/// A small state space is listed before anything else, since that gives the shortest witnesses.
/// Where two engines answer in the same turn, the earlier row counts.
const TABLE: [Row; 5] = [
    Row {
        engine: Engine::Explicit,
        suits: |_| true,
        method: Method { search: explicit::search, first_turn: 0, stack: PLAIN_STACK },
    },
    Row {
        engine: Engine::Local,
        suits: |question| !question.all_states(),
        method: Method { search: local::search, first_turn: 3, stack: PLAIN_STACK },
    },
    Row {
        engine: Engine::Symbolic,
        suits: symbolic::suits,
        method: Method { search: symbolic::search, first_turn: 1, stack: DEEP_STACK },
    },
    // It starts late, so that a net of up to about 10^5 markings gets a proof that lists them.
    Row {
        engine: Engine::Symbolic,
        suits: intervals::suits,
        method: Method { search: intervals::search, first_turn: 24, stack: DEEP_STACK },
    },
    Row {
        engine: Engine::Bounded,
        suits: bounded::suits,
        method: Method { search: bounded::search, first_turn: 40, stack: PLAIN_STACK },
    },
];

/// The engines that work on a question.
pub(crate) fn select(question: &Question, engine: Engine) -> Result<Vec<Method>, Error> {
    let is_chosen = |row: &&Row| engine == Engine::Auto || engine == row.engine;
    let rows = TABLE.iter().filter(is_chosen).filter(|row| (row.suits)(question));
    let methods: Vec<Method> = rows.map(|row| row.method).collect();
    match methods.is_empty() {
        false => Ok(methods),
        true if question.all_states() => {
            Err(Error::new("`--all-states` needs the explicit engine, which lists them all"))
        }
        true if engine == Engine::Bounded => Err(Error::new(
            "the bounded engine is for synchronous networks, and SMV programs with up to 64 \
             fairness constraints",
        )),
        true => Err(Error::new("the symbolic engine is for SMV programs, networks and nets")),
    }
}
