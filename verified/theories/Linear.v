(** * Linear forms over places *)

From Coq Require Import List ZArith Lia.
From Certl Require Import Spec Trie.
Import ListNotations.
Local Open Scope Z_scope.

Definition form := list (place * Z).

Fixpoint dot (l : form) (x : place -> Z) : Z :=
  match l with [] => 0 | (p, k) :: rest => k * x p + dot rest x end.

Definition counts_of (m : marking) : place -> Z := fun p => Z.of_N (m p).

Lemma value_dot s m : value s m = dot (terms s) (counts_of m) + constant s.
Proof. unfold value. induction (terms s) as [ | [p k] l IH]; simpl; unfold counts_of in *; lia. Qed.

Definition times (k : Z) (l : form) : form := map (fun '(p, n) => (p, k * n)) l.

Lemma dot_times k l x : dot (times k l) x = k * dot l x.
Proof. induction l as [ | [p n] l IH]; simpl; lia. Qed.

Lemma dot_app l r x : dot (l ++ r) x = dot l x + dot r x.
Proof. induction l as [ | [p n] l IH]; simpl; lia. Qed.

Lemma dot_plus l x y z : (forall p, x p = y p + z p) -> dot l x = dot l y + dot l z.
Proof. intro H. induction l as [ | [p n] l IH]; simpl; rewrite ?H; lia. Qed.

(** [k] times a sum, plus [offset]. *)
Definition scaled (k offset : Z) (s : sum) :=
  {| terms := times k (terms s); constant := k * constant s + offset |}.

Lemma value_scaled k offset s m : value (scaled k offset s) m = k * value s m + offset.
Proof. rewrite !value_dot. simpl. rewrite dot_times. lia. Qed.

(** All the factors of one place, added up. *)
Definition coefficient (l : form) (p : place) := dot l (fun q => if Pos.eqb q p then 1 else 0).

Definition tally (l : form) : trie Z :=
  fold_left (fun t '(p, k) => set 0 t p (k + get 0 t p)) l Leaf.

Lemma tally_ok l p : get 0 (tally l) p = coefficient l p.
Proof.
  unfold tally, coefficient. induction l as [ | [q k] l IH] using rev_ind; trivial.
  rewrite fold_left_app, dot_app. simpl. rewrite get_set.
  unfold place in *. destruct (Pos.eqb_spec q p) as [-> | ]; lia.
Qed.

Lemma dot_single l p x : dot l (fun q => if Pos.eqb q p then x else 0) = coefficient l p * x.
Proof.
  unfold coefficient. induction l as [ | [q k] l IH]; simpl; trivial. destruct (Pos.eqb q p); lia.
Qed.

Lemma dot_zero l x : (forall p, In p (map fst l) -> x p = 0) -> dot l x = 0.
Proof. induction l as [ | [p k] l IH]; simpl; trivial. intro H. rewrite IH, H; auto. lia. Qed.

(** The places are taken out of [x] one by one. *)
Lemma dot_not_negative l x : (forall p, In p (map fst l) -> 0 <= coefficient l p * x p) -> 0 <= dot l x.
Proof.
  enough (G : forall todo x, (forall p, In p (map fst l) -> ~ In p todo -> x p = 0) ->
            (forall p, In p todo -> 0 <= coefficient l p * x p) -> 0 <= dot l x) by now apply G.
  clear x. induction todo as [ | p todo IH]; intros x rest H; [rewrite dot_zero; auto; lia | ].
  rewrite (dot_plus l x (fun q => if Pos.eqb q p then x p else 0) (fun q => if Pos.eqb q p then 0 else x q)).
  2: { intro q. destruct (Pos.eqb_spec q p) as [-> | ]; lia. }
  rewrite dot_single. apply Z.add_nonneg_nonneg; [apply H; now left | ].
  apply IH; intro q; destruct (Pos.eqb_spec q p); simpl in *; intros; try lia; auto.
  apply rest; intuition congruence.
Qed.

(** The tokens of some arcs, each times the factor of its place. *)
Fixpoint weighted (factors : trie Z) (l : arcs) : Z :=
  match l with [] => 0 | (p, n) :: rest => get 0 factors p * Z.of_N n + weighted factors rest end.

Lemma weighted_ok w l : weighted (tally w) l = dot w (counts_of (weight l)).
Proof.
  induction l as [ | [p n] l IH]; cbn [weighted]; [now rewrite dot_zero | ].
  rewrite tally_ok, IH, <- dot_single. symmetry. apply dot_plus. intro q. unfold counts_of. simpl.
  rewrite Pos.eqb_sym. destruct (Pos.eqb q p); lia.
Qed.

(** ** Sets of places *)

Definition set_of (places : list place) : trie bool :=
  fold_left (fun t p => set false t p true) places Leaf.

Lemma set_of_ok places p : get false (set_of places) p = true <-> In p places.
Proof.
  unfold set_of. induction places as [ | q l IH] using rev_ind; [easy | ].
  rewrite fold_left_app, in_app_iff. simpl. rewrite get_set. destruct (Pos.eqb_spec q p); tauto.
Qed.
