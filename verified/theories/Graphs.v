(** * Graphs as machines *)

From Coq Require Import List PArith.
From Certl Require Import Spec Machine.

Definition graph_machine (G : graph) : machine vertex := {|
  starts := initial_vertices G;
  successors := edges_from G;
  test a v := existsb (Pos.eqb a) (atoms_of G v);
  same_code := Pos.eqb |}.

Lemma graph_implements G : implements (graph_machine G) (graph_system G) (fun v => v).
Proof.
  split; simpl.
  - split; [eauto | now intros (? & -> & ?)].
  - split; [eauto | now intros (? & -> & ?)].
  - intros a v. rewrite existsb_exists. setoid_rewrite Pos.eqb_eq.
    split; [now intros (? & ? & ->) | eauto].
  - apply Pos.eqb_eq.
Qed.

(** A lemma about a graph has logic alone to go by. *)
Definition graph_theory {argument} : theory vertex unit argument := {|
  literal_cases _ _ := None;
  fact_cases _ := nil;
  argue _ _ _ := None |}.

Lemma graph_justifies {argument} G :
  justifies (@graph_theory argument) (graph_system G) (fun v => v) (fun _ _ => False).
Proof. now split. Qed.
