//! A graph whose vertices are numbers, each with a number for its label.

/// A vertex, by its position.
pub type Vertex = u32;

/// A graph whose vertices are numbers, each with a number for its label.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LabelledGraph {
    /// For each vertex, where its successors end in `targets`.
    ends: Vec<usize>,
    targets: Vec<Vertex>,
    labels: Vec<u32>,
}

impl LabelledGraph {
    /// Adds the next vertex. Its successors may be added later.
    pub fn push(&mut self, label: u32, successors: impl IntoIterator<Item = Vertex>) {
        self.targets.extend(successors);
        self.ends.push(self.targets.len());
        self.labels.push(label);
    }

    pub(super) fn set_labels(&mut self, labels: Vec<u32>) {
        assert_eq!(labels.len(), self.len(), "each vertex has one label");
        self.labels = labels;
    }

    /// The number of vertices.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no vertex.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The number of edges.
    pub fn edges(&self) -> usize {
        self.targets.len()
    }

    /// All vertices.
    #[inline]
    pub fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.len() as Vertex
    }

    /// A vertex's successors.
    #[inline]
    pub fn successors(&self, vertex: Vertex) -> &[Vertex] {
        let start = if vertex == 0 { 0 } else { self.ends[vertex as usize - 1] };
        &self.targets[start..self.ends[vertex as usize]]
    }

    /// A vertex's label.
    #[inline]
    pub fn label(&self, vertex: Vertex) -> u32 {
        self.labels[vertex as usize]
    }

    /// The same graph with each edge turned round.
    pub fn reversed(&self) -> LabelledGraph {
        let mut free = vec![0; self.len() + 1];
        for &target in &self.targets {
            free[target as usize + 1] += 1;
        }
        for vertex in 0..self.len() {
            free[vertex + 1] += free[vertex];
        }
        let mut sources = vec![0; self.targets.len()];
        for source in self.vertices() {
            for &target in self.successors(source) {
                sources[free[target as usize]] = source;
                free[target as usize] += 1;
            }
        }
        // Each vertex's first free slot is now the end of its row.
        free.pop();
        LabelledGraph { ends: free, targets: sources, labels: self.labels.clone() }
    }
}
