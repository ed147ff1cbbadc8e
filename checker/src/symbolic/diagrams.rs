//! Sets and relations over a circuit's bits, with limits, garbage collection and reordering.
//!
//! The bit at place `p` of the order has level `2p` now and `2p + 1` next. To reorder or to grow,
//! all live diagrams move to a new manager. Every decision here goes by counted work, not by time.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use certl_certificate::symbolic::SetId;
use certl_model::circuit::Wire;
use oxidd_core::function::{BooleanFunction, BooleanFunctionQuant, BooleanOperator, FunctionSubst};
use oxidd_core::util::num::Natural;
use oxidd_core::util::{AllocResult, Subst};
use oxidd_core::{HasApplyCache, Manager, ManagerRef};

use super::manager::{self, Function, Handle, Limits, Meter, STRIDE, WORK_PER_STEP};
use super::sifting::Sifter;
use super::table::{Row, Table};
use crate::options::Stop;
use crate::schedule::Budget;

/// What a node costs, with its share of the unique table and of the cache.
const BYTES_PER_NODE: usize = 56;

/// The first limit on nodes, live or not, and the one up to which it grows without need.
const FIRST_CEILING: usize = 1 << 13;
const COMFORTABLE_CEILING: usize = 1 << 19;

/// What starting an operation costs, in steps.
const STEPS_PER_OPERATION: u64 = 4;

const MAX_CACHE: usize = 1 << 23;

/// Sifting may visit so many nodes for each step of the operations so far. A visit is far cheaper.
const SIFTING_SHARE: u64 = 8;

/// What copying a node to and from the sifter costs, in visits.
const VISITS_PER_COPY: u64 = 20;

/// The steps before the first sifting. A problem that is solved by then does not repay it.
const FIRST_SIFTING: u64 = 400_000;

/// A Boolean function. It stays the same function when the order changes.
#[derive(Clone, PartialEq, Eq)]
pub struct Bdd(Rc<RefCell<Function>>);

impl Bdd {
    pub fn is_empty(&self) -> bool {
        !self.0.borrow().satisfiable()
    }
}

pub type Built = Result<Bdd, Stop>;

/// The manager, and what depends on the order.
struct Space {
    /// Exchanges now and next.
    partners: Subst<Function>,
    handle: Handle,
    capacity: usize,
    order: Vec<u32>,
    place: Vec<u32>,
}

impl Space {
    fn new(order: Vec<u32>, ceiling: usize) -> Result<Space, Stop> {
        // With so much to spare, OxiDD's own collector, whose timing varies, never starts.
        let (levels, capacity) = (2 * order.len() as u32, (4 * ceiling).clamp(1 << 22, 1 << 31));
        let handle = manager::new(levels, capacity, ceiling.min(MAX_CACHE));
        let partner =
            |level: u32| handle.with_manager_shared(|store| Function::var(store, level ^ 1));
        let partners =
            (0..levels).map(partner).collect::<AllocResult<_>>().map_err(|_| Stop::Memory)?;
        let mut place = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&bit, at)| place[bit as usize] = at);
        Ok(Space {
            partners: Subst::new((0..levels).collect(), partners),
            handle,
            capacity,
            order,
            place,
        })
    }

    fn level(&self, wire: Wire) -> u32 {
        2 * self.place[wire.bit() as usize] + u32::from(matches!(wire, Wire::Next(_)))
    }

    fn nodes(&self) -> usize {
        self.handle.with_manager_shared(|store| store.approx_num_inner_nodes())
    }
}

/// The record of reordering so far.
#[derive(Clone, Copy, Default)]
struct Sifting {
    /// The visits that it has taken.
    spent: u64,
    /// The work of operations at which to try it again, even if the diagrams have not grown.
    due: u64,
    /// The nodes that it left.
    size: usize,
}

pub struct Diagrams {
    space: RefCell<Space>,
    live: RefCell<Vec<Weak<RefCell<Function>>>>,
    /// For each bit, a number that it shares with the bits that should stay next to it. `None` if
    /// the order is fixed.
    groups: Option<Vec<u32>>,
    /// Past so many nodes, garbage is collected.
    ceiling: Cell<usize>,
    work: Cell<u64>,
    sifting: Cell<Sifting>,
    /// The work at which an operation is stopped with [`Stop::Fuel`].
    pub fuel: Cell<u64>,
    pub budget: Budget,
}

impl Diagrams {
    pub fn new(
        order: Vec<u32>,
        groups: Option<Vec<u32>>,
        budget: Budget,
    ) -> Result<Diagrams, Stop> {
        let ceiling = FIRST_CEILING.max(16 * order.len().next_power_of_two());
        budget.check(ceiling * BYTES_PER_NODE)?;
        Ok(Diagrams {
            space: RefCell::new(Space::new(order, ceiling)?),
            live: RefCell::default(),
            groups,
            ceiling: Cell::new(ceiling),
            work: Cell::new(0),
            sifting: Cell::default(),
            fuel: Cell::new(u64::MAX),
            budget,
        })
    }

