//! The semantics, straight from the definitions. It shares no code with the product.

use certl_logic::{Binary, Formula, FormulaId, Node, Unary};
use certl_model::Deadlocks;

/// A graph, with the meaning of its paths.
pub struct Naive<'a> {
    pub successors: Vec<Vec<usize>>,
    pub atom: &'a dyn Fn(&str, usize) -> bool,
    /// `None` for all maximal paths; otherwise the infinite paths that meet each set again and again.
    pub fair: Option<Vec<Vec<bool>>>,
}

impl<'a> Naive<'a> {
    pub fn new(
        mut successors: Vec<Vec<usize>>,
        atom: &'a dyn Fn(&str, usize) -> bool,
        deadlocks: Deadlocks,
        constraints: &[Formula],
    ) -> Self {
        for (state, next) in successors.iter_mut().enumerate() {
            if next.is_empty() && deadlocks == Deadlocks::Loop {
                next.push(state);
            }
        }
        let mut naive = Naive { successors, atom, fair: None };
        if deadlocks == Deadlocks::Prune || !constraints.is_empty() {
            naive.fair =
                Some(constraints.iter().map(|constraint| naive.satisfying(constraint)).collect());
        }
        naive
    }

    /// The verdict: whether each initial state that has a path satisfies the formula.
    pub fn holds(&self, formula: &Formula, initial: &[usize]) -> bool {
        let (satisfying, counts) = (self.satisfying(formula), self.has_path());
        initial.iter().all(|&state| satisfying[state] || !counts[state])
    }

    pub fn has_path(&self) -> Vec<bool> {
        self.satisfying(&"EG TRUE".parse().unwrap())
    }

    pub fn satisfying(&self, formula: &Formula) -> Vec<bool> {
        if formula.path_formulas()[formula.root().index()] {
            return self.satisfying(&Formula::unary(Unary::A, formula));
        }
        let (states, mut sets) = (0..self.successors.len(), Vec::<Vec<bool>>::new());
        for (node, is_path) in formula.nodes().iter().zip(formula.path_formulas()) {
            let set = match *node {
                _ if is_path => Vec::new(),
                Node::Constant(value) => states.clone().map(|_| value).collect(),
                Node::Atom(ref atom) => {
                    states.clone().map(|s| (self.atom)(atom.text(), s)).collect()
                }
                Node::Unary(Unary::Not, a) => sets[a.index()].iter().map(|a| !a).collect(),
                Node::Binary(op, a, b) if op.is_boolean() => states
                    .clone()
                    .map(|s| connect(op, sets[a.index()][s], sets[b.index()][s]))
                    .collect(),
                Node::Unary(q @ (Unary::E | Unary::A), a) => {
                    self.by_tableau(q, formula, formula.node(a), &sets)
                }
                Node::Unary(op, a) => {
                    self.quantify(op.parts().map(|(q, op)| (q, Node::Unary(op, a))), formula, &sets)
                }
                Node::Binary(op, a, b) => self.quantify(
                    op.parts().map(|(q, op)| (q, Node::Binary(op, a, b))),
                    formula,
                    &sets,
                ),
            };
            sets.push(set);
        }
        sets.pop().unwrap()
    }

    fn quantify(
        &self,
        parts: Option<(Unary, Node)>,
        formula: &Formula,
        sets: &[Vec<bool>],
    ) -> Vec<bool> {
        let (quantifier, path) = parts.unwrap();
        if self.fair.is_some() {
            return self.by_tableau(quantifier, formula, &path, sets);
        }
        let wanted = quantifier == Unary::E;
        let at = |state| {
            self.find_path(&mut vec![state], &|p| on_path(&path, p, sets, wanted) == wanted)
        };
        (0..self.successors.len()).map(|state| at(state) == wanted).collect()
    }

