(** * From a formula as it is written to its normal form

    A certificate is of use only if it speaks of these very formulas, so constants are folded just
    as docs/certificates.md says. *)

From Coq Require Import Bool.
From Certl Require Import Spec Nnf.

Definition conj (a b : nnf) : nnf :=
  if equal a NFalse || equal b NFalse then NFalse
  else if equal a NTrue then b
  else if equal b NTrue then a
  else if equal a (neg b) then NFalse
  else if equal a b then a
  else NAnd a b.

(** The dual of an operator. *)
Definition dual (op : nnf -> nnf -> nnf) (a b : nnf) := neg (op (neg a) (neg b)).

Definition disj := dual conj.
Definition both_or_neither (a b : nnf) := disj (conj a b) (conj (neg a) (neg b)).

(** An operator that is false of [NFalse]. *)
Definition strict (op : nnf -> nnf) (a : nnf) := if equal a NFalse then NFalse else op a.

Definition next (a : nnf) := if equal a NTrue then NTrue else strict NX a.

(** An until is its goal if that is a constant, or if it cannot wait. *)
Definition folded (op : nnf -> nnf -> nnf) (a b : nnf) :=
  if equal a NFalse || equal b NFalse || equal b NTrue then b else op a b.

Definition path_until := folded NU.
Definition path_release := dual path_until.

Definition weak (op_release : nnf -> nnf -> nnf) (a b : nnf) := op_release b (disj a b).

Section Normal.
  Variable only_fair : bool.

  (** Some path that counts starts here. *)
  Definition goes_on := if only_fair then NE NTrue else NTrue.

  Definition ex (a : nnf) := strict NEX (conj a goes_on).
  Definition eu (a b : nnf) := folded NEU a (conj b goes_on).
  Definition er (a b : nnf) :=
    if only_fair then disj (eu b (conj a b)) (strict NE (path_release NFalse b))
    else dual (folded NAU) a b.

  Fixpoint normal (f : formula) : nnf :=
    match f with
    | Constant true => NTrue
    | Constant false => NFalse
    | Atom p => NAtom p
    | Not f => neg (normal f)
    | And f g => conj (normal f) (normal g)
    | Or f g => disj (normal f) (normal g)
    | Xor f g => both_or_neither (normal f) (neg (normal g))
    | Implies f g => disj (neg (normal f)) (normal g)
    | Iff f g => both_or_neither (normal f) (normal g)

    | EX f => ex (normal f)
    | AX f => neg (ex (neg (normal f)))
    | EF f => eu NTrue (normal f)
    | AF f => dual er NTrue (normal f)
    | EG f => er NFalse (normal f)
    | AG f => dual eu NFalse (normal f)
    | EU f g => eu (normal f) (normal g)
    | AU f g => dual er (normal f) (normal g)
    | EW f g => weak er (normal f) (normal g)
    | AW f g => weak (dual eu) (normal f) (normal g)
    | ER f g => er (normal f) (normal g)
    | AR f g => dual eu (normal f) (normal g)

    | SomePath f => strict NE (normal f)
    | AllPaths f => neg (strict NE (neg (normal f)))

    | Next f => next (normal f)
    | Finally f => path_until NTrue (normal f)
    | Globally f => path_release NFalse (normal f)
    | Until f g => path_until (normal f) (normal g)
    | WeakUntil f g => weak path_release (normal f) (normal g)
    | Release f g => path_release (normal f) (normal g)

    | Previous f => NY (normal f)
    | WeakPrevious f => NZ (normal f)
    | Once f => NS NTrue (normal f)
    | Historically f => NT NFalse (normal f)
    | Since f g => NS (normal f) (normal g)
    | Trigger f g => NT (normal f) (normal g)
    end.
End Normal.

(** Where [normal] keeps the meaning: the operators of CTL stand over state formulas, and [E] and
    [A] occur only if [endless], that is, if the paths that count are the fair ones. *)
Fixpoint admissible (endless : bool) (f : formula) : bool :=
  match f with
  | Constant _ | Atom _ => true
  | EX f | EF f | EG f | AX f | AF f | AG f => state_formula f && admissible endless f
  | EU f g | EW f g | ER f g | AU f g | AW f g | AR f g =>
      (state_formula f && admissible endless f) && (state_formula g && admissible endless g)
  | SomePath f | AllPaths f => endless && admissible endless f
  | Not f | Next f | Finally f | Globally f
  | Previous f | WeakPrevious f | Once f | Historically f => admissible endless f
  | And f g | Or f g | Xor f g | Implies f g | Iff f g
  | Until f g | WeakUntil f g | Release f g | Since f g | Trigger f g =>
      admissible endless f && admissible endless g
  end.