    /// The steps that operations have taken so far.
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// The bits, from the root down.
    pub fn order(&self) -> Vec<u32> {
        self.space.borrow().order.clone()
    }

    fn keep(&self, function: Function) -> Bdd {
        let (bdd, mut live) = (Rc::new(RefCell::new(function)), self.live.borrow_mut());
        if live.len() == live.capacity() {
            live.retain(|weak| weak.strong_count() > 0);
            let kept = live.len();
            live.reserve(kept + 64);
        }
        live.push(Rc::downgrade(&bdd));
        Bdd(bdd)
    }

    /// Runs an operation, and makes room for it as often as it needs.
    fn apply(&self, operation: impl Fn(&Space) -> AllocResult<Function>) -> Built {
        loop {
            let (budget, ceiling) = (&self.budget, self.ceiling.get());
            budget.check_time()?;
            let fuel = self.fuel.get().checked_sub(self.work()).ok_or(Stop::Fuel)?;
            let space = self.space.borrow();
            let before = space.nodes();
            let mut is_hungry = false;
            if before <= ceiling {
                // An operation that takes far more steps than the cache holds is repeating itself.
                let can_grow =
                    ceiling < MAX_CACHE && 2 * ceiling * BYTES_PER_NODE <= budget.memory();
                let patience = if can_grow { 16 * ceiling as u64 } else { u64::MAX };
                let limits = Limits {
                    steps: fuel.min(patience),
                    nodes: ceiling + ceiling / 2,
                    budget: budget.clone(),
                };
                let (result, steps) = space.handle.with_manager_shared(|store| {
                    store.apply_cache().run(limits, || operation(&space).ok())
                });
                self.work.set(self.work() + steps + 1);
                budget.spend((steps % STRIDE + STEPS_PER_OPERATION) * WORK_PER_STEP)?;
                match result {
                    Some(function) => return Ok(self.keep(function)),
                    None if steps > fuel => return Err(Stop::Fuel),
                    None => budget.check_time()?,
                }
                is_hungry = true;
            }
            drop(space);
            self.make_room(is_hungry)?;
        }
    }

    /// Collects garbage, reorders if that is due, and raises the ceiling if that is needed.
    fn make_room(&self, is_hungry: bool) -> Result<(), Stop> {
        let collect = |space: &Space| {
            space.handle.with_manager_shared(|store| (store.gc(), store.num_inner_nodes()).1)
        };
        let mut live = collect(&self.space.borrow());
        let old = self.ceiling.get();
        let sifted = self.sift(live, is_hungry);
        live = sifted.as_ref().map_or(live, |(table, _)| table.rows.len());
        let must_grow = is_hungry || 3 * live > old;
        let wanted = if must_grow || old < COMFORTABLE_CEILING { 2 * old } else { old };
        let ceiling = match self.budget.check(wanted * BYTES_PER_NODE) {
            Ok(()) if wanted < 1 << 30 => wanted,
            Err(stop) if stop.is_final() => return Err(stop),
            _ if is_hungry || 5 * live > 4 * old => return Err(Stop::Memory),
            _ => old,
        };
        if let Some((table, order)) = sifted {
            self.move_to(&table, order, ceiling)?;
        } else if 2 * ceiling > self.space.borrow().capacity {
            self.move_to(&self.table(&self.all()), self.order(), ceiling)?;
        } else if ceiling > old && old < MAX_CACHE {
            let handle = &self.space.borrow().handle;
            handle.with_manager_exclusive(|store| *store.apply_cache_mut() = Meter::new(ceiling));
        }
        self.ceiling.set(ceiling);
        Ok(())
    }

    fn all(&self) -> Vec<Bdd> {
        self.live.borrow().iter().filter_map(Weak::upgrade).map(Bdd).collect()
    }

    /// Replaces each live diagram by its root in the table.
    fn move_to(&self, table: &Table, order: Vec<u32>, ceiling: usize) -> Result<(), Stop> {
        let space = Space::new(order, ceiling)?;
        let functions = table.load(&space.handle).map_err(|_| Stop::Memory)?;
        self.all().iter().zip(functions).for_each(|(bdd, function)| *bdd.0.borrow_mut() = function);
        *self.space.borrow_mut() = space;
        Ok(())
    }

