(** * The lemmas about nets are sound *)

From Coq Require Import Bool List ZArith Lia Classical.
From Certl Require Import Spec Trie Machine Nets Linear NetLemmas.
Import ListNotations.
Local Open Scope Z_scope.

Definition net_fact_true (m : marking) (x : net_fact) :=
  match x with
  | NotNegative s => 0 <= value s m
  | SomeEnabled ts => can_fire ts m
  | NoneEnabled ts => ~ can_fire ts m
  end.

(** ** Cases *)

Lemma value_opposite s m : value (opposite_sum s) m = - value s m - 1.
Proof. unfold opposite_sum. rewrite value_scaled. lia. Qed.

Lemma value_surplus p n m : value (surplus p n) m = Z.of_N (m p) - Z.of_N n.
Proof. rewrite value_dot. cbn [surplus terms constant dot]. unfold counts_of. lia. Qed.

Lemma enabling_ok t m : enabled t m <-> forall s, In s (enabling t) -> 0 <= value s m.
Proof.
  unfold enabling. setoid_rewrite in_app_iff. setoid_rewrite in_map_iff. split.
  - intros [enough few] s [([p n] & <- & A) | ([p n] & <- & A)];
      rewrite ?value_opposite, value_surplus; [specialize (enough p) | apply few in A]; lia.
  - intro H. split; [apply inputs_suffice | ]; intros p n A.
    + enough (0 <= value (surplus p (weight (inputs t) p)) m) by (rewrite value_surplus in *; lia).
      apply H. left. now exists (p, n).
    + enough (G : 0 <= value (opposite_sum (surplus p n)) m)
        by (rewrite value_opposite, value_surplus in G; lia).
      apply H. right. now exists (p, n).
Qed.

Lemma first_case (is_so : net_fact -> Prop) case rest :
  Forall is_so case -> some_case is_so (case :: rest).
Proof. exists case. split; [now left | now apply Forall_forall]. Qed.

Lemma net_fact_cases_ok x m : net_fact_true m x -> some_case (net_fact_true m) (net_fact_cases x).
Proof.
  destruct x as [s | ts | ts]; intro H.
  - apply first_case. auto.
  - destruct H as (t & T & E). exists (map NotNegative (enabling t)).
    split; [apply in_map_iff; eauto | ]. intros x X. apply in_map_iff in X as (s & <- & X).
    now apply (enabling_ok t m).
  - assert (singly : some_case (net_fact_true m) [map (fun t => NoneEnabled [t]) ts]).
    { apply first_case, Forall_map, Forall_forall. intros t T (u & [<- | [ ]] & E). apply H. now exists t. }
    destruct ts as [ | t [ | ]]; trivial.
    assert (N : ~ enabled t m) by (intro; apply H; exists t; simpl; auto).
    rewrite enabling_ok in N. apply not_all_ex_not in N as [s N]. apply imply_to_and in N as [? ?].
    exists [NotNegative (opposite_sum s)]. split; [apply in_map_iff; eauto | ].
    intros x [<- | [ ]]. unfold net_fact_true. rewrite value_opposite. lia.
Qed.

Lemma proposition_cases_ok N a (holds : bool) m :
  (if holds then label (net_system N) a m else ~ label (net_system N) a m) ->
  some_case (net_fact_true m) (proposition_cases N (proposition_of N a) holds).
Proof.
  assert (not_zero : forall s, value s m <> 0 -> some_case (net_fact_true m)
            [[NotNegative (scaled 1 (-1) s)]; [NotNegative (opposite_sum s)]]).
  { intros s H. destruct (Z_lt_le_dec 0 (value s m)); eexists; (split; [ | intros x X]);
      [now left | | right; now left | ]; destruct X as [<- | [ ]]; unfold net_fact_true, opposite_sum;
      rewrite value_scaled; lia. }
  simpl label. destruct (proposition_of N a), holds; intro H; unfold proposition_cases; auto;
    try (now apply net_fact_cases_ok); apply first_case; repeat apply Forall_cons; trivial;
    unfold net_fact_true, opposite_sum; rewrite ?value_scaled; try lia; tauto.
Qed.

