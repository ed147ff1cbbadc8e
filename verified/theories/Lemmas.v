(** * Lemmas: formulas that hold in every state that can be reached from an origin *)

From Coq Require Import Bool List PArith Classical.
From Certl Require Import Spec Time Branching Nnf Trie Machine.
Import ListNotations.

Inductive inference (argument : Type) :=
| Cases (i : positive) | Jump (i : positive) | Clash (i j : positive) | Known (i : positive)
| Argue (why : argument).
Arguments Cases {argument}.
Arguments Jump {argument}.
Arguments Clash {argument}.
Arguments Known {argument}.
Arguments Argue {argument}.

(** With no origin, a lemma is about all reachable states. *)
Record lemma (code argument : Type) := {
  about : nnf; origin : option code; inferences : list (inference argument) }.
Arguments about {code argument}.
Arguments origin {code argument}.
Arguments inferences {code argument}.

Section Lemmas.
  Context {code fact argument : Type} (m : machine code) (T : theory code fact argument).

  Inductive item := Formula (f : nnf) | Fact (x : fact).

  (** The facts of a branch, by position from 1. *)
  Record branch := { items : trie (option item); free : positive }.

  Definition no_facts := {| items := Leaf; free := 1 |}.
  Definition item_at (b : branch) (i : positive) := get None (items b) i.
  Definition fact_at b i := match item_at b i with Some (Fact x) => Some x | _ => None end.
  Definition add (b : branch) (x : item) :=
    {| items := set None (items b) (free b) (Some x); free := Pos.succ (free b) |}.

  Definition of_facts := map (map Fact).

  Definition cases (x : item) : option (list (list item)) :=
    match x with
    | Formula NFalse => Some []
    | Formula (NAnd a b) => Some [[Formula a; Formula b]]
    | Formula (NOr a b | NEU a b | NAU a b) => Some [[Formula a]; [Formula b]]
    | Formula (NER _ b | NAR _ b) => Some [[Formula b]]
    | Formula (NAtom p) => option_map of_facts (literal_cases T p true)
    | Formula (NNotAtom p) => option_map of_facts (literal_cases T p false)
    | Formula _ => None
    | Fact x => Some (of_facts (fact_cases T x))
    end.

  Definition split_into (b : branch) := map (fun case => fold_left add case b).
  Definition closed_if (condition : bool) : option (list branch) :=
    if condition then Some [] else None.

  (** The branches that an inference leaves of one, or [None] if it does not apply. *)
  Definition infer (known : list nnf) (from : option code) (b : branch) (by_ : inference argument) :=
    match by_ with
    | Cases i =>
        match item_at b i with Some x => option_map (split_into b) (cases x) | None => None end
    | Jump i =>
        match item_at b i with
        | Some (Formula (NEX f | NEU _ f | NAU _ f)) => Some [add no_facts (Formula f)]
        | _ => None
        end
    | Clash i j =>
        match item_at b i, item_at b j with
        | Some (Formula f), Some (Formula g) => closed_if (equal f (neg g))
        | _, _ => None
        end
    | Known i =>
        match item_at b i with Some (Formula f) => closed_if (among (neg f) known) | _ => None end
    | Argue why =>
        match from with
        | Some c => option_map (fun l => split_into b (of_facts l)) (argue T c why (fact_at b))
        | None => None
        end
    end.

  Fixpoint refute known from (steps : list (inference argument)) (open : list branch) : bool :=
    match steps, open with
    | [], [] => true
    | by_ :: steps, b :: open =>
        match infer known from b by_ with
        | Some branches => refute known from steps (branches ++ open)
        | None => false
        end
    | _, _ => false
    end.

  (** One state from which all those of a lemma are reached, if there is one. *)
  Definition source (l : lemma code argument) :=
    match origin l, starts m with
    | Some c, _ | None, [c] => Some c
    | None, _ => None
    end.

  Definition check_lemma known (l : lemma code argument) :=
    refute known (source l) (inferences l) [add no_facts (Formula (neg (about l)))].

  Fixpoint check_lemmas (known : list nnf) (lemmas : list (lemma code argument)) : bool :=
    match lemmas with
    | [] => true
    | l :: rest =>
        check_lemma known l &&
        check_lemmas (match origin l with None => about l :: known | Some _ => known end) rest
    end.

  (** ** Soundness *)

  Context {state : Type} (M : system state) (decode : code -> state) (is_fair : path state -> Prop).
  Context (is_so : state -> fact -> Prop).
  Hypotheses (I : implements m M decode) (J : justifies T M decode is_so).
  Notation true_at := (true_at M is_fair).

  Definition item_true s x := match x with Formula f => true_at f s | Fact x => is_so s x end.
  Definition branch_true s b := forall i x, item_at b i = Some x -> item_true s x.
  Definition everywhere_true f := forall s, reachable M s -> true_at f s.

  Lemma add_true s b x : branch_true s b -> item_true s x -> branch_true s (add b x).
  Proof.
    intros B X i y. unfold item_at. simpl. rewrite get_set.
    destruct (Pos.eqb _ _); [now intros [= <-] | apply B].
  Qed.

  Lemma single_true s f : true_at f s -> branch_true s (add no_facts (Formula f)).
  Proof. now apply (add_true s no_facts (Formula f)). Qed.

  Lemma split_true s b l : branch_true s b -> some_case (item_true s) l ->
    exists b', In b' (split_into b l) /\ branch_true s b'.
  Proof.
    intros B (case & C & H). exists (fold_left add case b). split; [apply in_map_iff; eauto | ].
    clear C. revert b B. induction case; simpl in *; auto 6 using add_true.
  Qed.

  Lemma of_facts_true s l : some_case (is_so s) l -> some_case (item_true s) (of_facts l).
  Proof.
    intros (case & C & H). exists (map Fact case). split; [now apply in_map | ].
    intros x X. apply in_map_iff in X as (y & <- & Y). now apply H.
  Qed.

  Lemma cases_true s x l : cases x = Some l -> item_true s x -> some_case (item_true s) l.
  Proof.
    assert (literals : forall a v, option_map of_facts (literal_cases T a v) = Some l ->
              (if v then label M a s else ~ label M a s) -> some_case (item_true s) l).
    { intros a v. destruct (literal_cases T a v) eqn:E; [intros [= <-] H | easy].
      eapply of_facts_true, J; eassumption. }
    assert (first : forall f rest, true_at f s -> some_case (item_true s) ([Formula f] :: rest)).
    { intros f rest H. eexists. split; [now left | ]. now intros y [<- | [ ]]. }
    assert (either : forall f g, true_at g s \/ true_at f s ->
              some_case (item_true s) [[Formula f]; [Formula g]]).
    { intros f g [H | H]; auto. eexists. split; [right; now left | ]. now intros y [<- | [ ]]. }
    destruct x as [f | x]; [ | intros [= <-] H; now apply of_facts_true, J].
    destruct f; try easy; try apply literals; intros [= <-] H.
    - eexists. split; [now left | ]. intros y [<- | [<- | [ ]]]; apply H.
    - apply either. destruct H; auto.
    - apply either. now apply exists_until_cases in H.
    - apply first. now apply all_release_unfold in H.
    - apply either. now apply all_until_exists, exists_until_cases in H.
    - apply first. now apply exists_release_unfold in H.
  Qed.

  Section Refutation.
    Variables (known : list nnf) (from : option code).
    Hypothesis known_true : forall f, In f known -> everywhere_true f.

    Definition in_scope s := reachable M s /\ forall c, from = Some c -> leads_to M (decode c) s.
    Definition possible (open : list branch) := exists s b, in_scope s /\ In b open /\ branch_true s b.

    Lemma scope_step s t : in_scope s -> step M s t -> in_scope t.
    Proof. intros [R L] St. split; eauto using reachable_step, one_more. Qed.

    Lemma jump_possible f t : in_scope t -> true_at f t -> possible [add no_facts (Formula f)].
    Proof. intros. exists t, (add no_facts (Formula f)). simpl. auto using single_true. Qed.

    Lemma until_possible P f s :
      in_scope s -> exists_until M P (true_at f) s -> possible [add no_facts (Formula f)].
    Proof.
      intros S (q & Q & <- & k & _ & H & _). apply jump_possible with (q k); trivial.
      now apply (maximal_stays M in_scope q scope_step).
    Qed.

    Lemma infer_possible b by_ l s :
      infer known from b by_ = Some l -> in_scope s -> branch_true s b -> possible l.
    Proof.
      intros E S B.
      assert (splits : forall c, some_case (item_true s) c -> possible (split_into b c)).
      { intros c C. destruct (split_true s b c B C) as (b' & ? & ?). now exists s, b'. }
      destruct by_ as [i | i | i j | i | why]; simpl in E;
        try (destruct (item_at b i) as [x | ] eqn:X; [apply B in X | easy]).
      - destruct (cases x) eqn:C; [injection E as <- | easy]. eauto using cases_true.
      - destruct x as [[ ] | ]; try easy; injection E as <-.
        + destruct X as (t & St & H). apply jump_possible with t; eauto using scope_step.
        + eapply until_possible; [eassumption | apply X].
        + eapply until_possible; [eassumption | apply all_until_exists, X].
      - destruct x as [f | ]; [ | easy]. destruct (item_at b j) as [[g | ] | ] eqn:Y; try easy.
        apply B in Y. destruct (equal_spec f (neg g)) as [-> | ]; [ | easy]. now apply true_at_neg in X.
      - destruct x as [f | ]; [ | easy]. destruct (among_spec (neg f) known) as [K | ]; [ | easy].
        destruct S as [R _]. now apply (known_true _ K), true_at_neg in R.
      - destruct S as [_ L]. destruct from as [c | ]; [ | easy].
        destruct (argue T c why (fact_at b)) eqn:A; [injection E as <- | easy].
        apply splits, of_facts_true. apply (argue_ok _ _ _ _ J _ _ _ _ _ A); auto.
        unfold fact_at. intros i x. destruct (item_at b i) as [[ | ] | ] eqn:X; try easy.
        intros [= <-]. now apply B in X.
    Qed.

    Lemma refute_sound steps : forall open, refute known from steps open = true -> ~ possible open.
    Proof.
      induction steps as [ | by_ steps IH]; intros [ | b open]; simpl; try easy.
      { now intros _ (s & b & _ & [ ] & _). }
      destruct (infer known from b by_) as [l | ] eqn:E; [ | easy].
      intros H (s & b' & S & [<- | O] & B); apply (IH _ H).
      - destruct (infer_possible _ _ _ _ E S B) as (t & c & ? & ? & ?). exists t, c.
        auto using in_or_app.
      - exists s, b'. auto using in_or_app.
    Qed.
  End Refutation.

  (** Like a claim, a lemma is true only of states that are reachable. *)
  Definition lemma_true (l : lemma code argument) :=
    forall s, reachable M s -> (forall c, origin l = Some c -> decode c = s) -> true_at (about l) s.

  Lemma check_lemma_sound known l :
    (forall f, In f known -> everywhere_true f) -> check_lemma known l = true -> lemma_true l.
  Proof.
    intros K H s R O. apply NNPP. rewrite <- true_at_neg. intro N.
    apply (refute_sound _ _ K _ _ H), jump_possible with s; trivial. split; trivial.
    unfold source. intro c. destruct (origin l).
    - intro E. rewrite (O c E). constructor.
    - destruct R as (r & R & L). apply (starts_ok I) in R as (d & <- & D).
      destruct (starts m) as [ | only [ | ]]; try easy. intros [= <-]. now destruct D as [-> | [ ]].
  Qed.

  Theorem check_lemmas_sound lemmas : forall known, (forall f, In f known -> everywhere_true f) ->
    check_lemmas known lemmas = true -> forall l, In l lemmas -> lemma_true l.
  Proof.
    induction lemmas as [ | l rest IH]; simpl; [easy | ]. intros known K. rewrite andb_true_iff.
    intros [first others]. apply check_lemma_sound in first; trivial. intros l' [<- | L]; trivial.
    eapply IH; [ | eassumption | trivial]. destruct (origin l) eqn:O; trivial.
    intros f [<- | ]; auto. intros s R. apply first; trivial. now rewrite O.
  Qed.
End Lemmas.
