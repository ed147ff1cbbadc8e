//! Turns declarations, assignments and constraints into the circuit.
//!
//! | file | job |
//! |---|---|
//! | `variables` | declarations to bits |
//! | `assignments` | what one assignment demands, and when it is faulty |
//! | `cycles` | assignments that depend on each other |
//! | `constraints` | all sections to the circuit's conjuncts |

mod assignments;
mod constraints;
mod cycles;
mod variables;

use super::flattening::{Items, Program};
use super::limits::Parsed;

/// Completes the circuit of a program that has been flattened.
pub fn lower(program: &mut Program, items: &Items) -> Parsed<()> {
    variables::declare(program, items)?;
    program.check_definitions()?;
    constraints::constrain(program, items)
}
