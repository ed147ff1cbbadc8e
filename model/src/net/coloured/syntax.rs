//! Reads the `<structure>` of a label as a term, and checks its sort.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use roxmltree::Node as Element;

use super::MAX_ARCS;
use super::sorts::{BOOL, Basic, DOT, Declarations, Sort};
use super::terms::{Bag, Term};
use crate::xml::{child, elements, name};
use crate::{Error, suggestion};

/// The sort that a term's surroundings ask for, if they tell.
type Expected<'s> = Option<&'s [usize]>;

/// The names of each comparison in the standard and in TAPAAL, with the orders that it accepts.
const COMPARISONS: [(&[&str], &[Ordering]); 6] = [
    (&["equality", "eq"], &[Equal]),
    (&["inequality", "neq"], &[Less, Greater]),
    (&["lessthan", "lt", "ltp"], &[Less]),
    (&["lessthanorequal", "leq"], &[Less, Equal]),
    (&["greaterthan", "gt", "gtp"], &[Greater]),
    (&["greaterthanorequal", "geq"], &[Greater, Equal]),
];

impl<'a> Declarations<'a> {
    /// The one element in a label's `<structure>`. Its `<text>` is only for people.
    pub fn structure(&self, label: Element<'a, 'a>) -> Result<Element<'a, 'a>, Error> {
        let Some(structure) = child(label, "structure") else {
            let message =
                format!("`<{}>` has no `<structure>`, and its text is not read", name(label));
            return Err(self.error(label, message));
        };
        self.fixed_operands(structure).map(|[only]| only)
    }

    /// A label that is a multiset over a sort.
    pub fn bag_label(&mut self, label: Element<'a, 'a>, sort: &[usize]) -> Result<Bag, Error> {
        let element = self.structure(label)?;
        let (bag, found) = self.bag(element, Some(sort))?;
        self.require_sort(element, &found, sort)?;
        match bag.extent() {
            (entries, tokens) if entries <= MAX_ARCS as u64 && tokens < u64::MAX => Ok(bag),
            _ => Err(self.error(element, "this multiset is too large")),
        }
    }

    /// A term that is true or false.
    pub fn truth(&mut self, element: Element<'a, 'a>) -> Result<Term, Error> {
        let (term, sort) = self.term(element, Some(&[BOOL]))?;
        self.require_sort(element, &sort, &[BOOL]).map(|()| term)
    }

    fn require_sort(
        &self,
        element: Element,
        found: &[usize],
        wanted: &[usize],
    ) -> Result<(), Error> {
        if found == wanted {
            return Ok(());
        }
        let (found, wanted) = (self.colour_name(found, 0), self.colour_name(wanted, 0));
        let message = format!("this has the sort of `{found}`, where that of `{wanted}` is needed");
        Err(self.error(element, message))
    }

    fn operands(&self, element: Element<'a, 'a>) -> Result<Vec<Element<'a, 'a>>, Error> {
        let unwrap = |operand| match name(operand) {
            "subterm" => match elements(operand).collect::<Vec<_>>()[..] {
                [only] => Ok(only),
                _ => Err(self.error(operand, "a `<subterm>` has one element")),
            },
            _ => Ok(operand),
        };
        self.first(element)?;
        elements(element).map(unwrap).collect()
    }

    fn fixed_operands<const N: usize>(
        &self,
        element: Element<'a, 'a>,
    ) -> Result<[Element<'a, 'a>; N], Error> {
        self.operands(element)?.try_into().map_err(|found: Vec<_>| {
            let message =
                format!("`<{}>` takes {N} operand(s), not {}", name(element), found.len());
            self.error(element, message)
        })
    }

    fn bag(&mut self, element: Element<'a, 'a>, expected: Expected) -> Result<(Bag, Sort), Error> {
        match name(element) {
            "all" | "empty" => {
                let sort = self.sort(self.first(element)?)?;
                let is_all = name(element) == "all";
                Ok((if is_all { Bag::All(self.size(&sort)) } else { Bag::Sum(Vec::new()) }, sort))
            }
            "add" if let (None, Some(sort)) = (elements(element).next(), expected) => {
                Ok((Bag::Sum(Vec::new()), sort.to_vec()))
            }
            "add" => {
                let (bags, sort) = self.bags(element, &self.operands(element)?, expected)?;
                Ok((Bag::Sum(bags), sort))
            }
            "subtract" => {
                let (mut bags, sort) = self.bags(element, &self.operands(element)?, expected)?;
                let whole = bags.remove(0);
                Ok((Bag::Difference(whole.into(), Bag::Sum(bags).into()), sort))
            }
            "numberof" | "scalarproduct" => {
                let mut operands = self.operands(element)?;
                let mut factor = 1;
                if name(operands[0]) == "numberconstant" {
                    let number = operands.remove(0);
                    factor = self.attribute(number, "value")?.trim().parse().map_err(|_| {
                        self.error(number, format!("expected a number from 0 to {}", u32::MAX))
                    })?;
                }
                let (bags, sort) = self.bags(element, &operands, expected)?;
                Ok((Bag::Times(factor, Bag::Sum(bags).into()), sort))
            }
            "tuple" => {
                let (factors, sort) = self.factors(element, expected, Self::bag)?;
                let single = |(bag, size): &(Bag, u32)| match bag {
                    Bag::One(term) => Some((term.clone(), *size)),
                    _ => None,
                };
                let terms: Option<Vec<_>> = factors.iter().map(single).collect();
                Ok((
                    terms.map_or(Bag::Product(factors), |terms| Bag::One(Term::Tuple(terms))),
                    sort,
                ))
            }
            _ => {
                let (term, sort) = self.term(element, expected)?;
                Ok(self.members(&term, &sort, expected).unwrap_or((Bag::One(term), sort)))
            }
        }
    }

