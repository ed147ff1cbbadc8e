//! A proof under construction, and its final form.

use std::collections::BTreeMap;

use certl_certificate::explicit::{Claim, Layer, Members, Numbers};
use certl_logic::{NodeId, Obligations};

/// A layer of a claim, over an engine's own state numbers and in any order.
#[derive(Default)]
pub(crate) struct DraftLayer {
    pub obligations: Obligations,
    pub states: Vec<u32>,
    /// Each has a rank for each of `states`.
    pub rankings: Vec<Vec<u32>>,
}

/// The claims of a proof, by formula.
pub(crate) type Draft = BTreeMap<NodeId, Vec<DraftLayer>>;

impl DraftLayer {
    fn finish(self, position: impl Fn(u32) -> u32) -> Layer {
        let mut order: Vec<(u32, u32)> =
            self.states.iter().map(|&s| position(s)).zip(0..).collect();
        order.sort_unstable();
        let in_order = |ranks: &Vec<u32>| -> Numbers {
            order.iter().map(|&(_, index)| u64::from(ranks[index as usize])).collect()
        };
        Layer {
            future: self.obligations.future.into_iter().collect(),
            past: self.obligations.past.map(|past| past.into_iter().collect()),
            states: order.iter().map(|&(position, _)| position).collect::<Members>(),
            rankings: self.rankings.iter().map(in_order).collect(),
        }
    }
}

/// The claims, given each state's position in the certificate's list.
pub(crate) fn finish(draft: Draft, position: impl Fn(u32) -> u32) -> Vec<Claim> {
    let claim = |(formula, layers): (NodeId, Vec<DraftLayer>)| Claim {
        formula,
        layers: layers.into_iter().map(|layer| layer.finish(&position)).collect(),
    };
    draft.into_iter().map(claim).collect()
}
