(** * Facts from textbooks, proved from the specification alone

    A definition that made everything true, or nothing, could not pass these. *)

From Coq Require Import List ZArith Lia Classical.
From Certl Require Import Spec.
Import ListNotations.

Definition a := Atom 1%positive.
Definition plain (f : formula) := {| statement := f; is_invariant := false |}.
Definition under (m : deadlocks) := {| mode := m; fairness := [] |}.

(** ** Neither of [F G a] and [AF AG a] is the other

    <<  1 {a} -> 1, 2      2 {} -> 3      3 {a} -> 3  >> *)

Definition persistence := graph_system {|
  vertices := [1; 2; 3];
  initial_vertices := [1];
  edges_from v := match v with 1 => [1; 2] | _ => [3] end;
  atoms_of v := match v with 2 => [] | _ => [1] end |}%positive.

Lemma persistence_step q i : maximal persistence q -> step persistence (q i) (q (i + 1)).
Proof.
  intro H. destruct (H i) as [ | [D _]]; trivial. exfalso. unfold deadlock in D.
  destruct (q i); [apply (D 3%positive) | apply (D 3%positive) | apply (D 1%positive)]; now left.
Qed.

Lemma stays_at_one : maximal persistence (fun _ => 1%positive).
Proof. intro. left. now left. Qed.

Lemma leaves_one : maximal persistence (fun i => nth i [1; 2]%positive 3%positive).
Proof. intros [ | [ | [ | i]]]; left; simpl; auto. Qed.

Example each_path_settles : holds persistence (under Refuse) (plain (Finally (Globally a))).
Proof.
  intros s _ q H _. destruct (classic (exists i, q i <> 1%positive)) as [[i N] | N].
  - assert (later : forall k, i + 1 <= k -> q k = 3%positive).
    { induction 1 as [ | k _ IH].
      - pose proof (persistence_step q i H) as St. simpl in St. destruct (q i); simpl in St; intuition.
      - pose proof (persistence_step q k H) as St. rewrite IH, Nat.add_1_r in St. simpl in St. intuition. }
    exists (i + 1). split; [lia | ]. intros k K. simpl. rewrite later; simpl; auto.
  - exists 0. split; trivial. intros k _. simpl. apply not_ex_not_all with (n := k) in N.
    rewrite N. now left.
Qed.

Example no_state_settles : ~ holds persistence (under Refuse) (plain (AF (AG a))).
Proof.
  intro H. destruct (H 1%positive) with (q := fun _ : nat => 1%positive) as (k & _ & G);
    try apply stays_at_one; trivial.
  - split; [now left | ]. exists (fun _ => 1%positive). split; [apply stays_at_one | trivial].
  - apply (G _ leaves_one eq_refl 1). lia.
Qed.

(** ** Fairness takes paths away *)

Definition leaving := {| mode := Refuse; fairness := [Not a] |}.

Example no_fair_path s : ~ is_start persistence leaving (plain a) s.
Proof.
  intros [Init (q & [Inf often] & start)].
  assert (H : maximal persistence q) by (intro; now left).
  destruct (each_path_settles s) with (q := q) as (i & _ & G); trivial.
  - split; trivial. now exists q.
  - destruct (often (Not a) (or_introl eq_refl) i) as (k & K & N); [lia | ]. apply N, (G k K).
Qed.

(** ** One state with [a] and no successor, under three modes *)

Definition stuck := graph_system {|
  vertices := [1]; initial_vertices := [1]; edges_from _ := []; atoms_of _ := [1] |}%positive.

Example stop_has_no_next s :
  is_satisfying stuck (under Stop) (plain (And (AX (Constant false)) (Not (EX (Constant true))))) s.
Proof. split; [now intros q _ _ [ ] | now intros (q & _ & _ & [ ] & _)]. Qed.

Example stop_has_a_path s : is_satisfying stuck (under Stop) (plain (EG a)) s.
Proof.
  exists (fun _ => s). repeat split; [ | now left]. intro i. right. split; trivial. now intros t [ ].
Qed.

Example loop_has_a_next s : is_satisfying stuck (under Loop) (plain (EX a)) s.
Proof.
  assert (St : step (with_loops stuck) s s) by (right; split; trivial; now intros t [ ]).
  exists (fun _ => s). repeat split; trivial; now left.
Qed.

Example prune_has_no_path : is_true stuck (under Prune) (plain (Constant false)) HoldsVacuously.
Proof. split; [easy | ]. intros s [_ (q & [Inf _] & _)]. apply (Inf 0). Qed.

Example refuse_gives_no_verdict P : ~ is_true stuck (under Refuse) P Fails.
Proof.
  intros [H _]. apply (H eq_refl 1%positive); [ | now intros t [ ]].
  exists 1%positive. split; [now left | constructor].
Qed.

(** ** The past begins at the nearest quantifier *)

Example yesterday {state} (M : system state) counts p i :
  sat M counts (Iff (Next (Previous a)) a) p i /\ ~ sat M counts (SomePath (Previous a)) p i.
Proof.
  split; [ | now intros (q & _ & _ & ? & _)]. simpl. rewrite Nat.add_sub. intuition lia.
Qed.

(** ** A transition that takes two tokens from place 1, empties place 2 and marks place 3 *)

Definition t := {|
  inputs := [(1%positive, 2%N)]; inhibitors := [(3%positive, 1%N)];
  resets := [2%positive]; outputs := [(3%positive, 1%N)] |}.

Definition before := weight [(1%positive, 5%N); (2%positive, 7%N)].

Example fires_once :
  enabled t before /\ map (fire t before) [1; 2; 3]%positive = [3; 0; 1]%N /\
  ~ enabled t (fire t before).
Proof.
  split; [split | split; trivial].
  - now intros [ | [ | | ] | ].
  - now intros p n [[= <- <-] | [ ]].
  - intros [_ H]. now specialize (H _ _ (or_introl eq_refl)).
Qed.
