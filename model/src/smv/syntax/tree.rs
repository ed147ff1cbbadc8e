//! The syntax tree of a program.

use std::sync::Arc;

use certl_logic::{Binary, Bounds, Unary};

use crate::circuit::Role;

/// An expression, with the place of its text in bytes.
#[derive(Debug)]
pub struct Expression {
    pub at: usize,
    pub form: Form,
    /// Whether there is a temporal operator in it.
    pub is_temporal: bool,
    /// The longest way down to a leaf, which bounds every recursion over the tree.
    pub height: usize,
}

pub type Tree = Arc<Expression>;

#[derive(Debug)]
pub enum Form {
    Boolean(bool),
    Number(i64),
    Word {
        signed: bool,
        width: usize,
        value: u64,
    },
    Name(String),
    Itself,
    Field(Tree, String),
    Index(Tree, Tree),
    /// `w[high:low]`.
    Slice(Tree, Tree, Tree),
    Not(Tree),
    Minus(Tree),
    Call(Function, Vec<Tree>),
    /// Operands with operators of one precedence between them. Flat, since real chains are very long.
    Chain(Tree, Vec<Link>),
    /// Also `c ? a : b`, with `TRUE` for the last condition.
    Case(Vec<(Tree, Tree)>),
    Set(Vec<Tree>),
    Array(Vec<Tree>),
    Prefix(Unary, Option<Bounds>, Tree),
    /// `E[a U b]` or `A[a U b]`.
    Until(Binary, Option<Bounds>, Tree, Tree),
}

/// An operator of a chain, with its place and the operand after it.
#[derive(Debug)]
pub struct Link {
    pub operator: Operator,
    pub at: usize,
    pub operand: Tree,
}

impl Form {
    /// Whether it may be the name of something that is declared.
    pub fn is_reference(&self) -> bool {
        matches!(self, Form::Name(_) | Form::Itself | Form::Field(..) | Form::Index(..))
    }

    pub fn operands(&self) -> Vec<&Tree> {
        use Form::*;
        match self {
            Boolean(_) | Number(_) | Word { .. } | Name(_) | Itself => Vec::new(),
            Field(a, _) | Not(a) | Minus(a) | Prefix(_, _, a) => vec![a],
            Index(a, b) | Until(_, _, a, b) => vec![a, b],
            Slice(a, b, c) => vec![a, b, c],
            Call(_, list) | Set(list) | Array(list) => list.iter().collect(),
            Chain(first, links) => {
                [first].into_iter().chain(links.iter().map(|link| &link.operand)).collect()
            }
            Case(branches) => branches.iter().flat_map(|(c, value)| [c, value]).collect(),
        }
    }

    pub fn at(self, at: usize) -> Tree {
        let operands = self.operands();
        let height = 1 + operands.iter().map(|operand| operand.height).max().unwrap_or(0);
        let is_temporal = match &self {
            Form::Prefix(..) | Form::Until(..) => true,
            Form::Chain(_, links) if links[0].operator.precedence() == UNTIL => true,
            _ => operands.iter().any(|operand| operand.is_temporal),
        };
        Arc::new(Expression { at, form: self, is_temporal, height })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Implies,
    Iff,
    Or,
    Xor,
    Xnor,
    And,
    Until,
    Release,
    Since,
    Trigger,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Union,
    Range,
    ShiftLeft,
    ShiftRight,
    Plus,
    Minus,
    Times,
    Divide,
    Modulo,
    Concatenate,
}

/// Precedences that the parser and the printer name. A higher one binds tighter.
pub const LOOSEST: u8 = 1;
pub const CONDITIONAL: u8 = 3;
pub const UNTIL: u8 = 6;
pub const RELATION: u8 = 7;
pub const SHIFT: u8 = 11;
pub const PRIMARY: u8 = 15;

/// The spelling and the precedence of each operator, in the order of the variants.
const OPERATORS: [(&str, Operator, u8); 27] = [
    ("->", Operator::Implies, LOOSEST),
    ("<->", Operator::Iff, 2),
    ("|", Operator::Or, 4),
    ("xor", Operator::Xor, 4),
    ("xnor", Operator::Xnor, 4),
    ("&", Operator::And, 5),
    ("U", Operator::Until, UNTIL),
    ("V", Operator::Release, UNTIL),
    ("S", Operator::Since, UNTIL),
    ("T", Operator::Trigger, UNTIL),
    ("=", Operator::Equal, RELATION),
    ("!=", Operator::Unequal, RELATION),
    ("<", Operator::Less, RELATION),
    ("<=", Operator::AtMost, RELATION),
    (">", Operator::Greater, RELATION),
    (">=", Operator::AtLeast, RELATION),
    ("in", Operator::In, 8),
    ("union", Operator::Union, 9),
    ("..", Operator::Range, 10),
    ("<<", Operator::ShiftLeft, SHIFT),
    (">>", Operator::ShiftRight, SHIFT),
    ("+", Operator::Plus, 12),
    ("-", Operator::Minus, 12),
    ("*", Operator::Times, 13),
    ("/", Operator::Divide, 13),
    ("mod", Operator::Modulo, 13),
    ("::", Operator::Concatenate, 14),
];

impl Operator {
    pub fn named(text: &str) -> Option<Operator> {
        OPERATORS.iter().find(|row| row.0 == text).map(|row| row.1)
    }

