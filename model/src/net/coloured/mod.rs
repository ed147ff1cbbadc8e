//! Coloured nets: PNML's symmetric nets, unfolded to a place for each colour of a place and a
//! transition for each binding of a transition's variables.
//!
//! [`sorts`] reads the declarations, and [`syntax`] reads the labels as [`terms`]. [`bindings`]
//! lists the bindings, and [`unfolding`] makes the net.

mod bindings;
mod sorts;
mod syntax;
mod terms;
mod unfolding;

pub(super) use unfolding::{add_places, unfold};

/// The most colours of one sort, and the most places of the unfolded net.
const MAX_PLACES: usize = 5_000_000;

/// The most transitions and arcs, together, of the unfolded net.
const MAX_ARCS: usize = 50_000_000;

/// The most steps of unfolding. A step is a value tried for a variable, or an operator evaluated.
const MAX_WORK: u64 = 2_000_000_000;
