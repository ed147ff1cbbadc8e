//! The syntax tree of a generated SMV program.

use super::types::{Domain, Sort, Value};
use crate::temporal::Temporal;

/// The modules of a program, in the order of its text.
#[derive(Clone, Debug)]
pub(crate) struct Tree(pub Vec<Module>);

#[derive(Clone, Debug)]
pub(crate) struct Module {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub items: Vec<Item>,
}

/// A declaration, an assignment, a constraint or a specification.
#[derive(Clone, Debug)]
pub(crate) enum Item {
    /// Declares every symbol, since an expression may name one that no variable has.
    Constants,
    Variable(Declaration),
    Instance {
        name: &'static str,
        module: &'static str,
        is_process: bool,
        arguments: Vec<Expression>,
    },
    Define(&'static str, Expression),
    Assign {
        moment: Moment,
        target: Reference,
        value: Expression,
    },
    Constraint(Section, Expression),
    Specification {
        name: Option<String>,
        claim: Claim<Expression>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Declaration {
    pub name: &'static str,
    pub storage: Storage,
    /// The bounds, if this is an array, from the outermost dimension on.
    pub bounds: Vec<(i128, i128)>,
    pub domain: Domain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    State,
    Frozen,
    Input,
}

/// When an assignment holds: `init(x) :=`, `next(x) :=` or `x :=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Moment {
    Initial,
    Next,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Section {
    Init,
    Invar,
    Trans,
    Fairness,
    Justice,
}

/// A property.
#[derive(Clone, Debug)]
pub(crate) enum Claim<Atom> {
    Ctl(Temporal<Atom>),
    Ltl(Temporal<Atom>),
    CtlStar(Temporal<Atom>),
    Invariant(Atom),
}

/// A name with dots, and its indexes.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    pub path: String,
    pub indexes: Vec<Expression>,
}

#[derive(Clone, Debug)]
pub(crate) enum Expression {
    /// A value, and one of its spellings.
    Constant(Value, String),
    Name(Reference),
    Next(Box<Expression>),
    Not(Box<Expression>),
    Minus(Box<Expression>),
    Binary(Binary, Box<Expression>, Box<Expression>),
    Call(Function, Vec<Expression>),
    /// The bits of a word from the higher to the lower.
    Select(Box<Expression>, u32, u32),
    /// `condition ? then : otherwise`.
    Choice(Box<[Expression; 3]>),
    /// Guarded values, and that of the last branch, whose guard is `TRUE`.
    Case(Vec<(Expression, Expression)>, Box<Expression>),
    Set(Vec<Expression>),
    Range(i128, i128),
    /// Parentheses that precedence may not need.
    Group(Box<Expression>),
    /// An expression with its sort, so that shrinking can put another in its place.
    Sorted(Sort, Box<Expression>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Concatenate,
    Times,
    Divide,
    Modulo,
    Plus,
    Minus,
    ShiftLeft,
    ShiftRight,
    Union,
    In,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    And,
    Or,
    Xor,
    Xnor,
    Iff,
    Implies,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Abs,
    Min,
    Max,
    Count,
    ToInt,
    Bool,
    Word1,
    Signed,
    Unsigned,
    Extend,
    Resize,
    UwConst,
    SwConst,
}

impl Expression {
    pub fn constant(value: Value) -> Expression {
        Expression::Constant(value, value.text())
    }

    pub fn integer(number: i128) -> Expression {
        Expression::constant(Value::Integer(number))
    }

    pub fn name(path: &str) -> Expression {
        Expression::Name(Reference { path: path.to_owned(), indexes: Vec::new() })
    }

    pub fn binary(self, operator: Binary, right: Expression) -> Expression {
        Expression::Binary(operator, Box::new(self), Box::new(right))
    }

    pub fn sorted(self, sort: Sort) -> Expression {
        Expression::Sorted(sort, Box::new(self))
    }

    /// The expressions directly within this one.
    pub fn operands(&self) -> Vec<&Expression> {
        use Expression::*;
        match self {
            Constant(..) | Range(..) => Vec::new(),
            Name(reference) => reference.indexes.iter().collect(),
            Next(a) | Not(a) | Minus(a) | Select(a, ..) | Group(a) | Sorted(_, a) => vec![a],
            Binary(_, a, b) => vec![a, b],
            Call(_, all) | Set(all) => all.iter().collect(),
            Choice(all) => all.iter().collect(),
            Case(branches, last) => {
                branches.iter().flat_map(|(guard, value)| [guard, value]).chain([&**last]).collect()
            }
        }
    }
}
