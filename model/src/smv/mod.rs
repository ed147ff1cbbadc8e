//! The SMV language of NuSMV 2.6, lowered to a [`Circuit`].
//!
//! Each module uses only those above it, and each lists its own files in the same way.
//!
//! | module | job |
//! |---|---|
//! | `limits` | how large a program may be |
//! | `syntax` | text to syntax trees, and back |
//! | `types` | values as gates, and what each operator does with each type; it knows no names |
//! | `flattening` | instances to full names, and expressions to values |
//! | `lowering` | declarations, assignments and constraints to the circuit |
//! | `properties` | specifications to formulas, whose atoms are literals of the circuit |
//! | `preprocess` | the C preprocessor, which runs only if the user asks for it |

mod flattening;
mod limits;
mod lowering;
mod preprocess;
mod properties;
mod syntax;
mod types;

use certl_logic::{Atom, Formula, Logic, ParseError};

use crate::circuit::Circuit;
use crate::{Error, Property, Source};
use limits::{Parsed, refuse};
pub use preprocess::Preprocessor;
use properties::Formulas;
use syntax::Origins;

/// Room for a recursion as deep as the limit on nesting allows, whatever the caller's stack.
const STACK_SIZE: usize = 128 << 20;

/// An SMV program.
#[derive(Clone, Debug)]
pub struct Smv {
    formulas: Box<Formulas>,
    properties: Vec<Property>,
    compassion: Option<Formula>,
}

impl Smv {
    /// Reads a program. What NuSMV rejects is an error, with its place and cause.
    pub fn parse(source: &Source) -> Result<Smv, Error> {
        let mut origins = Origins::new(source);
        let read = || {
            let modules = syntax::modules(source.text())?;
            let (mut program, items) = flattening::flatten(&modules)?;
            lowering::lower(&mut program, &items)?;
            let mut formulas = Box::new(Formulas::new(program));
            let properties = properties::specifications(&mut formulas, &items, &mut origins)?;
            let compassion = properties::compassion(&mut formulas, &items)?;
            Ok(Smv { formulas, properties, compassion })
        };
        with_stack(read).map_err(|error| origins.error(error))
    }

    /// What the program means.
    pub fn circuit(&self) -> &Circuit {
        self.formulas.circuit()
    }

    /// The program's own properties, as NuSMV reports them: CTL first, then LTL, then invariants,
    /// and within each kind first those that depend on the fewest variables.
    pub fn properties(&self) -> &[Property] {
        &self.properties
    }

    /// The path formula that says that all `COMPASSION` constraints are met, if there are any.
    /// They are no part of the [`Smv::circuit`].
    pub fn compassion(&self) -> Option<&Formula> {
        self.compassion.as_ref()
    }

    /// Reads a formula, in which any Boolean expression of `main` is an atom.
    pub fn formula(&mut self, text: &str, logic: Logic) -> Result<Formula, ParseError> {
        with_stack(|| properties::formula(&mut self.formulas, text, logic))
            .map_err(|error| error.quoting(text))
    }

    /// Makes sure that the circuit has an atom.
    pub(crate) fn admit(&mut self, atom: &Atom) -> Result<(), Error> {
        if self.circuit().atom(atom).is_some() {
            return Ok(());
        }
        let admitted = with_stack(|| self.formulas.admit(atom.text()));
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
