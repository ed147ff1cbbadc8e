(** * Laws of the temporal operators along one path *)

From Coq Require Import Arith Lia Classical.
From Certl Require Import Spec.

Definition same (P Q : nat -> Prop) := forall j, P j <-> Q j.
Definition opposite (P Q : nat -> Prop) := forall j, P j <-> ~ Q j.

Lemma opposite_sym P Q : opposite P Q -> opposite Q P.
Proof. intros H j. specialize (H j). tauto. Qed.

Lemma opposite_not P : opposite (fun j => ~ P j) P.
Proof. intro. tauto. Qed.

Section Duality.
  Variables (P Q P' Q' : nat -> Prop) (i : nat).
  Hypotheses (HP : opposite P' P) (HQ : opposite Q' Q).

  Lemma release_not_until : release P' Q' i <-> ~ until P Q i.
  Proof.
    split.
    - intros R (k & Hk & Qk & before). destruct (R k Hk) as [H | (j & Hj & H)].
      + now apply HQ in H.
      + apply HP in H. auto.
    - intros N k Hk. apply NNPP. intro neither. apply N. exists k. repeat split; trivial.
      + apply NNPP. intro. apply neither. left. now apply HQ.
      + intros j Hj. apply NNPP. intro. apply neither. right. exists j. split; trivial. now apply HP.
  Qed.

  Lemma trigger_not_since : trigger P' Q' i <-> ~ since P Q i.
  Proof.
    split.
    - intros R (k & Hk & Qk & after). destruct (R k Hk) as [H | (j & Hj & H)].
      + now apply HQ in H.
      + apply HP in H. auto.
    - intros N k Hk. apply NNPP. intro neither. apply N. exists k. repeat split; trivial.
      + apply NNPP. intro. apply neither. left. now apply HQ.
      + intros j Hj. apply NNPP. intro. apply neither. right. exists j. split; trivial. now apply HP.
  Qed.
End Duality.

Lemma until_not_release P Q P' Q' i :
  opposite P' P -> opposite Q' Q -> until P' Q' i <-> ~ release P Q i.
Proof.
  intros HP HQ. pose proof (release_not_until _ _ _ _ i (opposite_sym _ _ HP) (opposite_sym _ _ HQ)).
  tauto.
Qed.

Lemma since_not_trigger P Q P' Q' i :
  opposite P' P -> opposite Q' Q -> since P' Q' i <-> ~ trigger P Q i.
Proof.
  intros HP HQ. pose proof (trigger_not_since _ _ _ _ i (opposite_sym _ _ HP) (opposite_sym _ _ HQ)).
  tauto.
Qed.

Section Congruence.
  Variables (P Q P' Q' : nat -> Prop) (i : nat).
  Hypotheses (HP : same P P') (HQ : same Q Q').

  Lemma until_same : until P Q i <-> until P' Q' i.
  Proof. unfold until, same in *. setoid_rewrite HP. now setoid_rewrite HQ. Qed.

  Lemma release_same : release P Q i <-> release P' Q' i.
  Proof. unfold release, same in *. setoid_rewrite HP. now setoid_rewrite HQ. Qed.

  Lemma since_same : since P Q i <-> since P' Q' i.
  Proof. unfold since, same in *. setoid_rewrite HP. now setoid_rewrite HQ. Qed.

  Lemma trigger_same : trigger P Q i <-> trigger P' Q' i.
  Proof. unfold trigger, same in *. setoid_rewrite HP. now setoid_rewrite HQ. Qed.
End Congruence.

(** ** Each operator in terms of one position and its neighbour *)

Lemma until_unfold P Q i : until P Q i <-> Q i \/ (P i /\ until P Q (S i)).
Proof.
  split.
  - intros (k & Hk & Qk & before). destruct (Nat.eq_dec k i) as [-> | ]; [now left | right].
    split; [apply before; lia | ]. exists k. repeat split; [lia | trivial | ].
    intros. apply before. lia.
  - intros [H | (H & k & Hk & Qk & before)].
    + exists i. repeat split; trivial. lia.
    + exists k. repeat split; [lia | trivial | ]. intros j Hj.
      destruct (Nat.eq_dec j i) as [-> | ]; trivial. apply before. lia.
Qed.

Lemma release_unfold P Q i : release P Q i <-> Q i /\ (P i \/ release P Q (S i)).
Proof.
  pose proof (fun k => until_not_release P Q _ _ k (opposite_not P) (opposite_not Q)) as D.
  pose proof (until_unfold (fun j => ~ P j) (fun j => ~ Q j) i) as U. rewrite !D in U. tauto.
Qed.