(** ** Traps *)

Lemma weight_positive l p : (0 < weight l p)%N -> exists n, In (p, n) l /\ (0 < n)%N.
Proof.
  induction l as [ | [q n] l IH]; simpl; [lia | ]. intro H.
  destruct (N.eq_dec (weight l p) 0); [ | destruct IH as (k & ? & ?); [lia | eauto]].
  destruct (Pos.eqb_spec q p) as [-> | ]; [ | lia]. exists n. split; [auto | lia].
Qed.

Lemma meets_ok places l :
  meets (set_of places) l = true <-> exists p, In p places /\ (0 < weight l p)%N.
Proof.
  unfold meets. rewrite existsb_exists. split.
  - intros ([p n] & A & H). rewrite andb_true_iff, set_of_ok, N.ltb_lt in H.
    apply weight_at_least in A. exists p. split; [tauto | lia].
  - intros (p & P & H). apply weight_positive in H as (n & A & H). exists (p, n).
    now rewrite andb_true_iff, set_of_ok, N.ltb_lt.
Qed.

Lemma not_lowered places t m p : may_lower (set_of places) t = false -> In p places ->
  enabled t m -> (m p <= fire t m p)%N.
Proof.
  intros H P [enough _]. apply set_of_ok in P. apply not_true_iff_false in H. unfold may_lower in H.
  rewrite orb_true_iff, !existsb_exists in H. unfold fire. specialize (enough p).
  destruct (existsb (Pos.eqb p) (resets t)) eqn:R; [apply among_places in R; destruct H; eauto | ].
  destruct (N.lt_ge_cases (weight (outputs t) p) (weight (inputs t) p)) as [L | ]; [ | lia].
  destruct (weight_positive (inputs t) p) as (n & A & _); [lia | ]. destruct H. right. exists (p, n).
  rewrite P. split; [trivial | now apply N.ltb_lt].
Qed.

Lemma has_token_ok places m p : In p places -> (0 < m p)%N -> 0 <= value (has_token places) m.
Proof.
  intros P H. rewrite value_dot. cbn [has_token terms constant].
  assert (G : forall l, let total := dot (map (fun p => (p, 1)) l) (counts_of m) in
            0 <= total /\ (In p l -> 1 <= total)).
  { induction l as [ | q l [? IH]]; cbn [map dot In]; [lia | ]. unfold counts_of in *.
    split; [lia | ]. intros [-> | L%IH]; lia. }
  apply G in P. lia.
Qed.

Lemma trap_stays_marked N origin places m : is_marked_trap N origin places = true ->
  leads_to (net_system N) (marking_of origin) m -> exists p, In p places /\ (0 < m p)%N.
Proof.
  unfold is_marked_trap. rewrite andb_true_iff, existsb_exists, forallb_forall.
  setoid_rewrite N.ltb_lt. intros [marked trap]. induction 1 as [ | m ? _ IH (t & T & E & ->)]; trivial.
  apply trap, orb_true_iff in T as [T | T].
  - destruct IH as (p & P & ?). apply negb_true_iff in T. pose proof (not_lowered _ _ _ _ T P E).
    exists p. split; [trivial | lia].
  - apply meets_ok in T as (p & ? & ?). exists p. unfold fire. split; [trivial | lia].
Qed.

(** ** Linear combinations *)

Lemma cited_true facts m : (forall i x, facts i = Some x -> net_fact_true m x) ->
  forall factors s, combine_cited facts factors = Some s -> 0 <= value s m.
Proof.
  intro H. induction factors as [ | [i k] rest IH]; simpl; intro s; [now intros [= <-] | ].
  destruct (facts i) as [[first | | ] | ] eqn:F; try easy. apply H in F. simpl in F.
  destruct (combine_cited facts rest) as [others | ]; [intros [= <-] | easy].
  specialize (IH _ eq_refl). rewrite value_dot in *. simpl. rewrite dot_app, dot_times. nia.
Qed.

(** A reset throws away what the inputs leave, and its place does not count negatively. *)
Lemma firing_bounded w t m : enabled t m -> (forall p, In p (resets t) -> 0 <= coefficient w p) ->
  dot w (counts_of (fire t m)) + dot w (counts_of (weight (inputs t))) <=
  dot w (counts_of m) + dot w (counts_of (weight (outputs t))).
