//! The terms of coloured nets. Changed bytes seldom make well-formed XML, so each byte here picks
//! an element of a term, in a net that is otherwise fixed.

#![no_main]

use certl_fuzz::{question, step};
use certl_model::{Format, Model, Source};

const DECLARATIONS: &str = "<namedsort id='c'><cyclicenumeration><feconstant id='a'/>
    <feconstant id='b'/></cyclicenumeration></namedsort>
    <namedsort id='r'><finiteintrange start='-1' end='1'/></namedsort>
    <namedsort id='cr'><productsort><usersort declaration='c'/><usersort declaration='r'/>
    </productsort></namedsort>
    <partition id='p'><usersort declaration='c'/><partitionelement id='both'>
    <useroperator declaration='a'/><useroperator declaration='b'/></partitionelement></partition>
    <variabledecl id='x'><usersort declaration='c'/></variabledecl>
    <variabledecl id='n'><usersort declaration='r'/></variabledecl>
    <variabledecl id='t'><usersort declaration='cr'/></variabledecl>";

const LEAVES: [&str; 14] = [
    "<variable refvariable='x'/>",
    "<variable refvariable='n'/>",
    "<variable refvariable='t'/>",
    "<useroperator declaration='a'/>",
    "<useroperator declaration='both'/>",
    "<finiteintrangeconstant value='1'><usersort declaration='r'/></finiteintrangeconstant>",
    "<booleanconstant value='true'/>",
    "<dotconstant/>",
    "<numberconstant value='0'/>",
    "<numberconstant value='4294967295'/>",
    "<all><usersort declaration='c'/></all>",
    "<all><usersort declaration='r'/></all>",
    "<all><usersort declaration='cr'/></all>",
    "<empty><usersort declaration='c'/></empty>",
];

const OPERATORS: [&str; 13] = [
    "add",
    "subtract",
    "numberof",
    "tuple",
    "successor",
    "predecessor",
    "partitionelementof",
    "and",
    "or",
    "not",
    "imply",
    "equality",
    "lessthan",
];

const SORTS: [&str; 5] = ["c", "r", "cr", "p", "dot"];

fn term(bytes: &mut impl Iterator<Item = usize>) -> String {
    let byte = bytes.next().unwrap_or(0);
    let Some(operator) = (byte % 32).checked_sub(LEAVES.len()).and_then(|at| OPERATORS.get(at))
    else {
        return LEAVES[byte % 32 % LEAVES.len()].to_owned();
    };
    let operands: String =
        (0..byte / 32 % 4).map(|_| format!("<subterm>{}</subterm>", term(bytes))).collect();
    format!("<{operator} refpartition='p'>{operands}</{operator}>")
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.iter().take(200).map(|&byte| usize::from(byte));
    let sort = SORTS[bytes.next().unwrap_or(0) % SORTS.len()];
    let [marking, guard, input, output] = [(); 4].map(|()| term(&mut bytes));
    let text = format!(
        "<net><declaration><structure><declarations>{DECLARATIONS}</declarations></structure>
        </declaration><place id='q'><type><structure><usersort declaration='{sort}'/></structure></type>
        <hlinitialMarking><structure>{marking}</structure></hlinitialMarking></place>
        <transition id='u'><condition><structure>{guard}</structure></condition></transition>
        <arc source='q' target='u'><hlinscription><structure>{input}</structure></hlinscription></arc>
        <arc source='u' target='q'><hlinscription><structure>{output}</structure></hlinscription></arc>
        </net>"
    );
    if let Ok(model) = Model::parse(&Source::new("input", text), Format::Pnml) {
        let specification = Source::new("spec", "EF (q > 1 & fireable(u))");
        _ = question(model, &specification).and_then(|question| step(&question));
    }
});
