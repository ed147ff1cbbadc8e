//! The core that SMV programs and Boolean networks are lowered to: a transition system given by
//! Boolean gates.
//!
//! A [`Circuit`] has numbered bits. A *state* gives a value to each state bit. A *step* is a state,
//! a value for each input bit, and a successor state, which together satisfy all of
//! [`Circuit::transition`]. That is the whole semantics, but for the [`Circuit::self_loop`] that a
//! question may give to a state with no step.
//!
//! ```
//! use certl_model::{Smv, Source};
//!
//! let text = "MODULE main VAR x : 0..5; IVAR go : boolean; ASSIGN init(x) := 2;";
//! let program = Smv::parse(&Source::new("m.smv", text))?;
//! let circuit = program.circuit();
//! assert_eq!(circuit.bits(), 4);
//! assert_eq!(circuit.variables()[0].value(|bit| bit == 1), "2");
//! # Ok::<(), certl_model::Error>(())
//! ```

pub(crate) mod arithmetic;
mod cone;
mod excerpt;
mod gates;
mod product;
mod solutions;
pub(crate) mod solver;
mod steps;

use std::ops::Range;

use certl_logic::Atom;
use rustc_hash::FxHashMap;

pub use excerpt::Excerpt;
pub use gates::{Gate, Gates, Literal};
pub use product::{PathAutomaton, Signal};
pub(crate) use steps::Enumeration;

/// The most bits in all variables together.
pub(crate) const MAX_BITS: u32 = 30_000;

/// The most gates that a reader makes.
pub(crate) const MAX_GATES: usize = 1 << 23;

/// A bit of a circuit, before or after a step: the source of a [`Gate`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Wire {
    /// A bit of the state, or an input of the step that leaves it.
    Now(u32),
    /// A bit of the successor.
    Next(u32),
}

impl Wire {
    /// The number of the bit.
    pub fn bit(self) -> u32 {
        let (Wire::Now(bit) | Wire::Next(bit)) = self;
        bit
    }
}

/// What the bits of a variable are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Part of the state.
    State,
    /// Chosen anew at each step: an `IVAR`, or the process that runs.
    Input,
    /// Part of the state, but not of the program: it records what a property asks about the last
    /// step, and constrains nothing.
    Record,
}

/// What the codes of a variable stand for.
#[derive(Clone, Debug)]
pub(crate) enum Encoding {
    /// Code `n` is the `n`th name.
    Names(Vec<String>),
    /// Code `n` is this number plus `n`.
    From(i64),
    /// The code is the word itself.
    Word { signed: bool },
}

impl Encoding {
    pub(crate) fn boolean() -> Encoding {
        Encoding::Names(vec!["FALSE".into(), "TRUE".into()])
    }
}

/// A variable of the program, and the bits that hold its code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// The full name, such as `cell.out[2]`.
    pub name: String,
    /// What it is for.
    pub role: Role,
    /// Its bits, least significant first. A variable with one value has none.
    pub bits: Range<u32>,
    pub(crate) encoding: Encoding,
}

impl Variable {
    /// Whether its type is a word.
    pub fn is_word(&self) -> bool {
        matches!(self.encoding, Encoding::Word { .. })
    }

    /// The value as SMV writes it, given the value of each bit of the circuit.
    pub fn value(&self, bit: impl Fn(u32) -> bool) -> String {
        let code = self.bits.clone().rev().fold(0, |code, at| code << 1 | u64::from(bit(at)));
        let width = self.bits.len();
        match self.encoding {
            Encoding::Names(ref names) => names.get(code as usize).map_or("?", |n| n).to_owned(),
            Encoding::From(low) => (low + code as i64).to_string(),
            Encoding::Word { signed: false } => format!("0ud{width}_{code}"),
            Encoding::Word { signed: true } if code >> (width - 1) == 0 => {
                format!("0sd{width}_{code}")
            }
            Encoding::Word { .. } => format!("-0sd{width}_{}", (1u128 << width) - u128::from(code)),
        }
    }
}

/// A step that negates one state bit and keeps all others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flip {
    /// The bit that changes.
    pub bit: u32,
    /// The states that have this step. It reads the present state alone.
    pub enabled: Literal,
}

/// The steps of a circuit in which one bit changes at a time, each as a small relation of its own.
///
/// These are exactly the steps that [`Circuit::transition`] allows. Such a circuit has no inputs,
/// no records and no fairness constraints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Interleaving {
    /// At most one for each bit, in the order of the bits.
    pub flips: Vec<Flip>,
    /// The states in which no flip is enabled. Each has one step, to itself.
    pub steady: Literal,
}

