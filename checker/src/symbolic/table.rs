//! Diagrams as a plain list of nodes: for the certificate, for reordering, and to change managers.

use certl_certificate::symbolic::SetId;
use oxidd_core::function::{BooleanFunction, Function as _};
use oxidd_core::util::{AllocResult, Ref};
use oxidd_core::{DiagramRules, HasLevel, InnerNode, Manager, ManagerRef, Node};
use oxidd_rules_bdd::complement_edge::{BCDDRules, EdgeTag};
use rustc_hash::FxHashMap;

use super::manager::{Edge, Function, Handle, Store};

/// A node. `high` is the same kind of edge, plain or complement, in all nodes.
#[derive(Clone, Copy)]
pub struct Row {
    pub level: u32,
    pub low: SetId,
    pub high: SetId,
}

/// Nodes, children first, numbered as a certificate's decisions are.
#[derive(Default)]
pub struct Table {
    pub rows: Vec<Row>,
    pub roots: Vec<SetId>,
}

impl Table {
    /// The nodes of these functions. Their numbering does not depend on where OxiDD keeps them.
    pub fn of(handle: &Handle, functions: &[Function]) -> Table {
        let (mut table, mut seen) = (Table::default(), FxHashMap::default());
        handle.with_manager_shared(|store| {
            for function in functions {
                let root = table.visit(store, function.as_edge(store), &mut seen);
                table.roots.push(root);
            }
        });
        table
    }

    fn visit<'id>(
        &mut self,
        store: &Store<'id>,
        edge: Ref<'_, Edge<'id>>,
        seen: &mut FxHashMap<u32, SetId>,
    ) -> SetId {
        let plain = match (store.get_node(edge), seen.get(&(edge.node_id() as u32))) {
            (Node::Terminal(_), _) => SetId::ALL,
            (_, Some(&known)) => known,
            (Node::Inner(node), None) => {
                let low = self.visit(store, node.child(1), seen);
                let high = self.visit(store, node.child(0), seen);
                let id = self.push(node.level(), low, high);
                seen.insert(edge.node_id() as u32, id);
                id
            }
        };
        if edge.tag() == EdgeTag::Complemented { !plain } else { plain }
    }

    /// Adds a node, and gives its set.
    pub fn push(&mut self, level: u32, low: SetId, high: SetId) -> SetId {
        let flip = u32::from(high.is_complement());
        self.rows.push(Row { level, low: SetId(low.0 ^ flip), high: SetId(high.0 ^ flip) });
        SetId(2 * self.rows.len() as u32 + flip)
    }

    /// The roots as functions of a manager.
    pub fn load(&self, handle: &Handle) -> AllocResult<Vec<Function>> {
        handle.with_manager_shared(|store| {
            let mut built = vec![Function::f(store)];
            let edge = |built: &[Function], set: SetId| {
                let edge = store.clone_edge(built[set.0 as usize / 2].as_edge(store));
                if set.is_complement() { Function::not_edge_owned(store, edge) } else { Ok(edge) }
            };
            for row in &self.rows {
                let children = [edge(&built, row.high)?, edge(&built, row.low)?];
                let node =
                    BCDDRules::reduce(store, row.level, children).then_insert(store, row.level)?;
                built.push(Function::from_edge(store, node));
            }
            self.roots
                .iter()
                .map(|&root| Ok(Function::from_edge(store, edge(&built, root)?)))
                .collect()
        })
    }
}
