(** * Negation normal form: the formulas that certificates speak of *)

From Coq Require Import Bool List PArith Lia Classical.
From Certl Require Import Spec Time Branching.

Inductive nnf :=
| NTrue | NFalse | NAtom (p : atom) | NNotAtom (p : atom) | NAnd (a b : nnf) | NOr (a b : nnf)
| NEX (a : nnf) | NAX (a : nnf)
| NEU (a b : nnf) | NAR (a b : nnf) | NAU (a b : nnf) | NER (a b : nnf)
| NE (a : nnf) | NA (a : nnf)
| NX (a : nnf) | NU (a b : nnf) | NR (a b : nnf)
| NY (a : nnf) | NZ (a : nnf) | NS (a b : nnf) | NT (a b : nnf).

Fixpoint neg (f : nnf) : nnf :=
  match f with
  | NTrue => NFalse | NFalse => NTrue
  | NAtom p => NNotAtom p | NNotAtom p => NAtom p
  | NAnd a b => NOr (neg a) (neg b) | NOr a b => NAnd (neg a) (neg b)
  | NEX a => NAX (neg a) | NAX a => NEX (neg a)
  | NEU a b => NAR (neg a) (neg b) | NAR a b => NEU (neg a) (neg b)
  | NAU a b => NER (neg a) (neg b) | NER a b => NAU (neg a) (neg b)
  | NE a => NA (neg a) | NA a => NE (neg a)
  | NX a => NX (neg a)
  | NU a b => NR (neg a) (neg b) | NR a b => NU (neg a) (neg b)
  | NY a => NZ (neg a) | NZ a => NY (neg a)
  | NS a b => NT (neg a) (neg b) | NT a b => NS (neg a) (neg b)
  end.

Fixpoint equal (f g : nnf) : bool :=
  match f, g with
  | NTrue, NTrue | NFalse, NFalse => true
  | NAtom p, NAtom q | NNotAtom p, NNotAtom q => Pos.eqb p q
  | NEX a, NEX c | NAX a, NAX c | NE a, NE c | NA a, NA c
  | NX a, NX c | NY a, NY c | NZ a, NZ c => equal a c
  | NAnd a b, NAnd c d | NOr a b, NOr c d
  | NEU a b, NEU c d | NAR a b, NAR c d | NAU a b, NAU c d | NER a b, NER c d
  | NU a b, NU c d | NR a b, NR c d | NS a b, NS c d | NT a b, NT c d => equal a c && equal b d
  | _, _ => false
  end.

Lemma equal_eq f g : equal f g = true <-> f = g.
Proof.
  split.
  - revert g. induction f; destruct g; simpl; try discriminate; trivial;
      rewrite ?andb_true_iff, ?Pos.eqb_eq; intro H; f_equal; intuition.
  - intros <-. induction f; simpl; rewrite ?andb_true_iff; auto using Pos.eqb_refl.
Qed.

Lemma equal_spec f g : reflect (f = g) (equal f g).
Proof. apply iff_reflect. symmetry. apply equal_eq. Qed.

Definition among (f : nnf) (l : list nnf) := existsb (equal f) l.

Lemma among_spec f l : reflect (In f l) (among f l).
Proof.
  apply iff_reflect. unfold among. rewrite existsb_exists. setoid_rewrite equal_eq.
  split; [eauto | now intros (g & ? & ->)].
Qed.

(** Whether a temporal operator stands outside all quantifiers. *)
Fixpoint is_path (f : nnf) : bool :=
  match f with
  | NAnd a b | NOr a b => is_path a || is_path b
  | NX _ | NU _ _ | NR _ _ | NY _ | NZ _ | NS _ _ | NT _ _ => true
  | _ => false
  end.

Lemma is_path_neg f : is_path (neg f) = is_path f.
Proof. induction f; simpl; congruence. Qed.

Fixpoint size (f : nnf) : nat :=
  match f with
  | NTrue | NFalse | NAtom _ | NNotAtom _ => 1
  | NEX a | NAX a | NE a | NA a | NX a | NY a | NZ a => S (size a)
  | NAnd a b | NOr a b | NEU a b | NAR a b | NAU a b | NER a b
  | NU a b | NR a b | NS a b | NT a b => S (size a + size b)
  end.

