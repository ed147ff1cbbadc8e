//! Each operator, on all small operands, against Rust's own arithmetic.

use std::collections::BTreeSet;

use crate::initial;

type Operation = fn(i64, i64) -> Option<i64>;

#[test]
fn integer_operators_are_exact_and_divide_as_in_c() {
    let operations: [(&str, Operation); 14] = [
        ("a + b", |a, b| Some(a + b)),
        ("a - b", |a, b| Some(a - b)),
        ("a * b", |a, b| Some(a * b)),
        ("b = 0 ? 0 : a / b", |a, b| a.checked_div(b).or(Some(0))),
        ("b = 0 ? 0 : a mod b", |a, b| a.checked_rem(b).or(Some(0))),
        ("-a", |a, _| Some(-a)),
        ("abs(a) - min(a, b) * max(a, b)", |a, b| Some(a.abs() - a.min(b) * a.max(b))),
        ("toint(a < b)", |a, b| Some((a < b).into())),
        ("toint(a <= b)", |a, b| Some((a <= b).into())),
        ("count(a > b, a >= b, a != b)", |a, b| {
            Some([a > b, a >= b, a != b].map(i64::from).iter().sum())
        }),
        ("toint(bool(a))", |a, _| Some((a != 0).into())),
        ("toint(a in {b, 2..3})", |a, b| Some((a == b || a == 2 || a == 3).into())),
        ("a * 2147483647 / 2147483647", |a, _| Some(a)),
        ("a / 3 + a mod 4 - b * 2", |a, b| Some(a / 3 + a % 4 - b * 2)),
    ];
    for ((low, high), (first, last)) in
        [((-5, 6), (-4, 3)), ((0, 9), (0, 4)), ((3, 7), (1, 2)), ((-8, -1), (-1, -1))]
    {
        for (text, operation) in operations {
            let program = format!(
                "VAR a : {low}..{high}; b : {first}..{last}; r : -99..99; INIT r = ({text})"
            );
            let pairs = (low..=high).flat_map(|a| (first..=last).map(move |b| (a, b)));
            let state = |(a, b)| Some(format!("a = {a}, b = {b}, r = {}", operation(a, b)?));
            assert_eq!(initial(&program), pairs.filter_map(state).collect(), "{program}");
        }
    }
}

#[test]
fn word_operators_wrap_around() {
    let operations: [(&str, Operation); 11] = [
        ("a + b", |a, b| Some(a + b)),
        ("a - b", |a, b| Some(a - b)),
        ("a * b", |a, b| Some(a * b)),
        ("b = a - a ? a : a / b", |a, b| a.checked_div(b).or(Some(a))),
        ("b = a - a ? a : a mod b", |a, b| a.checked_rem(b).or(Some(a))),
        ("-a xor !b", |a, b| Some(-a ^ !b)),
        ("(a & b) | (a xnor b)", |a, b| Some((a & b) | !(a ^ b))),
        ("a < b ? a : b", |a, b| Some(a.min(b))),
        ("a << b[1:0]", |a, b| Some(a << (b & 3))),
        ("a >> toint(b[1:0])", |a, b| Some(a >> (b & 3))),
        ("resize(extend(a, 2) >> 1, 3)", |a, _| Some(a >> 1)),
    ];
    for (kind, values) in [("unsigned", 0..8), ("signed", -4..4)] {
        let word = |value: i64| match (
            values.start,
            (value - values.start).rem_euclid(8) + values.start,
        ) {
            (0, value) => format!("0ud3_{value}"),
            (_, value) => format!("{}0sd3_{}", if value < 0 { "-" } else { "" }, value.abs()),
        };
        for (text, operation) in operations {
            let program = format!(
                "VAR a : {kind} word[3]; b : {kind} word[3]; r : {kind} word[3]; INIT r = ({text})"
            );
            let pairs = values.clone().flat_map(|a| values.clone().map(move |b| (a, b)));
            let state = |(a, b)| {
                Some(format!("a = {}, b = {}, r = {}", word(a), word(b), word(operation(a, b)?)))
            };
            assert_eq!(
                initial(&program),
                pairs.filter_map(state).collect::<BTreeSet<_>>(),
                "{program}"
            );
        }
    }
}

#[test]
fn constants_and_casts_have_nusmv_s_values() {
    for identity in [
        "0h_f = 0b_1111 & 0o_17 = 0ud6_15 & 0ub4_10_10 = 0uH4_A",
        "0sd4_8 = 0sb4_1000 & -0sd4_8 = 0sb4_1000 & 0sh4_f = -0sd4_1",
        "resize(0sb4_0110, 2) = 0sb2_00 & resize(0sb4_1001, 2) = 0sb2_11 & resize(0ub4_0110, 2) = 0ub2_10",
        "toint(0sb4_1111) = -1 & toint(0ub4_1111) = 15 & toint(TRUE) = 1",
        "0sb2_10 :: 0sb1_1 = 0ub3_101 & 0ub4_0110[2:1] = 0ub2_11",
        "swconst(-2, 3) = 0sb3_110 & uwconst(5, 3) = 0ub3_101 & sizeof(0ud7_0) = 7",
        "signed(0ub2_11) = -0sd2_1 & unsigned(-0sd2_1) = 0ub2_11 & bool(word1(TRUE))",
        "0ud64_18446744073709551615 + 0ud64_1 = 0ud64_0",
        "2147483647 + 1 > 0 & 1 + 2 * 3 = 7 & 8 - 2 - 1 = 5 & - 1 - -1 = +0",
        "(FALSE -> FALSE -> FALSE) & !(TRUE | TRUE xor TRUE) & (TRUE ? FALSE : TRUE <-> FALSE)",
        "{1, 2} in 0..3 & !(1..4 in {1, 2} union 3)",
    ] {
        assert_eq!(initial(&format!("INIT {identity}")).len(), 1, "{identity}");
        assert_eq!(initial(&format!("INIT !({identity})")).len(), 0, "{identity}");
    }
}
