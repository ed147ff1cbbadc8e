//! From a certificate's formulas to the question's.

use certl_logic::NodeId;

/// For each id of a certificate, the same formula in the question's table, if it is there.
#[derive(Clone, Copy)]
pub(crate) struct Matching<'a>(pub &'a [Option<NodeId>]);

impl Matching<'_> {
    /// The question's own id for a formula of the certificate.
    pub fn ours(self, theirs: NodeId) -> Option<NodeId> {
        self.0.get(theirs.index()).copied().flatten()
    }
}
