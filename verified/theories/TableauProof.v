(** * A path satisfies a formula exactly if it has an accepting run of the tableau *)

From Coq Require Import Arith Bool List Lia Classical.
From Certl Require Import Spec Time Nnf Tableau TableauMoves.
Import ListNotations.

Section Tableau.
  Context {state : Type} (M : system state) (is_fair : path state -> Prop).
  Variables (p : nnf) (q : path state).
  Let true_from (f : nnf) := sem M is_fair f q.

  (** ** An accepting run shows the formula *)

  Section Soundness.
    Variables (states : nat -> obligations) (run : nat -> move).
    Hypothesis begins : alike (states 0) (start p) = true.
    Hypothesis legal : forall i, In (run i) (moves p (states i)).
    Hypothesis arrives : forall i, alike (states (S i)) (target (remembered p) (run i)) = true.
    Hypothesis guarded : forall i g, In g (guard (run i)) -> size g <= size p -> true_from g i.
    Hypothesis accepting :
      forall u i, In u (untils p) -> exists j, i <= j /\ ~ In u (postponed (run j)).

    Let always_valid i : valid p (states i).
    Proof.
      induction i; [now apply valid_start | ]. now apply (moves_ok _ _ _ IHi (legal i)).
    Qed.

    Let promise_kept i f : In f (later (run i)) -> In f (now (run (S i))).
    Proof.
      intro H. apply (moves_ok _ _ _ (always_valid _) (legal _)). now apply (alike_ok _ _ (arrives i)).
    Qed.

    Let has_way i f : In f (now (run i)) -> justified p (past (states i)) (run i) f.
    Proof. apply (moves_ok _ _ _ (always_valid i) (legal i)). Qed.

    Let memory_true i f g at_first : In f (parts p) -> In g (asks f) ->
      held (past (states i)) g at_first = true ->
      match i with 0 => at_first = true | S j => In g (now (run j)) end.
    Proof.
      intros F G. destruct i.
      - now rewrite (proj2 (alike_ok _ _ begins)).
      - rewrite (proj2 (alike_ok _ _ (arrives i))). apply held_target. eauto using asks_remembered.
    Qed.

    (** Takes [H], that a formula is expanded, to the cases of the way that was chosen for it. *)
    Ltac which_way H :=
      let W := fresh "W" in
      destruct (has_way _ _ H) as (part & way & W & Now & Later & Put_off);
      unfold ways in W;
      try match goal with E : is_path _ = true |- _ => rewrite E in W end; simpl in W;
      try match type of W with context [held ?a ?b ?c] => destruct (held a b c) eqn:Held end;
      repeat destruct W as [<- | W]; try easy; unfold incl in Now, Later, Put_off;
      simpl in Now, Later, Put_off.

    Lemma expanded_true f : forall i, In f (now (run i)) -> true_from f i.
    Proof.
      assert (of_state : forall g i, is_path g = false -> In g (now (run i)) -> true_from g i).
      { intros g i L H. apply guarded; [apply filter_In; now rewrite L | ].
        now apply parts_inside, (has_way i). }
      unfold true_from in *. induction f; intros i H; try now apply of_state.
      - destruct (is_path (NAnd f1 f2)) eqn:E; [ | auto]. which_way H. simpl. auto 6.
      - destruct (is_path (NOr f1 f2)) eqn:E; [ | auto]. which_way H; simpl; auto.
      - which_way H. simpl. auto.
      - destruct (accepting (NU f1 f2) i) as (k & Hk & met).
        { apply in_distinct, filter_In. split; trivial. now apply (has_way i). }
        apply (until_induction _ _ (fun j => In (NU f1 f2) (now (run j)))) with k; trivial.
        + intros j J. which_way J; [left; apply IHf2 | right; split; [apply IHf1 | ]]; auto.
        + intro K. which_way K; [apply IHf2; auto | ]. destruct met. auto.
      - apply (release_coinduction _ _ (fun j => In (NR f1 f2) (now (run j)))); trivial.
        intros j J. fold (sem M is_fair). which_way J; auto 7.
      - which_way H. apply (memory_true _ (NY f)) in Held; simpl; auto. destruct i; [easy | ].
        simpl. rewrite Nat.sub_0_r. auto with arith.
      - which_way H. apply (memory_true _ (NZ f)) in Held; simpl; auto. destruct i; [easy | ].
        simpl. rewrite Nat.sub_0_r. auto.
      - induction i as [i IH] using lt_wf_ind. apply since_unfold. fold (sem M is_fair).
        which_way H; auto.
        apply (memory_true _ (NS f1 f2)) in Held; simpl; auto. destruct i; [easy | ].
        right. simpl. rewrite Nat.sub_0_r. repeat split; [auto | lia | apply IH; auto].
      - induction i as [i IH] using lt_wf_ind. apply trigger_unfold. fold (sem M is_fair).
        which_way H; auto 7.
        apply (memory_true _ (NT f1 f2)) in Held; simpl; auto. split; auto. right.
        destruct i; [easy | ]. intros _. simpl. rewrite Nat.sub_0_r. apply IH; auto.
    Qed.

    Theorem run_sound : true_from p 0.
    Proof.
      destruct (equal_spec p NTrue) as [-> | N]; [easy | ].
      apply expanded_true, (moves_ok _ _ _ (always_valid 0) (legal 0)), (alike_ok _ _ begins).
      simpl. destruct (equal_spec p NTrue); [easy | now left].
    Qed.
  End Soundness.

  (** ** Where the formula holds, some move tells the truth at each position *)

  (** An until holds, and its goal is yet to come. *)
  Definition pending (i : nat) (u : nnf) :=
    match u with NU _ b => true_from u i /\ ~ true_from b i | _ => False end.

  Definition truthful (i : nat) (m : move) :=
    Forall (fun f => true_from f i) (now m) /\
    Forall (fun f => true_from f (S i)) (later m) /\
    Forall (pending i) (postponed m).

  Definition recalls (i : nat) (before : option (list nnf)) :=
    forall g at_first, In g (remembered p) ->
      (i = 0 -> at_first = true) -> (i > 0 -> true_from g (i - 1)) -> held before g at_first = true.

  Definition tracks (i : nat) (o : obligations) :=
    valid p o /\ (forall f, In f (future o) -> true_from f i) /\ recalls i (past o).

  Section Position.
    Variables (i : nat) (before : option (list nnf)).
    Hypothesis memory : recalls i before.

    Ltac by_way position :=
      match goal with
      | |- exists way, In way ?ways /\ _ => exists (nth position ways (Move [] [] []))
      end;
      split; [simpl; auto | repeat constructor; tauto].

    Lemma truthful_way f :
      In f (parts p) -> true_from f i -> exists way, In way (ways before f) /\ truthful i way.
    Proof.
      intros F H. pose proof H as whole. unfold ways. destruct (is_path f) eqn:E; simpl.
      2: { destruct (equal_spec f NFalse) as [-> | ]; [easy | by_way 0]. }
      assert (recalled : forall g at_first, In g (asks f) -> (i = 0 -> at_first = true) ->
                (i > 0 -> true_from g (i - 1)) -> held before g at_first = true)
        by eauto using asks_remembered.
      unfold truthful, pending, true_from in *. destruct f; try discriminate; simpl in H.
      - by_way 0.
      - destruct H; [by_way 0 | by_way 1].
      - by_way 0.
      - apply until_unfold in H. destruct (classic (sem M is_fair f2 q i)); [by_way 0 | ].
        eexists. split; [right; now left | ]. simpl. repeat split; constructor; simpl; trivial; tauto.
      - apply release_unfold in H as [? [ | ]]; [by_way 0 | ].
        eexists. split; [right; now left | ]. simpl. repeat split; auto.
      - rewrite recalled; [by_way 0 | now left | lia | tauto].
      - rewrite recalled; [by_way 0 | now left | trivial | trivial].
      - apply since_unfold in H as [ | (? & ? & ?)]; [destruct (held _ _ _); by_way 0 | ].
        rewrite recalled; [by_way 1 | now left | lia | trivial].
      - apply trigger_unfold in H as [? [ | ]]; [destruct (held _ _ _); by_way 0 | ].
        rewrite recalled; [by_way 0 | now left | trivial | trivial].
    Qed.

    (** The step can go on telling the truth, and adds [f] if that is true. *)
    Definition can_add (step : nnf -> move -> list move) (f : nnf) := forall m, truthful i m ->
      exists m', In m' (step f m) /\ truthful i m' /\ incl (now m) (now m') /\
        (true_from f i -> In f (now m')).

    Lemma each_truthful step l : (forall f, In f l -> can_add step f) -> forall m, truthful i m ->
      exists m', In m' (each step l m) /\ truthful i m' /\ incl (now m) (now m') /\
        forall f, In f l -> true_from f i -> In f (now m').
    Proof.
      induction l as [ | f l IH]; simpl; intros steps m T; [exists m; intuition | ].
      destruct (steps f (or_introl eq_refl) m T) as (middle & ? & T1 & ? & ?).
      destruct (IH (fun g G => steps g (or_intror G)) middle T1) as (m' & ? & ? & ? & ?).
      exists m'. split; [apply in_flat_map; eauto | ]. split; trivial.
      split; [eauto using incl_tran | ]. intros g [<- | ]; auto.
    Qed.

    Lemma expand_truthful fuel : forall f,
      In f (parts p) -> size f <= fuel -> true_from f i -> can_add (expand before fuel) f.
    Proof.
      induction fuel as [ | fuel IH]; intros f F small H m T; [destruct f; simpl in small; lia | ].
      simpl. case among_spec; [exists m; simpl; intuition | intros _].
      case among_spec; [ | intros _].
      { intro N. destruct T as [T _]. rewrite Forall_forall in T. now apply T, sem_neg in N. }
      destruct (truthful_way f F H) as (way & W & Now & Later & Put_off).
      destruct (each_truthful (expand before fuel) (now way)) with (m := take f way m)
        as (m' & ? & ? & more & _).
      - intros g G. destruct (proj1 (ways_parts _ _ _ W) g G). rewrite Forall_forall in Now.
        apply IH; [now apply (parts_inside p f) | lia | auto].
      - destruct T as (? & ? & ?). repeat split; simpl; rewrite ?Forall_app; auto.
      - apply incl_cons_inv in more as [? ?]. exists m'. rewrite in_flat_map. eauto 7.
    Qed.

    Lemma perhaps_truthful f : In f (parts p) -> can_add (perhaps (expand before (size p))) f.
    Proof.
      intros F m T. unfold perhaps. case among_spec; [exists m; simpl; intuition | intros _].
      destruct (classic (true_from f i)) as [H | ]; [ | exists m; simpl; intuition].
      destruct (expand_truthful (size p) f F (proj1 (parts_inside p f F)) H m T) as (m' & ? & ?).
      exists m'. simpl. auto.
    Qed.
  End Position.

  Theorem tracks_start o : true_from p 0 -> alike o (start p) = true -> tracks 0 o.
  Proof.
    intros H A. destruct (alike_ok _ _ A) as [F P]. split; [now apply valid_start | ]. split.
    - intros f G. apply F in G. simpl in G. destruct (equal p NTrue); [easy | ].
      now destruct G as [<- | [ ]].
    - intros g at_first _ first _. rewrite P. now apply first.
  Qed.

  Theorem tracks_step i o : tracks i o -> exists m, In m (moves p o) /\
    (forall g, In g (guard m) -> size g <= size p /\ true_from g i) /\
    (forall u, In u (postponed m) -> pending i u) /\
    forall o', alike o' (target (remembered p) m) = true -> tracks (S i) o'.
  Proof.
    intros (V & owed & memory).
    destruct (each_truthful i (expand (past o) (size p)) (future o)) with (m := Move [] [] [])
      as (middle & ? & T1 & _).
    { intros f F. apply expand_truthful; auto. now apply parts_inside, V. }
    { repeat split; constructor. }
    destruct (each_truthful i (perhaps (expand (past o) (size p))) (remembered p)) with (m := middle)
      as (m & ? & (Now & Later & Put_off) & _ & complete); trivial.
    { intros f F. apply perhaps_truthful; trivial. now apply remembered_parts. }
    rewrite Forall_forall in Now, Later, Put_off.
    assert (legal : In m (moves p o)) by (apply in_flat_map; eauto).
    destruct (moves_ok _ _ _ V legal) as (_ & has_way & stays_valid).
    exists m. split; trivial. split; [ | split; trivial].
    - intros g G. apply filter_In in G as [G _]. split; auto. now apply parts_inside, has_way.
    - intros o' A. destruct (alike_ok _ _ A) as [F P]. split; auto. split.
      + intros f G. now apply Later, F.
      + intros g at_first G _ earlier. rewrite P. apply held_target, complete; trivial.
        replace i with (S i - 1) by lia. apply earlier. lia.
  Qed.
End Tableau.
