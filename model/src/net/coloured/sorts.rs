//! The declarations of a coloured net: its sorts, their constants, and its variables.

use std::collections::{HashMap, HashSet};

use roxmltree::Node as Element;

use super::MAX_PLACES;
use crate::xml::{self, child, elements, name};
use crate::{Error, Source, suggestion};

/// The longest chain of sorts that are defined by each other, and the most factors of a product.
const MAX_DEPTH: usize = 64;

/// A sort that is no product.
#[derive(Clone, Debug)]
pub(super) enum Basic {
    Dot,
    Bool,
    Range { start: i64, size: u32 },
    Enumeration { names: Vec<String>, is_cyclic: bool },
}

/// A product of basic sorts, each by its position in [`Declarations`]. Products within a product
/// are flattened. A colour is a number, with the last factor as its lowest digit.
pub(super) type Sort = Vec<usize>;

pub(super) const DOT: usize = 0;
pub(super) const BOOL: usize = 1;

/// A declared constant: its sort, and its position in that sort.
pub(super) type Constant = (usize, u32);

pub(super) struct Variable {
    pub name: String,
    pub sort: Sort,
}

/// A sort's division into classes. The classes are the constants of a sort of their own.
pub(super) struct Partition {
    pub divided: usize,
    pub classes: usize,
    pub members: Vec<Vec<u32>>,
}

pub(super) struct Declarations<'a> {
    pub source: &'a Source,
    pub basics: Vec<Basic>,
    /// The elements that declare sorts, and the sorts of those that have been read.
    named: HashMap<&'a str, Element<'a, 'a>>,
    sorts: HashMap<&'a str, Sort>,
    ranges: HashMap<(i64, i64), usize>,
    /// TAPAAL lets the constants of different sorts have one id.
    pub constants: HashMap<&'a str, Vec<Constant>>,
    pub partitions: HashMap<&'a str, Partition>,
    pub variables: Vec<Variable>,
    pub variable_numbers: HashMap<&'a str, usize>,
}

impl<'a> Declarations<'a> {
    pub fn read(source: &'a Source, declarations: &[Element<'a, 'a>]) -> Result<Self, Error> {
        let mut all = Declarations {
            source,
            basics: vec![Basic::Dot, Basic::Bool],
            named: HashMap::new(),
            sorts: HashMap::new(),
            ranges: HashMap::new(),
            constants: HashMap::new(),
            partitions: HashMap::new(),
            variables: Vec::new(),
            variable_numbers: HashMap::new(),
        };
        let lists = declarations.iter().filter_map(|&list| child(list, "structure"));
        let entries: Vec<Element> = lists.flat_map(elements).flat_map(elements).collect();
        for &entry in entries.iter().filter(|&&entry| name(entry) != "variabledecl") {
            if !matches!(name(entry), "namedsort" | "partition") {
                return Err(all.unsupported(entry));
            }
            if all.named.insert(all.attribute(entry, "id")?, entry).is_some() {
                return Err(all.error(entry, "this sort is declared twice"));
            }
        }
        for &entry in &entries {
            let id = all.attribute(entry, "id")?;
            if name(entry) != "variabledecl" {
                all.named_sort(entry, id, 0)?;
                continue;
            }
            let sort = all.sort(all.first(entry)?)?;
            if all.variable_numbers.insert(id, all.variables.len()).is_some() {
                return Err(all.error(entry, "this variable is declared twice"));
            }
            all.variables
                .push(Variable { name: entry.attribute("name").unwrap_or(id).into(), sort });
        }
        Ok(all)
    }

    pub fn error(&self, element: Element, message: impl Into<String>) -> Error {
        xml::error(self.source, element, message)
    }

    pub fn unsupported(&self, element: Element) -> Error {
        self.error(element, format!("`<{}>` is not supported in a coloured net", name(element)))
    }