Lemma size_neg f : size (neg f) = size f.
Proof. induction f; simpl; congruence. Qed.

Fixpoint propositional (f : nnf) : bool :=
  match f with
  | NTrue | NFalse | NAtom _ | NNotAtom _ => true
  | NAnd a b | NOr a b => propositional a && propositional b
  | _ => false
  end.

Lemma propositional_neg f : propositional (neg f) = propositional f.
Proof. induction f; simpl; congruence. Qed.

Section Semantics.
  (** The operators of CTL range over maximal paths. Only [NE] and [NA] know of fairness. *)
  Context {state : Type} (M : system state) (is_fair : path state -> Prop).

  Fixpoint sem (f : nnf) (p : path state) (i : nat) : Prop :=
    match f with
    | NTrue => True
    | NFalse => False
    | NAtom a => label M a (p i)
    | NNotAtom a => ~ label M a (p i)
    | NAnd a b => sem a p i /\ sem b p i
    | NOr a b => sem a p i \/ sem b p i
    | NEX a => exists t, step M (p i) t /\ sem a (stay t) 0
    | NAX a => forall t, step M (p i) t -> sem a (stay t) 0
    | NEU a b => exists_until M (fun s => sem a (stay s) 0) (fun s => sem b (stay s) 0) (p i)
    | NAU a b => all_until M (fun s => sem a (stay s) 0) (fun s => sem b (stay s) 0) (p i)
    | NER a b => exists_release M (fun s => sem a (stay s) 0) (fun s => sem b (stay s) 0) (p i)
    | NAR a b => all_release M (fun s => sem a (stay s) 0) (fun s => sem b (stay s) 0) (p i)
    | NE a => some is_fair (p i) (fun q => sem a q 0)
    | NA a => every is_fair (p i) (fun q => sem a q 0)
    | NX a => sem a p (S i)
    | NU a b => until (sem a p) (sem b p) i
    | NR a b => release (sem a p) (sem b p) i
    | NY a => i > 0 /\ sem a p (i - 1)
    | NZ a => i > 0 -> sem a p (i - 1)
    | NS a b => since (sem a p) (sem b p) i
    | NT a b => trigger (sem a p) (sem b p) i
    end.

  Definition true_at (f : nnf) (s : state) := sem f (stay s) 0.

  Lemma sem_state f p i : is_path f = false -> sem f p i <-> true_at f (p i).
  Proof.
    unfold true_at. induction f; simpl; try discriminate; try reflexivity;
      rewrite orb_false_iff; tauto.
  Qed.

  Lemma sem_neg f : forall p i, sem (neg f) p i <-> ~ sem f p i.
  Proof.
    induction f; intros q i; simpl; try (rewrite ?IHf, ?IHf1, ?IHf2; tauto).
    - setoid_rewrite IHf. firstorder.
    - setoid_rewrite IHf. split; [firstorder | ]. intro N. apply not_all_ex_not in N as [t N].
      exists t. tauto.
    - apply every_not_some. intro. apply release_not_until; intro; [apply IHf1 | apply IHf2].
    - apply some_not_every. intro. apply until_not_release; intro; [apply IHf1 | apply IHf2].
    - apply some_not_every. intro. apply release_not_until; intro; [apply IHf1 | apply IHf2].
    - apply every_not_some. intro. apply until_not_release; intro; [apply IHf1 | apply IHf2].
    - apply every_not_some. intro. apply IHf.
    - apply some_not_every. intro. apply IHf.
    - apply release_not_until; intro; [apply IHf1 | apply IHf2].
    - apply until_not_release; intro; [apply IHf1 | apply IHf2].
    - apply trigger_not_since; intro; [apply IHf1 | apply IHf2].
    - apply since_not_trigger; intro; [apply IHf1 | apply IHf2].
  Qed.

  Lemma true_at_neg f s : true_at (neg f) s <-> ~ true_at f s.
  Proof. apply sem_neg. Qed.
End Semantics.
