(** * Infinite runs from local choices

    This is the only use of the axiom of choice. *)

From Coq Require Import Arith NArith Lia ClassicalEpsilon.

Lemma dependent_choice {A} (Inv : A -> Prop) (R : A -> A -> Prop) :
  (forall x, Inv x -> exists y, Inv y /\ R x y) ->
  forall x, Inv x -> exists run, run 0 = x /\ forall i, Inv (run i) /\ R (run i) (run (S i)).
Proof.
  intros total x Ix.
  destruct (choice (fun x y => Inv x -> Inv y /\ R x y)) as [next Hnext].
  { intro z. destruct (classic (Inv z)) as [H | H]; [ | now exists z].
    destruct (total z H) as [y Hy]. now exists y. }
  exists (fun i => Nat.iter i next x). split; trivial.
  assert (forall i, Inv (Nat.iter i next x)) by (induction i; [trivial | now apply Hnext]).
  intro i. split; trivial. now apply Hnext.
Qed.

(** If for each of [k] constraints some edge meets it or lowers its rank, then one run meets them
    all infinitely often. It takes them in turn. *)
Section FairRun.
  Context {node : Type} (Inv : node -> Prop) (edge : node -> node -> Prop).
  Context (k : nat) (meets : nat -> node -> node -> Prop) (rank : nat -> node -> N).
  Hypothesis some_constraint : 0 < k.
  Hypothesis progress : forall x c, Inv x -> c < k ->
    exists y, Inv y /\ edge x y /\ (meets c x y \/ (rank c y < rank c x)%N).

  (** The second part of a pair counts the turns so far. *)
  Let advance (a b : node * nat) :=
    let c := snd a mod k in
    edge (fst a) (fst b) /\
    (meets c (fst a) (fst b) /\ snd b = S (snd a) \/
     (rank c (fst b) < rank c (fst a))%N /\ snd b = snd a).

  Lemma fair_run x : Inv x -> exists run : nat -> node,
    run 0 = x /\ (forall i, Inv (run i) /\ edge (run i) (run (S i))) /\
    forall c i, c < k -> exists j, i <= j /\ meets c (run j) (run (S j)).
  Proof.
    intro Ix.
    destruct (dependent_choice (fun a => Inv (fst a)) advance) with (x := (x, 0))
      as (run & start & steps); trivial.
    { intros [y n] Iy.
      destruct (progress y (n mod k) Iy) as (z & Iz & E & [H | H]).
      - apply Nat.mod_upper_bound. lia.
      - exists (z, S n). unfold advance. auto.
      - exists (z, n). unfold advance. auto. }
    assert (turn_ends : forall n i, snd (run i) = n -> exists j, i <= j /\
      meets (n mod k) (fst (run j)) (fst (run (S j))) /\ snd (run (S j)) = S n).
    { intros n i. remember (rank (n mod k) (fst (run i))) as r eqn:E. revert i E.
      induction r as [r IH] using (well_founded_ind N.lt_wf_0). intros i -> <-.
      destruct (steps i) as (_ & _ & [[met next] | [lower next]]); [now exists i | ].
      destruct (IH _ lower (S i) eq_refl next) as (j & Hj & H). exists j. split; [lia | trivial]. }
    assert (turn_comes : forall d i, exists j, i <= j /\ snd (run j) = snd (run i) + d).
    { induction d; intro i; [exists i; lia | ]. destruct (IHd i) as (j & Hj & E).
      destruct (turn_ends _ j E) as (l & Hl & _ & next). exists (S l). lia. }
    exists (fun i => fst (run i)). split; [now rewrite start | ]. split.
    - intro i. split; apply steps.
    - intros c i Hc. destruct (turn_comes (c + snd (run i) * k - snd (run i)) i) as (j & Hj & E).
      destruct (turn_ends (c + snd (run i) * k) j) as (l & Hl & met & _); [nia | ].
      rewrite Nat.mod_add, Nat.mod_small in met by lia. exists l. split; [lia | trivial].
  Qed.
End FairRun.