    /// Tries each path that ends at a deadlock or at the first state that it meets twice. No CTL
    /// operator can tell more from a longer one.
    fn find_path(&self, path: &mut Vec<usize>, is_wanted: &dyn Fn(&[usize]) -> bool) -> bool {
        let (last, before) = path.split_last().unwrap();
        if before.contains(last) || self.successors[*last].is_empty() {
            return is_wanted(path);
        }
        self.successors[*last].iter().any(|&next| {
            path.push(next);
            let found = self.find_path(path, is_wanted);
            path.pop();
            found
        })
    }

    /// Labels paths with a truth value for each temporal subformula, in every consistent way.
    fn by_tableau(
        &self,
        quantifier: Unary,
        formula: &Formula,
        root: &Node,
        sets: &[Vec<bool>],
    ) -> Vec<bool> {
        let mut labelling = Labelling { formula, sets, temporal: Vec::new() };
        labelling.collect(root);
        let guesses = 1 << labelling.temporal.len();
        let points: Vec<Point> =
            (0..self.successors.len()).flat_map(|s| (0..guesses).map(move |g| (s, g))).collect();
        let follow = |&from: &Point| -> Vec<usize> {
            let all = self.successors[from.0].iter().flat_map(|&s| s * guesses..(s + 1) * guesses);
            all.filter(|&to| labelling.is_step(from, points[to])).collect()
        };
        let edges: Vec<Vec<usize>> = points.iter().map(follow).collect();
        let mut goals: Vec<Vec<bool>> = vec![vec![true; points.len()]];
        goals.extend(
            self.fair.iter().flatten().map(|set| points.iter().map(|p| set[p.0]).collect()),
        );
        goals.extend(
            labelling
                .temporal
                .iter()
                .map(|n| points.iter().map(|&p| labelling.is_kept(n, p)).collect()),
        );

        // The greatest set from which each goal can be met again within the set.
        let mut alive = vec![true; points.len()];
        loop {
            let before = alive.clone();
            for goal in &goals {
                let mut reaches = vec![false; points.len()];
                let leads = |p: usize, reaches: &[bool]| {
                    edges[p].iter().any(|&n| alive[n] && (goal[n] || reaches[n]))
                };
                while (0..points.len()).fold(false, |changed, p| {
                    let is_new = !reaches[p] && alive[p] && leads(p, &reaches);
                    reaches[p] |= is_new;
                    changed | is_new
                }) {}
                alive = reaches;
            }
            if alive == before {
                break;
            }
        }
        let wanted = quantifier == Unary::E;
        let starts = |p: usize| {
            alive[p] && labelling.is_first(points[p]) && labelling.value(root, points[p]) == wanted
        };
        (0..self.successors.len())
            .map(|s| (s * guesses..(s + 1) * guesses).any(starts) == wanted)
            .collect()
    }
}

fn connect(op: Binary, a: bool, b: bool) -> bool {
    match op {
        Binary::And => a && b,
        Binary::Or => a || b,
        Binary::Xor => a != b,
        Binary::Implies => !a || b,
        _ => a == b,
    }
}

/// One path operator on a path. Where the path ends at once, `EX` is false and `AX` true.
fn on_path(op: &Node, path: &[usize], sets: &[Vec<bool>], is_existential: bool) -> bool {
    let first = |a: FormulaId, value: bool| path.iter().position(|&s| sets[a.index()][s] == value);
    match *op {
        Node::Unary(Unary::X, a) => path.get(1).map_or(!is_existential, |&s| sets[a.index()][s]),
        Node::Unary(Unary::F, a) => first(a, true).is_some(),
        Node::Unary(_, a) => first(a, false).is_none(),
        Node::Binary(Binary::U, a, b) => {
            first(b, true).is_some_and(|b| first(a, false).is_none_or(|a| b <= a))
        }
        Node::Binary(Binary::W, a, b) => {
            first(a, false).is_none_or(|a| first(b, true).is_some_and(|b| b <= a))
        }
        Node::Binary(_, a, b) => {
            first(b, false).is_none_or(|b| first(a, true).is_some_and(|a| a < b))
        }
        _ => unreachable!(),
    }
}

