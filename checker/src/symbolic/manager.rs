//! An OxiDD manager whose operations can be measured and stopped.
//!
//! OxiDD has no way to interrupt an operation, but each step of one asks the cache first. So the
//! cache counts the steps, and once a limit is passed it answers everything with a constant. The
//! operation then ends at once, and its result is thrown away.

#![allow(unsafe_code, reason = "OxiDD marks the making of its cache as unsafe")]

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use oxidd_cache::direct::DMApplyCache;
use oxidd_core::util::{DropWith, Own, Ref};
use oxidd_core::{ApplyCache, HasApplyCache, Manager, ManagerEventSubscriber, ManagerRef};
use oxidd_manager_index::manager as index;
use oxidd_manager_index::node::fixed_arity::{NodeWithLevel, NodeWithLevelCons};
use oxidd_manager_index::terminal_manager::{StaticTerminalManager, StaticTerminalManagerCons};
use oxidd_rules_bdd::complement_edge::{BCDDFunction, BCDDOp, BCDDRules, BCDDTerminal, EdgeTag};
use rustc_hash::FxHasher;

use crate::schedule::Budget;

/// The limits are looked at once in so many steps.
pub const STRIDE: u64 = 1 << 12;

/// The scheduler's units of work, about a nanosecond each, for one step of an operation.
pub const WORK_PER_STEP: u64 = 70;

type Nodes = NodeWithLevelCons<2>;
type Terminals = StaticTerminalManagerCons<BCDDTerminal>;
type Node<'id> = NodeWithLevel<'id, EdgeTag, 2>;
type Terminal<'id> = StaticTerminalManager<'id, BCDDTerminal, Node<'id>, EdgeTag, 1>;

pub type Edge<'id> = index::Edge<'id, Node<'id>, EdgeTag>;
pub type Store<'id> =
    index::Manager<'id, Node<'id>, EdgeTag, Terminal<'id>, BCDDRules, Meter<'id>, 1>;
pub type Handle = index::ManagerRef<Nodes, EdgeTag, Terminals, Parts, Parts, 1>;
pub type Function = BCDDFunction<index::Function<Nodes, EdgeTag, Terminals, Parts, Parts, 1>>;

/// Names the rules and the cache to OxiDD.
pub struct Parts;

impl index::DiagramRulesCons<Nodes, EdgeTag, Terminals, Parts, 1> for Parts {
    type T<'id> = BCDDRules;
}

impl index::ManagerDataCons<Nodes, EdgeTag, Terminals, Parts, 1> for Parts {
    type T<'id> = Meter<'id>;
}

/// When to stop an operation.
pub struct Limits {
    pub steps: u64,
    pub nodes: usize,
    pub budget: Budget,
}

/// OxiDD's cache, with a count of the steps of the current operation.
pub struct Meter<'id> {
    cache: DMApplyCache<Store<'id>, BCDDOp, FxHasher, 4>,
    steps: AtomicU64,
    limits: Mutex<Option<Limits>>,
    is_stopped: AtomicBool,
}

/// A manager with room for so many nodes and cache entries.
pub fn new(levels: u32, nodes: usize, entries: usize) -> Handle {
    let handle: Handle = index::new_manager(nodes as u32, 1, 1, Meter::new(entries));
    handle.with_manager_exclusive(|store| _ = store.add_vars(levels));
    handle
}

impl Meter<'_> {
    pub fn new(entries: usize) -> Self {
        // SAFETY: the cache must hear of each garbage collection, and `pre_gc` and `post_gc` below
        // pass them on.
        let cache = unsafe { DMApplyCache::with_capacity(entries) };
        Meter {
            cache,
            steps: AtomicU64::new(0),
            limits: Mutex::new(None),
            is_stopped: AtomicBool::new(false),
        }
    }

    /// Runs an operation. Gives its result unless it was stopped, and the steps that it took.
    pub fn run<T>(
        &self,
        limits: Limits,
        operation: impl FnOnce() -> Option<T>,
    ) -> (Option<T>, u64) {
        if let Ok(mut current) = self.limits.lock() {
            *current = Some(limits);
        }
        self.steps.store(0, Relaxed);
        self.is_stopped.store(false, Relaxed);
        (operation().filter(|_| !self.is_stopped.load(Relaxed)), self.steps.load(Relaxed))
    }

    #[cold]
    fn look(&self, store: &Store, steps: u64) {
        let is_over = |limits: &Limits| {
            limits.budget.spend(STRIDE * WORK_PER_STEP).is_err()
                || steps > limits.steps
                || store.approx_num_inner_nodes() > limits.nodes
        };
        let limits = self.limits.lock();
        self.is_stopped
            .store(limits.is_ok_and(|limits| limits.as_ref().is_some_and(is_over)), Relaxed);
    }
}

impl<'id> ApplyCache<Store<'id>, BCDDOp> for Meter<'id> {
    #[inline(always)]
    fn get_extended<const E: usize, const N: usize>(
        &self,
        store: &Store<'id>,
        operator: BCDDOp,
        operands: (&[Ref<'_, Edge<'id>>], &[u32]),
    ) -> Option<([Own<Edge<'id>>; E], [u32; N])> {
        if self.is_stopped.load(Relaxed) {
            let constant = |_| store.get_terminal(BCDDTerminal).expect("the terminal is static");
            return Some((std::array::from_fn(constant), [0; N]));
        }
        // One thread runs the operations, so the count needs no atomic addition.
        let steps = self.steps.load(Relaxed) + 1;
        self.steps.store(steps, Relaxed);
        if steps.is_multiple_of(STRIDE) {
            self.look(store, steps);
        }
        self.cache.get_extended(store, operator, operands)
    }

    #[inline(always)]
    fn add_extended(
        &self,
        store: &Store<'id>,
        operator: BCDDOp,
        operands: (&[Ref<'_, Edge<'id>>], &[u32]),
        values: (&[Ref<'_, Edge<'id>>], &[u32]),
    ) {
        if !self.is_stopped.load(Relaxed) {
            self.cache.add_extended(store, operator, operands, values);
        }
    }

    fn clear(&self, store: &Store<'id>) {
        self.cache.clear(store);
    }
}

impl<'id> HasApplyCache<Store<'id>, BCDDOp> for Meter<'id> {
    type ApplyCache = Self;

    fn apply_cache(&self) -> &Self {
        self
    }

    fn apply_cache_mut(&mut self) -> &mut Self {
        self
    }
}

impl<'id> DropWith<Edge<'id>> for Meter<'id> {
    fn drop_with(self, drop_edge: impl Fn(Own<Edge<'id>>)) {
        self.cache.drop_with(drop_edge);
    }
}

impl<'id> ManagerEventSubscriber<Store<'id>> for Meter<'id> {
    fn pre_gc(&self, store: &Store<'id>) {
        self.cache.pre_gc(store);
    }

    unsafe fn post_gc(&self, store: &Store<'id>) {
        // SAFETY: our caller's promise, that `pre_gc` came before, is the one that the cache needs.
        unsafe { self.cache.post_gc(store) }
    }
}
