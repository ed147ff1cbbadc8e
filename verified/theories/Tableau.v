(** * The tableau of a path formula *)

From Coq Require Import Bool List.
From Certl Require Import Nnf.
Import ListNotations.

(** A state of the tableau. [past] is [None] at the first position, and wherever the formula has no
    past operator. *)
Record obligations := { future : list nnf; past : option (list nnf) }.

Definition same_set (l r : list nnf) :=
  forallb (fun f => among f r) l && forallb (fun f => among f l) r.

Definition alike (o o' : obligations) :=
  same_set (future o) (future o') &&
  match past o, past o' with
  | None, None => true
  | Some l, Some r => same_set l r
  | _, _ => false
  end.

(** A move, or one way to expand a single formula: what holds now, what holds at the next
    position, and which untils are put off. *)
Record move := Move { now : list nnf; later : list nnf; postponed : list nnf }.

Definition guard (m : move) := filter (fun f => negb (is_path f)) (now m).

(** Whether a formula held at the previous position. *)
Definition held (before : option (list nnf)) (f : nnf) (at_first : bool) :=
  match before with Some l => among f l | None => at_first end.

Definition ways (before : option (list nnf)) (f : nnf) : list move :=
  let just l := Move l [] [] in
  if negb (is_path f) then (if equal f NFalse then [] else [just []]) else
  match f with
  | NAnd a b => [just [a; b]]
  | NOr a b => [just [a]; just [b]]
  | NX a => [Move [] [a] []]
  | NU a b => [just [b]; Move [a] [f] [f]]
  | NR a b => [just [a; b]; Move [b] [f] []]
  | NY a => if held before a false then [just []] else []
  | NZ a => if held before a true then [just []] else []
  | NS a b => if held before f false then [just [b]; just [a]] else [just [b]]
  | NT a b => if held before f true then [just [b]] else [just [a; b]]
  | _ => []
  end.

(** Applies [step] for each formula in turn, to each move that the one before has left. *)
Fixpoint each (step : nnf -> move -> list move) (l : list nnf) (m : move) : list move :=
  match l with
  | [] => [m]
  | f :: rest => flat_map (each step rest) (step f m)
  end.

Definition take (f : nnf) (way m : move) :=
  Move (f :: now m) (later way ++ later m) (postponed way ++ postponed m).

(** The ways to add [f] to a move. [fuel] must be at least the size of [f]. *)
Fixpoint expand (before : option (list nnf)) (fuel : nat) (f : nnf) (m : move) : list move :=
  match fuel with
  | O => []
  | S fuel =>
      if among f (now m) then [m]
      else if among (neg f) (now m) then []
      else flat_map (fun way => each (expand before fuel) (now way) (take f way m)) (ways before f)
  end.

(** A path formula and its subformulas down to the state formulas, in pre-order. *)
Fixpoint parts (f : nnf) : list nnf :=
  f :: if negb (is_path f) then [] else
  match f with
  | NX a | NY a | NZ a => parts a
  | NAnd a b | NOr a b | NU a b | NR a b | NS a b | NT a b => parts a ++ parts b
  | _ => []
  end.

(** The first occurrence of each formula. *)
Fixpoint distinct (l : list nnf) : list nnf :=
  match l with
  | [] => []
  | f :: rest => f :: filter (fun g => negb (equal f g)) (distinct rest)
  end.

Definition is_until (f : nnf) := match f with NU _ _ => true | _ => false end.

(** What a formula asks about the previous position. *)
Definition asks (f : nnf) :=
  match f with NY a | NZ a => [a] | NS _ _ | NT _ _ => [f] | _ => [] end.

Definition untils (p : nnf) := distinct (filter is_until (parts p)).
Definition remembered (p : nnf) := distinct (flat_map asks (parts p)).

Definition start (p : nnf) := {| future := if equal p NTrue then [] else [p]; past := None |}.

(** A later position may need a remembered formula to hold now, or may not. *)
Definition perhaps (step : nnf -> move -> list move) (f : nnf) (m : move) :=
  if among f (now m) then [m] else m :: step f m.

Definition moves (p : nnf) (o : obligations) : list move :=
  let step := expand (past o) (size p) in
  let optional := remembered p in
  flat_map (each (perhaps step) optional) (each step (future o) (Move [] [] [])).

Definition target (to_remember : list nnf) (m : move) := {|
  future := later m;
  past := match to_remember with
          | [] => None
          | _ => Some (filter (fun f => among f (now m)) to_remember)
          end |}.