Proof.
  intros [enough _] R.
  pose (lost p := if existsb (Pos.eqb p) (resets t) then Z.of_N (m p - weight (inputs t) p) else 0).
  assert (0 <= dot w lost).
  { apply dot_not_negative. intros p _. unfold lost.
    destruct (existsb _ _) eqn:E; [apply among_places, R in E | ]; nia. }
  pose (kept p := counts_of (fire t m) p + counts_of (weight (inputs t)) p).
  rewrite <- (dot_plus w kept), <- (dot_plus w (fun p => kept p + lost p) (counts_of m)); trivial.
  - rewrite (dot_plus w (fun p => kept p + lost p) kept lost); trivial. lia.
  - intro p. specialize (enough p). unfold kept, lost, counts_of, fire. destruct (existsb _ _); lia.
Qed.

Lemma invariant_holds N w siphon (origin m : marking) :
  (forall t, In t (transitions N) -> respects (set_of siphon) (tally w) t = true) ->
  (forall p, In p siphon -> origin p = 0%N) -> leads_to (net_system N) origin m ->
  (forall p, In p siphon -> m p = 0%N) /\ dot w (counts_of m) <= dot w (counts_of origin).
Proof.
  intros all empty. induction 1 as [ | m ? _ [still bounded] (t & T & E & ->)]; [split; [trivial | lia] | ].
  apply all, orb_true_iff in T as [T | T].
  { apply meets_ok in T as (p & P%still & ?). pose proof (proj1 E p). lia. }
  rewrite !andb_true_iff, negb_true_iff, <- not_true_iff_false, meets_ok, forallb_forall in T.
  rewrite Z.leb_le, !weighted_ok in T. destruct T as [[unfilled R] falls]. split.
  - intros p P. assert (~ 0 < weight (outputs t) p)%N by eauto. unfold fire. rewrite (still p P).
    destruct (existsb _ _); lia.
  - enough (F : forall p, In p (resets t) -> 0 <= coefficient w p) by (apply (firing_bounded w t m E) in F; lia).
    intros p P. rewrite <- tally_ok. now apply Z.leb_le, R.
Qed.

Lemma contradicts_ok N origin w cited siphon m : contradicts N origin w cited siphon = true ->
  leads_to (net_system N) (marking_of origin) m -> value cited m < 0.
Proof.
  unfold contradicts. rewrite !andb_true_iff, !forallb_forall, Z.ltb_lt. setoid_rewrite N.eqb_eq.
  intros [[[empty all] covered] total] L.
  destruct (invariant_holds N w siphon _ m all empty L) as [still bounded].
  assert (slack : 0 <= dot (w ++ times (-1) (terms cited)) (counts_of m)).
  { apply dot_not_negative. intros p P. apply in_map_iff in P as ([q k] & <- & P%covered).
    rewrite orb_true_iff, set_of_ok, Z.leb_le, tally_ok in P. unfold counts_of, fst.
    destruct P as [->%still | ]; nia. }
  rewrite dot_app, dot_times in slack. rewrite value_dot. lia.
Qed.

Theorem net_justifies N : justifies (net_theory N) (net_system N) marking_of net_fact_true.
Proof.
  split.
  - intros a holds cases m [= <-]. apply proposition_cases_ok.
  - apply net_fact_cases_ok.
  - intros origin [places | w factors siphon] facts cases m E L facts_true; simpl in E.
    + destruct (is_marked_trap _ _ _) eqn:Trap; [injection E as <- | easy].
      destruct (trap_stays_marked _ _ _ _ Trap L) as (p & ? & ?).
      apply first_case, Forall_cons; trivial. now apply has_token_ok with p.
    + destruct (combine_cited _ _) as [cited | ] eqn:Cited; [ | easy].
      destruct (contradicts _ _ _ _ _) eqn:C; [ | easy].
      pose proof (cited_true _ _ facts_true _ _ Cited). pose proof (contradicts_ok _ _ _ _ _ _ C L). lia.
Qed.
