use certl_generator::{Case, Cases, Export, Format, Graph, Logic, Oracle, Plan, Query, Unfolded};
use certl_model::{
    Deadlocks, Format as Input, Kripke, Model, Property, Question, Settings, Source,
};

/// Names that are keywords or illegal somewhere, and that escape to the same text.
pub const AWKWARD: &str = r#"
init "first <one>"
"first <one>" {"next", "a b", "init"} -> "say \"hi\\", spec
"say \"hi\\" {"a-b", "é", "AG"} -> spec
spec {a_b, "9", state} -> "first <one>"
spec "case": "next" & "init" & EX ("é" & "AG" & "a-b" & !"a b" & !a_b)
spec state: AX "9" | AX !state
"#;

fn parse(text: &str, format: Input) -> Model {
    Model::parse(&Source::new("model", text), format)
        .unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn unfold(model: Model, properties: Option<Vec<Property>>) -> Unfolded {
    let properties = properties.unwrap_or_else(|| model.properties().to_vec());
    Unfolded::new(
        &Question::new(model, properties, Settings::default().deadlocks(Deadlocks::Prune)).unwrap(),
        1000,
    )
    .unwrap()
}

/// Writes a format, and reads it with certl's reader.
fn round_trip(export: Export, format: Format) -> Unfolded {
    let source = |format| Source::new("model", export.text(format).unwrap());
    let (mut model, properties) = match format {
        Format::Tra => (
            Kripke::from_tra(&source(format), &source(Format::Lab)).unwrap().into(),
            Some(Format::Spec),
        ),
        Format::PrismTra => (
            Kripke::from_tra(&source(format), &source(Format::PrismLab)).unwrap().into(),
            Some(Format::Spec),
        ),
        _ => (
            parse(source(format).text(), format.extension().parse().unwrap()),
            export.companions(format).pop(),
        ),
    };
    let properties = properties.map(|format| model.specification(&source(format)).unwrap());
    unfold(model, properties)
}

pub fn queries(unfolded: &Unfolded, deadlocks: Deadlocks) -> Vec<Query> {
    let query = |property: &Property| Query {
        structure: unfolded.structure().clone(),
        formula: property.formula.clone().unwrap(),
        deadlocks,
    };
    unfolded.properties().iter().map(query).collect()
}

fn verdicts(unfolded: &Unfolded, deadlocks: Deadlocks) -> Vec<bool> {
    queries(unfolded, deadlocks)
        .iter()
        .map(|query| Oracle::default().certify(query).unwrap().holds)
        .collect()
}

const READABLE: [Format; 6] =
    [Format::Kripke, Format::Json, Format::Tra, Format::PrismTra, Format::Pnml, Format::Smv];

#[test]
fn each_format_keeps_the_verdict_or_refuses() {
    let (mut kept, mut refused) = (0, 0);
    for (logic, fair, deadlocks) in [
        (Logic::Ctl, false, Deadlocks::Refuse),
        (Logic::Ctl, false, Deadlocks::Stop),
        (Logic::Ctl, true, Deadlocks::Prune),
        (Logic::Ltl, false, Deadlocks::Loop),
        (Logic::CtlStar, false, Deadlocks::Refuse),
    ] {
        let mut plan = Plan::new(logic);
        (plan.fair, plan.deadlocks) = (fair, deadlocks);
        for case in Cases::random(plan, 9, 60).unwrap().iter() {
            let Case::Query(query) = &case else { unreachable!() };
            let properties = [Property::new("f", query.formula.clone())];
            let export = Export::new(&query.structure, &properties);
            let expected = [Oracle::default().certify(query).unwrap().holds];
            for format in READABLE {
                if export
                    .companions(format)
                    .into_iter()
                    .chain([format])
                    .any(|part| export.text(part).is_err())
                {
                    assert!(fair || logic != Logic::Ctl, "{format:?}\n{case}");
                    refused += 1;
                } else {
                    assert_eq!(
                        verdicts(&round_trip(export, format), deadlocks),
                        expected,
                        "{format:?}\n{case}"
                    );
                    kept += 1;
                }
            }
        }
    }
    assert!(kept > 1400 && refused >= 180, "{kept} and {refused}");
}

#[test]
fn awkward_names_stay_distinct_in_each_format() {
    let original = unfold(parse(AWKWARD, Input::Kripke), None);
    assert_eq!(verdicts(&original, Deadlocks::Refuse), [true, false]);
    for format in READABLE {
        let copy = round_trip(Export::new(&original, original.properties()), format);
        assert_eq!(verdicts(&copy, Deadlocks::Refuse), [true, false], "{format:?}");
        if matches!(format, Format::Kripke | Format::Json) {
            assert_eq!((copy.structure(), copy.name(1)), (original.structure(), original.name(1)));
        }
    }
    let dot = Export::new(&original, &[]).text(Format::Dot).unwrap();
    assert!(dot.contains(r#"s1 [label="say \"hi\\\n{a-b, é, AG}"];"#), "{dot}");
}

#[test]
fn a_refusal_writes_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let model = unfold(parse("init a\na {p} -> a\nspec G (p -> Y p)", Input::Kripke), None);
    let error = Export::new(&model, model.properties())
        .save(Format::Pnml, &folder.path().join("m.pnml"))
        .unwrap_err();
    assert!(error.to_string().contains("no past operators"), "{error}");
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
