(** * What lemmas may say of a net: [cases], [trap] and [linear] *)

From Coq Require Import Bool List ZArith.
From Certl Require Import Spec Trie Machine Nets Linear.
Import ListNotations.
Local Open Scope Z_scope.

Inductive net_fact :=
| NotNegative (s : sum)
| SomeEnabled (ts : list transition)
| NoneEnabled (ts : list transition).

Inductive net_argument :=
| Trap (places : list place)
| Combination (weights : form) (factors : list (positive * N)) (siphon : list place).

(** ** Cases *)

(** A whole number [s] is below zero exactly if [-s - 1] is not. *)
Definition opposite_sum := scaled (-1) (-1).

Definition surplus (p : place) (n : N) := {| terms := [(p, 1)]; constant := - Z.of_N n |}.

(** A transition is enabled exactly if none of these is negative. *)
Definition enabling (t : transition) : list sum :=
  map (fun '(p, _) => surplus p (weight (inputs t) p)) (inputs t) ++
  map (fun '(p, n) => opposite_sum (surplus p n)) (inhibitors t).

Definition net_fact_cases (x : net_fact) : list (list net_fact) :=
  match x with
  | NotNegative s => [[NotNegative s]]
  | SomeEnabled ts => map (fun t => map NotNegative (enabling t)) ts
  | NoneEnabled [t] => map (fun s => [NotNegative (opposite_sum s)]) (enabling t)
  | NoneEnabled ts => [map (fun t => NoneEnabled [t]) ts]
  end.

Definition proposition_cases (N : net) (what : proposition) (holds : bool) :=
  match what, holds with
  | AtLeastZero s, true => [[NotNegative s]]
  | AtLeastZero s, false => [[NotNegative (opposite_sum s)]]
  | Zero s, true | NotZero s, false => [[NotNegative s; NotNegative (scaled (-1) 0 s)]]
  | Zero s, false | NotZero s, true =>
      [[NotNegative (scaled 1 (-1) s)]; [NotNegative (opposite_sum s)]]
  | Fireable ts, true => net_fact_cases (SomeEnabled ts)
  | Fireable ts, false => net_fact_cases (NoneEnabled ts)
  | Deadlock, true => [[NoneEnabled (transitions N)]]
  | Deadlock, false => [[SomeEnabled (transitions N)]]
  end.

(** ** Traps and siphons *)

(** Some arc with a token is to or from one of the places. *)
Definition meets (places : trie bool) (l : arcs) :=
  existsb (fun '(p, n) => get false places p && (0 <? n)%N) l.

Definition may_lower (places : trie bool) (t : transition) :=
  existsb (get false places) (resets t) ||
  existsb (fun '(p, _) => get false places p && (weight (outputs t) p <? weight (inputs t) p)%N)
    (inputs t).

Definition is_marked_trap (N : net) (origin : tokens) (places : list place) :=
  let trap := set_of places in
  existsb (fun p => 0 <? marking_of origin p)%N places &&
  forallb (fun t => negb (may_lower trap t) || meets trap (outputs t)) (transitions N).

Definition has_token (places : list place) := {| terms := map (fun p => (p, 1)) places; constant := -1 |}.

(** ** Linear combinations *)

(** The sum of the cited inequalities, each times its factor. *)
Fixpoint combine_cited (facts : positive -> option net_fact) (factors : list (positive * N)) :=
  match factors with
  | [] => Some {| terms := []; constant := 0 |}
  | (i, factor) :: rest =>
      match facts i, combine_cited facts rest with
      | Some (NotNegative s), Some others =>
          let k := Z.of_N factor in
          Some {| terms := times k (terms s) ++ terms others;
                  constant := k * constant s + constant others |}
      | _, _ => None
      end
  end.

(** The transition never fires; or it leaves the siphon empty and does not raise the weighted sum. *)
Definition respects (siphon : trie bool) (weights : trie Z) (t : transition) :=
  meets siphon (inputs t) ||
  negb (meets siphon (outputs t)) &&
  forallb (fun p => 0 <=? get 0 weights p) (resets t) &&
  (weighted weights (outputs t) <=? weighted weights (inputs t)).

Definition contradicts (N : net) (origin : tokens) (weights : form) (cited : sum) (siphon : list place) :=
  let empty := set_of siphon in
  let slack := weights ++ times (-1) (terms cited) in
  let slack_of := tally slack in
  forallb (fun p => marking_of origin p =? 0)%N siphon &&
  forallb (respects empty (tally weights)) (transitions N) &&
  forallb (fun '(p, _) => get false empty p || (0 <=? get 0 slack_of p)) slack &&
  (dot weights (counts_of (marking_of origin)) + constant cited <? 0).

Definition net_argue (N : net) (origin : tokens) (why : net_argument) facts :=
  match why with
  | Trap places =>
      if is_marked_trap N origin places then Some [[NotNegative (has_token places)]] else None
  | Combination weights factors siphon =>
      match combine_cited facts factors with
      | Some cited => if contradicts N origin weights cited siphon then Some [] else None
      | None => None
      end
  end.

Definition net_theory (N : net) : theory tokens net_fact net_argument := {|
  literal_cases a holds := Some (proposition_cases N (proposition_of N a) holds);
  fact_cases := net_fact_cases;
  argue := net_argue N |}.
