(** * Nets as machines *)

From Coq Require Import Bool List ZArith Lia FunctionalExtensionality.
From Certl Require Import Spec Trie Machine.
Import ListNotations.
Local Open Scope N_scope.

(** A marking as a trie, of which firing a transition copies only a few paths. *)
Definition tokens := trie N.
Definition marking_of (c : tokens) : marking := get 0 c.

(** The same marking may have two tries. That can only cause a rejection, and a decoder avoids it
    by starting from [start_tokens]. *)
Fixpoint same_tokens (a b : tokens) : bool :=
  match a, b with
  | Leaf, Leaf => true
  | Node low x high, Node low' x' high' => (x =? x') && (same_tokens low low' && same_tokens high high')
  | _, _ => false
  end.

Lemma same_tokens_eq a : forall b, same_tokens a b = true -> a = b.
Proof.
  induction a; destruct b; simpl; try easy. rewrite !andb_true_iff, N.eqb_eq. intros (? & ? & ?).
  f_equal; auto.
Qed.

Fixpoint assign (new : marking) (places : list place) (c : tokens) : tokens :=
  match places with
  | [] => c
  | p :: rest => assign new rest (set 0 c p (new p))
  end.

Lemma assign_all new places : forall c,
  (forall p, ~ In p places -> marking_of c p = new p) -> marking_of (assign new places c) = new.
Proof.
  induction places as [ | p rest IH]; simpl; intros c H; [extensionality p; auto | ].
  apply IH. intros q Q. unfold marking_of. rewrite get_set.
  destruct (Pos.eqb_spec p q) as [-> | ]; trivial. apply H. tauto.
Qed.

Lemma weight_absent l p : ~ In p (map fst l) -> weight l p = 0.
Proof.
  induction l as [ | [q n] l IH]; simpl; trivial. destruct (Pos.eqb_spec q p); tauto.
Qed.

Lemma weight_at_least l p n : In (p, n) l -> n <= weight l p.
Proof.
  induction l as [ | [q k] l IH]; simpl; [easy | ]. intros [[= -> ->] | H].
  - rewrite Pos.eqb_refl. lia.
  - apply IH in H. destruct (Pos.eqb q p); lia.
Qed.

Lemma inputs_suffice l (m : marking) :
  (forall p n, In (p, n) l -> weight l p <= m p) -> forall p, weight l p <= m p.
Proof.
  intros H p. destruct (in_dec Pos.eq_dec p (map fst l)) as [A | A].
  - apply in_map_iff in A as ([q n] & <- & A). eauto.
  - rewrite weight_absent by trivial. lia.
Qed.

Lemma among_places p l : existsb (Pos.eqb p) l = true <-> In p l.
Proof.
  rewrite existsb_exists. setoid_rewrite Pos.eqb_eq. split; [now intros (? & ? & ->) | eauto].
Qed.

(** Most transitions fail at their first arc, so each arc is tried before the sum for its place. *)
Fixpoint has_inputs (c : tokens) (all l : arcs) : bool :=
  match l with
  | [] => true
  | (p, n) :: rest =>
      let there := get 0 c p in (n <=? there) && ((weight all p <=? there) && has_inputs c all rest)
  end.

Definition is_enabled (c : tokens) (t : transition) :=
  has_inputs c (inputs t) (inputs t) && forallb (fun '(p, n) => get 0 c p <? n) (inhibitors t).

Lemma is_enabled_ok c t : is_enabled c t = true <-> enabled t (marking_of c).
Proof.
  assert (E : forall all l, has_inputs c all l =
            forallb (fun '(p, n) => (n <=? get 0 c p) && (weight all p <=? get 0 c p)) l).
  { induction l as [ | [p n] l IH]; simpl; trivial. now rewrite IH, andb_assoc. }
  unfold is_enabled, enabled, marking_of. rewrite E, andb_true_iff, !forallb_forall.
  split; intros [enough few]; split.
  - apply inputs_suffice. intros p n A. now apply enough, andb_true_iff in A as [_ ?%N.leb_le].
  - intros p n A. now apply N.ltb_lt, (few (p, n)).
  - intros [p n] A. apply weight_at_least in A. specialize (enough p).
    rewrite andb_true_iff, !N.leb_le. lia.
  - intros [p n] A. now apply N.ltb_lt, few.
Qed.

Definition touched (t : transition) := map fst (inputs t) ++ resets t ++ map fst (outputs t).

Definition fired (c : tokens) (t : transition) := assign (fire t (marking_of c)) (touched t) c.

Lemma fired_ok c t : marking_of (fired c t) = fire t (marking_of c).
Proof.
  apply assign_all. intro p. unfold touched, fire. rewrite !in_app_iff, <- (among_places p (resets t)).
  intro H. rewrite !weight_absent by tauto. destruct (existsb _ _); [tauto | lia].
Qed.

Fixpoint fire_all (c : tokens) (ts : list transition) (rest : list tokens) :=
  match ts with
  | [] => rest
  | t :: ts => fire_all c ts (if is_enabled c t then fired c t :: rest else rest)
  end.

Lemma in_fire_all c ts d : forall rest, In d (fire_all c ts rest) <->
  In d rest \/ exists t, In t ts /\ is_enabled c t = true /\ fired c t = d.
Proof.
  induction ts as [ | t ts IH]; intro rest; simpl; [firstorder | ]. rewrite IH. clear.
  destruct (is_enabled c t) eqn:E; simpl; firstorder (subst; auto; congruence).
Qed.

Definition evaluate (N : net) (what : proposition) (c : tokens) : bool :=
  match what with
  | AtLeastZero s => (0 <=? value s (marking_of c))%Z
  | Zero s => (value s (marking_of c) =? 0)%Z
  | NotZero s => negb (value s (marking_of c) =? 0)%Z
  | Fireable ts => existsb (is_enabled c) ts
  | Deadlock => negb (existsb (is_enabled c) (transitions N))
  end.

Lemma can_fire_ok c ts : existsb (is_enabled c) ts = true <-> can_fire ts (marking_of c).
Proof. rewrite existsb_exists. now setoid_rewrite is_enabled_ok. Qed.

Definition start_tokens (N : net) :=
  assign (weight (initial_tokens N)) (map fst (initial_tokens N)) Leaf.

Definition net_machine (N : net) : machine tokens := {|
  starts := [start_tokens N];
  successors c := fire_all c (transitions N) [];
  test a := evaluate N (proposition_of N a);
  same_code := same_tokens |}.

Theorem net_implements N : implements (net_machine N) (net_system N) marking_of.
Proof.
  split; simpl.
  - assert (E : marking_of (start_tokens N) = weight (initial_tokens N)).
    { apply assign_all. intros p P. now rewrite weight_absent. }
    intro s. split; [intros ->; eauto | now intros (c & <- & [<- | [ ]])].
  - intros c m. setoid_rewrite in_fire_all. setoid_rewrite is_enabled_ok. split.
    + intros (t & ? & ? & ->). exists (fired c t). eauto 6 using fired_ok.
    + intros (d & <- & [[ ] | (t & ? & ? & <-)]). eauto using fired_ok.
  - intros a c. destruct (proposition_of N a); simpl; try lia; [apply can_fire_ok | ].
    now rewrite <- can_fire_ok, negb_true_iff, not_true_iff_false.
  - apply same_tokens_eq.
Qed.
