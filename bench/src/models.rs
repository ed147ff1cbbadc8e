//! Writes the models, each in any size.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::measure::{Peer, Problem};

fn write(
    path: PathBuf,
    contents: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> io::Result<PathBuf> {
    let mut file = BufWriter::new(File::create(&path)?);
    contents(&mut file)?;
    file.flush().map(|()| path)
}

fn formulas(texts: &[&str]) -> Vec<String> {
    texts.iter().flat_map(|&text| ["-f".to_owned(), text.to_owned()]).collect()
}

/// Rings of ten places with one token each, so each ring multiplies the states by ten.
pub fn rings(count: usize, folder: &Path) -> io::Result<Problem> {
    let model = write(folder.join("rings.pnml"), |file| {
        let kind = "http://www.pnml.org/version-2009/grammar/ptnet";
        writeln!(file, r#"<pnml><net id="rings" type="{kind}"><page id="page">"#)?;
        for (ring, at) in (0..count).flat_map(|ring| (0..10).map(move |at| (ring, at))) {
            let (place, next) = (format!("r{ring}_{at}"), format!("r{ring}_{}", (at + 1) % 10));
            let marking =
                format!("<initialMarking><text>{}</text></initialMarking>", u8::from(at == 0));
            writeln!(file, r#"<place id="{place}">{marking}</place><transition id="t{place}"/>"#)?;
            writeln!(file, r#"<arc id="i{place}" source="{place}" target="t{place}"/>"#)?;
            writeln!(file, r#"<arc id="o{place}" source="t{place}" target="{next}"/>"#)?;
        }
        writeln!(file, "</page></net></pnml>")
    })?;
    let properties = formulas(&[
        "AG EF (r0_0 & r1_5)",
        "AG (r0_1 -> AF r0_2)",
        "EF AG !r1_3",
        "AG (r0_0 -> E[r0_0 U r1_9])",
        "AG (r1_4 -> EG r1_4)",
        "AG (r0_3 -> AX (r0_3 | r0_4))",
    ]);
    Ok(Problem::new(format!("{count} rings"), model, properties, Some(Peer::Baseline)))
}

/// Philosophers who take either fork first. Each fork is free or with one of two, so each seat
/// multiplies the markings by three.
pub fn table(seats: usize, folder: &Path) -> io::Result<Problem> {
    let model = write(folder.join("table.pnml"), |file| {
        let kind = "http://www.pnml.org/version-2009/grammar/ptnet";
        writeln!(file, r#"<pnml><net id="table" type="{kind}"><page id="page">"#)?;
        for seat in 0..seats {
            let places = ["think", "fork", "left", "right", "eat"].map(|p| format!("{p}{seat}"));
            for (place, tokens) in places.iter().zip([1, 1, 0, 0, 0]) {
                let marking = format!("<initialMarking><text>{tokens}</text></initialMarking>");
                writeln!(file, r#"<place id="{place}">{marking}</place>"#)?;
            }
            let ([think, own, left, right, eat], other) =
                (&places, &format!("fork{}", (seat + 1) % seats));
            let transitions = [
                (vec![think, own], vec![left]),
                (vec![think, other], vec![right]),
                (vec![left, other], vec![eat]),
                (vec![right, own], vec![eat]),
                (vec![eat], vec![think, own, other]),
            ];
            for (number, (inputs, outputs)) in transitions.into_iter().enumerate() {
                let id = &format!("t{seat}_{number}");
                writeln!(file, r#"<transition id="{id}"/>"#)?;
                let inputs = inputs.into_iter().map(|place| (place, id));
                for (from, to) in inputs.chain(outputs.into_iter().map(|place| (id, place))) {
                    writeln!(file, r#"<arc id="{from}-{to}" source="{from}" target="{to}"/>"#)?;
                }
            }
        }
        writeln!(file, "</page></net></pnml>")
    })?;
    let properties = formulas(&[
        "AG !(eat0 & eat1)",
        "AG EF deadlock",
        "AG (eat0 -> EF (think0 & eat1))",
        "AG (left0 -> AF eat0)",
    ]);
    let problem = Problem::new(format!("table of {seats}"), model, properties, None);
    Ok(Problem { states: Some(3_f64.powi(seats as i32)), ..problem })
}

/// A Boolean network in a ring. Each variable has a random function of three of its neighbours,
/// and all states are initial.
pub fn network(variables: usize, folder: &Path) -> io::Result<Problem> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let model = write(folder.join("network.bnet"), |file| {
        writeln!(file, "targets, factors")?;
        (0..variables).try_for_each(|own| {
            let [a, b, c] = [variables - 2, variables - 1, 1].map(|offset| {
                let sign = if random.random_bool(0.3) { "!" } else { "" };
                format!("{sign}x{}", (own + offset) % variables)
            });
            let (outer, inner) = if random.random_bool(0.5) { ('&', '|') } else { ('|', '&') };
            writeln!(file, "x{own}, {b} {outer} ({a} {inner} {c})")
        })
    })?;
    let properties =
        formulas(&["AG (x0 -> EF !x0)", "EF AG x1", "AG EF (x2 | x3)", "AG ((x0 & x1) -> AF x2)"]);
    let problem =
        Problem::new(format!("network of {variables}"), model, properties, Some(Peer::Aeon));
    Ok(Problem { states: Some(2_f64.powi(variables as i32)), ..problem })
}

/// One path, whose last state has `end` and a self-loop.
pub fn chain(states: usize, folder: &Path) -> io::Result<Problem> {
    let model = write(folder.join("chain.kripke"), |file| {
        (1..states).try_for_each(|next| writeln!(file, "s{} {{}} -> s{next}", next - 1))?;
        writeln!(file, "s{0} {{end}} -> s{0}\ninit s0", states - 1)
    })?;
    let properties = formulas(&["EF end", "AF end", "EG !end", "AG EF end"]);
    Ok(Problem::new("chain".to_owned(), model, properties, None))
}

/// Four random edges from each state. Nine states in ten have `p`, and one in a hundred `q`.
pub fn graph(states: usize, folder: &Path) -> io::Result<Problem> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let model = write(folder.join("graph.tra"), |file| {
        writeln!(file, "mdp")?;
        let mut choices = (0..states).flat_map(|state| (0..4).map(move |choice| (state, choice)));
        choices.try_for_each(|(state, choice)| {
            writeln!(file, "{state} {choice} {} 1", random.random_range(0..states as u64))
        })
    })?;
    write(model.with_extension("lab"), |file| {
        writeln!(file, "#DECLARATION\ninit p q\n#END\n0 init p")?;
        (1..states).try_for_each(|state| match [0.9, 0.01].map(|share| random.random_bool(share)) {
            [false, false] => Ok(()),
            [p, q] => {
                writeln!(file, "{state}{}{}", if p { " p" } else { "" }, if q { " q" } else { "" })
            }
        })
    })?;
    let properties = formulas(&["E[p U q]", "A[p U q]", "AF q", "EG p"]);
    Ok(Problem::new("random graph".to_owned(), model, properties, Some(Peer::Storm)))
}

fn program(name: String, text: &str, folder: &Path) -> io::Result<Problem> {
    let model = write(folder.join(name.replace(' ', "-") + ".smv"), |file| {
        file.write_all(text.as_bytes())
    })?;
    Ok(Problem::new(name, model, Vec::new(), Some(Peer::NuSMV)))
}

/// A token ring that shares a bus among devices, each of which lets go of it in the end.
pub fn arbiter(cells: usize, folder: &Path) -> io::Result<Problem> {
    let cell = |at: usize| {
        let starts = if at == 0 { "TRUE" } else { "FALSE" };
        format!("  c{at} : cell(c{}.passes, {starts});\n", (at + cells - 1) % cells)
    };
    let text = format!(
        "MODULE main\nVAR\n{}\
         SPEC AG !(c0.grant & c1.grant)\n\
         SPEC AG (c1.request -> AF c1.grant)\n\
         SPEC AG EF c0.grant\n\
         SPEC AG (c0.request -> AX c0.grant)\n\
         MODULE cell(receives, starts)\n\
         VAR token : {{away, offered, used}}; request : boolean;\n\
         DEFINE grant := token = used; passes := token != away & !request;\n\
         ASSIGN init(token) := starts ? offered : away;\n\
           next(token) := receives ? offered : token != away & request ? used : away;\n\
           next(request) := request & !grant ? TRUE : {{TRUE, FALSE}};\n\
         FAIRNESS !grant\n",
        (0..cells).map(cell).collect::<String>(),
    );
    program(format!("arbiter of {cells}"), &text, folder)
}

/// Dining philosophers as fairly scheduled processes. The first takes the forks the other way round.
pub fn philosophers(count: usize, folder: &Path) -> io::Result<Problem> {
    let seat = |at: usize| {
        let (first, second) = if at == 0 { (1, 0) } else { (at, (at + 1) % count) };
        format!("  f{at} : boolean;\n  p{at} : process diner(f{first}, f{second});\n")
    };
    let text = format!(
        "MODULE main\nVAR\n{}ASSIGN\n{}\
         SPEC AG !(p1.state = eating & p2.state = eating)\n\
         SPEC AG EF p1.state = eating\n\
         SPEC AG (p1.state = hungry -> AF p1.state = eating)\n\
         MODULE diner(first, second)\n\
         VAR state : {{thinking, hungry, holding, eating}};\n\
         ASSIGN init(state) := thinking;\n\
           next(state) := case state = thinking : {{thinking, hungry}};\n\
             state = hungry & !first : holding; state = holding & !second : eating;\n\
             state = eating : thinking; TRUE : state; esac;\n\
           next(first) := state = eating ? FALSE : first | state = hungry;\n\
           next(second) := state = eating ? FALSE : second | state = holding;\n\
         FAIRNESS running\n",
        (0..count).map(seat).collect::<String>(),
        (0..count).map(|at| format!("  init(f{at}) := FALSE;\n")).collect::<String>(),
    );
    program(format!("philosophers {count}"), &text, folder)
}