    /// The live diagrams in a better order, if the work so far pays for a search.
    fn sift(&self, live: usize, is_hungry: bool) -> Option<(Table, Vec<u32>)> {
        let (groups, order) = (self.groups.as_ref()?, self.order());
        let Sifting { spent, due, size } = self.sifting.get();
        let allowance = (SIFTING_SHARE * self.work()).saturating_sub(spent);
        let has_grown = live > 2 * size || is_hungry && live > size + size / 4;
        let is_affordable = allowance >= (live * order.len()) as u64;
        if !(has_grown || self.work() > due) || !is_affordable || self.work() < FIRST_SIFTING {
            return None;
        }
        let mut sifter = Sifter::new(&self.table(&self.all()), 2 * order.len() as u32);
        let before = sifter.size;
        let blocks = order.chunk_by(|a, b| groups[*a as usize] == groups[*b as usize]);
        let widths: Vec<usize> = blocks.map(<[u32]>::len).collect();
        if widths.len() < order.len() {
            sifter.sift(&widths, allowance, &self.budget);
        }
        sifter.sift(&vec![1; order.len()], allowance, &self.budget);
        let has_paid = 10 * sifter.size < 8 * before;
        let due = self.work() * if has_paid { 2 } else { 6 };
        let spent = spent + sifter.work + VISITS_PER_COPY * live as u64;
        self.sifting.set(Sifting { spent, due, size: sifter.size });
        (sifter.size < before).then(|| {
            let (table, places) = sifter.finish();
            (table, places.into_iter().map(|place| order[place as usize]).collect())
        })
    }

    /// The nodes of some diagrams.
    pub fn table<'a>(&self, roots: impl IntoIterator<Item = &'a Bdd>) -> Table {
        let functions: Vec<Function> =
            roots.into_iter().map(|bdd| bdd.0.borrow().clone()).collect();
        Table::of(&self.space.borrow().handle, &functions)
    }

    pub fn constant(&self, value: bool) -> Bdd {
        let handle = &self.space.borrow().handle;
        self.keep(handle.with_manager_shared(|store| {
            if value { Function::t(store) } else { Function::f(store) }
        }))
    }

    /// The conjunction that gives each of these wires its value.
    pub fn cube(&self, values: &[(Wire, bool)]) -> Built {
        self.apply(|space| {
            let mut levels: Vec<(u32, bool)> =
                values.iter().map(|&(w, value)| (space.level(w), value)).collect();
            levels.sort_unstable();
            let mut table = Table::default();
            let root = levels.into_iter().rfold(SetId::ALL, |rest, (level, value)| match value {
                true => table.push(level, SetId::EMPTY, rest),
                false => table.push(level, rest, SetId::EMPTY),
            });
            table.roots.push(root);
            Ok(table.load(&space.handle)?.remove(0))
        })
    }

    pub fn not(&self, f: &Bdd) -> Bdd {
        self.keep(f.0.borrow().not().expect("a complement edge needs no node"))
    }

    pub fn and(&self, f: &Bdd, g: &Bdd) -> Built {
        self.apply(|_| f.0.borrow().and(&g.0.borrow()))
    }

    pub fn or(&self, f: &Bdd, g: &Bdd) -> Built {
        self.apply(|_| f.0.borrow().or(&g.0.borrow()))
    }

    pub fn without(&self, f: &Bdd, g: &Bdd) -> Built {
        self.apply(|_| g.0.borrow().imp_strict(&f.0.borrow()))
    }

    /// `f` and `g`, for some values of the wires of a cube in which all are true.
    pub fn and_exists(&self, f: &Bdd, g: &Bdd, cube: &Bdd) -> Built {
        self.apply(|_| {
            f.0.borrow().apply_exists(BooleanOperator::And, &g.0.borrow(), &cube.0.borrow())
        })
    }

    /// `f` with now and next exchanged.
    pub fn partnered(&self, f: &Bdd) -> Built {
        self.apply(|space| f.0.borrow().substitute(&space.partners))
    }

    /// The number of nodes.
    pub fn size(&self, f: &Bdd) -> usize {
        oxidd_core::function::Function::node_count(&*f.0.borrow())
    }

    /// The wires that `f` depends on, by their bits' numbers.
    pub fn support(&self, f: &Bdd) -> Vec<Wire> {
        let (table, order) = (self.table([f]), &self.space.borrow().order);
        let mut found: Vec<(u32, u32)> = table
            .rows
            .iter()
            .map(|&Row { level, .. }| (order[level as usize / 2], level % 2))
            .collect();
        found.sort_unstable();
        found.dedup();
        found
            .into_iter()
            .map(|(bit, next)| if next == 1 { Wire::Next(bit) } else { Wire::Now(bit) })
            .collect()
    }

    /// One member of a set that is not empty, with a value for each of these bits.
    pub fn pick(&self, set: &Bdd, bits: impl Iterator<Item = u32>) -> Built {
        let values: Vec<(Wire, bool)> = {
            let space = self.space.borrow();
            let path = set.0.borrow().pick_cube(|_, _, _| false).unwrap_or_default();
            let is_true = |wire| {
                path.get(space.level(wire) as usize) == Some(&oxidd_core::util::OptBool::True)
            };
            bits.map(|bit| (Wire::Now(bit), is_true(Wire::Now(bit)))).collect()
        };
        self.cube(&values)
    }

    /// The members of a set that depends on no more than so many wires.
    pub fn count(&self, set: &Bdd, wires: u32) -> Natural {
        let levels = 2 * self.space.borrow().order.len() as u32;
        let mut cache = oxidd_core::util::SatCountCache::<_, rustc_hash::FxBuildHasher>::default();
        let all: Natural = set.0.borrow().sat_count(levels, &mut cache);
        all >> (levels - wires)
    }
}
