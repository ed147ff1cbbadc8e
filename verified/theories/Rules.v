(** * Explicit proofs, and the rules that they must obey

    The rules have the names that docs/certificates.md gives them.

    A proof is any value of the type [proof]. Nothing is assumed of it, so its sets, ranks and hints
    are functions, which a decoder may implement as it likes. *)

From Coq Require Import Arith Bool List NArith.
From Certl Require Import Spec Nnf Trie Machine Tableau Lemmas.
Import ListNotations.

Section Rules.
  (** A [tag] is the proof's own name for a listed state, such as its position. *)
  Context {code tag fact argument : Type}.

  (** A set of listed states, with ranking functions that are numbered from 0. *)
  Record ranked := { member : tag -> bool; rank : nat -> tag -> N }.

  (** Only a claim about [NE] or [NA] has layers. *)
  Record claim := { claimed : ranked; layers : table obligations ranked }.

  Record proof := {
    listed : table code tag;
    claims : table nnf claim;
    lemmas : list (lemma code argument);
    (** Goals, each with whether it holds in all initial states. *)
    conclusions : list (nnf * bool) }.

  (** The states that are claimed for a formula. *)
  Record extent := { everywhere : bool; states : ranked }.

  Definition no_states := {| member _ := false; rank _ _ := 0%N |}.
  Definition all_or_none (b : bool) := {| everywhere := b; states := no_states |}.

  Definition has_tag (e : extent) (t : tag) := everywhere e || member (states e) t.

  (** [None] is a state that is not listed. *)
  Definition has (e : extent) (o : option tag) :=
    match o with Some t => has_tag e t | None => everywhere e end.

  (** A listed state, with what the model says of it. *)
  Record site := { here : code; at_tag : tag; nexts : list (option tag) }.

  Definition ends (s : site) := match nexts s with [] => true | _ => false end.

  (** ** The rules of CTL *)

  Definition constant_rule (value : bool) (_ : site) := value.

  Definition literal (atom_holds : code -> bool) (value : bool) (s : site) :=
    Bool.eqb (atom_holds (here s)) value.

  Definition conjunction (a b : extent) (s : site) := has_tag a (at_tag s) && has_tag b (at_tag s).
  Definition disjunction (a b : extent) (s : site) := has_tag a (at_tag s) || has_tag b (at_tag s).

  Definition exists_next (a : extent) (s : site) := existsb (has a) (nexts s).
  Definition all_next (a : extent) (s : site) := forallb (has a) (nexts s).

  Definition below (set : ranked) (bound : N) (o : option tag) :=
    match o with Some t => member set t && (rank set 0 t <? bound)%N | None => false end.

  Definition exists_until_rule (own : ranked) (a b : extent) (s : site) :=
    has_tag b (at_tag s) ||
    has_tag a (at_tag s) && existsb (below own (rank own 0 (at_tag s))) (nexts s).

  Definition all_until_rule (own : ranked) (a b : extent) (s : site) :=
    has_tag b (at_tag s) ||
    has_tag a (at_tag s) && negb (ends s) && forallb (below own (rank own 0 (at_tag s))) (nexts s).

  Definition exists_release_rule (own a b : extent) (s : site) :=
    has_tag b (at_tag s) && (has_tag a (at_tag s) || ends s || exists_next own s).

  Definition all_release_rule (own a b : extent) (s : site) :=
    has_tag b (at_tag s) && (has_tag a (at_tag s) || all_next own s).

  (** ** The rules for fair paths *)

  (** A fairness formula is met infinitely often, or an until is not put off for ever. *)
  Inductive constraint := Recurs (g : nnf) | Fulfilled (u : nnf).

  (** A move of the tableau, with what the proof says of it. Under [NE], [conditions] has where each
      formula of the guard is claimed, and [known] where each constraint is known to be met. Under
      [NA] they have where the formula is refuted, and where the constraint is known to be missed. *)
  Record edge := { conditions : list extent; goal : ranked; known : list extent }.

  Definition is_known (e : edge) (c : nat) (t : tag) :=
    has_tag (nth c (known e) (all_or_none false)) t.

  Definition progresses (own : ranked) (c : nat) (e : edge) (t : tag) (o : option tag) :=
    match o with
    | Some u => member (goal e) u && (is_known e c t || (rank (goal e) c u <? rank own c t)%N)
    | None => false
    end.

  Definition exists_path (own : ranked) (constraints : list nat) (edges : list edge) (s : site) :=
    let t := at_tag s in
    forallb (fun c =>
      existsb (fun e =>
        forallb (fun g => has_tag g t) (conditions e) && existsb (progresses own c e t) (nexts s))
      edges)
    constraints.

  (** The constraint that a rank names, out of [k]. *)
  Definition named (k r : N) := N.to_nat (r mod k).

  Definition sinks (k r : N) (e : edge) (t : tag) (o : option tag) :=
    match o with
    | Some u =>
        member (goal e) u &&
        match (rank (goal e) 0 u ?= r)%N with
        | Lt => true
        | Eq => (0 <? k)%N && is_known e (named k r) t
        | Gt => false
        end
    | None => false
    end.

  Definition all_paths (own : ranked) (k : N) (edges : list edge) (s : site) :=
    let t := at_tag s in
    let r := rank own 0 t in
    forallb (fun e =>
      existsb (fun g => has_tag g t) (conditions e) || forallb (sinks k r e t) (nexts s))
    edges.

  Definition in_layer (layer : ranked) (s : site) := member layer (at_tag s).

  (** ** Checking a whole proof *)

  Context (m : machine code) (T : theory code fact argument) (fairness : list nnf) (pr : proof).

  Definition locate (c : code) := lookup (same_code m) (listed pr) c.

  Definition site_of (c : code) (t : tag) :=
    {| here := c; at_tag := t; nexts := rev_map locate (successors m c) |}.

  Definition claim_for (f : nnf) := lookup equal (claims pr) f.

  Definition lemma_with (wanted : option code -> bool) (f : nnf) :=
    existsb (fun l => wanted (origin l) && equal (about l) f) (lemmas pr).

  Definition extent_of (f : nnf) := {|
    everywhere := equal f NTrue || lemma_with (fun o => if o then false else true) f;
    states := match claim_for f with Some c => claimed c | None => no_states end |}.

  Definition layer_of (c : claim) (o : obligations) :=
    match lookup alike (layers c) o with Some layer => layer | None => no_states end.

  (** The rule for a formula. The extents of its operands are looked up once, and not at each state. *)
  Definition rule_for (f : nnf) (c : claim) : site -> bool :=
    match f with
    | NTrue => constant_rule true
    | NAtom p => literal (test m p) true
    | NNotAtom p => literal (test m p) false
    | NAnd a b => conjunction (extent_of a) (extent_of b)
    | NOr a b => disjunction (extent_of a) (extent_of b)
    | NEX a => exists_next (extent_of a)
    | NAX a => all_next (extent_of a)
    | NEU a b => exists_until_rule (claimed c) (extent_of a) (extent_of b)
    | NAU a b => all_until_rule (claimed c) (extent_of a) (extent_of b)
    | NER a b => exists_release_rule (extent_of f) (extent_of a) (extent_of b)
    | NAR a b => all_release_rule (extent_of f) (extent_of a) (extent_of b)
    | NE p => in_layer (layer_of c (start p))
    | NA p => in_layer (layer_of c (start (neg p)))
    | _ => constant_rule false
    end.

  (** A state needs no rule if a lemma speaks for it. *)
  Definition excused (f : nnf) (s : site) :=
    lemma_with (fun o => match o with Some c => same_code m c (here s) | None => true end) f.

  Definition or_excused (f : nnf) (rule : site -> bool) (s : site) := rule s || excused f s.

  Definition constraints_of (p : nnf) := map Recurs fairness ++ map Fulfilled (untils p).

  (** With no constraint a path must still go on for ever, so there is one that is always met. *)
  Definition at_least_one (l : list constraint) := match l with [] => [Recurs NTrue] | _ => l end.

  Definition polar (value : bool) (f : nnf) := extent_of (if value then f else neg f).

  Definition known_where (met : bool) (mv : move) (c : constraint) :=
    match c with
    | Recurs g => polar met g
    | Fulfilled u => all_or_none (xorb met (among u (postponed mv)))
    end.

  Definition edge_of (existential : bool) c constraints to_remember (mv : move) := {|
    conditions := map (polar existential) (guard mv);
    goal := layer_of c (target to_remember mv);
    known := map (known_where existential mv) constraints |}.

  Definition edges_of existential c constraints (p : nnf) (o : obligations) :=
    rev_map (edge_of existential c constraints (remembered p)) (moves p o).

  (** A set whose members must each obey a rule. *)
  Record duty := { subject : nnf; members : tag -> bool; rule : site -> bool }.

  Definition layer_duties (f : nnf) (c : claim) (o : obligations) (layer : ranked) : list duty :=
    let duty_of r := [{| subject := f; members := member layer; rule := r |}] in
    match f with
    | NE p =>
        let constraints := at_least_one (constraints_of p) in
        duty_of (exists_path layer (seq 0 (length constraints)) (edges_of true c constraints p o))
    | NA p =>
        let constraints := constraints_of (neg p) in
        let k := N.of_nat (length constraints) in
        duty_of (all_paths layer k (edges_of false c constraints (neg p) o))
    | _ => []
    end.

  Definition claim_duties (f : nnf) (c : claim) : list duty :=
    {| subject := f; members := member (claimed c); rule := or_excused f (rule_for f c) |}
    :: collect (layer_duties f c) (entries (layers c)) [].

  Definition duties := collect claim_duties (entries (claims pr)) [].

  Definition obeys (s : site) (d : duty) := negb (members d (at_tag s)) || rule d s.

  Definition check_state (all : list duty) (c : code) (t : tag) := forallb (obeys (site_of c t)) all.

  Definition check_claims :=
    forallb propositional fairness &&
    check_lemmas m T [] (lemmas pr) &&
    all_stored (check_state duties) (entries (listed pr)).

  Definition is_claimed (e : extent) (c : code) := has e (locate c).

  (** The rules [holds] and [fails]. *)
  Definition follows (conclusion : nnf * bool) :=
    let (f, holds) := conclusion in
    if holds then forallb (is_claimed (extent_of f)) (starts m)
    else existsb (is_claimed (extent_of (neg f))) (starts m).

  Definition check_proof := check_claims && forallb follows (conclusions pr).
End Rules.

Arguments proof : clear implicits.