    /// Where a class of a partition stands for colours of the divided sort, it is all its members.
    fn members(&self, term: &Term, sort: &[usize], expected: Expected) -> Option<(Bag, Sort)> {
        let &Term::Constant(class) = term else { return None };
        let partition = self.partitions.values().find(|partition| sort == [partition.classes])?;
        let one = |&colour: &u32| Bag::One(Term::Constant(colour));
        let members = partition.members[class as usize].iter().map(one);
        (expected != Some(sort)).then(|| (Bag::Sum(members.collect()), vec![partition.divided]))
    }

    /// One or more bags over one sort.
    fn bags(
        &mut self,
        element: Element,
        operands: &[Element<'a, 'a>],
        expected: Expected,
    ) -> Result<(Vec<Bag>, Sort), Error> {
        let (mut bags, mut common) = (Vec::new(), None::<Sort>);
        for &operand in operands {
            let (bag, sort) = self.bag(operand, common.as_deref().or(expected))?;
            self.require_sort(operand, &sort, common.get_or_insert_with(|| sort.clone()))?;
            bags.push(bag);
        }
        Ok((bags, common.ok_or_else(|| self.error(element, "a number of what?"))?))
    }

    /// The factors of a tuple, each with the size of its sort.
    fn factors<T>(
        &mut self,
        element: Element<'a, 'a>,
        expected: Expected,
        read: impl Fn(&mut Self, Element<'a, 'a>, Expected) -> Result<(T, Sort), Error>,
    ) -> Result<(Vec<(T, u32)>, Sort), Error> {
        let (operands, mut factors, mut product) =
            (self.operands(element)?, Vec::new(), Sort::new());
        for &operand in &operands {
            let next = expected.and_then(|sort| sort.get(product.len()..=product.len()));
            let (factor, sort) =
                read(self, operand, if operands.len() == 1 { expected } else { next })?;
            factors.push((factor, self.size(&sort)));
            product.extend(sort);
            self.require_small(element, &product)?;
        }
        Ok((factors, product))
    }

    fn term(
        &mut self,
        element: Element<'a, 'a>,
        expected: Expected,
    ) -> Result<(Term, Sort), Error> {
        match name(element) {
            "variable" => {
                let id = self.attribute(element, "refvariable")?;
                let Some(&variable) = self.variable_numbers.get(id) else {
                    let hint = suggestion(id, self.variable_numbers.keys());
                    return Err(self.error(element, format!("no variable `{id}`{hint}")));
                };
                Ok((Term::Variable(variable), self.variables[variable].sort.clone()))
            }
            "useroperator" | "dotconstant" | "booleanconstant" | "finiteintrangeconstant" => {
                let (basic, colour) = self.constant(element, expected)?;
                Ok((Term::Constant(colour), vec![basic]))
            }
            "successor" | "predecessor" => self.shift(element, expected),
            "tuple" => {
                let (factors, sort) = self.factors(element, expected, Self::term)?;
                Ok((Term::Tuple(factors), sort))
            }
            "partitionelementof" => self.class(element),
            _ => Ok((self.condition(element)?, vec![BOOL])),
        }
    }

