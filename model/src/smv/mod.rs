//! The SMV language of NuSMV 2.6, lowered to a [`Circuit`].
//!
//! | module | job |
//! |---|---|
//! | `tokens`, `expressions`, `sections`, `syntax`, `print` | text to syntax tree, and back |
//! | `names`, `variables` | instances, the names that they declare, and the bits of variables |
//! | `evaluate`, `operators`, `value`, `integer` | expressions to gates, with their types |
//! | `faults` | the conditions under which an expression has no value |
//! | `constraints`, `properties` | sections to the circuit's constraints, and to formulas |
//! | `influence` | the order in which NuSMV reports properties |

mod constraints;
mod evaluate;
mod expressions;
mod faults;
mod influence;
mod integer;
mod names;
mod operators;
mod print;
mod properties;
mod sections;
mod syntax;
mod tokens;
mod value;
mod variables;

use certl_logic::{Atom, Formula, Logic, ParseError};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::circuit::{Circuit, Literal, MAX_BITS, MAX_GATES};
use crate::{Error, Property, Source};

/// The deepest nesting of brackets, operators and instances.
const MAX_NESTING: usize = 5000;

/// The most declarations, once instances and arrays are expanded; also the most members of a set.
const MAX_DECLARATIONS: usize = 1_000_000;

/// The most bytes in all full names together.
const MAX_NAME_BYTES: usize = 1 << 27;

/// The most operators and operands that are evaluated, over all instances.
const MAX_WORK: usize = 1 << 26;

/// Room for a recursion as deep as [`MAX_NESTING`] allows, whatever the caller's stack.
const STACK_SIZE: usize = 128 << 20;

type Parsed<T> = Result<T, ParseError>;

/// An SMV program.
#[derive(Clone, Debug)]
pub struct Smv {
    program: Box<Program>,
    properties: Vec<Property>,
}

/// A program while it is lowered, and afterwards for the formulas that are asked about it.
#[derive(Clone, Debug, Default)]
struct Program {
    circuit: Circuit,
    scopes: Vec<names::Scope>,
    /// Everything that is declared, by its full name.
    entities: FxHashMap<String, names::Entity>,
    name_bytes: usize,
    constants: FxHashSet<String>,
    definitions: Vec<evaluate::Definition>,
    variables: Vec<variables::Declared>,
    faults: Vec<faults::Fault>,
    /// Atoms that read an input or the next state, and so hold of steps.
    step_atoms: FxHashMap<String, Literal>,
    depth: usize,
    work: usize,
    /// A definition to evaluate first, since the recursion that needs it has got too deep.
    deferred: Option<(usize, bool)>,
}

impl Smv {
    /// Reads a program. What NuSMV rejects is an error, with its place and cause.
    pub fn parse(source: &Source) -> Result<Smv, Error> {
        let read = || {
            let modules = sections::modules(source.text())?;
            let mut program = Box::<Program>::default();
            let items = program.instantiate(&modules)?;
            program.declare_variables(&items)?;
            program.check_definitions()?;
            program.constrain(&items)?;
            let properties = program.properties(&items)?;
            Ok(Smv { program, properties })
        };
        with_stack(read).map_err(|error| source.error(error.offset, error.message))
    }

    /// What the program means.
    pub fn circuit(&self) -> &Circuit {
        &self.program.circuit
    }

    /// The program's own properties, as NuSMV reports them: CTL first, then LTL, then invariants,
    /// and within each kind first those that depend on the fewest variables.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }

    /// Reads a formula, in which any Boolean expression of `main` is an atom.
    pub fn formula(&mut self, text: &str, logic: Logic) -> Result<Formula, ParseError> {
        with_stack(|| self.program.formula(text, logic)).map_err(|error| error.quoting(text))
    }

    /// Makes sure that the circuit has an atom.
    pub(crate) fn admit(&mut self, atom: &Atom) -> Result<(), Error> {
        if self.circuit().atom(atom).is_some() {
            return Ok(());
        }
        let admitted = with_stack(|| self.program.admit(atom.text()));
        admitted.map_err(|error| Error::new(format!("in `{atom}`: {}", error.message)))
    }
}

fn with_stack<T: Send>(work: impl FnOnce() -> Parsed<T> + Send) -> Parsed<T> {
    std::thread::scope(|scope| {
        match std::thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, work) {
            Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => refuse(0, format!("cannot start a thread to read the program: {error}")),
        }
    })
}

fn refuse<T>(at: usize, message: impl Into<String>) -> Parsed<T> {
    Err(ParseError::new(at, message))
}