Lemma since_unfold P Q i : since P Q i <-> Q i \/ (P i /\ i > 0 /\ since P Q (i - 1)).
Proof.
  split.
  - intros (k & Hk & Qk & after). destruct (Nat.eq_dec k i) as [-> | ]; [now left | right].
    split; [apply after; lia | ]. split; [lia | ]. exists k. repeat split; [lia | trivial | ].
    intros. apply after. lia.
  - intros [H | (H & Hi & k & Hk & Qk & after)].
    + exists i. repeat split; trivial. lia.
    + exists k. repeat split; [lia | trivial | ]. intros j Hj.
      destruct (Nat.eq_dec j i) as [-> | ]; trivial. apply after. lia.
Qed.

Lemma trigger_unfold P Q i : trigger P Q i <-> Q i /\ (P i \/ (i > 0 -> trigger P Q (i - 1))).
Proof.
  pose proof (fun k => since_not_trigger P Q _ _ k (opposite_not P) (opposite_not Q)) as D.
  pose proof (since_unfold (fun j => ~ P j) (fun j => ~ Q j) i) as U. rewrite !D in U. tauto.
Qed.

(** To show an until, show that its goal comes, and that until then each position passes it on. *)
Lemma until_induction (P Q I : nat -> Prop) :
  (forall j, I j -> Q j \/ (P j /\ I (S j))) ->
  forall k i, i <= k -> (I k -> Q k) -> I i -> until P Q i.
Proof.
  intros passes k i Hk goal. remember (k - i) as d eqn:E. revert i Hk E.
  induction d; intros i Hk E Ii; apply until_unfold.
  - left. replace i with k in * by lia. auto.
  - destruct (passes i Ii) as [ | [ ]]; auto. right. split; trivial. apply IHd; trivial; lia.
Qed.

Lemma release_coinduction (P Q I : nat -> Prop) :
  (forall j, I j -> Q j /\ (P j \/ I (S j))) -> forall i, I i -> release P Q i.
Proof.
  intros passes i Ii k Hk.
  assert (I k \/ exists j, i <= j < k /\ P j) as [H | H]; [ | left; now apply passes | now right].
  induction Hk as [ | k Hk [H | (j & Hj & H)]]; [now left | | right; exists j; split; [lia | trivial]].
  destruct (passes k H) as [_ [ | ]]; [right; exists k; split; [lia | trivial] | now left].
Qed.

Lemma until_shift P Q i : until P Q (S i) <-> until (fun j => P (S j)) (fun j => Q (S j)) i.
Proof.
  split; intros (k & Hk & Qk & before).
  - destruct k; [lia | ]. exists k. repeat split; [lia | trivial | ]. intros. apply before. lia.
  - exists (S k). repeat split; [lia | trivial | ]. intros [ | j] Hj; [lia | ]. apply before. lia.
Qed.

(** ** The derived operators *)

Lemma eventually_until P i : until (fun _ => True) P i <-> eventually P i.
Proof. unfold until, eventually. firstorder. Qed.

Lemma always_release P i : release (fun _ => False) P i <-> always P i.
Proof. unfold release, always. firstorder. Qed.

Lemma once_since P i : since (fun _ => True) P i <-> once P i.
Proof. unfold since, once. firstorder. Qed.

Lemma historically_trigger P i : trigger (fun _ => False) P i <-> historically P i.
Proof. unfold trigger, historically. firstorder. Qed.

(** A release goes on for ever, or comes to an end. *)
Lemma release_cases P Q i : release P Q i <-> until Q (fun j => P j /\ Q j) i \/ always Q i.
Proof.
  split.
  - intro R. destruct (classic (always Q i)) as [ | N]; [now right | left].
    apply not_all_ex_not in N as [k N]. apply imply_to_and in N as [Hk N].
    apply (until_induction _ _ (release P Q)) with k; trivial.
    + intros j H. apply release_unfold in H. tauto.
    + intro H. apply release_unfold in H. tauto.
  - apply (release_coinduction P Q (fun j => until Q (fun j => P j /\ Q j) j \/ always Q j)).
    intros j [U | A].
    + apply until_unfold in U. tauto.
    + split; [now apply A | ]. right. right. intros k Hk. apply A. lia.
Qed.

Lemma weak_until_release P Q i : release Q (fun j => P j \/ Q j) i <-> weak_until P Q i.
Proof.
  split.
  - intro R. destruct (classic (always P i)) as [ | N]; [now right | left].
    apply not_all_ex_not in N as [k N]. apply imply_to_and in N as [Hk N].
    apply (until_induction _ _ (release Q (fun j => P j \/ Q j))) with k; trivial.
    + intros j H. apply release_unfold in H. tauto.
    + intro H. apply release_unfold in H. tauto.
  - apply (release_coinduction _ _ (weak_until P Q)). intros j [U | A].
    + apply until_unfold in U. unfold weak_until. tauto.
    + split; [left; now apply A | ]. right. right. intros k Hk. apply A. lia.
Qed.