    pub fn attribute(&self, element: Element<'a, 'a>, wanted: &str) -> Result<&'a str, Error> {
        xml::attribute(self.source, element, wanted)
    }

    pub fn integer(&self, element: Element<'a, 'a>, wanted: &str) -> Result<i64, Error> {
        let text = self.attribute(element, wanted)?;
        let number = text.trim().parse::<i32>().map(i64::from);
        number.map_err(|_| self.error(element, format!("`{text}` is no integer of 32 bits")))
    }

    pub fn first(&self, element: Element<'a, 'a>) -> Result<Element<'a, 'a>, Error> {
        let empty = || self.error(element, format!("`<{}>` is empty", name(element)));
        elements(element).next().ok_or_else(empty)
    }

    /// The sort that an element describes.
    pub fn sort(&mut self, element: Element<'a, 'a>) -> Result<Sort, Error> {
        self.nested_sort(element, 0)
    }

    fn nested_sort(&mut self, element: Element<'a, 'a>, depth: usize) -> Result<Sort, Error> {
        if depth > MAX_DEPTH {
            return Err(self.error(element, "this sort is defined by itself, or nests too deep"));
        }
        let basic = match name(element) {
            "dot" => DOT,
            "bool" => BOOL,
            "finiteintrange" => self.range(element)?,
            "cyclicenumeration" | "finiteenumeration" => self.enumeration(element, "feconstant")?,
            "usersort" => {
                return self.named_sort(element, self.attribute(element, "declaration")?, depth);
            }
            "productsort" => {
                let mut product = Sort::new();
                for factor in elements(element) {
                    product.extend(self.nested_sort(factor, depth + 1)?);
                    self.require_small(element, &product)?;
                }
                return self.first(element).map(|_| product);
            }
            _ => return Err(self.unsupported(element)),
        };
        Ok(vec![basic])
    }

    fn named_sort(&mut self, at: Element, id: &'a str, depth: usize) -> Result<Sort, Error> {
        if let Some(sort) = self.sorts.get(id) {
            return Ok(sort.clone());
        }
        let sort = match self.named.get(id) {
            Some(&entry) if name(entry) == "partition" => vec![self.partition(entry, id, depth)?],
            Some(&entry) => self.nested_sort(self.first(entry)?, depth + 1)?,
            None if id == "dot" => vec![DOT],
            None => {
                let hint = suggestion(id, self.named.keys());
                return Err(self.error(at, format!("no sort `{id}`{hint}")));
            }
        };
        self.sorts.insert(id, sort.clone());
        Ok(sort)
    }

    /// Two ranges with the same ends are one sort.
    fn range(&mut self, element: Element<'a, 'a>) -> Result<usize, Error> {
        let (start, end) = (self.integer(element, "start")?, self.integer(element, "end")?);
        if !(1..=MAX_PLACES as i64).contains(&(end - start + 1)) {
            return Err(self.error(element, format!("a range has 1 to {MAX_PLACES} numbers")));
        }
        Ok(*self.ranges.entry((start, end)).or_insert_with(|| {
            self.basics.push(Basic::Range { start, size: (end - start + 1) as u32 });
            self.basics.len() - 1
        }))
    }

    /// A new sort, whose constants are an element's children. A partition starts with another child.
    fn enumeration(&mut self, element: Element<'a, 'a>, kind: &str) -> Result<usize, Error> {
        let (basic, mut ids, mut names) = (self.basics.len(), Vec::new(), Vec::new());
        for (position, constant) in (0..).zip(elements(element).skip((kind != "feconstant").into()))
        {
            if name(constant) != kind {
                return Err(self.unsupported(constant));
            }
            let id = self.attribute(constant, "id")?;
            let bearers = self.constants.entry(id).or_default();
            if bearers.last().is_some_and(|other| other.0 == basic) {
                return Err(self.error(constant, format!("the id `{id}` is used twice")));
            }
            bearers.push((basic, position));
            ids.push(id.to_owned());
            names.push(constant.attribute("name").unwrap_or(id).to_owned());
        }
        if ids.is_empty() {
            return Err(self.error(element, "this sort has no colour"));
        }
        let are_distinct = names.iter().collect::<HashSet<_>>().len() == names.len();
        let is_cyclic = name(element) == "cyclicenumeration";
        self.basics
            .push(Basic::Enumeration { names: if are_distinct { names } else { ids }, is_cyclic });
        Ok(basic)
    }

    fn partition(
        &mut self,
        entry: Element<'a, 'a>,
        id: &'a str,
        depth: usize,
    ) -> Result<usize, Error> {
        let [divided] = self.nested_sort(self.first(entry)?, depth + 1)?[..] else {
            return Err(self.error(entry, "a partition of a product is not supported"));
        };
        let classes = self.enumeration(entry, "partitionelement")?;
        let member = |constant: Element<'a, 'a>| {
            let bearers = self.constants.get(self.attribute(constant, "declaration")?);
            let own = bearers.into_iter().flatten().find(|bearer| bearer.0 == divided);
            own.map(|own| own.1)
                .ok_or_else(|| self.error(constant, "this is no colour of the sort"))
        };
        let members = elements(entry).skip(1).map(|class| elements(class).map(member).collect());
        let members = members.collect::<Result<_, _>>()?;
        self.partitions.insert(id, Partition { divided, classes, members });
        Ok(classes)
    }

    pub fn require_small(&self, element: Element, sort: &[usize]) -> Result<(), Error> {
        let sizes = sort.iter().map(|&basic| self.size(&[basic]) as usize);
        if sort.len() > MAX_DEPTH || sizes.fold(1, usize::saturating_mul) > MAX_PLACES {
            let message =
                format!("this sort has more than {MAX_PLACES} colours or {MAX_DEPTH} factors");
            return Err(self.error(element, message));
        }
        Ok(())
    }

    /// The number of colours.
    pub fn size(&self, sort: &[usize]) -> u32 {
        let size = |&basic: &usize| match &self.basics[basic] {
            Basic::Dot => 1,
            Basic::Bool => 2,
            Basic::Range { size, .. } => *size,
            Basic::Enumeration { names, .. } => names.len() as u32,
        };
        sort.iter().map(size).product()
    }

    /// A colour's name: that of each factor, with commas between.
    pub fn colour_name(&self, sort: &[usize], mut colour: u32) -> String {
        let mut parts = Vec::new();
        for &basic in sort.iter().rev() {
            let size = self.size(&[basic]);
            let digit = colour % size;
            parts.push(match &self.basics[basic] {
                Basic::Dot => "dot".to_owned(),
                Basic::Bool => (digit == 1).to_string(),
                Basic::Range { start, .. } => (start + i64::from(digit)).to_string(),
                Basic::Enumeration { names, .. } => names[digit as usize].clone(),
            });
            colour /= size;
        }
        parts.reverse();
        parts.join(",")
    }
}