/// A state, and a bit for each temporal subformula.
type Point = (usize, usize);

struct Labelling<'a> {
    formula: &'a Formula,
    sets: &'a [Vec<bool>],
    temporal: Vec<Node>,
}

impl Labelling<'_> {
    fn collect(&mut self, node: &Node) {
        let is_temporal = match node {
            Node::Unary(op, _) => op.is_path(),
            Node::Binary(op, ..) => op.is_path(),
            _ => false,
        };
        if is_temporal && !self.temporal.contains(node) {
            self.temporal.push(node.clone());
        }
        for operand in node.operands().filter(|a| self.sets[a.index()].is_empty()) {
            self.collect(self.formula.node(operand));
        }
    }

    fn operand(&self, id: FormulaId, at: Point) -> bool {
        self.sets[id.index()]
            .get(at.0)
            .copied()
            .unwrap_or_else(|| self.value(self.formula.node(id), at))
    }

    fn value(&self, node: &Node, at: Point) -> bool {
        if let Some(bit) = self.temporal.iter().position(|other| other == node) {
            return at.1 >> bit & 1 == 1;
        }
        match *node {
            Node::Unary(Unary::Not, a) => !self.operand(a, at),
            Node::Binary(op, a, b) if op.is_boolean() => {
                connect(op, self.operand(a, at), self.operand(b, at))
            }
            _ => {
                self.sets[self.formula.nodes().iter().position(|other| other == node).unwrap()]
                    [at.0]
            }
        }
    }

    /// An operator's value from its operands here, and its own value one position further.
    fn unfold(&self, node: &Node, at: Point, further: bool) -> bool {
        use {Binary::*, Unary::*};
        match *node {
            Node::Unary(F | O, a) => self.operand(a, at) || further,
            Node::Unary(_, a) => self.operand(a, at) && further,
            Node::Binary(U | W | S, a, b) => {
                self.operand(b, at) || (self.operand(a, at) && further)
            }
            Node::Binary(_, a, b) => self.operand(b, at) && (self.operand(a, at) || further),
            _ => unreachable!(),
        }
    }

    fn is_step(&self, from: Point, to: Point) -> bool {
        use {Binary::*, Unary::*};
        self.temporal.iter().all(|node| match *node {
            Node::Unary(X, a) => self.value(node, from) == self.operand(a, to),
            Node::Unary(Y | Z, a) => self.value(node, to) == self.operand(a, from),
            Node::Unary(O | H, _) | Node::Binary(S | T, ..) => {
                self.value(node, to) == self.unfold(node, to, self.value(node, from))
            }
            _ => self.value(node, from) == self.unfold(node, from, self.value(node, to)),
        })
    }

    fn is_first(&self, at: Point) -> bool {
        use {Binary::*, Unary::*};
        self.temporal.iter().all(|node| match *node {
            Node::Unary(op @ (Y | Z), _) => self.value(node, at) == (op == Z),
            Node::Unary(O, _) | Node::Binary(S, ..) => {
                self.value(node, at) == self.unfold(node, at, false)
            }
            Node::Unary(H, _) | Node::Binary(T, ..) => {
                self.value(node, at) == self.unfold(node, at, true)
            }
            _ => true,
        })
    }

    /// Whether the operator is not putting off a promise here.
    fn is_kept(&self, node: &Node, at: Point) -> bool {
        use {Binary::*, Unary::*};
        match *node {
            Node::Unary(F, _) | Node::Binary(U, ..) => {
                !self.value(node, at) || self.unfold(node, at, false)
            }
            Node::Unary(G, _) | Node::Binary(W | R, ..) => {
                self.value(node, at) || !self.unfold(node, at, true)
            }
            _ => true,
        }
    }
}