    pub fn name(self) -> &'static str {
        OPERATORS[self as usize].0
    }

    pub fn precedence(self) -> u8 {
        OPERATORS[self as usize].2
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Next,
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
    SizeOf,
    UnsignedConstant,
    SignedConstant,
}

/// Each function with the number of its operands; `count` takes any number.
const FUNCTIONS: [(&str, Function, Option<usize>); 15] = [
    ("next", Function::Next, Some(1)),
    ("abs", Function::Abs, Some(1)),
    ("min", Function::Min, Some(2)),
    ("max", Function::Max, Some(2)),
    ("count", Function::Count, None),
    ("toint", Function::ToInt, Some(1)),
    ("bool", Function::Bool, Some(1)),
    ("word1", Function::Word1, Some(1)),
    ("signed", Function::Signed, Some(1)),
    ("unsigned", Function::Unsigned, Some(1)),
    ("extend", Function::Extend, Some(2)),
    ("resize", Function::Resize, Some(2)),
    ("sizeof", Function::SizeOf, Some(1)),
    ("uwconst", Function::UnsignedConstant, Some(2)),
    ("swconst", Function::SignedConstant, Some(2)),
];

impl Function {
    pub fn named(text: &str) -> Option<Function> {
        FUNCTIONS.iter().find(|row| row.0 == text).map(|row| row.1)
    }

    pub fn name(self) -> &'static str {
        FUNCTIONS[self as usize].0
    }

    pub fn arity(self) -> Option<usize> {
        FUNCTIONS[self as usize].2
    }
}

#[derive(Clone, Debug)]
pub enum Type {
    Boolean,
    Range(Tree, Tree),
    /// Each member is a [`Form::Name`] or a [`Form::Number`].
    Enumeration(Vec<Tree>),
    Word {
        signed: bool,
        width: Tree,
    },
    Array(Tree, Tree, Box<Type>),
}

/// Which value of a variable an assignment gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Moment {
    Initial,
    Next,
    Always,
}

/// The kinds of property, in the order in which NuSMV reports them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Ctl,
    Compute,
    Ltl,
    Psl,
    Invariant,
}

/// What a specification asks.
#[derive(Clone, Debug)]
pub enum Body {
    Formula(Tree),
    /// `MIN[from, to]` or `MAX[from, to]`.
    Delay {
        is_longest: bool,
        from: Tree,
        to: Tree,
    },
    /// The text of what is not checked.
    Unread(String),
}

impl Body {
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Body::Formula(formula) => vec![formula],
            Body::Delay { from, to, .. } => vec![from, to],
            Body::Unread(_) => Vec::new(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub name: Tree,
    pub module: String,
    pub arguments: Vec<Tree>,
    pub is_process: bool,
}

#[derive(Clone, Debug)]
pub struct Specification {
    pub at: usize,
    pub section: Section,
    pub name: Option<Tree>,
    pub body: Body,
    /// The instance after `IN`.
    pub within: Option<Tree>,
}

#[derive(Clone, Debug)]
pub enum Item {
    Variable {
        name: Tree,
        role: Role,
        is_frozen: bool,
        kind: Type,
    },
    Instance(Instance),
    /// `ISA`.
    Include {
        at: usize,
        module: String,
    },
    Define(Tree, Tree),
    Constant(String),
    Assign(Moment, Tree, Tree),
    /// `INIT`, `TRANS` or `INVAR`.
    Constraint(Moment, Tree),
    Fairness(Tree),
    /// If the first holds infinitely often, so does the second.
    Compassion(Tree, Tree),
    Specification(Specification),
}

#[derive(Debug)]
pub struct Module {
    pub at: usize,
    pub name: String,
    pub parameters: Vec<String>,
    pub items: Vec<Arc<Item>>,
}