    fn constant(
        &mut self,
        element: Element<'a, 'a>,
        expected: Expected,
    ) -> Result<(usize, u32), Error> {
        match name(element) {
            "dotconstant" => Ok((DOT, 0)),
            "booleanconstant" => match self.attribute(element, "value")? {
                "true" | "1" => Ok((BOOL, 1)),
                "false" | "0" => Ok((BOOL, 0)),
                other => Err(self.error(element, format!("`{other}` is neither true nor false"))),
            },
            "finiteintrangeconstant" => {
                let (value, sort) =
                    (self.integer(element, "value")?, self.sort(self.first(element)?)?);
                match self.basics[sort[0]] {
                    Basic::Range { start, size } if (0..size.into()).contains(&(value - start)) => {
                        Ok((sort[0], (value - start) as u32))
                    }
                    _ => Err(self.error(element, format!("{value} is outside its range"))),
                }
            }
            _ => {
                let id = self.attribute(element, "declaration")?;
                let bearers = self.constants.get(id).map_or(&[][..], Vec::as_slice);
                let fitting = bearers.iter().find(|bearer| expected == Some(&[bearer.0]));
                match (fitting, bearers) {
                    (Some(&constant), _) | (None, &[constant]) => Ok(constant),
                    (None, []) if id == "dot" => Ok((DOT, 0)),
                    (None, []) => {
                        let hint = suggestion(id, self.constants.keys());
                        Err(self.error(element, format!("no colour `{id}`{hint}")))
                    }
                    _ => Err(self.error(element, format!("several sorts have a colour `{id}`"))),
                }
            }
        }
    }

    fn shift(
        &mut self,
        element: Element<'a, 'a>,
        expected: Expected,
    ) -> Result<(Term, Sort), Error> {
        let [operand] = self.fixed_operands(element)?;
        let (of, sort) = self.term(operand, expected)?;
        let is_cyclic = matches!(
            self.basics[sort[0]],
            Basic::Range { .. } | Basic::Enumeration { is_cyclic: true, .. }
        );
        if sort.len() > 1 || !is_cyclic {
            return Err(self.error(element, "this needs a cyclic enumeration or a range"));
        }
        let size = self.size(&sort);
        let by = if name(element) == "successor" { 1 } else { size - 1 };
        Ok((Term::Shift { of: of.into(), by, size }, sort))
    }

    fn class(&mut self, element: Element<'a, 'a>) -> Result<(Term, Sort), Error> {
        let [operand] = self.fixed_operands(element)?;
        let (of, sort) = self.term(operand, None)?;
        let id = self.attribute(element, "refpartition")?;
        let partition = self.partitions.get(id);
        let partition =
            partition.ok_or_else(|| self.error(element, format!("no partition `{id}`")))?;
        self.require_sort(operand, &sort, &[partition.divided])?;
        let mut classes = vec![Vec::new(); self.size(&sort) as usize];
        for (class, members) in (0..).zip(&partition.members) {
            members.iter().for_each(|&colour| classes[colour as usize].push(class));
        }
        if classes.iter().any(|classes| classes.len() != 1) {
            return Err(self.error(element, format!("`{id}` must have each colour once")));
        }
        Ok((Term::Class { of: of.into(), classes: classes.concat() }, vec![partition.classes]))
    }

    fn condition(&mut self, element: Element<'a, 'a>) -> Result<Term, Error> {
        match name(element) {
            "and" | "or" => {
                let operands = self.operands(element)?.into_iter();
                let terms =
                    operands.map(|operand| self.truth(operand)).collect::<Result<_, _>>()?;
                Ok(if name(element) == "and" { Term::And(terms) } else { Term::Or(terms) })
            }
            "not" => {
                let [operand] = self.fixed_operands(element)?;
                Ok(Term::Not(self.truth(operand)?.into()))
            }
            "imply" => {
                let [premise, conclusion] = self.fixed_operands(element)?;
                Ok(Term::Or(vec![Term::Not(self.truth(premise)?.into()), self.truth(conclusion)?]))
            }
            other => match COMPARISONS.iter().find(|(names, _)| names.contains(&other)) {
                Some(&(_, accepted)) => self.comparison(element, accepted),
                None => Err(self.unsupported(element)),
            },
        }
    }

    fn comparison(
        &mut self,
        element: Element<'a, 'a>,
        accepted: &'static [Ordering],
    ) -> Result<Term, Error> {
        let [first, second] = self.fixed_operands(element)?;
        // A constant's sort may depend on the other side.
        let (left, right) = if name(first) == "useroperator" {
            let right = self.term(second, None)?;
            (self.term(first, Some(&right.1))?, right)
        } else {
            let left = self.term(first, None)?;
            let right = self.term(second, Some(&left.1))?;
            (left, right)
        };
        let start = |sort: &[usize]| match (sort.len(), &self.basics[sort[0]]) {
            (1, Basic::Range { start, .. }) => Some(*start),
            _ => None,
        };
        let offset = match start(&left.1).zip(start(&right.1)) {
            Some((left, right)) => left - right,
            None => self.require_sort(second, &right.1, &left.1).map(|()| 0)?,
        };
        Ok(Term::Compare { left: left.0.into(), offset, right: right.0.into(), accepted })
    }
}
