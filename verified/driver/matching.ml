(* Matches a certificate's formulas with those that the checker has made of the question. Not
   trusted: the checker compares the formulas themselves again.

   Formulas have ids in pairs, so that [id lxor 1] is the negation of [id]. *)

open Proved
open Nnf

type t = { ids : (Certificate.node, int) Hashtbl.t; formulas : (int, nnf) Hashtbl.t }

let create () = { ids = Hashtbl.create 256; formulas = Hashtbl.create 256 }
let formula table id = Hashtbl.find table.formulas id

(* A formula's top node, given the ids of its operands. *)
let node id_of f : Certificate.node =
  let over operator operands = { Certificate.operator; operands = List.map id_of operands } in
  match f with
  | NTrue -> over 0 []
  | NFalse -> over 1 []
  | NAtom p -> { operator = 2; operands = [ Number.index p ] }
  | NNotAtom p -> { operator = 3; operands = [ Number.index p ] }
  | NAnd (a, b) -> over 4 [ a; b ]
  | NOr (a, b) -> over 5 [ a; b ]
  | NEX a -> over 6 [ a ]
  | NAX a -> over 7 [ a ]
  | NEU (a, b) -> over 8 [ a; b ]
  | NAR (a, b) -> over 9 [ a; b ]
  | NAU (a, b) -> over 10 [ a; b ]
  | NER (a, b) -> over 11 [ a; b ]
  | NE a -> over 12 [ a ]
  | NA a -> over 13 [ a ]
  | NX a -> over 14 [ a ]
  | NU (a, b) -> over 15 [ a; b ]
  | NR (a, b) -> over 16 [ a; b ]
  | NY a -> over 17 [ a ]
  | NZ a -> over 18 [ a ]
  | NS (a, b) -> over 19 [ a; b ]
  | NT (a, b) -> over 20 [ a; b ]

let is_literal (node : Certificate.node) = node.operator = 2 || node.operator = 3

(* The id of a formula, or a negative number. *)
let rec find table f = Option.value (Hashtbl.find_opt table.ids (node (find table) f)) ~default:(-1)

(* Adds a formula with its subformulas, and their negations. *)
let rec add table f =
  let top = node (add table) f in
  match Hashtbl.find_opt table.ids top with
  | Some id -> id
  | None ->
      let id = Hashtbl.length table.formulas and negation = neg f in
      Hashtbl.add table.ids top id;
      Hashtbl.add table.ids (node (find table) negation) (id + 1);
      Hashtbl.add table.formulas id f;
      Hashtbl.add table.formulas (id + 1) negation;
      id

(* Our id for each id of the certificate, if we have that formula. *)
let identify table ~atoms (certificate : Certificate.t) : int -> int option =
  let numbers = Hashtbl.create 64 and ours = Hashtbl.create 256 in
  Array.iteri (fun number text -> Hashtbl.replace numbers text number) atoms;
  let atom theirs =
    if theirs < Array.length certificate.atoms then Hashtbl.find_opt numbers certificate.atoms.(theirs)
    else None
  in
  let match_entry position (node : Certificate.node) =
    let translate = if is_literal node then atom else Hashtbl.find_opt ours in
    let operands = List.map (fun a -> Option.value (translate a) ~default:(-1)) node.operands in
    let note id =
      Hashtbl.add ours (2 * position) id;
      Hashtbl.add ours ((2 * position) + 1) (id lxor 1)
    in
    Option.iter note (Hashtbl.find_opt table.ids { node with operands })
  in
  List.iteri match_entry certificate.formulas;
  Hashtbl.find_opt ours
