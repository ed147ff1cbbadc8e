//! Labelling from the top down, with a cache of subformulas.

use std::collections::HashMap;

use certl_logic::{Binary, Formula, FormulaId, Node, Unary};

use super::Flaw::{self, *};
use super::reading::Graph;
use super::search::{Search, Set};

pub fn satisfying(graph: &Graph, formula: &Formula, flaw: Option<Flaw>) -> Set {
    let search = Search::new(graph, flaw);
    Labelling { graph, formula, flaw, search, cache: HashMap::new() }.set(formula.root(), 0)
}

struct Labelling<'a> {
    graph: &'a Graph,
    formula: &'a Formula,
    flaw: Option<Flaw>,
    search: Search<'a>,
    /// Each set, with the number of its uses.
    cache: HashMap<String, (Set, usize)>,
}

fn zip(a: &[bool], b: &[bool], join: fn(bool, bool) -> bool) -> Set {
    a.iter().zip(b).map(|(&a, &b)| join(a, b)).collect()
}

impl Labelling<'_> {
    fn set(&mut self, id: FormulaId, depth: usize) -> Set {
        let (key, size) = (self.key(id), self.graph.size());
        let is_freed = self.flaw == Some(FreedEarly) && self.is_compound(id);
        if let Some((set, uses)) = self.cache.get_mut(&key) {
            *uses += 1;
            return if is_freed && *uses > 2 { vec![false; size] } else { set.clone() };
        }
        let mut set = match *self.formula.node(id) {
            _ if self.flaw == Some(NestingBound) && depth > 12 => vec![true; size],
            Node::Constant(value) => vec![value; size],
            Node::Atom(ref atom) => self.atom(atom.text()),
            Node::Unary(op, a) => {
                let a = self.set(a, depth + 1);
                self.unary(op, &a)
            }
            Node::Binary(op, a, b) => {
                let (a, b) = (self.set(a, depth + 1), self.set(b, depth + 1));
                self.binary(op, &a, &b)
            }
        };
        match (self.flaw, self.formula.node(id)) {
            (Some(SetsOfOneWord), _) => set.iter_mut().skip(64).for_each(|member| *member = false),
            (Some(NegatesInPlace), &Node::Unary(Unary::Not, a))
            | (Some(IntersectsInPlace), &Node::Binary(Binary::And, a, _))
                if self.is_compound(a) =>
            {
                self.cache.insert(self.key(a), (set.clone(), 1));
            }
            _ => {}
        }
        self.cache.insert(key, (set.clone(), 1));
        set
    }

    fn is_compound(&self, id: FormulaId) -> bool {
        self.formula.node(id).operands().next().is_some()
    }

    fn key(&self, id: FormulaId) -> String {
        use Binary::{AU, AW, EU, EW, Implies};
        match (self.flaw, self.formula.node(id)) {
            (Some(ThirtyTwoSlots), _) => (id.index() % 32).to_string(),
            (Some(KeyWithoutLeft), Node::Binary(op @ (EU | AU), _, kept))
            | (Some(KeyWithoutRight), Node::Binary(op @ (EU | AU), kept, _)) => {
                format!("{op:?} {kept:?}")
            }
            (Some(KeySortsUntil), Node::Binary(op @ (EU | AU), a, b))
            | (Some(KeySortsImplies), Node::Binary(op @ Implies, a, b)) => {
                format!("{op:?} {:?} {:?}", a.min(b), a.max(b))
            }
            (Some(KeyWithoutQuantifier), Node::Unary(op, a)) if let Some((_, op)) = op.parts() => {
                format!("{op:?} {a:?}")
            }
            (Some(KeyWithoutWeakness), Node::Binary(op @ (EU | EW | AU | AW), a, b)) => {
                format!("{} {a:?} {b:?}", matches!(op, EU | EW))
            }
            (Some(KeyOfDepthThree), _) => self.outline(id, 3),
            (Some(KeyOfShortText), _) => {
                self.formula.subformula(id).to_string().chars().take(32).collect()
            }
            _ => id.index().to_string(),
        }
    }

    fn outline(&self, id: FormulaId, depth: usize) -> String {
        match *self.formula.node(id) {
            _ if depth == 0 => String::new(),
            Node::Unary(op, a) => format!("{op:?}({})", self.outline(a, depth - 1)),
            Node::Binary(op, a, b) => {
                format!("{op:?}({},{})", self.outline(a, depth - 1), self.outline(b, depth - 1))
            }
            ref leaf => format!("{leaf:?}"),
        }
    }

    fn atom(&self, name: &str) -> Set {
        let Graph { atoms, labels, .. } = self.graph;
        let number = atoms.iter().position(|atom| atom == name).unwrap();
        let is_unused = !labels.iter().any(|labels| labels.contains(&number));
        let matches = |&label: &usize| match self.flaw {
            Some(SixteenAtoms) => label % 16 == number % 16,
            Some(SixtyFourAtoms) => label % 64 == number % 64,
            Some(AtomByPrefix) => atoms[label].starts_with(name),
            Some(ShortAtomNames) => atoms[label].chars().take(2).eq(name.chars().take(2)),
            Some(UnusedAtomIsFirst) if is_unused => label == 0,
            _ => label == number,
        };
        labels.iter().map(|labels| labels.iter().any(matches)).collect()
    }

    fn not(&self, a: &[bool]) -> Set {
        let is_masked = self.flaw == Some(FullWordMask) && a.len().is_multiple_of(64);
        (0..a.len()).map(|state| !(a[state] || is_masked && state + 64 >= a.len())).collect()
    }

    fn unary(&mut self, op: Unary, a: &[bool]) -> Set {
        let (rows, all) = (self.graph.successors.iter(), vec![true; a.len()]);
        match op {
            Unary::Not => self.not(a),
            Unary::EX => rows.map(|row| row.iter().any(|&next| a[next])).collect(),
            Unary::AX => rows.map(|row| row.iter().all(|&next| a[next])).collect(),
            Unary::EF => self.search.exists_until(&all, a),
            Unary::AF => self.search.all_until(&all, a),
            Unary::EG => self.search.exists_globally(a),
            Unary::AG => self.binary(Binary::AR, &vec![false; a.len()], a),
            _ => unreachable!("labelling is given CTL only"),
        }
    }

    fn binary(&mut self, op: Binary, a: &[bool], b: &[bool]) -> Set {
        match op {
            Binary::And => zip(a, b, |a, b| a && b),
            Binary::Or => zip(a, b, |a, b| a || b),
            Binary::Implies => zip(a, b, |a, b| !a || b),
            Binary::Iff => zip(a, b, |a, b| a == b),
            Binary::Xor => zip(a, b, |a, b| a != b),
            Binary::EU => self.search.exists_until(a, b),
            Binary::AU => self.search.all_until(a, b),
            Binary::EW => {
                zip(&self.search.exists_until(a, b), &self.search.exists_globally(a), |a, b| a || b)
            }
            Binary::AW => self.binary(Binary::AR, b, &zip(a, b, |a, b| a || b)),
            Binary::ER | Binary::AR => {
                let dual = if op == Binary::ER { Binary::AU } else { Binary::EU };
                let until = self.binary(dual, &self.not(a), &self.not(b));
                self.not(&until)
            }
            _ => unreachable!("labelling is given CTL only"),
        }
    }
}
