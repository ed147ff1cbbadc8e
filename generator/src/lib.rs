//! Random structures, formulas and test suites with certified answers, and cross-checking of other
//! model checkers against them.
//!
//! ```
//! use certl_generator::{FormulaRecipe, Logic, Oracle, Query, Random, StructureRecipe};
//!
//! let random = &mut Random::new(7);
//! let structure = StructureRecipe::default().generate(random);
//! let formula = FormulaRecipe::new(Logic::Ctl).generate(random);
//!
//! // The validator has confirmed this answer, so your own checker can be held to it.
//! let answer = Oracle::default().certify(&Query::new(structure, formula))?;
//! assert_eq!(answer.holds, answer.satisfying[0]);
//! # Ok::<(), certl_generator::Error>(())
//! ```
//!
//! - [`StructureRecipe`], [`FormulaRecipe`] and [`Program`] make random input from a [`Random`];
//!   [`AllStructures`] and [`all_formulas`] list all small input; [`arbitrary`] serves quickcheck.
//! - [`Export`] writes any [`Graph`] in other tools' formats, and [`Unfolded`] makes any model one.
//! - [`Oracle`] gives validated answers to a [`Query`].
//! - [`Cases`] is a sequence of questions about graphs, nets, networks, programs or formulas. A
//!   [`Suite`] stores some with their answers, and a [`crosscheck::Campaign`] puts them to another tool.
//!
//! Nothing here is trusted: each expected answer has passed the validator.

#![forbid(unsafe_code)]

pub mod arbitrary;
mod case;
mod cases;
pub mod crosscheck;
mod error;
mod exhaustive;
mod export;
mod files;
mod formulas;
mod nets;
mod network;
mod operators;
mod oracle;
mod own;
mod petri;
mod program;
mod random;
// Public only for the tests that hold certl against it.
#[doc(hidden)]
pub mod reference;
mod rewrite;
mod shapes;
mod shrink;
mod structure;
mod suite;
mod swarm;
mod task;
mod temporal;
mod twin;
mod unfold;

pub use case::{Case, Query};
pub use cases::{Cases, Plan, Strategy};
pub use error::Error;
pub use exhaustive::{AllStructures, all_formulas};
pub use export::{Export, Format};
pub use formulas::FormulaRecipe;
pub use nets::{NetQuery, Nets};
pub use network::NetworkQuery;
pub use operators::{Logic, Operator, Weights, operator_count};
pub use oracle::{Certified, Oracle};
pub use program::Program;
pub use random::Random;
pub use rewrite::equivalent;
pub use shapes::{Shape, StructureRecipe};
pub use structure::{Graph, State, Structure, atom_names};
pub use suite::{Fault, Suite};
pub use task::{FormulaQuery, Task};
pub use unfold::Unfolded;
