(* From an explicit proof in a certificate to a value of the checker's type. Not trusted.

   The rules [well_formed], [states] and [tableau] are checked on the way. Soundness does not need
   them, but they bound the work, and make this checker reject what certl-validate does. *)

open Proved
open Rejection

type 'code proof = ('code, int, NetLemmas.net_argument) Rules.proof

type context = {
  table : Matching.t;
  ours : int -> int option;  (** Our id for an id of the certificate. *)
  constraints : int;  (** The number of fairness formulas. *)
}

let most_bits = 1 lsl 36
let formula context theirs = Option.map (Matching.formula context.table) (context.ours theirs)

let obligations context (layer : Certificate.layer) : Tableau.obligations =
  let ours theirs =
    match context.ours theirs with Some id -> id | None -> malformed "a layer names a foreign formula"
  in
  let formulas ids =
    List.map (Matching.formula context.table) (List.sort_uniq compare (List.rev_map ours ids))
  in
  { future = formulas layer.future; past = Option.map formulas layer.past }

(* The same text for two states of a tableau exactly if they have the same sets. *)
let name context (state : Tableau.obligations) =
  let set formulas =
    let ids = List.sort_uniq compare (List.rev_map (Matching.find context.table) formulas) in
    String.concat " " (List.map string_of_int ids)
  in
  set state.future ^ Option.fold state.past ~none:"" ~some:(fun past -> ";" ^ set past)

let product context ~count ~rankings path layers : int Rules.claim =
  let is_taken = Hashtbl.create 16 and remembered = Tableau.remembered path in
  let reach state =
    let name = name context state in
    if not (Hashtbl.mem is_taken name) then Hashtbl.add is_taken name false
  in
  reach (Tableau.start path);
  let decode layer =
    let state = obligations context layer in
    if Hashtbl.find_opt is_taken (name context state) <> Some false then
      reject "tableau" "a layer is repeated, or no earlier layer has a move to it";
    Hashtbl.replace is_taken (name context state) true;
    List.iter (fun move -> reach (Tableau.target remembered move)) (Tableau.moves path state);
    (state, Sets.decode ~count ~rankings layer)
  in
  let entries = Array.of_list (Tables.map decode layers) in
  { claimed = snd entries.(0); layers = Tables.by_name (name context) entries }

let claim context ~count (f : Nnf.nnf) layers : int Rules.claim =
  let plain rankings layer =
    { Rules.claimed = Sets.decode ~count ~rankings layer; layers = Tables.empty () }
  in
  match (f, layers) with
  | NE path, _ :: _ ->
      let rankings = context.constraints + List.length (Tableau.untils path) in
      product context ~count ~rankings path layers
  | NA path, _ :: _ -> product context ~count ~rankings:1 (Nnf.neg path) layers
  | (NEU _ | NAU _), [ layer ] -> plain 1 layer
  | _, [ layer ] -> plain 0 layer
  | _ -> malformed "the claim has a wrong number of layers"

let claims context ~count claims =
  let layers = List.fold_left (fun sum (_, layers) -> sum + List.length layers) 0 claims in
  if layers * count > most_bits then reject "limit" "the sets of a proof need too much memory";
  let seen = Hashtbl.create 64 in
  let decode layers id =
    let f = Matching.formula context.table id in
    if Nnf.is_path f || Hashtbl.mem seen id then
      malformed "only a state formula has a claim, and only one";
    Hashtbl.add seen id ();
    (f, claim context ~count f layers)
  in
  let matched (theirs, layers) = Option.map (decode layers) (context.ours theirs) in
  Tables.by_name (Matching.find context.table) (Array.of_list (List.filter_map matched claims))

let inference ~places : Certificate.inference -> NetLemmas.net_argument Lemmas.inference =
  let place rule p = if p < places then Number.key p else reject rule "it does not apply" in
  let set rule some = Tables.map (place rule) (List.sort_uniq compare some) in
  function
  | Cases i -> Cases (Number.key i)
  | Jump i -> Jump (Number.key i)
  | Clash (i, j) -> Clash (Number.key i, Number.key j)
  | Known i -> Known (Number.key i)
  | Trap some -> Argue (Trap (set "trap" some))
  | Linear (weights, factors, siphon) ->
      (* Of two weights for one place, the last counts. *)
      let last = Hashtbl.of_seq (List.to_seq weights) in
      let weights = Hashtbl.fold (fun p w rest -> (place "linear" p, Number.signed w) :: rest) last [] in
      let factors = Tables.map (fun (i, factor) -> (Number.key i, Number.unsigned factor)) factors in
      Argue (Combination (weights, factors, set "linear" siphon))

let lemma context ~places codes (lemma : Certificate.lemma) =
  let state position =
    if position < Array.length codes then codes.(position) else malformed "a lemma's origin is not listed"
  in
  let decode about =
    let inferences = Tables.map (inference ~places) lemma.inferences in
    { Lemmas.about; origin = Option.map state lemma.origin; inferences }
  in
  Option.map decode (formula context lemma.formula)

let listed (listing : _ Backend.listing) =
  Tables.make (Array.mapi (fun position code -> (code, position)) listing.codes) listing.find

let explicit context ~places (listing : _ Backend.listing) (proof : Certificate.explicit) conclusions :
    _ proof =
  let claims = claims context ~count:(Array.length listing.codes) proof.claims in
  let lemmas = List.filter_map (lemma context ~places listing.codes) proof.lemmas in
  { listed = listed listing; claims; lemmas; conclusions }

(* A certificate has no proof that a graph is free of deadlocks, since certl-validate just looks.
   This is that proof: both [AG EX TRUE] and [EX TRUE] are claimed for all reachable states. *)
let deadlock_free reachable : _ proof =
  let all =
    { Rules.claimed = { Rules.no_states with member = (fun _ -> true) }; layers = Tables.empty () }
  in
  let claims = Tables.by_name Fun.id [| (Verdicts.always_moves, all); (NEX NTrue, all) |] in
  { listed = listed reachable; claims; lemmas = []; conclusions = [ (Verdicts.always_moves, true) ] }