/// A transition system with fairness constraints, given by Boolean gates.
#[derive(Clone, Debug, Default)]
pub struct Circuit {
    pub(crate) gates: Gates<Wire>,
    pub(crate) initial: Vec<Literal>,
    pub(crate) transition: Vec<Literal>,
    pub(crate) fairness: Vec<Literal>,
    pub(crate) atoms: FxHashMap<String, Literal>,
    pub(crate) interleaving: Option<Interleaving>,
    self_loop: Vec<Literal>,
    variables: Vec<Variable>,
    roles: Vec<Role>,
}

impl Circuit {
    /// Adds a variable with new bits.
    pub(crate) fn declare(
        &mut self,
        name: String,
        role: Role,
        width: u32,
        encoding: Encoding,
    ) -> Range<u32> {
        let bits = self.bits()..self.bits() + width;
        self.roles.extend(bits.clone().map(|_| role));
        self.variables.push(Variable { name, role, bits: bits.clone(), encoding });
        bits
    }

    /// Whether a step leaves a bit as it is.
    pub(crate) fn keeps(&mut self, bit: u32) -> Literal {
        let now = self.gates.source(Wire::Now(bit));
        let next = self.gates.source(Wire::Next(bit));
        !self.gates.xor(now, next)
    }

    /// Defines [`Circuit::self_loop`]. A reader calls this once it has declared its variables.
    pub(crate) fn define_self_loop(&mut self) {
        for bit in 0..self.bits() {
            let condition = match self.is_input(bit) {
                true => !self.gates.source(Wire::Now(bit)),
                false => self.keeps(bit),
            };
            self.self_loop.push(condition);
        }
    }

    /// Adds a bit that is true at first, and later says whether the last step met `condition`.
    /// Gives the bit's value in the present state.
    pub(crate) fn record(&mut self, name: String, condition: Literal) -> Literal {
        let bit = self.declare(name, Role::Record, 1, Encoding::boolean()).start;
        let now = self.gates.source(Wire::Now(bit));
        let next = self.gates.source(Wire::Next(bit));
        let is_recorded = !self.gates.xor(next, condition);
        self.initial.push(now);
        self.transition.push(is_recorded);
        self.self_loop.push(is_recorded);
        now
    }

    /// The gates that all literals of this circuit refer to.
    pub fn gates(&self) -> &Gates<Wire> {
        &self.gates
    }

    /// How many bits there are, inputs included.
    pub fn bits(&self) -> u32 {
        self.roles.len() as u32
    }

    /// Whether a bit is an input. Any other number stands for a state bit.
    pub fn is_input(&self, bit: u32) -> bool {
        self.roles.get(bit as usize) == Some(&Role::Input)
    }

    /// The variables, in the order of their bits.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// A state is initial if it satisfies all of these.
    pub fn initial(&self) -> &[Literal] {
        &self.initial
    }

    /// A step satisfies all of these.
    pub fn transition(&self) -> &[Literal] {
        &self.transition
    }

    /// The same steps as a union of small relations, if one bit changes at a time.
    pub fn interleaving(&self) -> Option<&Interleaving> {
        self.interleaving.as_ref()
    }

    /// The step that `--deadlocks loop` gives a deadlock satisfies all of these. From any state
    /// there is exactly one such step: each input has the first value of its type, and each
    /// variable of the model keeps its value. A [`Role::Record`] records this step like any other,
    /// so it may change.
    pub fn self_loop(&self) -> &[Literal] {
        &self.self_loop
    }

    /// A fair path meets each of these at infinitely many steps. They read the state and the inputs.
    pub fn fairness(&self) -> &[Literal] {
        &self.fairness
    }

    /// The literal of an atom that the program has read. It depends on the state alone.
    pub fn atom(&self, atom: &Atom) -> Option<Literal> {
        self.atoms.get(atom.text()).copied()
    }

    /// The state of [`Semantics`](crate::Semantics) that has these bits.
    pub fn state(&self, bit: impl Fn(u32) -> bool) -> Vec<u32> {
        let code = |slot: Range<u32>| slot.rev().fold(0, |code, at| code << 1 | u32::from(bit(at)));
        self.slots().map(code).collect()
    }

    /// The bits of each number of an explicit state, least significant first.
    pub fn slots(&self) -> impl Iterator<Item = Range<u32>> {
        let stored = self.variables.iter().filter(|variable| variable.role != Role::Input);
        stored.flat_map(|v| v.bits.clone().step_by(32).map(|at| at..v.bits.end.min(at + 32)))
    }

    /// The variables of one role with their values, as `x = 1, y = TRUE`.
    pub fn describe(&self, role: Role, bit: impl Fn(u32) -> bool) -> String {
        let chosen = self.variables.iter().filter(|variable| variable.role == role);
        let pairs: Vec<_> = chosen.map(|v| format!("{} = {}", v.name, v.value(&bit))).collect();
        pairs.join(", ")
    }
}
