(** * The rules for fair paths are sound, and with them all claims *)

From Coq Require Import Arith Bool List NArith Lia Classical.
From Certl Require Import Spec Time Runs Branching Nnf Trie Machine Tableau TableauMoves TableauProof.
From Certl Require Import Rules Sites CtlSound.
Import ListNotations.

Section Paths.
  Context {St : setting}.
  Notation true_at := (true_at M is_fair).

  Lemma propositional_sound g : propositional g = true -> sound g.
  Proof.
    induction g; simpl; try easy; rewrite ?andb_true_iff; intro H.
    1: apply constant_sound.
    1, 2: apply literal_sound.
    - apply conjunction_sound; tauto.
    - apply disjunction_sound; tauto.
  Qed.

  Lemma layer_found (cl : @claim tag) o t : member (layer_of cl o) t = true ->
    exists o', has_entry (layers cl) o' (layer_of cl o) /\ alike o' o = true.
  Proof.
    unfold layer_of. destruct (lookup _ _ _) eqn:E; [intros _ | easy]. now apply lookup_entry.
  Qed.

  Lemma layer_done f cl o layer d c t :
    claim_for pr f = Some cl -> has_entry (layers cl) o layer ->
    In d (layer_duties constraints pr f cl o layer) ->
    has_entry (listed pr) c t -> members d t = true -> rule d (site_of m pr c t) = true.
  Proof. intros C L D. apply (duty_done f cl); trivial. right. apply in_collect. eauto. Qed.

  Lemma known_constraint existential cl l to_remember mv n t :
    is_known (edge_of pr existential cl l to_remember mv) n t = true ->
    exists x, nth_error l n = Some x /\ has_tag (known_where pr existential mv x) t = true.
  Proof.
    unfold is_known. simpl. revert n. induction l as [ | x l IH]; intros [ | n]; simpl; try easy; eauto.
  Qed.

  Lemma in_constraints p x : In x (constraints_of constraints p) <->
    match x with Recurs g => In g constraints | Fulfilled u => In u (untils p) end.
  Proof.
    unfold constraints_of. rewrite in_app_iff, !in_map_iff. split.
    - now intros [(? & <- & ?) | (? & <- & ?)].
    - destruct x; eauto.
  Qed.

  Lemma guard_local g mv : In g (guard mv) -> is_path g = false.
  Proof. intro G. apply filter_In in G as [_ G]. now apply negb_true_iff. Qed.

  (** ** [exists_path] *)

  Section Exists.
    Variables (p : nnf) (cl : @claim tag).
    Hypothesis C : claim_for pr (NE p) = Some cl.
    Let all := at_least_one (constraints_of constraints p).

    (** A state of the product, with the move that led to it. *)
    Record node := { owed : obligations; layer : @ranked tag; at_code : code; name : tag; via : move }.

    Let is_claimed x :=
      has_entry (layers cl) (owed x) (layer x) /\ has_entry (listed pr) (at_code x) (name x) /\
      member (layer x) (name x) = true /\ reachable M (decode (at_code x)).

    Let joins x y :=
      In (via y) (moves p (owed x)) /\ alike (owed y) (target (remembered p) (via y)) = true /\
      step M (decode (at_code x)) (decode (at_code y)) /\
      forall g, In g (guard (via y)) -> has_tag (extent_of pr g) (name x) = true.

    Let meets n x y := is_known (edge_of pr true cl all (remembered p) (via y)) n (name x) = true.

    Lemma progress x n : is_claimed x -> n < length all -> exists y, is_claimed y /\ joins x y /\
      (meets n x y \/ (rank (layer y) n (name y) < rank (layer x) n (name x))%N).
    Proof.
      intros (Layer & L & Mem & R) small.
      pose proof (layer_done _ _ _ _ _ _ _ C Layer (or_introl eq_refl) L Mem) as H.
      cbn [rule] in H. unfold exists_path in H. rewrite forallb_forall in H.
      specialize (H n ltac:(apply in_seq; fold all; lia)).
      apply existsb_exists in H as (e & E & H). apply in_rev_map in E as (mv & <- & legal).
      apply andb_true_iff in H as [enabled H]. rewrite forallb_forall in enabled.
      apply some_next in H as ([u | ] & s & Step & N & H); [ | easy].
      destruct (N u eq_refl) as (d & D & <-). apply andb_true_iff in H as [Mem' H].
      destruct (layer_found _ _ _ Mem') as (o & Layer' & A).
      exists (Build_node o (layer_of cl (target (remembered p) mv)) d u mv). split; [ | split].
      - repeat split; trivial. eapply reachable_step; eassumption.
      - repeat split; trivial. intros g G. apply enabled. now apply (in_map (polar pr true)).
      - now rewrite orb_true_iff, N.ltb_lt in H.
    Qed.

    Lemma exists_path_run c t : (forall g, size g <= size p -> sound g) ->
      has_entry (listed pr) c t -> reachable M (decode c) ->
      member (layer_of cl (start p)) t = true -> true_at (NE p) (decode c).
    Proof.
      intros IH L R Mem. destruct (layer_found _ _ _ Mem) as (o & Layer & begins).
      destruct (fair_run is_claimed joins (length all) meets (fun n x => rank (layer x) n (name x)))
        with (x := Build_node o (layer_of cl (start p)) c t (Move [] [] []))
        as (run & first & steps & often); [ | apply progress | now repeat split | ].
      { unfold all. destruct (constraints_of _ _); simpl; lia. }
      set (q := fun i => decode (at_code (run i))).
      assert (claim_true : forall g i, sound g ->
                has_tag (extent_of pr g) (name (run i)) = true -> true_at g (q i)).
      { intros g i G. apply sound_here; trivial; apply (steps i). }
      assert (recurs : forall x i, In x (constraints_of constraints p) -> exists j, i <= j /\
                has_tag (known_where pr true (via (run (S j))) x) (name (run j)) = true).
      { intros x i X. assert (A : In x all) by (unfold all; now destruct (constraints_of _ _)).
        apply In_nth_error in A as [n A]. destruct (often n i) as (j & ? & met).
        { apply nth_error_Some. congruence. }
        apply known_constraint in met as (y & ? & ?). exists j. split; congruence. }
      exists q. split; [ | split; [unfold q; now rewrite first | ]].
      - apply is_fair_means; [apply (steps 0) | ]. split.
        + intro i. rewrite Nat.add_1_r. apply (steps i).
        + intros g G i. destruct (recurs (Recurs g) i) as (j & ? & ?); [now apply in_constraints | ].
          eauto 6 using propositional_sound, constraints_propositional.
      - apply (run_sound M is_fair p q (fun i => owed (run i)) (fun i => via (run (S i)))).
        + now rewrite first.
        + intro i. apply (steps i).
        + intro i. apply (steps i).
        + intros i g G small. apply sem_state; [eapply guard_local, G | ].
          apply claim_true; [auto | now apply (steps i)].
        + intros u i U. destruct (recurs (Fulfilled u) i) as (j & ? & H); [now apply in_constraints | ].
          exists j. split; trivial. revert H. unfold known_where. now case among_spec.
    Qed.
  End Exists.

  Lemma exists_path_sound p : (forall g, size g <= size p -> sound g) -> sound (NE p).
  Proof. intro IH. apply sound_by_rule. intros cl c t C L R _. now apply exists_path_run. Qed.

  (** ** [all_paths]

      Suppose that a fair path [q] satisfies the negation. Its truthful run stays in the claim. *)

  Section All.
    Variables (p : nnf) (cl : @claim tag) (q : path state).
    Hypothesis C : claim_for pr (NA p) = Some cl.
    Hypothesis IH : forall g, size g <= size p -> sound g.
    Hypotheses (Fair : is_fair q) (R0 : reachable M (q 0)).
    Let all := constraints_of constraints (neg p).

    Let endless : infinite M q.
    Proof. now apply is_fair_means. Qed.

    Let reached i : reachable M (q i).
    Proof. apply maximal_reachable; auto using infinite_maximal. Qed.

    (** At position [i] the run is in the claim, with rank [r]. *)
    Let has_rank i r := exists o set c t,
      has_entry (layers cl) o set /\ has_entry (listed pr) c t /\ decode c = q i /\
      member set t = true /\ rank set 0 t = r /\ tracks M is_fair (neg p) q i o.

    Let missed x i :=
      match x with Recurs g => ~ true_at g (q i) | Fulfilled u => pending M is_fair q i u end.

    Lemma descends i r : has_rank i r ->
      (exists lower, (lower < r)%N /\ has_rank (S i) lower) \/
      (has_rank (S i) r /\
       exists x, nth_error all (named (N.of_nat (length all)) r) = Some x /\ missed x i).
    Proof.
      intros (o & set & c & t & Layer & L & E & Mem & <- & on_track).
      destruct (tracks_step _ _ _ _ _ _ on_track) as (mv & legal & guards & put_off & goes_on).
      assert (refuted : forall g, sound (neg g) ->
                has_tag (extent_of pr (neg g)) t = true -> ~ true_at g (q i)).
      { intros g G H. apply true_at_neg. rewrite <- E. apply (sound_here _ c t); trivial.
        now rewrite E. }
      pose proof (layer_done _ _ _ _ _ _ _ C Layer (or_introl eq_refl) L Mem) as H.
      cbn [rule] in H. unfold all_paths in H. rewrite forallb_forall in H.
      specialize (H (edge_of pr false cl all (remembered (neg p)) mv) ltac:(apply in_rev_map; eauto)).
      apply orb_true_iff in H as [H | H].
      { apply existsb_exists in H as (e & G & H). apply in_map_iff in G as (g & <- & G).
        destruct (guards g G) as [small holds]. apply sem_state in holds; [ | eapply guard_local, G].
        destruct (refuted g); trivial. apply IH. now rewrite size_neg in *. }
      apply (every_next _ _ _ (q (S i))) in H as ([u | ] & N & H);
        [ | easy | rewrite E; now apply infinite_at].
      destruct (N u eq_refl) as (d & D & E'). apply andb_true_iff in H as [Mem' H].
      destruct (layer_found _ _ _ Mem') as (o' & Layer' & A). cbn [goal edge_of at_tag site_of] in *.
      assert (next : has_rank (S i) (rank (layer_of cl (target (remembered (neg p)) mv)) 0 u)).
      { eexists o', _, d, u. eauto 8. }
      revert H. case N.compare_spec; [intros same H | eauto | easy].
      right. rewrite same in next. split; trivial. apply andb_true_iff in H as [_ H].
      apply known_constraint in H as (x & X & H). exists x. split; trivial.
      apply nth_error_In, in_constraints in X. destruct x as [g | v].
      - apply refuted; trivial. apply propositional_sound. rewrite propositional_neg.
        now apply constraints_propositional.
      - apply put_off. revert H. unfold known_where. now case among_spec.
    Qed.

    Lemma not_always_missed x i : In x all -> ~ forall j, i <= j -> missed x j.
    Proof.
      intros X H. apply in_constraints in X. destruct x as [g | u].
      - apply is_fair_means in Fair as [_ often]; trivial.
        destruct (often g X i) as (j & J & ?). now apply (H j J).
      - pose proof (H i (le_n i)) as P. destruct u; try easy. destruct P as [(j & J & ? & _) _].
        now apply (H j J).
    Qed.

    (** The rank comes to rest, and from then on one constraint is never met. *)
    Lemma no_rank r : forall i, ~ has_rank i r.
    Proof.
      induction r as [r lower] using (well_founded_ind N.lt_wf_0). intros i H.
      assert (stays : forall j, has_rank j r -> has_rank (S j) r /\
                exists x, nth_error all (named (N.of_nat (length all)) r) = Some x /\ missed x j).
      { intros j J. destruct (descends j r J) as [(l & L & N) | ]; trivial. now apply lower in N. }
      assert (rests : forall j, i <= j -> has_rank j r) by (induction 1; [trivial | now apply stays]).
      destruct (stays i H) as (_ & x & X & _). apply (not_always_missed x i); [eapply nth_error_In, X | ].
      intros j J. destruct (stays j (rests j J)) as (_ & y & ? & ?). congruence.
    Qed.

    Lemma all_paths_run c t : has_entry (listed pr) c t -> decode c = q 0 ->
      member (layer_of cl (start (neg p))) t = true -> sem M is_fair p q 0.
    Proof.
      intros L E Mem. apply NNPP. rewrite <- sem_neg. intro N.
      destruct (layer_found _ _ _ Mem) as (o & Layer & begins).
      eapply (no_rank _ 0). eexists o, _, c, t. eauto 8 using tracks_start.
    Qed.
  End All.

  Lemma all_paths_sound p : (forall g, size g <= size p -> sound g) -> sound (NA p).
  Proof.
    intro IH. apply sound_by_rule. intros cl c t C L R _ H q Fair E.
    apply (all_paths_run p cl q) with c t; auto. now rewrite E.
  Qed.

  (** Each reachable state that is claimed for a formula satisfies it. *)
  Theorem claims_sound f : sound f.
  Proof.
    induction f as [f IH] using (well_founded_ind (well_founded_ltof _ size)). unfold ltof in IH.
    destruct f; simpl in IH; try (now apply sound_by_rule); try apply literal_sound;
      [ apply conjunction_sound | apply disjunction_sound
      | apply exists_next_sound | apply all_next_sound
      | apply exists_until_sound | apply all_release_sound
      | apply all_until_sound | apply exists_release_sound
      | apply exists_path_sound; intros g ? | apply all_paths_sound; intros g ? ];
      apply IH; lia.
  Qed.

  Corollary is_claimed_true f c : reachable M (decode c) ->
    is_claimed m pr (extent_of pr f) c = true -> true_at f (decode c).
  Proof. apply claims_sound, stands_locate. Qed.

  Theorem follows_sound f holds : follows m pr (f, holds) = true ->
    if holds then forall s, initial M s -> true_at f s else exists s, initial M s /\ ~ true_at f s.
  Proof.
    destruct holds; simpl.
    - rewrite forallb_forall. intros H s I. pose proof (reachable_initial _ _ I).
      apply (starts_ok implemented) in I as (c & <- & ?). auto using is_claimed_true.
    - rewrite existsb_exists. intros (c & ? & H). exists (decode c).
      assert (initial M (decode c)) by (apply (starts_ok implemented); eauto).
      rewrite <- true_at_neg. auto using is_claimed_true, reachable_initial.
  Qed.
End Paths.
